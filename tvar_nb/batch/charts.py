"""The charts of whole tables that ``--figure`` adds."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ..analysis.owner.settings import Settings

if TYPE_CHECKING:
    import pandas as pd


def chart_writers(
    name: str, table: pd.DataFrame, settings: Settings
) -> Iterator[tuple[str, Callable[[Path], None]]]:
    """For each page, its file's name and what writes it: NAME.chart.png, NAME.chart-2.png and so on."""
    if settings.figure and name in settings.whole_tables:
        for page, figure in enumerate(settings.whole_tables[name].charts(table), 1):
            yield (
                f"{name}.chart{f'-{page}' if page > 1 else ''}.png",
                partial(figure.savefig, format="png", dpi=150),
            )
