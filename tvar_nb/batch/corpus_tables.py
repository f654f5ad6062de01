"""A corpus run's tables, workbook, charts and methods paragraph, from the rows of each recording."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

from ..analysis.inputs.condition_words import corpus_lines, explanations, in_a_line
from ..analysis.inputs.conditions import COLUMNS, Conditions
from ..analysis.owner.settings import UNCORRECTED, Settings
from ..support.errors import warn
from ..support.files import FileInUse, back_up, remove_file, scratch_folder
from ..support.json_files import checksum, load, store
from .charts import chart_writers
from .folder import STATE, receipt_path
from .methods import METHODS, write_methods
from .outcomes import Outcome
from .outputs import put_in_place
from .tables import join_tables, read_table, write_table
from .workbook import write_workbook

WORKBOOK = "tables.xlsx"
_UNRECORDED = "tables-in-progress"  # checksums of tables that a stopped run may have put in place
_HEADINGS = ["file", "duration", "channel", "warnings", "error", *COLUMNS, "conditions", "advice"]


def write_tables(
    folder: Path, outcomes: Sequence[Outcome], settings: Settings, earlier: Mapping[str, str]
) -> tuple[dict[str, Path], dict[str, str | None], tuple[str, ...]]:
    """The tables by name, the checksums by file name, and lines on them. `earlier` are the last run's."""
    with scratch_folder() as scratch:
        tables, lines = _make_tables(scratch, outcomes, settings, _text_columns(folder, outcomes))
        written = _put_in_place(sorted(scratch.iterdir()), folder, earlier)
    return {name: folder / path.name for name, path in tables.items()}, written, tuple(lines)


def warn_not_renewed(path: Path) -> None:
    """Of a table that another program holds."""
    warn(
        f"{path} is open in another program, such as Excel, so it still has its earlier rows. "
        "Close it there, and run the same command again."
    )


def _text_columns(folder: Path, outcomes: Sequence[Outcome]) -> dict[str, set[str]]:
    """Of each table, as the recordings' receipts declare them."""
    texts = defaultdict(set)
    for outcome in (each for each in outcomes if not each.error):
        for name, columns in load(receipt_path(folder, outcome.name))["texts"].items():
            texts[name].update(columns)
    return texts


def _make_tables(
    scratch: Path, outcomes: Sequence[Outcome], settings: Settings, texts: Mapping[str, set[str]]
) -> tuple[dict[str, Path], list[str]]:
    import pandas as pd

    names = dict.fromkeys(name for outcome in outcomes for name in outcome.tables)
    tables = {name: scratch / f"{name}.tsv" for name in ("recordings", *names)}
    write_table(tables["recordings"], pd.DataFrame(map(_recordings_row, outcomes), None, _HEADINGS, object))
    lines = corpus_lines(Conditions(**each.conditions) for each in outcomes if each.conditions)
    for name in names:
        join_tables(tables[name], [o.tables[name] for o in outcomes if name in o.tables])
        if name in settings.whole_tables:
            table = settings.whole_tables[name].complete(read_table(tables[name], texts[name]))
            write_table(tables[name], table)
            lines += [] if name.endswith(UNCORRECTED) else settings.whole_tables[name].summary(table)
            for file, draw in chart_writers(name, table, settings):
                draw(scratch / file)
    write_workbook(scratch / WORKBOOK, tables)
    if done := [outcome for outcome in outcomes if not outcome.error]:
        seconds = sum(outcome.duration or 0 for outcome in done)
        write_methods(scratch / METHODS, settings, [outcome.used for outcome in done], seconds, tables)
    return tables, lines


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
