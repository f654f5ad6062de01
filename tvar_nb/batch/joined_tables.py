"""A corpus's tables, joined from the rows of each recording, with what depends on all of them renewed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..analysis.inputs.word_table import WordTable
from ..analysis.owner.settings import UNCORRECTED, Settings
from ..study.tokens import TOKENS, is_table_of_tokens, with_flags_from
from ..support.json_files import load
from .finishing import chart_writers, finished
from .folder import part_path
from .tables import headings_of, join_tables, read_table, write_table

if TYPE_CHECKING:
    import pandas as pd


def write_joined_tables(
    scratch: Path, receipts: Sequence[Path], settings: Settings, words: WordTable | None
) -> tuple[dict[str, Path], list[str]]:
    """The tables that are now in `scratch` with any charts, by name, and lines on them."""
    parts: dict[str, list[Path]] = defaultdict(list)
    kinds: dict[str, dict[str, str]] = defaultdict(dict)
    for receipt in receipts:
        for name, own_kinds in load(receipt)["kinds"].items():
            parts[name].append(part_path(receipt, name))
            kinds[name] |= own_kinds
    paths = {name: scratch / f"{name}.tsv" for name in parts}
    for name, path in paths.items():
        join_tables(path, parts[name])
    of_intervals = [
        name for name in paths if settings.is_for_users(name) and is_table_of_tokens(headings_of(paths[name]))
    ]

    def renewed(name: str) -> pd.DataFrame:
        table, plain_name = read_table(paths[name], kinds[name]), name.removesuffix(UNCORRECTED)
        suffix = name.removeprefix(plain_name)
        if whole := settings.whole_tables.get(plain_name):
            reference = whole.reference + suffix
            return whole.complete(table, read_table(paths[reference], kinds[reference]))
        if plain_name == TOKENS:  # It comes after the tables whose flags it gathers.
            others = (
                each for each in of_intervals if each != name and each.endswith(UNCORRECTED) == bool(suffix)
            )
            return with_flags_from(
                table, (read_table(paths[each], kinds[each], ("token", "flags")) for each in others)
            )
        return table

    summary = []
    for name in of_intervals:
        table, lines = finished(name, renewed(name), settings, words)
        summary += lines
        write_table(paths[name], table)
        for file, draw in chart_writers(name, table, settings):
            draw(scratch / file)
    for name in [name for name in paths if not settings.is_for_users(name)]:
        paths.pop(name).unlink()
    return paths, summary
