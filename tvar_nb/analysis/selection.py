"""Which sound, and which stretches of it, an analysis is about."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from ..audio.recording import Recording
from ..support import checks
from ..support.arrays import Bools, Floats
from ..support.errors import TvarError
from ..textgrid.pairing import check_belongs
from ..textgrid.tiers import ROUNDING, IntervalTier
from .inputs import as_textgrid

Labels: TypeAlias = str | Iterable[str] | re.Pattern[str] | None

# Detectors hear this many seconds around a selection, so that its edges do not disturb them. What
# they hear starts on a whole second of the recording, which keeps their frames where they would be.
CONTEXT = 2.0
PAUSES = frozenset({"", "sil", "sp", "pau", "h#", "#", "_", "<p>", "<p:>", "<sil>", "<eps>", "{sl}"})


@dataclass(frozen=True, eq=False)
class Selection:
    """Stretches of a recording in order of time, with their labels if a tier chose them."""

    recording: Recording
    starts: Floats
    ends: Floats
    labels: tuple[str, ...]
    turns: Floats | None = None
    """Where the tier's speaker speaks, chosen or not: rows of start and end. None without a tier."""

    def unbroken(self) -> Floats:
        """The stretches as rows of start and end, with those that touch joined."""
        return _joined(self.starts, self.ends)

    def holds(self, times: Floats) -> Bools:
        """Which times lie in a stretch."""
        k = np.searchsorted(self.starts, times, "right") - 1
        return (k >= 0) & (times <= np.maximum.accumulate(self.ends)[k])

    def read(self, rate: float, channel: int | None = None) -> tuple[Floats, float]:
        """The samples at `rate` that cover all stretches with context, and the time of the first."""
        x1 = self.recording.x1
        start = x1 + np.floor(self.starts[0] - CONTEXT - x1)
        return self.recording.read(rate, start=start, end=self.ends.max() + CONTEXT, channel=channel)


def select(
    recording: Recording,
    *,
    from_time: float | None = None,
    to_time: float | None = None,
    textgrid: Any = None,
    tier: str | int | None = None,
    labels: Labels = None,
) -> Selection:
    """The stretches that these arguments, which all analyses share, choose."""
    start, end = time_range(recording, from_time, to_time)
    if textgrid is None:
        if tier is not None or labels is not None:
            raise TvarError("tier and labels choose intervals of a TextGrid. Give that too, as textgrid=.")
        return Selection(recording, np.array([start]), np.array([end]), ("",))
    grid = as_textgrid(textgrid)
    check_belongs(grid, recording)
    if tier is None:
        raise TvarError(f"Say with tier= which intervals of {grid.name} to analyse: {grid}.")
    intervals = grid.tier(tier)
    if not isinstance(intervals, IntervalTier):
        raise TvarError(
            f"Tier {intervals.name!r} of {grid.name} holds points. Choose an interval tier: {grid}."
        )
    chosen = np.flatnonzero(
        _matching(intervals, labels, grid.name) & (intervals.ends > start) & (intervals.starts < end)
    )
    if not len(chosen):
        raise TvarError(
            f"No chosen interval of tier {intervals.name!r} lies between {start:g} and {end:g} s."
        )
    chosen = chosen[np.argsort(intervals.starts[chosen], kind="stable")]
    starts, ends = (np.clip(edges[chosen], start, end) for edges in intervals.columns)
    return Selection(recording, starts, ends, tuple(intervals.labels[k] for k in chosen), _turns(intervals))


def _turns(tier: IntervalTier) -> Floats:
    """The labelled intervals, less the pauses that aligners label; or all, if that leaves none."""
    spoken = np.array([_plain(label).lower() not in PAUSES for label in tier.labels])
    order = np.flatnonzero(spoken | ~spoken.any())
    order = order[np.argsort(tier.starts[order], kind="stable")]
    return _joined(tier.starts[order], tier.ends[order])


def _joined(starts: Floats, ends: Floats) -> Floats:
    reached = np.maximum.accumulate(ends)
    apart = starts[1:] > reached[:-1] + ROUNDING
    return np.column_stack(
        [starts[np.r_[True, apart][: len(starts)]], reached[np.r_[apart, True][: len(starts)]]]
    )


def time_range(recording: Recording, from_time: float | None, to_time: float | None) -> tuple[float, float]:
    """The part of the recording from `from_time` to `to_time`, either of which may be left out."""
    start = recording.xmin if from_time is None else checks.number("from_time", from_time)
    end = recording.xmax if to_time is None else checks.number("to_time", to_time)
    if max(start, recording.xmin) >= min(end, recording.xmax):
        raise TvarError(
            f"Nothing of {recording.name} lies from {start:g} to {end:g} s. "
            f"Give a range in seconds within {recording.xmin:g} to {recording.xmax:g}."
        )
    return max(start, recording.xmin), min(end, recording.xmax)


def _plain(label: Any) -> str:
    """Without stray spaces, and with accents composed, since keyboards differ in that."""
    return unicodedata.normalize("NFC", str(label)).strip()


def _matching(tier: IntervalTier, labels: Labels, source: str) -> Bools:
    texts = [_plain(label) for label in tier.labels]
    if labels is None:
        matches = [bool(text) for text in texts]
    elif isinstance(labels, re.Pattern):
        matches = [labels.fullmatch(text) is not None for text in texts]
    else:
        several = isinstance(labels, Iterable) and not isinstance(labels, str)
        labels = [_plain(label) for label in (labels if several else [labels])]
        wanted = set(labels)
        matches = [text in wanted for text in texts]
    if not any(matches):
        found = sorted(set(texts) - {""})
        listed = ", ".join(map(repr, found[:30])) + (", …" if len(found) > 30 else "")
        raise TvarError(
            f"Tier {tier.name!r} of {source} has no interval labelled {labels!r}. Its labels are {listed}."
            if found
            else f"Tier {tier.name!r} of {source} has no labels. Choose another tier."
        )
    return np.array(matches)
