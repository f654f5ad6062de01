"""Doing one job, and putting its files in place without harming any of the user's.

In a corpus, each recording gets a receipt: what went in, and the checksum of each file that came
out. It is written just before the files, so wherever a run is killed, the next one can tell our
files from the user's, and a job is finished exactly when all that its receipt lists is there.
"""

import os
import shutil
import warnings
from collections.abc import Collection
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from .. import __version__
from ..core.calibration import warn_once
from ..errors import TvarError
from ..praat.files import back_up, existing_file, replacing
from ..praat.recording import open_recording
from ..praat.textgrid import read_textgrid
from .drafts import Draft, make_draft
from .planning import Job
from .report import Outcome
from .stored import checksum, load, store

LONG = 60.0  # s; a longer recording is not analysed only to find that its output is in the way


def run_alone(job: Job) -> Outcome:
    """Do the job of a lone recording. Errors and warnings go to the caller."""
    recording = open_recording(job.sound, channel=job.settings.channel)
    if recording.xmax > LONG and job.target.exists() and not (job.replace or job.settings.in_place):
        raise _in_the_way(job.target)
    before = checksum(job.textgrid)
    with TemporaryDirectory(prefix="tvar-nb-") as scratch:
        draft = make_draft(job, recording, Path(scratch), replace_tiers=job.replace)
        backup = _make_room(job, draft, before, ours=())
        _put_in_place(draft)
    summary = (*draft.summary, *([f"the earlier TextGrid is kept as {backup}"] if backup else []))
    files = tuple(draft.files)
    return Outcome(job.name, None, recording.xmax, recording.channel, files, summary, tables=draft.tables)


def run_in_corpus(job: Job) -> Outcome:
    """Do a corpus's job, unless that has been done. Errors and warnings go into the outcome."""
    try:
        return _resume_or_run(job)
    except (TvarError, OSError) as error:
        return Outcome.failure(job, str(error))
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # Praat's fatal errors are no Exception.
        return Outcome.failure(job, f"{type(error).__name__}: {error} (run this file alone for details)")


def _resume_or_run(job: Job) -> Outcome:
    assert job.folder is not None
    if job.problem:
        raise TvarError(job.problem)
    inputs = {"sound": checksum(existing_file(job.sound)), "textgrid": checksum(job.textgrid)}
    old = load(job.receipt)
    old_files = {_final_path(job, name): digest for name, digest in old.get("files", {}).items()}
    if old and _is_finished(job, old, old_files, inputs):
        return _outcome(job, old, resumed=True)

    with TemporaryDirectory(prefix="tvar-nb-") as scratch, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", UserWarning)
        warn_once.cache_clear()  # A receipt must not depend on what this process did before.
        recording = open_recording(job.sound, channel=job.settings.channel)
        untouched = job.textgrid in old_files and inputs["textgrid"] == old_files[job.textgrid]
        draft = make_draft(job, recording, Path(scratch), replace_tiers=job.replace or untouched)
        ours = [path for path, digest in old_files.items() if checksum(path) == digest]
        _make_room(job, draft, inputs["textgrid"], ours)
        # With these gone, a file that exists under the new receipt is one of its own.
        for path in {*ours, *draft.files}:
            if path != job.textgrid and path.is_relative_to(job.folder):
                path.unlink(missing_ok=True)
        receipt = {
            "version": __version__,
            "settings": job.settings.stored(),
            "inputs": inputs,
            "duration": draft.recording.xmax,
            "channel": draft.recording.channel,
            "used": draft.used,
            "summary": draft.summary,
            "warnings": list(dict.fromkeys(str(warning.message) for warning in caught)),
            "files": {_stored_name(job, final): checksum(copy) for final, copy in draft.files.items()},
            "tiers": draft.tiers,
            "tables": list(draft.tables),
        }
        store(job.receipt, receipt)
        _put_in_place(draft)
    return _outcome(job, load(job.receipt), resumed=False)


def _is_finished(job: Job, old: dict[str, Any], files: dict[Path, str], inputs: dict[str, Any]) -> bool:
    """Results that the user has corrected since then count as finished too."""
    same_grid = inputs["textgrid"] == old["inputs"]["textgrid"]
    if job.settings.in_place and job.target in files:
        same_grid = inputs["textgrid"] == files[job.target] or (
            not job.replace and _has_tiers(job, old["tiers"])
        )
    return (
        (old["version"], old["settings"]) == (__version__, job.settings.stored())
        and inputs["sound"] == old["inputs"]["sound"]
        and same_grid
        and all(path.is_file() for path in files)
    )


def _has_tiers(job: Job, names: list[str]) -> bool:
    if job.textgrid is None:
        return False
    with warnings.catch_warnings(action="ignore"):
        return set(names) <= {
            tier.name for tier in read_textgrid(job.textgrid, encoding=job.settings.encoding).tiers
        }


def _stored_name(job: Job, path: Path) -> str:
    """A path as a receipt gives it, so that folders can be moved."""
    assert job.folder is not None
    is_in_place = job.settings.in_place and path == job.target
    return "" if is_in_place else Path(os.path.relpath(path, job.folder)).as_posix()


def _final_path(job: Job, name: str) -> Path:
    assert job.folder is not None
    return Path(os.path.normpath(job.folder / name)) if name else job.target


def _outcome(job: Job, receipt: dict[str, Any], *, resumed: bool) -> Outcome:
    tables = {name: job.table(name) for name in receipt["tables"]}
    paths = (_final_path(job, name) for name in receipt["files"])
    return Outcome(
        job.name,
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


def _make_room(job: Job, draft: Draft, grid_checksum: str | None, ours: Collection[Path]) -> Path | None:
    """Refuse to write over what may be the user's work, unless asked to. Returns any backup."""
    if checksum(job.textgrid) != grid_checksum:
        raise TvarError(f"{job.textgrid} was changed during the analysis. Nothing was written; run again.")
    own_rows = draft.tables.values() if job.folder else ()
    differing = [
        final
        for final, copy in draft.files.items()
        if final not in own_rows and checksum(final) not in (None, checksum(copy))
    ]
    for final in differing:
        if not (job.replace or final in ours or final == job.textgrid):
            raise _in_the_way(final)
    precious = job.target in differing and (job.target not in ours or job.target == job.textgrid)
    return back_up(job.target) if precious else None


def _in_the_way(path: Path) -> TvarError:
    return TvarError(f"{path} exists and may hold corrections. Choose another output, or add --replace.")


def _put_in_place(draft: Draft) -> None:
    for final, copy in reversed(draft.files.items()):  # The TextGrid, which may be the input, goes last.
        with replacing(final) as scratch:
            shutil.copyfile(copy, scratch)
