"""Doing one recording, and putting its files in place without harming any of the user's."""

import shutil
import warnings
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from .. import __version__
from ..analysis.owner.parts import opened
from ..core.calibration import warn_once
from ..support.errors import TvarError, warn
from ..support.files import FileInUse, back_up, existing_file, remove_file, replacing, scratch_folder
from ..support.json_files import checksum, load, store
from .ceilings import store_hints
from .corpus_tables import warn_not_renewed
from .leftovers import name_unrenewed
from .outcomes import Outcome, failure
from .planning import RecordingPlan
from .receipts import Earlier, outcome_of, stored_name
from .staging import Staged, stage

LONG = 60.0  # s; a longer recording is not analysed only to find that its output is in the way


def run_alone(plan: RecordingPlan) -> Outcome:
    """Do a lone recording. Errors and warnings go to the caller."""
    recording = opened(plan.sound, plan.settings)
    is_new_copy = plan.settings.adds_tiers and not (plan.replace or plan.settings.in_place)
    if recording.xmax > LONG and is_new_copy and plan.target.exists():
        raise _in_the_way(plan.target)
    before = checksum(plan.textgrid)
    with scratch_folder() as scratch:
        staged = stage(plan, recording, scratch, replace_tiers=plan.replace)
        for final in [path for path in staged.files if path.suffix in (".tsv", ".xlsx")]:
            try:
                if checksum(final) not in (None, checksum(staged.files[final])) and plan.replace:
                    _put_in_place(replace(staged, files={final: staged.files[final]}))
            except FileInUse:
                warn_not_renewed(final)
                del staged.files[final]
        backup = _make_room(plan, staged, before, unedited=())
        _put_in_place(staged)
    if plan.replace and plan.stem.parent.is_dir():
        name_unrenewed(plan, staged.files)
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
    existing_file(plan.sound)
    if plan.is_first_pass:
        store_hints(plan)
        return Outcome(plan.name)
    earlier = Earlier.of(plan)
    if earlier.is_finished():
        return outcome_of(plan, earlier.receipt, resumed=True)

    with scratch_folder() as scratch, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", UserWarning)
        warn_once.cache_clear()  # A receipt must not depend on what this process did before.
        recording = opened(plan.sound, plan.settings)
        kept = {plan.target: earlier.files[plan.target]} if earlier.has_corrections() else {}
        if kept:
            warn(
                f"{plan.target.name} has been edited, so it keeps its earlier marks, while the tables have "
                "new ones. To renew the marks too, add --replace."
            )
        renews_tiers = earlier.owns_the_tiers()
        staged = stage(
            plan, recording, scratch, replace_tiers=plan.replace or renews_tiers, with_textgrid=not kept
        )
        unedited = [path for path, digest in earlier.files.items() if checksum(path) == digest]
        _make_room(plan, staged, earlier.inputs["textgrid"], unedited)
        # With these gone, a file that exists under the new receipt is one of its own.
        for path in {*unedited, *staged.files}:
            if path != plan.textgrid and path.is_relative_to(plan.folder):
                remove_file(path)
        files = {**kept, **{final: checksum(copy) for final, copy in staged.files.items()}}
        receipt = {
            "name": plan.name,
            "version": __version__,
            "settings": plan.settings.stored(),
            "ceilings": plan.ceilings,
            "inputs": earlier.inputs,
            "duration": recording.xmax,
            "channel": recording.channel,
            "used": staged.used,
            "summary": staged.summary,
            "warnings": list(dict.fromkeys(str(warning.message) for warning in caught)),
            "files": {stored_name(plan, path): digest for path, digest in files.items()},
            "tiers": staged.tiers,
            "renews_tiers": renews_tiers,
            "tables": list(staged.tables),
        }
        store(plan.receipt, receipt)
        _put_in_place(staged)
    return outcome_of(plan, load(plan.receipt), resumed=False)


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
        if checksum(final) != checksum(copy):
            with replacing(final) as scratch:
                shutil.copyfile(copy, scratch)
