"""Praat's binary layout of a TextGrid: big-endian numbers, and texts that follow their length."""

import struct
from collections.abc import Iterator
from math import isfinite
from typing import Any, NoReturn

from ..support.errors import TvarError, warn
from .source import MOST_TIERS, Source
from .tiers import TIMES_PER_ITEM, Tier, tier_from_items

MAGIC = b"ooBinaryFile"
_WIDE = 0xFFFF  # in place of a length: UTF-16 follows, after its length in characters
_LONGEST_TEXT = 32767  # characters; Praat cuts longer ones when it writes this layout


class _Bytes:
    def __init__(self, data: bytes, name: str) -> None:
        self.data, self.name, self.position = data, name, len(MAGIC)

    def fail(self, problem: str) -> NoReturn:
        raise TvarError(f"{self.name}, byte {self.position}: {problem}. Use an earlier copy of the file.")

    def take(self, size: int) -> bytes:
        if self.position + size > len(self.data):
            self.fail("the file is cut short")
        self.position += size
        return self.data[self.position - size : self.position]

    def value(self, code: str) -> Any:
        return struct.unpack(f">{code}", self.take(struct.calcsize(f">{code}")))[0]

    def times(self, count: int) -> list[float]:
        times = [self.value("d") for _ in range(count)]
        if not all(map(isfinite, times)) or times[-1] < times[0]:
            self.fail(f"the times {times} are impossible")
        return times

    def word(self) -> str:
        return self.take(self.value("B")).decode("latin-1")

    def text(self) -> str:
        length = self.value("H")
        if length != _WIDE:
            return self.take(length).decode("latin-1")
        units = []
        for _ in range(self.value("H")):
            units.append(self.take(2))
            if 0xD8 <= units[-1][0] <= 0xDB:  # the first of a surrogate pair
                units.append(self.take(2))
        try:
            return b"".join(units).decode("utf-16-be")
        except UnicodeDecodeError:
            self.fail("a label is not valid UTF-16")


def parse_binary(data: bytes, name: str) -> Source:
    """Read a file that starts with MAGIC."""
    stream = _Bytes(data, name)
    if (kind := stream.word()) != "TextGrid":
        raise TvarError(f"{name} holds a Praat {kind:.30}, not a TextGrid. Save the TextGrid on its own.")
    xmin, xmax = stream.times(2)
    flag = stream.position
    stated = stream.value("I") if stream.value("?") else 0
    tier_count = flag, stream.position
    if stated > MOST_TIERS:
        stream.fail(f"{stated:,} tiers are more than the limit of {MOST_TIERS:,}")
    tiers, spans = [], []
    for number in range(1, stated + 1):
        start = stream.position
        if (kind := stream.word()) not in TIMES_PER_ITEM:
            stream.fail(f"tier {number} is of the unknown class {kind[:30]!r}")
        title, (first, last) = stream.text(), stream.times(2)
        times, labels = [], []
        for _ in range(stream.value("I")):
            times += stream.times(TIMES_PER_ITEM[kind])
            labels.append(stream.text())
        tiers.append(tier_from_items(kind, title, first, last, labels, times))
        spans.append((start, stream.position))
    if stream.position < len(data):
        warn(f"{name}, byte {stream.position}: what follows the last tier is kept, but not read.")
    return Source(data, "binary", xmin, xmax, tuple(tiers), tier_count, spans, stream.position)


def binary_tier_count(count: int) -> bytes:
    """The flag that tiers exist, and their number."""
    return struct.pack(">?I", True, count)


def binary_tier(tier: Tier) -> Iterator[bytes]:
    """A tier, in pieces."""
    yield bytes([len(tier.praat_class)]) + tier.praat_class.encode("ascii") + _packed(tier.name)
    yield struct.pack(">ddI", tier.xmin, tier.xmax, len(tier.labels))
    pack = struct.Struct(">" + "d" * len(tier.columns)).pack
    for label, *times in zip(tier.labels, *(column.tolist() for column in tier.columns), strict=True):
        yield pack(*times) + _packed(label)


def _packed(text: str) -> bytes:
    if len(text) > _LONGEST_TEXT:
        raise TvarError(
            f"A binary TextGrid holds labels of up to {_LONGEST_TEXT} characters, not {len(text)}. "
            "Save it from Praat as a text file first."
        )
    if text.isascii():
        return struct.pack(">H", len(text)) + text.encode("ascii")
    return struct.pack(">HH", _WIDE, len(text)) + text.encode("utf-16-be")
