"""Putting the plugin into Praat's preferences folder, and taking it out."""

import sys
from contextlib import suppress
from pathlib import Path

from ..support.files import write_atomically
from .form import for_praat, scripts

NAME = "plugin_tvar_nb"


def preferences_folders(platform: str = sys.platform) -> list[Path]:
    """Where Praat looks for plugins: up to version 6, and from version 7."""
    if platform == "win32":
        places = ["Praat", "AppData/Roaming/Praat"]
    elif platform == "darwin":
        places = ["Library/Preferences/Praat Prefs", "Library/Application Support/Praat"]
    else:
        places = [".praat-dir", ".config/praat"]
    return [Path.home() / place for place in places]


def install_plugin(folder: Path | None = None) -> list[Path]:
    """Write the plugin, tied to this Python, and return its folders.

    Without `folder` it goes to the preferences folders that exist, or to all if Praat has not yet run.
    """
    folders = [folder] if folder else preferences_folders()
    plugins = [place / NAME for place in [place for place in folders if place.is_dir()] or folders]
    for script, text in scripts().items():
        for plugin in plugins:
            write_atomically(plugin / script, for_praat(text))
    return plugins


def uninstall_plugin(folder: Path | None = None) -> list[Path]:
    """Remove the plugin's scripts, and nothing that the user put beside them. Returns where they were."""
    plugins = [place / NAME for place in ([folder] if folder else preferences_folders())]
    names = list(scripts())
    plugins = [plugin for plugin in plugins if any((plugin / script).exists() for script in names)]
    for plugin in plugins:
        for script in names:
            (plugin / script).unlink(missing_ok=True)
        with suppress(OSError):
            plugin.rmdir()
    return plugins
