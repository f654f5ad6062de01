"""Outputs of earlier runs that no longer answer to a recording."""

from collections.abc import Collection, Sequence
from pathlib import Path

from ..analysis.catalogue import FLOW_ENDING
from ..support.errors import warn
from .folder import STATE, receipts_in
from .methods import METHODS
from .outcomes import Outcome
from .planning import RecordingPlan

_MOST_NAMED = 10  # recordings in one warning
_ENDINGS = (".tsv", ".xlsx", ".png", ".Formant", FLOW_ENDING, METHODS)  # of a lone recording's outputs


def out_of_date(folder: Path, outcomes: Sequence[Outcome], listed: Collection[str]) -> dict[str, list[str]]:
    """The files that remain of each recording that is gone or was skipped, and a warning that names them.

    Nothing is deleted, since they may hold corrections. A recording that left no files is named only if
    the last run `listed` it, which is when its rows leave the tables.
    """
    current = {outcome.name for outcome in outcomes if not outcome.error}
    skipped = {outcome.name for outcome in outcomes if outcome.error}
    taken_over = {file for outcome in outcomes for file in outcome.files}
    stale, sentences = {}, []
    for name, receipt in receipts_in(folder).items():
        if name in current:
            continue
        files = [
            file
            for file in receipt["files"]
            if not file.startswith(f"{STATE}/")
            and (folder / file).exists()
            and folder / file not in taken_over
        ]
        if files or name in listed:
            stale[name] = [file or "the tiers in its own TextGrid" for file in files]
    for name, files in sorted(stale.items())[:_MOST_NAMED]:
        fate = "was skipped" if name in skipped else "is no longer among the recordings"
        remains = f", and these are out of date: {', '.join(files)}" if files else ""
        sentences.append(f"{name} {fate}, so it has no rows in the tables{remains}.")
    if len(stale) > _MOST_NAMED:
        sentences.append(f'So it is with {len(stale) - _MOST_NAMED} more; see "out_of_date" in record.json.')
    for sentence in sentences:
        warn(sentence)
    return dict(sorted(stale.items()))


def name_unrenewed(plan: RecordingPlan, written: Collection[Path]) -> None:
    """Warn of a lone recording's earlier outputs that this run has not replaced."""
    names = sorted(
        path.name
        for path in plan.stem.parent.iterdir()
        if plan.is_named_after_stem(path) and path.name.endswith(_ENDINGS) and path not in written
    )
    if names:
        warn(f"These are from an earlier run, and have not been renewed: {', '.join(names)}.")
