"""Writing a TextGrid as edits to the file that it came from. All else is copied as it stands."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from heapq import merge
from itertools import accumulate, chain, groupby, islice
from operator import itemgetter
from typing import Any, TypeAlias

from ..support.wording import quoted
from .binary import binary_tier, binary_tier_count
from .encoding import KEEP_BYTES
from .source import Source, Span
from .tiers import IntervalTier, Tier

Edit: TypeAlias = tuple[Span, Iterable[Any]]  # what to take out, and the pieces to put there
_BATCH = 4096  # pieces that are encoded at a time


def blank(xmin: float, xmax: float, *, long: bool = True) -> str:
    """The text of a TextGrid with no tiers."""
    form = (
        "xmin = {} \nxmax = {} \ntiers? <exists> \nsize = 0 \nitem []: \n"
        if long
        else "{}\n{}\n<exists>\n0\n"
    )
    return 'File type = "ooTextFile"\nObject class = "TextGrid"\n\n' + form.format(_time(xmin), _time(xmax))


def encoded(source: Source, tiers: Sequence[Tier], encoding: str) -> Iterator[bytes]:
    """The file with `tiers` in place of its own, in blocks. Tiers are only ever replaced or appended."""
    content = source.content
    new = {k: tier for k, tier in enumerate(tiers) if k >= len(source.tiers) or tier is not source.tiers[k]}
    found = re.search(r"\r\n|\r|\n", content) if isinstance(content, str) else None
    newline = found[0] if found else "\n"

    def copied(start: int, stop: int | None) -> bytes:
        return (
            content[start:stop].encode(encoding, KEEP_BYTES)
            if isinstance(content, str)
            else content[start:stop]
        )

    done = 0
    for (start, stop), pieces in sorted(_edits(source, tiers, new), key=itemgetter(0)) if new else ():
        yield copied(done, start)
        remaining = iter(pieces)
        while batch := list(islice(remaining, _BATCH)):
            if source.layout == "binary":
                yield b"".join(batch)
            else:
                yield "".join(batch).replace("\n", newline).encode(encoding)
        done = stop
    yield copied(done, None)


def _edits(source: Source, tiers: Sequence[Tier], new: dict[int, Tier]) -> Iterator[Edit]:
    yield source.tier_count, [_tier_count(source, len(tiers))]
    for index, span in source.wrong_counts.items():
        if index not in new:
            yield span, [str(len(tiers[index].labels))]
    layout = source.layout
    write = {"long": _long, "short": _short, "chronological": _heading, "binary": binary_tier}[layout]
    for index, tier in new.items():
        if index < len(source.tiers):
            yield source.tier_spans[index], write(tier)
        else:
            lead = {"long": f"\n    item [{index + 1}]:\n        class = ", "binary": b""}.get(layout, "\n")
            yield (source.end_of_tiers, source.end_of_tiers), chain([lead], write(tier))
    if layout == "chronological":
        yield from _entry_edits(source, new)


def _tier_count(source: Source, count: int) -> str | bytes:
    if source.layout == "binary":
        return binary_tier_count(count)
    if source.tiers_absent:
        return f"<exists> \nsize = {count} \nitem []:" if source.layout == "long" else f"<exists>\n{count}"
    return str(count)


def _time(seconds: float) -> str:
    """The shortest digits that read back as the same number."""
    return repr(seconds).removesuffix(".0")


def _items(tier: Tier) -> Iterator[tuple[str, ...]]:
    """The times and the label of each item, as they are written."""
    times = (map(_time, column.tolist()) for column in tier.columns)
    return zip(*times, map(cache(quoted), tier.labels), strict=True)


def _head(tier: Tier) -> tuple[str, ...]:
    return quoted(tier.praat_class), quoted(tier.name), _time(tier.xmin), _time(tier.xmax)


def _long(tier: Tier) -> Iterator[str]:
    is_intervals = isinstance(tier, IntervalTier)
    items, keys = ("intervals", ("xmin", "xmax", "text")) if is_intervals else ("points", ("number", "mark"))
    yield "{} \n        name = {} \n        xmin = {} \n        xmax = {} ".format(*_head(tier))
    yield f"\n        {items}: size = {len(tier.labels)} "
    form = f"\n        {items} [{{}}]:" + "".join(f"\n            {key} = {{}} " for key in keys)
    for number, item in enumerate(_items(tier), 1):
        yield form.format(number, *item)


def _short(tier: Tier) -> Iterator[str]:
    yield "\n".join((*_head(tier), str(len(tier.labels))))
    for item in _items(tier):
        yield "\n" + "\n".join(item)


def _heading(tier: Tier) -> Iterator[str]:
    yield " ".join(_head(tier))


def _entries(index: int, tier: Tier) -> Iterator[tuple[float, str]]:
    comment = " ".join(tier.name.split())
    for time, (*times, label) in zip(tier.columns[0].tolist(), _items(tier), strict=True):
        yield time, f"\n\n! {comment}:\n{index + 1} {' '.join(times)}\n{label}"


def _entry_edits(source: Source, new: dict[int, Tier]) -> Iterator[Edit]:
    """Take out the entries of replaced tiers, and put the new ones among the rest in order of time."""
    yield from ((entry.span, ()) for entry in source.entries if entry.tier_index in new)
    reached = list(accumulate((entry.time for entry in source.entries), max))
    places = [source.end_of_tiers, *(entry.span[1] for entry in source.entries)]
    merged = merge(*(_entries(index, tier) for index, tier in new.items()), key=itemgetter(0))
    for place, group in groupby(merged, lambda entry: places[bisect_right(reached, entry[0])]):
        yield (place, place), [text for _, text in group]
