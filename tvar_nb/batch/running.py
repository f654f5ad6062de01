"""Doing one recording, and putting its files in place without harming any of the user's.

In a corpus, each recording gets a receipt: what went in, and the checksum of each file that came
out. It is written just before the files, so wherever a run is killed, the next one can tell our
files from the user's, and a recording is finished exactly when all that its receipt lists is there.
"""

import os
import shutil
import warnings
from collections.abc import Collection
from pathlib import Path
from typing import Any

from .. import __version__
from ..analysis.inputs import open_recording
from ..core.calibration import warn_once
from ..support.errors import TvarError
from ..support.files import back_up, existing_file, replacing, scratch_folder
from ..textgrid.grid import read_textgrid
from .outcomes import Outcome, failure
from .planning import RecordingPlan
from .staging import Staged, stage
from .stored import checksum, load, store

LONG = 60.0  # s; a longer recording is not analysed only to find that its output is in the way


def run_alone(plan: RecordingPlan) -> Outcome:
    """Do a lone recording. Errors and warnings go to the caller."""
    recording = open_recording(plan.sound, channel=plan.settings.options.get("channel"))
    if recording.xmax > LONG and plan.target.exists() and not (plan.replace or plan.settings.in_place):
        raise _in_the_way(plan.target)
    before = checksum(plan.textgrid)
    with scratch_folder() as scratch:
        staged = stage(plan, recording, scratch, replace_tiers=plan.replace)
        backup = _make_room(plan, staged, before, unedited=())
        _put_in_place(staged)
    summary = (*staged.summary, *([f"the earlier TextGrid is kept as {backup}"] if backup else []))
    files = tuple(staged.files)
    return Outcome(plan.name, None, recording.xmax, recording.channel, files, summary, tables=staged.tables)


def run_in_corpus(plan: RecordingPlan) -> Outcome:
    """Do a corpus's recording, unless that has been done. Errors and warnings go into the outcome."""
    try:
        return _resume_or_run(plan)
    except (TvarError, OSError) as error:
        return failure(plan.name, str(error))
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # Praat's fatal errors are no Exception.
        return failure(plan.name, f"{type(error).__name__}: {error} (run this file alone for details)")


def _resume_or_run(plan: RecordingPlan) -> Outcome:
    assert plan.folder is not None
    if plan.problem:
        raise TvarError(plan.problem)
    inputs = {"sound": checksum(existing_file(plan.sound)), "textgrid": checksum(plan.textgrid)}
    old = load(plan.receipt)
    old_files = {_final_path(plan, name): digest for name, digest in old.get("files", {}).items()}
    if old and _is_finished(plan, old, old_files, inputs):
        return _outcome(plan, old, resumed=True)

    with scratch_folder() as scratch, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", UserWarning)
        warn_once.cache_clear()  # A receipt must not depend on what this process did before.
        recording = open_recording(plan.sound, channel=plan.settings.options.get("channel"))
        untouched = plan.textgrid in old_files and inputs["textgrid"] == old_files[plan.textgrid]
        staged = stage(plan, recording, scratch, replace_tiers=plan.replace or untouched)
        unedited = [path for path, digest in old_files.items() if checksum(path) == digest]
        _make_room(plan, staged, inputs["textgrid"], unedited)
        # With these gone, a file that exists under the new receipt is one of its own.
        for path in {*unedited, *staged.files}:
            if path != plan.textgrid and path.is_relative_to(plan.folder):
                path.unlink(missing_ok=True)
        receipt = {
            "version": __version__,
            "settings": plan.settings.stored(),
            "inputs": inputs,
            "duration": recording.xmax,
            "channel": recording.channel,
            "used": staged.used,
            "summary": staged.summary,
            "warnings": list(dict.fromkeys(str(warning.message) for warning in caught)),
            "files": {_stored_name(plan, final): checksum(copy) for final, copy in staged.files.items()},
            "tiers": staged.tiers,
            "tables": list(staged.tables),
        }
        store(plan.receipt, receipt)
        _put_in_place(staged)
    return _outcome(plan, load(plan.receipt), resumed=False)


def _is_finished(
    plan: RecordingPlan, old: dict[str, Any], files: dict[Path, str], inputs: dict[str, Any]
) -> bool:
    """Results that the user has corrected since then count as finished too."""
    same_grid = inputs["textgrid"] == old["inputs"]["textgrid"]
    if plan.settings.in_place and plan.target in files:
        same_grid = inputs["textgrid"] == files[plan.target] or (
            not plan.replace and _has_tiers(plan, old["tiers"])
        )
    return (
        (old["version"], old["settings"]) == (__version__, plan.settings.stored())
        and inputs["sound"] == old["inputs"]["sound"]
        and same_grid
        and all(path.is_file() for path in files)
    )


def _has_tiers(plan: RecordingPlan, names: list[str]) -> bool:
    if plan.textgrid is None:
        return False
    with warnings.catch_warnings(action="ignore"):
        return set(names) <= {
            tier.name
            for tier in read_textgrid(plan.textgrid, encoding=plan.settings.options.get("encoding")).tiers
        }


def _stored_name(plan: RecordingPlan, path: Path) -> str:
    """A path as a receipt gives it, so that folders can be moved."""
    assert plan.folder is not None
    is_in_place = plan.settings.in_place and path == plan.target
    return "" if is_in_place else Path(os.path.relpath(path, plan.folder)).as_posix()


def _final_path(plan: RecordingPlan, name: str) -> Path:
    assert plan.folder is not None
    return Path(os.path.normpath(plan.folder / name)) if name else plan.target


def _outcome(plan: RecordingPlan, receipt: dict[str, Any], *, resumed: bool) -> Outcome:
    tables = {name: plan.table(name) for name in receipt["tables"]}
    paths = (_final_path(plan, name) for name in receipt["files"])
    return Outcome(
        plan.name,
        duration=receipt["duration"],
        channel=receipt["channel"],
        files=tuple(path for path in paths if path not in tables.values()),
        summary=tuple(receipt["summary"]),
        warnings=tuple(receipt["warnings"]),
        resumed=resumed,
        checksums=receipt["inputs"],
        used=receipt["used"],
        tables=tables,
    )


def _make_room(
    plan: RecordingPlan, staged: Staged, grid_checksum: str | None, unedited: Collection[Path]
) -> Path | None:
    """Refuse to write over what may be the user's work, unless asked to. Returns any backup."""
    if checksum(plan.textgrid) != grid_checksum:
        raise TvarError(f"{plan.textgrid} was changed during the analysis. Nothing was written; run again.")
    own_rows = staged.tables.values() if plan.folder else ()
    differing = [
        final
        for final, copy in staged.files.items()
        if final not in own_rows and checksum(final) not in (None, checksum(copy))
    ]
    for final in differing:
        if not (plan.replace or final in unedited or final == plan.textgrid):
            raise _in_the_way(final)
    needs_backup = plan.target in differing and (plan.target not in unedited or plan.target == plan.textgrid)
    return back_up(plan.target) if needs_backup else None


def _in_the_way(path: Path) -> TvarError:
    return TvarError(f"{path} exists and may hold corrections. Choose another output, or add --replace.")


def _put_in_place(staged: Staged) -> None:
    for final, copy in reversed(staged.files.items()):  # The TextGrid, which may be the input, goes last.
        with replacing(final) as scratch:
            shutil.copyfile(copy, scratch)
