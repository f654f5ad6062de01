"""What is done with a table once it has all its rows: the user's columns, a summary and charts."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ..analysis.inputs.word_table import WordTable
from ..analysis.owner.settings import UNCORRECTED, Settings
from ..study.tokens import TOKENS

if TYPE_CHECKING:
    import pandas as pd


def finished(
    name: str, table: pd.DataFrame, settings: Settings, words: WordTable | None
) -> tuple[pd.DataFrame, list[str]]:
    """With the columns of the user's table of words, and lines on it. It warns of what is lacking."""
    lines = []
    if whole := settings.whole_tables.get(name):
        whole.check(table)
        lines = whole.summary(table)
    if words and name == TOKENS:
        words.check_fit(table)
    return words.added_to(table) if words else table, lines


def chart_writers(
    name: str, table: pd.DataFrame, settings: Settings
) -> Iterator[tuple[str, Callable[[Path], None]]]:
    """For each page, its file's name and what writes it: NAME.chart.png, NAME.chart-2.png and so on."""
    if settings.figure and (whole := settings.whole_tables.get(name.removesuffix(UNCORRECTED))):
        for page, figure in enumerate(whole.charts(table), 1):
            yield (
                f"{name}.chart{f'-{page}' if page > 1 else ''}.png",
                partial(figure.savefig, format="png", dpi=150),
            )
