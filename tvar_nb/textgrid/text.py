"""Reading the three text layouts of a TextGrid.

As in Praat, a file is a series of free-standing numbers, quoted texts and <flags>. Other words, and
the rest of a line after ``!``, are comment. Unlike Praat, nothing is dropped: items are read for as
long as they come, whatever count the file states.
"""

import re
from array import array
from math import isfinite
from typing import NoReturn

from ..support.errors import TvarError, warn
from .encoding import line_of
from .source import MOST_TIERS, Entry, Layout, Source, Span
from .tiers import TIMES_PER_ITEM, Tier, tier_from_items, with_plain_newlines

CHRONOLOGICAL = "Praat chronological TextGrid text file"
_TOKEN = re.compile(
    r"""(?<![^\s\ufeff])(?:
        (?P<comment>![^\r\n]*)
      | "(?P<text>[^"]*(?:""[^"]*)*)"(?![^\s\0\x1a])
      | (?P<number>[-+]?[0-9]+(?:\.[0-9]*)?(?:[eE][-+]?[0-9]+)?)(?!\S)
      | (?P<other>(?:[-+<"0-9−]|[.,][0-9])\S*)
    )""",
    re.VERBOSE,
)
_REST_OF_LINE = re.compile(r"[^\r\n]*")


class _Tokens:
    """The values of a file, one at a time. `kind` is that of the next: a group of _TOKEN, or "end"."""

    def __init__(self, content: str, name: str) -> None:
        self.content, self.name = content, name
        self._matches = (match for match in _TOKEN.finditer(content) if match.lastgroup != "comment")
        self.span: Span = (0, 0)
        self._look()

    def _look(self) -> None:
        self._next = next(self._matches, None)
        self.kind = self._next.lastgroup if self._next else "end"

    @property
    def next_start(self) -> int:
        return self._next.start() if self._next else len(self.content)

    def peek(self) -> str:
        return self._next[0] if self._next else ""

    def take(self, kind: str, what: str) -> str:
        match = self._next
        if match is None or self.kind != kind:
            self._unexpected(kind, what)
        self.span = match.span()
        self._look()
        return match[kind]

    def text(self, what: str) -> str:
        return with_plain_newlines(self.take("text", what).replace('""', '"'))

    def time(self, what: str) -> float:
        value = float(self.take("number", what))
        if not isfinite(value):
            self.fail(f"{what} is too large. Correct it.")
        return value

    def count(self, what: str) -> int:
        word = self.take("number", what)
        if not word.isdigit() or len(word) > 18:
            self.fail(f"{what} must be a whole number, not {word:.30}. Correct it.")
        return int(word)

    def domain(self, what: str) -> tuple[float, float]:
        start, end = self.time(f"the start of {what}"), self.time(f"the end of {what}")
        if end < start:
            self.fail(f"{what} ends at {end} s, before it starts at {start} s. Correct the times.")
        return start, end

    def line_end(self) -> int:
        """Where the line of the last value ends, unless another value follows on it."""
        rest = _REST_OF_LINE.match(self.content, self.span[1], self.next_start)
        assert rest is not None
        return self.span[1] if self._next and rest.end() == self.next_start else rest.end()

    def where(self, position: int) -> str:
        return f"{self.name}, line {line_of(self.content, position)}"

    def fail(self, problem: str, position: int | None = None) -> NoReturn:
        raise TvarError(f"{self.where(self.span[0] if position is None else position)}: {problem}")

    def _unexpected(self, kind: str, what: str) -> NoReturn:
        found, position = self.peek(), self.next_start
        passed = re.search(r'[“”„]|=[^\s]|= *[^\s"!]', self.content[self.span[1] : position])
        if passed:
            hint = "Put a space after = and labels in straight double quotes."
            self.fail(f"cannot read {what}. {hint}", self.span[1] + passed.start())
        if self.kind == "end":
            self.fail(f"the file ends where {what} should come. It is cut short: use an earlier copy.")
        if self.kind == "other" and found.startswith('"'):
            self.fail(
                'a quoted text does not end properly. Close it, and write a " inside it as "".', position
            )
        if kind == "number" and re.fullmatch(r"-?\d*,\d+", found):
            self.fail(f"{found} has a decimal comma, which Praat misreads. Use a point.", position)
        wanted = {"number": "a number", "text": "in double quotes", "other": "<exists>"}[kind]
        self.fail(
            f"expected {what} ({wanted}) but found {found[:30]!r}. Correct it there or above.", position
        )


