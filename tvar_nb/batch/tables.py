"""Tidy tables as tab-separated UTF-8. Text is always quoted and never altered; missing values are empty."""

import shutil
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..support.wording import quoted

DECIMALS = 7  # a hundredth of a sample at 96 kHz
DIGITS = 7  # significant ones, for numbers below 1 such as p-values


def plain_text(value: Any) -> str:
    """A Python, numpy or pandas value as a table shows it; empty if it is missing."""
    if isinstance(value, float):  # By far the most common, so it is asked first.
        if value != value:
            return ""
        return f"{value:.{DIGITS}g}" if abs(value) < 1 else f"{value:.{DECIMALS}f}".rstrip("0").rstrip(".")
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, str | int):
        return str(value)
    if isinstance(value, np.floating):
        return plain_text(float(value))
    if isinstance(value, np.integer | np.bool_):
        return plain_text(value.item())
    if value is None or type(value).__name__ == "NAType":  # pandas.NA, known without importing pandas
        return ""
    raise TypeError(f"A table cannot hold {value!r:.60}.")


def _cell(value: Any) -> str:
    return quoted(plain_text(value)) if isinstance(value, str | bool | np.bool_) else plain_text(value)


def write_table(path: Path, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Write a heading and rows."""
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        file.write("\t".join(map(_cell, columns)) + "\n")
        file.writelines("\t".join(map(_cell, row)) + "\n" for row in rows)


def join_tables(path: Path, parts: Sequence[Path]) -> None:
    """Put tables with the same columns one under another."""
    with path.open("wb") as joined:
        for number, part in enumerate(parts):
            with part.open("rb") as file:
                heading = file.readline()
                joined.write(heading if number == 0 else b"")
                shutil.copyfileobj(file, joined)
