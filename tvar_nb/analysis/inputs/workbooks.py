"""The rows of an Excel workbook, as its user sees them."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, time
from io import BytesIO
from typing import Any
from zipfile import BadZipFile, ZipFile

from ...support.errors import TvarError

Row = tuple[int, list[str]]  # with its line, from 1

NOT_WORKED_OUT = "\0formula"  # stands for one whose value no spreadsheet program has stored
_STRICT = b"http://purl.oclc.org/ooxml/spreadsheetml/main"
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell\s[^>]*?ref=[\"']([A-Z]+\d+:[A-Z]+\d+)")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")


def visible_sheets(data: bytes, name: str, preferred: str) -> Iterator[Iterator[Row]]:
    """The rows of each, and first those of the `preferred` one. A long table goes on over "NAME 2"."""
    if _is_strict(data):
        raise TvarError(
            f"{name} is a Strict Open XML Spreadsheet, which cannot be read. In Excel, save it with the type "
            "Excel Workbook (.xlsx)."
        )
    titles = [sheet.title for sheet in _opened(data, name).worksheets if sheet.sheet_state == "visible"]
    own = [title for title in titles if re.fullmatch(rf"{preferred}( \d+)?", title.casefold())]
    for chosen in own, *([title] for title in titles):
        yield _rows_of(data, name, chosen)


def _is_strict(data: bytes) -> bool:
    with suppress(BadZipFile, KeyError), ZipFile(BytesIO(data)) as archive:
        return _STRICT in archive.read("xl/workbook.xml")
    return False


def _opened(data: bytes, name: str, *, with_formulas: bool = False) -> Any:
    from openpyxl import load_workbook

    try:
        return load_workbook(BytesIO(data), read_only=True, data_only=not with_formulas)
    except (BadZipFile, KeyError, OSError, ValueError):
        raise TvarError(f"{name} is no Excel workbook, or is damaged. Save it as .xlsx or .csv.") from None


def _rows_of(data: bytes, name: str, titles: list[str]) -> Iterator[Row]:
    for title in titles:
        sheet = _opened(data, name)[title]
        with sheet._get_source() as source:  # openpyxl tells of merged cells only if it loads every sheet.
            markup = source.read()
        formulas = (
            _formulas(_opened(data, name, with_formulas=True)[title]) if _FORMULA.search(markup) else set()
        )
        rows = (
            [_as_text(cell, (line, k) in formulas) for k, cell in enumerate(cells)]
            for line, cells in enumerate(_cells(sheet), 1)
        )
        filled = _with_merged_cells_filled(rows, [each.decode() for each in _MERGED.findall(markup)])
        yield from ((line, cells) for line, cells in enumerate(filled, 1) if any(cells))


def _cells(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # Programs other than Excel often state them wrongly.
    return sheet.iter_rows()


def _formulas(sheet: Any) -> set[tuple[int, int]]:
    rows = enumerate(_cells(sheet), 1)
    return {(line, k) for line, cells in rows for k, cell in enumerate(cells) if cell.data_type == "f"}


def _with_merged_cells_filled(rows: Iterator[list[str]], ranges: list[str]) -> Iterator[list[str]]:
    """Each cell of a range gets its value. But one that starts in column A, as titles do, fills only that."""
    from openpyxl.utils import range_boundaries

    starting, running = defaultdict(list), list[tuple[int, int, int, str]]()
    for left, top, right, bottom in map(range_boundaries, ranges):
        starting[top].append((left, right if left > 1 else 1, bottom))
    for line, cells in enumerate(rows, 1):
        running = [each for each in running if each[2] >= line]
        running += [
            (left, right, end, "".join(cells[left - 1 : left])) for left, right, end in starting[line]
        ]
        for left, right, _, value in running:
            cells += [""] * (right - len(cells))
            cells[left - 1 : right] = [value] * (right - left + 1)
        yield cells


def _as_text(cell: Any, is_formula: bool) -> str:
    from openpyxl.utils.escape import unescape

    if (value := cell.value) is None:
        return NOT_WORKED_OUT if is_formula and cell.data_type != "str" else ""
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return unescape(str(value)).replace("\r\n", "\n").strip()  # Excel writes a carriage return as _x000D_.
