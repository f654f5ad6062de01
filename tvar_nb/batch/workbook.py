"""Our tables as an Excel workbook.

Excel reads a label such as ``=x``, ``@`` or ``1-2`` in a text file as a formula or a date, quoted or
not. Only a workbook can say that a cell is text.
"""

import csv
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime
from itertools import chain, count, islice
from math import isfinite
from pathlib import Path
from typing import Any

from ..support.files import scratch_folder

ROWS_PER_SHEET = 1_048_575  # Excel's limit, less the heading
_CREATED = datetime(2000, 1, 1, tzinfo=UTC)  # in place of today's date, so that equal tables give equal files


def write_workbook(path: Path, tables: Mapping[str, Path]) -> None:
    """One sheet for each named table of `tables.write_table`; a long table goes on over further sheets."""
    from xlsxwriter import Workbook

    csv.field_size_limit(max(csv.field_size_limit(), 1 << 30))
    with (
        scratch_folder() as scratch,
        path.open("wb") as out,
        Workbook(out, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}) as book,
    ):
        book.set_properties({"created": _CREATED})
        for name, table in tables.items():
            with table.open(encoding="utf-8", newline="") as file:
                rows = csv.reader(file, delimiter="\t", quoting=csv.QUOTE_NONNUMERIC)
                heading, ahead = next(rows), list(islice(rows, 1))
                for page in count(1):
                    sheet = book.add_worksheet(name if page == 1 else f"{name} {page}")
                    _fill(sheet, chain([heading], islice(chain(ahead, rows), ROWS_PER_SHEET)))
                    if not (ahead := list(islice(rows, 1))):
                        break


def _fill(sheet: Any, rows: Iterable[Sequence[Any]]) -> None:
    """Each cell is written as what it is, since XlsxWriter's own guess makes formulas and links of text."""
    for row, values in enumerate(rows):
        for column, value in enumerate(values):
            if type(value) is float and isfinite(value):
                sheet.write_number(row, column, value)
            elif (text := str(value)).startswith("<r>") and text.endswith("</r>"):
                # XlsxWriter would take this for its own markup, unless it comes in pieces.
                sheet.write_rich_string(row, column, text[0], text[1], text[2:])
            elif text:
                sheet.write_string(row, column, text)
