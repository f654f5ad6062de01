"""Numbers and missing values in a user's table, as spreadsheets write them in any language."""

import re
from collections.abc import Iterable
from typing import Any
from unicodedata import normalize

import numpy as np

from ...support.arrays import Floats
from ...support.errors import TvarError, warn
from .user_tables import UserTable

_MISSING = {
    "",
    "na",
    "n/a",
    "#n/a",
    "#nv",
    "<na>",
    "nan",
    "null",
    "none",
    "-",
    "–",
    "—",
    ".",
    "?",
    "--undefined--",
}
_IGNORED = re.compile(r"^'|(?<=\d)[\s'’](?=\d{3})|\s*hz$", re.IGNORECASE)  # also between thousands
_NUMBERS = {
    decimal: re.compile(
        rf"[-+]?(?=[{decimal}]?\d)(\d*|[1-9]\d{{0,2}}([{group}]\d{{3}})+)([{decimal}]\d*)?([eE][-+]?\d+)?"
    )
    for decimal, group in (".,", ",.")
}
_BOOLEANS = {"true": True, "false": False}
_MOST_LOOKED_AT = 200  # rows, to tell the decimal mark


def is_missing(cell: str) -> bool:
    """Whether it is empty, or says so as R, Excel or Praat do."""
    return cell.casefold() in _MISSING


def numbers_in(table: UserTable, heading: str, *, or_text: bool = False) -> Floats | None:
    """NaN where one is missing. With `or_text`, None for a column that holds anything else, such as "007"."""
    cells = {
        cell: _IGNORED.sub("", normalize("NFKC", cell)).replace("−", "-")
        for cell in table.columns[heading]
        if not is_missing(cell)
    }
    if or_text and any(re.match(r"0\d|\+", cell) or (len(cell) > 15 and cell.isdigit()) for cell in cells):
        return None
    marks = _marks_of(cells.values())
    if not marks:
        odd = min(
            (
                [cell for cell, text in cells.items() if not each.fullmatch(text)]
                for each in _NUMBERS.values()
            ),
            key=len,
        )
        problem = f"{_place(table, heading, odd[0])} is no number like the others"
        if not or_text:
            raise TvarError(f"{problem}. Correct it, or leave it empty.")
        if len(odd) < len(cells) / 2:
            warn(f"{problem}, so the whole column is taken as text.")
        return None
    if len(marks) > 1 and (
        unsure := next((cell for cell, text in cells.items() if re.search("[.,]", text)), None)
    ):
        others = (_marks_of(filter(None, column[:_MOST_LOOKED_AT])) for column in table.columns.values())
        marks = {mark for each in others if len(each) == 1 for mark in each} or (
            {"."} if table.separator in ("", ",") else marks
        )
        if len(marks) > 1:
            raise TvarError(
                f"{_place(table, heading, unsure)} may have a decimal mark, or one between thousands. "
                "Save the table as a workbook (.xlsx)."
            )
    group = "," if "." in marks else "."
    values = {cell: float(text.replace(group, "").replace(",", ".")) for cell, text in cells.items()}
    return np.array([values.get(cell, np.nan) for cell in table.columns[heading]])


def values_in(table: UserTable, heading: str) -> tuple[list[Any], Any]:
    """A column as booleans, numbers or else texts, with None for a missing value; and what stands for one.

    That is "" among texts, and None otherwise.
    """
    cells = table.columns[heading]
    given = {cell.casefold() for cell in cells if not is_missing(cell)}
    if given and given <= _BOOLEANS.keys():
        return [_BOOLEANS.get(cell.casefold()) for cell in cells], None
    if (numbers := numbers_in(table, heading, or_text=True)) is None:
        return [cell or None for cell in cells], ""
    return [None if np.isnan(number) else number for number in numbers.tolist()], None


def _marks_of(texts: Iterable[str]) -> set[str]:
    """The decimal marks under which all are numbers."""
    texts = list(texts)
    return {mark for mark, pattern in _NUMBERS.items() if all(map(pattern.fullmatch, texts))}


def _place(table: UserTable, heading: str, cell: str) -> str:
    line = table.lines[table.columns[heading].index(cell)]
    return f"In line {line} of {table.name}, {cell!r:.40} under `{heading}`"
