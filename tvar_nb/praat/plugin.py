"""Putting the plugin into Praat's preferences folder, and taking it out."""

import os
import sys
from contextlib import suppress
from importlib.resources import files
from pathlib import Path

from .files import write_atomically

NAME = "plugin_tvar_nb"
SCRIPTS = ("setup.praat", "annotate.praat")


def preferences_folders(platform: str = sys.platform) -> list[Path]:
    """Where Praat looks for plugins: up to version 6, and from version 7."""
    if platform == "win32":
        places = ["Praat", "AppData/Roaming/Praat"]
    elif platform == "darwin":
        places = ["Library/Preferences/Praat Prefs", "Library/Application Support/Praat"]
    else:
        places = [".praat-dir", ".config/praat"]
    return [Path.home() / place for place in places]


def install(folder: Path | None = None) -> list[Path]:
    """Write the plugin, tied to this Python, and return its folders.

    Without `folder` it goes to the preferences folders that exist, or to all if Praat has not yet run.
    """
    folders = [folder] if folder else preferences_folders()
    plugins = [place / NAME for place in [place for place in folders if place.is_dir()] or folders]
    python = os.fsdecode(sys.executable).replace('"', '""')
    for plugin in plugins:
        for script in SCRIPTS:
            text = files(__package__).joinpath(f"plugin_{script}").read_text(encoding="utf-8")
            write_atomically(plugin / script, for_praat(text.replace("@PYTHON@", python)))
    return plugins


def uninstall(folder: Path | None = None) -> list[Path]:
    """Remove the plugin's scripts, and nothing that the user put beside them. Returns where they were."""
    plugins = [place / NAME for place in ([folder] if folder else preferences_folders())]
    plugins = [plugin for plugin in plugins if any((plugin / script).exists() for script in SCRIPTS)]
    for plugin in plugins:
        for script in SCRIPTS:
            (plugin / script).unlink(missing_ok=True)
        with suppress(OSError):
            plugin.rmdir()
    return plugins


def for_praat(text: str) -> bytes:
    """Text in a form that Praat reads the same way whatever its reading preferences."""
    return text.encode("ascii" if text.isascii() else "utf-16", "backslashreplace")
