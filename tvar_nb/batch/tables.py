"""Tidy tables as tab-separated UTF-8. Text is always quoted and never altered; missing values are empty."""

import re
import shutil
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..support.wording import quoted

if TYPE_CHECKING:
    import pandas as pd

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


def read_table(path: Path) -> "pd.DataFrame":
    """What `write_table` wrote, so that writing it again changes nothing."""
    import pandas as pd

    names = pd.read_csv(path, sep="\t", nrows=0).columns
    with path.open(encoding="utf-8", newline="") as file:
        file.readline()
        row = file.readline()
        while row.count('"') % 2:  # A text goes on in the next line.
            row += file.readline()
    cells = re.sub(r'"[^"]*"', '"', row).split("\t")
    texts = {name for name, cell in zip(names, cells, strict=False) if cell.startswith('"')}
    return pd.read_csv(
        path,
        sep="\t",
        dtype={name: object if name in texts else float for name in names},
        keep_default_na=False,
        na_values={name: [""] for name in names if name not in texts},
    )
