"""How our objects look as the last line of a notebook's cell."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

_MOST_ROWS, _MOST_COLUMNS = 10, 12


def captioned_table(caption: str, table: pd.DataFrame) -> str:
    """HTML for a line of text above the first and last rows of a table."""
    rows = table.to_html(
        index=False, max_rows=_MOST_ROWS, max_cols=_MOST_COLUMNS, float_format="{:.6g}".format
    )
    return f"<div><p>{escape(caption)}</p>{rows if len(table) else ''}</div>"
