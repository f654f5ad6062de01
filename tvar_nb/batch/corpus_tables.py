"""A corpus run's tables, workbook and charts, from the rows of each recording."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..support.errors import warn
from ..support.files import back_up, replacing, scratch_folder
from .charts import chart_writers
from .outcomes import Outcome
from .settings import Settings
from .stored import checksum
from .tables import join_tables, read_table, write_table
from .workbook import write_workbook

WORKBOOK = "tables.xlsx"


def write_tables(
    folder: Path, outcomes: Sequence[Outcome], settings: Settings, earlier: dict[str, str]
) -> tuple[dict[str, Path], dict[str, str | None]]:
    """The tables by name, and the checksums by file name. `earlier` has those of the last run."""
    names = dict.fromkeys(name for outcome in outcomes for name in outcome.tables)
    tables = {name: folder / f"{name}.tsv" for name in ("recordings", *names)}
    written: dict[str, str | None] = {}

    def write(path: Path, writer: Any, *content: Any) -> None:
        with replacing(path) as scratch:
            writer(scratch, *content)
            written[path.name] = checksum(scratch)
            if checksum(path) not in (None, written[path.name], earlier.get(path.name)):
                warn(f"{path} was not as we left it, and is kept as {back_up(path).name}.")

    rows = [(o.name, o.duration, o.channel, " ".join(o.warnings), o.error or "") for o in outcomes]
    write(tables["recordings"], write_table, ["file", "duration", "channel", "warnings", "error"], rows)
    for name in names:
        parts = [o.tables[name] for o in outcomes if name in o.tables]
        if name not in settings.whole_tables:
            write(tables[name], join_tables, parts)
            continue
        with scratch_folder() as scratch:
            join_tables(scratch / name, parts)
            table = settings.whole_tables[name].complete(read_table(scratch / name))
        write(tables[name], write_table, table.columns, table.itertuples(index=False, name=None))
        for file, draw in chart_writers(name, table, settings):
            write(folder / file, draw)
    write(folder / WORKBOOK, write_workbook, tables)
    for stale in [*folder.glob("*.tsv"), *folder.glob("*.chart*.png")]:
        if stale.name not in written and checksum(stale) == earlier.get(stale.name):
            stale.unlink()
    return tables, written
