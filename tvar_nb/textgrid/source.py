"""What is remembered of a TextGrid's file, so that saving can change it only where it must."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from .tiers import Tier

Layout: TypeAlias = Literal["long", "short", "chronological", "binary"]
Span: TypeAlias = tuple[int, int]  # start and stop in the content

MOST_BYTES = 1 << 30  # seven hours of all our marks in the long layout
MOST_TIERS = 10_000


class Entry(NamedTuple):
    """An interval or point of a chronological file, with the comment before it."""

    time: float
    tier_index: int
    span: Span


@dataclass(frozen=True, eq=False, repr=False)
class Source:
    """A file's content, the tiers read from it, and where each part lies."""

    content: str | bytes
    layout: Layout
    xmin: float
    xmax: float
    tiers: tuple[Tier, ...]
    tier_count: Span  # or the word that says that there are no tiers
    tier_spans: list[Span]  # from the class name on; in a chronological file, the headings
    end_of_tiers: int
    tiers_absent: bool = False
    wrong_counts: dict[int, Span] = field(default_factory=dict)  # of items, by the index of the tier
    entries: list[Entry] = field(default_factory=list)
