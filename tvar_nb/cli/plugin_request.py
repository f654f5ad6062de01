"""Python's side of the Praat plugin.

Praat writes STEM.form, STEM.Sound and perhaps STEM.given (a TextGrid). The answer is either
STEM.error, or the objects as STEM.TextGrid, STEM.Formant and STEM.PointProcess and then STEM.done,
which holds any warnings.
"""

import csv
import warnings
from pathlib import Path
from typing import Any

import parselmouth

from ..errors import TvarError
from ..praat.files import write_atomically
from ..praat.plugin import for_praat
from ..praat.recording import open_recording
from ..praat.textgrid import parse_textgrid
from .analyses import analyse
from .settings import checked_settings


def answer(stem: str) -> None:
    """Do what the form asks. Praat shows only what is in the files, so every failure goes there."""
    with warnings.catch_warnings(record=True) as caught:
        try:
            _make_objects(stem)
        except Exception as error:
            message = str(error) if isinstance(error, TvarError) else f"{type(error).__name__}: {error}"
            message = message.replace("(replace=True, --replace)", '(tick "Replace earlier tiers")')
            write_atomically(f"{stem}.error", for_praat(message))
            return
    notes = "".join(f"Warning from tvar-nb: {warning.message}\n" for warning in caught)
    write_atomically(f"{stem}.done", for_praat(notes or "Done.\n"))


def _read_form(path: Path) -> dict[str, str]:
    """Praat writes text as its preferences say: UTF-16 with a mark, UTF-8 or Latin-1."""
    data = path.read_bytes()
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xfe\xff", b"\xff\xfe") else "utf-8")
    except UnicodeDecodeError:
        text = data.decode("latin-1")
    return {key: value.strip() for key, _, value in (line.partition("=") for line in text.split("\n"))}


def _number(form: dict[str, str], key: str, kind: type = float) -> Any:
    try:
        return kind(form[key]) if form[key] else None
    except ValueError:
        raise TvarError(f"{key.replace('_', ' ')} must be a number or empty, not {form[key]!r}.") from None


def _make_objects(stem: str) -> None:
    form = _read_form(Path(f"{stem}.form"))
    ticked = {key for key in ("changes", "glottal", "boundaries", "formants", "closures") if form[key] == "1"}
    if not ticked:
        raise TvarError("Nothing is ticked. Tick at least one tier or object.")
    if form["labels"] and not form["tier"]:
        raise TvarError("Labels are looked for in a tier. Fill in its name or number.")
    # A form remembers its fields, so those of analyses that are not ticked are passed over.
    settings = checked_settings(
        find={"glottal" if key == "closures" else key for key in ticked},
        false_alarm=_number(form, "false_alarm") if "changes" in ticked else None,
        ceiling=_number(form, "ceiling") if "formants" in ticked else None,
        tier=form["tier"] or None,
        labels=next(csv.reader([form["labels"]], skipinitialspace=True)) or None,
    )
    sound = parselmouth.read(f"{stem}.Sound")
    sound.name = form["name"]
    recording = open_recording(sound, channel=_number(form, "channel", int))
    given = Path(f"{stem}.given")
    grid = parse_textgrid(given.read_bytes(), "The TextGrid", encoding="latin-1") if given.exists() else None

    found = analyse(
        recording, grid, settings, replace=form["replace"] == "1", without_tiers={"glottal"} - ticked
    )
    if "formants" in ticked:
        found.results["formants"].to_formant().save_as_binary_file(f"{stem}.Formant")
    if "closures" in ticked:
        found.results["glottal"].to_point_process().save_as_binary_file(f"{stem}.PointProcess")
    if found.grid is not None:
        found.grid.save(f"{stem}.TextGrid")
