"""A corpus run's tables, workbook, charts and methods paragraph, from the rows of each recording."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ..analysis.inputs.condition_words import corpus_lines, explanations, in_a_line
from ..analysis.inputs.conditions import COLUMNS, Conditions
from ..analysis.inputs.word_table import WordTable
from ..analysis.owner.settings import Settings
from ..study.tokens import TOKENS
from ..support.errors import warn
from ..support.files import FileInUse, back_up, remove_file, scratch_folder
from ..support.json_files import checksum, load, store
from .folder import STATE, receipt_path
from .joined_tables import write_joined_tables
from .methods import METHODS, write_methods
from .outcomes import Outcome
from .outputs import put_in_place
from .tables import write_table
from .workbook import write_workbook

WORKBOOK = "tables.xlsx"
_UNRECORDED = "tables-in-progress"  # checksums of tables that a stopped run may have put in place
_HEADINGS = ["file", "duration", "channel", "warnings", "error", *COLUMNS, "conditions", "advice"]


def write_tables(
    folder: Path,
    outcomes: Sequence[Outcome],
    settings: Settings,
    words: WordTable | None,
    earlier: Mapping[str, str],
) -> tuple[dict[str, Path], dict[str, str | None], tuple[str, ...]]:
    """The tables by name, the checksums by file name, and lines on them. `earlier` are the last run's."""
    with scratch_folder() as scratch:
        tables, lines = _make_tables(scratch, folder, outcomes, settings, words)
        written = _put_in_place(sorted(scratch.iterdir()), folder, earlier)
    return {name: folder / path.name for name, path in tables.items()}, written, tuple(lines)


def warn_not_renewed(path: Path) -> None:
    """Of a table that another program holds."""
    warn(
        f"{path} is open in another program, such as Excel, so it still has its earlier rows. "
        "Close it there, and run the same command again."
    )


def _make_tables(
    scratch: Path, folder: Path, outcomes: Sequence[Outcome], settings: Settings, words: WordTable | None
) -> tuple[dict[str, Path], list[str]]:
    import pandas as pd

    recordings, done = scratch / "recordings.tsv", [outcome for outcome in outcomes if not outcome.error]
    write_table(recordings, pd.DataFrame(map(_recordings_row, outcomes), None, _HEADINGS, object))
    tables, summary = write_joined_tables(
        scratch, [receipt_path(folder, each.name) for each in done], settings, words
    )
    tables = {"recordings": recordings, **tables}
    write_workbook(scratch / WORKBOOK, tables)
    if done:
        seconds = sum(outcome.duration or 0 for outcome in done)
        write_methods(
            scratch / METHODS, settings, [outcome.used for outcome in done], seconds, tables.get(TOKENS)
        )
    return tables, corpus_lines(
        Conditions(**each.conditions) for each in outcomes if each.conditions
    ) + summary


def _recordings_row(outcome: Outcome) -> list[object]:
    row = [outcome.name, outcome.duration, outcome.channel, " ".join(outcome.warnings), outcome.error or ""]
    if not outcome.conditions:
        return [*row, *[None] * len(COLUMNS), "", ""]
    conditions = Conditions(**outcome.conditions)
    return [*row, *conditions, in_a_line(conditions), " ".join(explanations(conditions))]


def _put_in_place(made: list[Path], folder: Path, earlier: Mapping[str, str]) -> dict[str, str | None]:
    """A file that the user has edited is backed up, and one that is in use stays as it is."""
    written = {path.name: checksum(path) for path in made}
    ours = [*earlier.values(), *load(folder / STATE / _UNRECORDED).get("checksums", [])]
    store(folder / STATE / _UNRECORDED, {"checksums": [*ours, *written.values()]})
    possible = {*folder.glob("*.tsv"), *folder.glob("*.chart*.png"), folder / METHODS}
    stale = possible - {folder / name for name in written}
    for path in [*(folder / name for name in written), *sorted(stale)]:
        try:
            present = checksum(path)
            if path in stale:
                if path.name in earlier and present in ours:
                    remove_file(path)
            elif present != written[path.name]:
                if present not in (None, *ours):
                    warn(f"{path} was not as we left it, and is kept as {back_up(path).name}.")
                put_in_place(made[0].with_name(path.name), path)
        except FileInUse:
            warn_not_renewed(path)
            written[path.name] = earlier.get(path.name)
    return written


def forget_unrecorded(folder: Path) -> None:
    """Call it once the record has the tables' checksums."""
    remove_file(folder / STATE / _UNRECORDED)
