"""A vowels table that comes back from a file, perhaps after R or Excel has saved it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...labels.matching import spelt_alike
from ...support.errors import TvarError, warn
from ...support.files import PathLike
from ...support.wording import listed
from ..inputs.cells import is_missing, numbers_in
from ..inputs.user_tables import read_user_table

if TYPE_CHECKING:
    import pandas as pd

TEXTS = ("file", "tier", "speaker", "label", "note", "review", "token", "flags")
NUMBERS = ("start", "end", "share", "F1", "F2", "F1_lobanov", "F2_lobanov")
_SPOILT = ("?", "??", "#NAME?")  # what Excel makes of IPA in a plain CSV, and of a label such as -a


def read_vowels(path: PathLike) -> pd.DataFrame:
    """The columns that the chart needs, under our own headings."""
    import pandas as pd

    table = read_user_table(path, [["label"], ["F1"], ["F2"]], "vowels")
    columns: dict[str, Any] = {}
    for name in *TEXTS, *NUMBERS:
        if heading := table.column_named(name):
            columns[name] = table.columns[heading] if name in TEXTS else numbers_in(table, heading)
    if "note" in columns:
        columns["note"] = ["" if is_missing(note) else note for note in columns["note"]]
    for name in "label", "speaker":
        cells = columns.get(name, [])
        if alike := spelt_alike(cells, in_any_case=name == "speaker"):
            warn(f"In {table.name}, the {name}s {listed(alike)} are spelt almost alike, but are drawn apart.")
        if "" in cells and (any(cells) or name == "label"):
            raise TvarError(
                f"Line {table.lines[cells.index('')]} of {table.name} has no {name}. Give every row its own, "
                "or delete it if it holds units or the like."
            )
    if spoilt := next((label for label in columns["label"] if label in _SPOILT), None):
        warn(
            f"{table.name} has the label {spoilt!r}, as when Excel has lost a special letter or taken "
            "it for a "
            "formula. If so, open tables.xlsx instead, and save that as a workbook."
        )
    return pd.DataFrame(columns)
