"""The form in which every analysis hands over its result, to a corpus run or to the plugin."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..textgrid.pairing import NewTier

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Findings:
    """What one analysis found in one recording. Tables and files are made only when they are wanted."""

    summary: Sequence[str] = ()
    """Lines for the user."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    """As they were used, with defaults and chosen values filled in."""
    tiers: Sequence[NewTier] = ()
    tables: Mapping[str, Callable[[], pd.DataFrame]] = field(default_factory=dict)
    files: Mapping[str, Callable[[Path], None]] = field(default_factory=dict)
    """What writes each file, by the ending of its name. Praat must be able to read them."""
    result: Any = None
    """What the Python function returns, if that can be drawn or another analysis needs it."""


@dataclass(frozen=True)
class WholeTable:
    """What is made of a table once it has the rows of all recordings and tiers."""

    complete: Callable[[pd.DataFrame], pd.DataFrame]
    """Renews the columns that depend on other rows."""
    charts: Callable[[pd.DataFrame], Iterator[Figure]]
    """For ``--figure``."""
