"""Tidy tables as tab-separated UTF-8. Text is always quoted and never altered; missing values are empty."""

import shutil
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

DECIMALS = 7  # a hundredth of a sample at 96 kHz
DIGITS = 7  # significant ones, for numbers below 1 such as p-values


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"'
    if isinstance(value, bool):
        return '"TRUE"' if value else '"FALSE"'
    if isinstance(value, int):
        return str(value)
    if not isinstance(value, float) or value != value:
        return ""
    return f"{value:.{DIGITS}g}" if abs(value) < 1 else f"{value:.{DECIMALS}f}".rstrip("0").rstrip(".")


def write_table(path: Path, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Write a heading and rows of plain Python values."""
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