def parse_text(content: str, name: str) -> Source:
    """Read a file that is known to start like one of Praat's."""
    tokens = _Tokens(content, name)
    if tokens.text("the file type") == CHRONOLOGICAL:
        return _chronological(tokens)
    if (kind := tokens.text("the object class")).split(" ")[0] != "TextGrid":
        tokens.fail(f"the file holds a Praat {kind:.30}, not a TextGrid. Save the TextGrid on its own.")
    is_long = "xmin" in content[tokens.span[1] : tokens.next_start]
    xmin, xmax = tokens.domain("the TextGrid")
    if (flag := tokens.take("other", "the flag before the tiers")) not in ("<exists>", "<absent>"):
        tokens.fail(f"expected <exists> but found {flag[:30]!r}. Correct it there or above.")
    absent = flag == "<absent>"
    stated = 0 if absent else _tier_count(tokens)
    tier_count, end = tokens.span, tokens.line_end()
    if not stated and not absent and tokens.kind == "end":  # past the "item []:" of an empty list
        end = max(end, len(content.rstrip("\r\n")))
    tiers: list[Tier] = []
    spans: list[Span] = []
    wrong_counts: dict[int, Span] = {}
    while len(tiers) < stated or (tokens.peek().strip('"') in TIMES_PER_ITEM and len(tiers) < MOST_TIERS):
        start = tokens.next_start
        tier, wrong_count = _tier(tokens, len(tiers) + 1)
        if wrong_count:
            wrong_counts[len(tiers)] = wrong_count
        end = tokens.line_end()
        tiers.append(tier)
        spans.append((start, end))
    if len(tiers) > stated:
        _warn_of_count(tokens, tier_count, "the TextGrid", "tiers", stated, len(tiers))
    if tokens.kind != "end":
        warn(f"{tokens.where(tokens.next_start)}: what follows the last tier is kept, but not read.")
    layout: Layout = "long" if is_long else "short"
    return Source(content, layout, xmin, xmax, tuple(tiers), tier_count, spans, end, absent, wrong_counts)


def _tier_count(tokens: _Tokens) -> int:
    stated = tokens.count("the number of tiers")
    if stated > MOST_TIERS:
        tokens.fail(f"{stated:,} tiers are more than the limit of {MOST_TIERS:,}. Correct the number.")
    return stated


def _heading(tokens: _Tokens, number: int) -> tuple[str, str, float, float]:
    kind = tokens.text(f"the class of tier {number}")
    if kind not in TIMES_PER_ITEM:
        tokens.fail(f'tier {number} must be an "IntervalTier" or a "TextTier", not {kind[:30]!r}.')
    return kind, tokens.text(f"the name of tier {number}"), *tokens.domain(f"tier {number}")


def _item(tokens: _Tokens, kind: str, times: "array[float]", labels: list[str]) -> None:
    times.extend(tokens.domain("an interval") if TIMES_PER_ITEM[kind] == 2 else (tokens.time("a time"),))
    labels.append(tokens.text("a label"))


def _tier(tokens: _Tokens, number: int) -> tuple[Tier, Span | None]:
    """A tier, and the place of its count of items if that is wrong."""
    kind, name, xmin, xmax = _heading(tokens, number)
    items = "intervals" if TIMES_PER_ITEM[kind] == 2 else "points"
    stated, count_span = tokens.count(f"the number of {items}"), tokens.span
    times, labels = array("d"), list[str]()
    while tokens.kind == "number" or (tokens.kind == "other" and len(labels) < stated):
        _item(tokens, kind, times, labels)
    if len(labels) < stated:
        # Fewer items than stated are a wrong count only where the tier is seen to be complete.
        followed = tokens.peek().strip('"') in TIMES_PER_ITEM
        if not followed and not (
            tokens.kind == "end" and items == "intervals" and times and times[-1] >= xmax
        ):
            tokens.time(f"item {len(labels) + 1} of the {stated} {items} of tier {name!r}")
    if len(labels) != stated:
        _warn_of_count(tokens, count_span, f"tier {name!r}", items, stated, len(labels))
    return tier_from_items(kind, name, xmin, xmax, labels, times), None if len(
        labels
    ) == stated else count_span


def _warn_of_count(tokens: _Tokens, span: Span, owner: str, items: str, stated: int, found: int) -> None:
    warn(
        f"{tokens.where(span[0])}: {owner} has {found} {items}, not the {stated} stated. "
        "All are read, and the count is mended when a tier is added."
    )


def _chronological(tokens: _Tokens) -> Source:
    xmin, xmax = tokens.domain("the TextGrid")
    stated, tier_count = _tier_count(tokens), tokens.span
    headings, spans = [], []
    for number in range(1, stated + 1):
        start = tokens.next_start
        headings.append(_heading(tokens, number))
        spans.append((start, tokens.line_end()))
    end_of_tiers = end = tokens.line_end()
    items = [(array("d"), list[str]()) for _ in headings]
    entries = []
    while tokens.kind != "end":
        index = tokens.count("the number of a tier") - 1
        if not 0 <= index < stated:
            tokens.fail(f"there is no tier {index + 1}: the file has {stated}. Correct the number.")
        kind, (times, labels) = headings[index][0], items[index]
        _item(tokens, kind, times, labels)
        start, end = end, tokens.line_end()
        entries.append(Entry(times[-TIMES_PER_ITEM[kind]], index, (start, end)))
    tiers = tuple(
        tier_from_items(*heading, labels, times)
        for heading, (times, labels) in zip(headings, items, strict=True)
    )
    return Source(
        tokens.content, "chronological", xmin, xmax, tiers, tier_count, spans, end_of_tiers, entries=entries
    )
