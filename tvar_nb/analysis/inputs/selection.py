"""Which sound, and which stretches of it, an analysis is about."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...audio.recording import Recording
from ...labels.decision_tiers import REVIEW, verdicts_on
from ...labels.matching import Labels, matching
from ...labels.roles import Role, Roles, roles_in
from ...labels.surroundings import surroundings
from ...support import checks
from ...support.arrays import Bools, Floats
from ...support.errors import TvarError, warn
from ...support.spans import intersection, joined
from ...textgrid.pairing import check_belongs
from ...textgrid.tiers import IntervalTier
from .opening import as_textgrid

# Detectors hear this many seconds around a selection, so that its edges do not disturb them. What
# they hear starts on a whole second of the recording, which keeps their frames where they would be.
CONTEXT = 2.0


@dataclass(frozen=True, eq=False)
class Selection:
    """Stretches of a recording in order of time, with their labels if a tier chose them. It may have none."""

    recording: Recording
    starts: Floats
    ends: Floats
    labels: tuple[str, ...]
    limits: tuple[float, float]
    """The time range that the stretches were cut to."""
    turns: Floats | None = None
    """Where the tier's speaker speaks, chosen or not: rows of start and end. None without a tier."""
    tier: str = ""
    """The name of the tier that chose the stretches, if one did."""
    surroundings: dict[str, Any] = field(default_factory=dict)
    """Columns of what the TextGrid says around each stretch."""
    pauses: frozenset[str] = frozenset()
    """The tier's plain labels that stand for no speech."""
    reach: tuple[float, float] | None = None
    """What detectors hear, if not just the stretches. Analyses that hear the same can share their steps."""

    @property
    def extent(self) -> tuple[float, float]:
        """From the first stretch to the last; with none, the instant at which the range starts."""
        return (float(self.starts[0]), float(self.ends.max())) if len(self.starts) else (self.limits[0],) * 2

    def unbroken(self) -> Floats:
        """The stretches as rows of start and end, with those that touch joined."""
        return joined(self.starts, self.ends)

    def holds(self, times: Floats) -> Bools:
        """Which times lie in a stretch."""
        k = np.searchsorted(self.starts, times, "right") - 1
        return times <= np.append(np.maximum.accumulate(self.ends), -np.inf)[k]

    def cut(self, spans: Floats) -> Floats:
        """The parts of sorted, separate `spans` (rows of start and end) that lie in the stretches."""
        return intersection(spans, self.unbroken())

    @property
    def padded_range(self) -> tuple[float, float]:
        """The part of the recording that detectors hear: the stretches or the `reach`, with context."""
        (first, last), x1 = self.reach or self.extent, self.recording.x1
        return max(x1 + np.floor(first - CONTEXT - x1), x1), min(
            last + CONTEXT, self.recording.xmax + CONTEXT / 2
        )

    def read(self, rate: float, channel: int | None = None) -> tuple[Floats, float]:
        """The samples at `rate` that detectors hear, and the time of the first."""
        start, end = self.padded_range
        return self.recording.read(rate, start=start, end=end, channel=channel)

    def everything_in(self, start: float, end: float) -> "Selection":
        """A time range of the same recording as one stretch, with the same reach."""
        return Selection(
            self.recording, np.array([start]), np.array([end]), ("",), (start, end), reach=self.reach
        )


def select(
    recording: Recording,
    *,
    from_time: float | None = None,
    to_time: float | None = None,
    textgrid: Any = None,
    tier: str | int | None = None,
    labels: Labels = None,
    roles: Roles | None = None,
) -> Selection:
    """The stretches that these arguments, which all analyses share, choose. A run knows the `roles`."""
    start, end = time_range(recording, from_time, to_time)
    if textgrid is None:
        if tier is not None or labels is not None:
            raise TvarError("tier and labels choose intervals of a TextGrid. Give that too, as textgrid=.")
        return Selection(recording, np.array([start]), np.array([end]), ("",), (start, end))
    grid = as_textgrid(textgrid)
    check_belongs(grid, recording)
    if tier is None:
        raise TvarError(f"Say with tier= which intervals of {grid.name} to analyse: {grid}.")
    intervals = grid.tier(tier)
    if not isinstance(intervals, IntervalTier):
        raise TvarError(
            f"Tier {intervals.name!r} of {grid.name} holds points. Choose an interval tier: {grid}."
        )
    wanted = matching(intervals.labels, labels, f"tier {intervals.name!r} of {grid.name}")
    if labels is None and not any(wanted):
        warn(f"Tier {intervals.name!r} of {grid.name} has no labels, so nothing in it is analysed.")
    overlapping = (intervals.ends > start) & (intervals.starts < end)
    inside = (intervals.starts >= start) & (intervals.ends <= end)  # One of no length may lie on the edge.
    chosen = np.flatnonzero(np.array(wanted, bool) & (overlapping | inside))
    chosen = chosen[np.argsort(intervals.starts[chosen], kind="stable")]
    starts, ends = (np.clip(edges[chosen], start, end) for edges in intervals.columns)
    texts = tuple(intervals.labels[k] for k in chosen)
    number = grid.tiers.index(intervals) + 1
    roles = roles or roles_in(grid, [number])
    role = roles.by_number[number]
    around, pauses = surroundings(roles, role, chosen), role.content.pauses
    is_itself = intervals.name.startswith(REVIEW)  # A tier of that name may hold the user's own tokens.
    edges = (each[chosen] for each in intervals.columns)
    around["review"] = (
        np.full(len(chosen), "", object) if is_itself else verdicts_on(grid, intervals.name, *edges)
    )
    return Selection(
        recording, starts, ends, texts, (start, end), _turns(role), intervals.name, around, pauses
    )


def _turns(role: Role) -> Floats:
    """Where the tier has speech; or all of it, if it has none."""
    tier, order = role.tier, np.argsort(role.tier.starts, kind="stable")
    return role.content.speech if len(role.content.speech) else joined(tier.starts[order], tier.ends[order])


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
