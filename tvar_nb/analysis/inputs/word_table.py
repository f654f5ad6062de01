"""The user's table of words or labels, whose other columns are added to the rows of each token."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from ...labels.matching import plain
from ...study.tokens import is_table_of_tokens
from ...support.errors import TvarError, warn
from ...support.files import PathLike
from ...support.wording import counted, listed
from ..results.interval_tables import free_name
from .cells import values_in
from .user_tables import read_user_table

if TYPE_CHECKING:
    import pandas as pd

_HEADINGS = {"word": ("word", "words"), "label": ("label", "vowel", "phone")}
_STRESS = re.compile(r"(?<=[A-Za-z]{2})[012]$|[ˈˌ]")
Key = tuple[str, str]  # a word and a label, of which one may be empty


@dataclass(frozen=True)
class WordTable:
    """A row holds for the tokens with its word and label. The most particular row with a value counts."""

    name: str
    values: dict[Key, dict[str, Any]]
    blanks: dict[str, Any]
    """The value of each added column where no row gives one."""

    def added_to(self, table: pd.DataFrame) -> pd.DataFrame:
        """A table of intervals with these columns. Any other table is returned as it is."""
        if not is_table_of_tokens(table):
            return table
        rows, table = list(map(cache(self._values_for), table["word"], table["label"])), table.copy()
        for name, blank in self.blanks.items():
            column = np.array([row.get(name, blank) for row in rows], object)
            table[free_name(name, "word", list(table))] = column
        return table

    def check_fit(self, tokens: pd.DataFrame) -> None:
        """Warn of the tokens that no row fits."""
        pairs = zip(tokens["word"], tokens["label"], strict=True)
        if lacking := [pair for pair in pairs if not any(key in self.values for key in _keys_for(*pair))]:
            named = dict.fromkeys(
                f"{label!r} in {word!r}" if word else repr(label) for word, label in lacking
            )
            warn(
                f"No row of {self.name} fits {len(lacking)} of {counted(len(tokens), 'token')}, whose added "
                f"columns are empty: {listed(named, 8)}."
            )

    def _values_for(self, word: str, label: str) -> dict[str, Any]:
        rows = (self.values.get(key, {}) for key in reversed(_keys_for(word, label)))
        return {name: value for row in rows for name, value in row.items()}


def read_word_table(path: PathLike) -> WordTable:
    """From text or a workbook."""
    table = read_user_table(path, [[*_HEADINGS["word"], *_HEADINGS["label"][::-1]]], "words")
    keys = {name: table.column_named(*spellings) for name, spellings in _HEADINGS.items()}
    if keys["word"] and keys["label"] != table.column_named("label"):
        keys["label"] = None  # Beside the words, a column `vowel` is something to add.
    added = {name: values_in(table, name) for name in table.columns if name not in keys.values()}
    if not added:
        raise TvarError(f"{table.name} has only words or labels. Add a column such as `lexical_set`.")
    words, labels = (table.columns[name] if name else [""] * len(table.lines) for name in keys.values())
    values: dict[Key, dict[str, Any]] = {}
    for row, line in enumerate(table.lines):
        if not (words[row] or labels[row]):
            raise TvarError(f"Line {line} of {table.name} names no word or label. Fill one in, or delete it.")
        own = values.setdefault((_word_key(words[row]), labels[row]), {})
        for name, value in (
            (name, column[row]) for name, (column, _) in added.items() if column[row] is not None
        ):
            if own.setdefault(name, value) != value:
                raise TvarError(
                    f"Line {line} of {table.name} gives `{name}` of {words[row] or labels[row]!r} as "
                    f"{value!r}, and an earlier line as {own[name]!r}. Make them agree, or tell them apart "
                    "by `word` and `label`."
                )
    return WordTable(table.name, values, {name: blank for name, (_, blank) in added.items()})


def _word_key(word: str) -> str:
    """Words match in any case, and with either kind of apostrophe. In a label, case matters."""
    return plain(word).casefold().replace("’", "'")


def _keys_for(word: str, label: str) -> list[Key]:
    """Those of the rows that fit a token, the most particular first. A label without stress fits any."""
    word, labels = _word_key(word), (plain(label), _STRESS.sub("", plain(label)))
    with_word = [*((word, each) for each in labels), (word, "")] if word else []
    return [*with_word, *(("", each) for each in labels)]
