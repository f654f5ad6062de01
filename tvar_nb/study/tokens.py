"""The table of tokens, which has one row for each. Its column `token` joins all tables of intervals."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable
from typing import TYPE_CHECKING

import numpy as np

from .flags import COPY, Flag, cell_of, flags_in, notes_for

if TYPE_CHECKING:
    import pandas as pd

TOKENS = "tokens"


def is_table_of_tokens(columns: Container[str]) -> bool:
    """Whether a table's rows describe tokens. Those of frames may name their token too, but have no flags."""
    return "flags" in columns


def with_flags_from(tokens: pd.DataFrame, tables: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Each token with all the flags that its rows in these tables have, and its note."""
    found: dict[str, frozenset[Flag]] = defaultdict(frozenset)
    for table in tables:
        flagged = table[table["flags"] != ""]
        for token, cell in zip(flagged["token"], flagged["flags"], strict=True):
            found[token] |= flags_in(cell)
    flags = np.array([cell_of(found[token]) for token in tokens["token"]], object)
    return tokens.assign(flags=flags, note=notes_for(flags, {COPY: tokens["copy_of"]}))
