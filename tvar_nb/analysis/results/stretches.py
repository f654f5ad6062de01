"""Stretches of vocal tract movement as a result."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ...speech.bark import bark_to_hertz
from ...speech.courses.course import Course, fit_course, frames_of
from ...speech.courses.readings import Readings
from ...speech.movement.stretches import find_stretches
from ...support import checks
from ...support.arrays import Bools, Floats, Ints
from ...support.errors import TvarError
from ...support.spans import Span
from ...support.wording import counted
from ...textgrid.grid import TextGrid, tier_of
from ...textgrid.pairing import NewTier
from ...textgrid.tiers import IntervalTier
from ..docstrings import shared_parameters
from ..inputs.selection import Selection
from .marks import Marks

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TIER = "tract movement"
_USUAL_LENGTH = 0.05  # seconds of a stretch that is inserted without an end
_FASTEST = 80.0  # Bark a second; one stretch in twenty of read speech is faster
_NAMED_SHARE = 0.35  # A label names a formant whose change in Bark is at least this share of the movement.


@shared_parameters
@dataclass(frozen=True, eq=False, repr=False)
class MovementStretches(Marks):
    """The stretches in which the vocal tract moves one way, in order of time.

    Their edges are the marks that `move` takes. A corrected stretch is measured again, so it must stay
    within what was analysed. It may touch its neighbour.

    Attributes
    ----------
    $settings_attribute
    starts, ends : ndarray
        In seconds. Where the movement turns, one stretch ends and the next starts.
    """

    starts: Floats
    ends: Floats
    _readings: Readings
    _renamed: tuple[str, ...]  # the user's label for each; "" where it has none

    _strip = "Movement"

    @property
    def sizes(self) -> Floats:
        """How far each stretch moves in the F1–F2 plane, in Bark."""
        first, last = self._formants_at_edges
        return np.hypot(*(last - first).T)

    @property
    def changes(self) -> Floats:
        """The change of F1 and of F2 in Hz, stretches × 2. A rise is positive."""
        first, last = self._formants_at_edges
        return bark_to_hertz(last) - bark_to_hertz(first)

    @property
    def labels(self) -> tuple[str, ...]:
        """Which formants go which way in each stretch, such as "F1 down, F2 up"."""
        measured = map(_label, self._directions().tolist())
        return tuple(own or label for own, label in zip(self._renamed, measured, strict=True))

    def remove(self, time: float) -> Self:
        """A copy without the stretch at `time`.

        Parameters
        ----------
        time : float
            In seconds: within the stretch, or no more than 5 ms outside it. An edge that two stretches
            share stands for the later one.

        Returns
        -------
        MovementStretches
            The corrected copy. This result is not changed.
        """
        time = checks.number("time", time)
        gone = (self.starts <= time) & (time < self.ends)
        return self._without(gone) if gone.any() else super().remove(time)

    def insert(self, time: float, end: float | None = None) -> Self:
        """A copy with a stretch added from `time` on, or with the stretch at `time` split in two.

        Parameters
        ----------
        time : float
            In seconds, within what was analysed.
        end : float, optional
            Where a new stretch ends; it may touch the next. By default after 50 ms, if there is room.

        Returns
        -------
        MovementStretches
            The corrected copy. This result is not changed.
        """
        time = checks.number("time", time)
        if end is None and (split := (self.starts < time) & (time < self.ends)).any():
            ends = np.r_[np.where(split, self._free(time), self.ends), self.ends[split]]
            return self._with(
                np.r_[self.starts, time], ends, [*self._renamed, *compress(self._renamed, split)]
            )
        limit = min(self._room(time)[1], float(self.starts[self.ends > time].min(initial=np.inf)))
        end = min(time + _USUAL_LENGTH, limit) if end is None else checks.number("end", end)
        if not (time < end <= limit and self._selection.holds(np.array([time]))[0]):
            raise TvarError(
                f"There is no room for a stretch from {time:.4f} s. It must end later than it starts, "
                "lie within what was analysed, and overlap no other."
            )
        return self._with(np.r_[self.starts, time], np.r_[self.ends, end], [*self._renamed, ""])

    @classmethod
    def _of(cls, selection: Selection, settings: dict[str, Any], readings: Readings) -> Self:
        """The stretches in these readings, under the "tolerance" and "false_alarm" of the settings."""
        starts, ends = find_stretches(
            readings, selection.unbroken(), settings["tolerance"], settings["false_alarm"]
        ).T
        return cls(selection, settings, starts, ends, readings, ("",) * len(starts))

    @cached_property
    def _formants_at_edges(self) -> Floats:
        """Start and end × stretches × F1 and F2, in Bark. Each stretch has a course, as a token does."""
        edges = np.full((2, len(self.starts), 2), np.nan)
        for k, span in enumerate(np.column_stack([self.starts, self.ends])):
            if self._readings.is_clear[frames_of(self._readings.times, *span)].any():
                edges[:, k] = course_in(self, span).at(span)[:, :2]
        return edges

    def _directions(self) -> Ints:
        """Stretches × 2: 1 where F1 or F2 rises, -1 where it falls, and 0 where it adds little."""
        first, last = self._formants_at_edges
        least = _NAMED_SHARE * self.sizes[:, None]
        return (last - first > least).astype(int) - (first - last > least)

    def _room(self, mark: float) -> tuple[float, float]:
        (low, high), spans = super()._room(mark), self._selection.unbroken()
        start, end = spans[np.abs(np.clip(mark, *spans.T) - mark).argmin()]
        return max(low, start), min(high, end)

    def _may_reach(self, mark: float, limit: float) -> bool:
        """A stretch may grow until it touches, but not shrink to nothing."""
        return mark not in (self.starts if limit > mark else self.ends)

    def _without(self, gone: Bools) -> Self:
        renamed = tuple(compress(self._renamed, ~gone))
        return replace(self, starts=self.starts[~gone], ends=self.ends[~gone], _renamed=renamed)

    def _with(self, starts: Floats, ends: Floats, renamed: Sequence[str]) -> Self:
        order = np.argsort(starts)
        return replace(
            self, starts=starts[order], ends=ends[order], _renamed=tuple(renamed[k] for k in order)
        )

    def _read(self, grid: TextGrid) -> Self:
        tier = tier_of(grid, self._own_name(grid, TIER), IntervalTier)
        used = np.array([bool(label.strip()) for label in tier.labels], bool) & (tier.ends > tier.starts)
        labels = list(compress(tier.labels, used))
        measured = replace(self, starts=tier.starts[used], ends=tier.ends[used], _renamed=("",) * len(labels))
        renamed = [
            "" if label == usual else label for label, usual in zip(labels, measured.labels, strict=True)
        ]
        return self._with(measured.starts, measured.ends, renamed)

    def _doubtful(self) -> Floats:
        """The fastest stretches, in which one formant may have been taken for another."""
        return np.column_stack([self.starts, self.ends])[self.sizes > _FASTEST * (self.ends - self.starts)]

    def _edited(self, mark: float, to: float | None) -> Self:
        if to is None:
            return self._without((self.starts == mark) | (self.ends == mark))
        starts, ends = (np.where(edges == mark, to, edges) for edges in (self.starts, self.ends))
        return replace(self, starts=starts, ends=ends)

    def _instants(self) -> dict[str, Floats]:
        return {TIER: np.union1d(self.starts, self.ends)}

    def _new_tiers(self) -> list[NewTier]:
        return [NewTier(TIER, self.starts, self.ends, self.labels)]

    def _table_name(self) -> str:
        return "movement_stretches"

    def _summary(self) -> str:
        return (
            f"{counted(len(self.starts), 'stretch', 'stretches')} ({np.sum(self.ends - self.starts):.2f} s)"
        )

    def _columns(self) -> dict[str, Any]:
        f1, f2 = self.changes.T
        where = {"start": self.starts, "end": self.ends, "label": np.array(self.labels, str)}
        return {**where, "movement": self.sizes, "F1_change": f1, "F2_change": f2}

    def _draw(self, ax: Axes) -> None:
        from ...plot import movement

        movement.path(ax, *clear_formants(self, ax.get_xlim()), self.starts, self.ends)

    def _draw_strip(self, ax: Axes) -> None:
        from ...plot import movement

        movement.stretches(ax, self.starts, self.ends, self._directions())


def course_in(found: MovementStretches, span: Span | Floats) -> Course:
    """That of a token within what was analysed, or near it."""
    return fit_course(found._readings, span[0], span[1])


def clear_formants(found: MovementStretches, span: Span) -> tuple[Floats, Floats]:
    """The times of the frames in a span, and F1 and F2 in Hz. They are NaN where no movement is sought."""
    readings = found._readings
    times = readings.times[frames := frames_of(readings.times, *span)]
    is_searched = readings.is_clear[frames] & found._selection.holds(times)
    return times, np.where(is_searched[:, None], bark_to_hertz(readings.values[frames, :2]), np.nan)


def _label(directions: list[int]) -> str:
    """A stretch that was dragged to where no formants were measured has no direction."""
    named = [f"F{k} {'up' if sign > 0 else 'down'}" for k, sign in enumerate(directions, 1) if sign]
    return ", ".join(named) or "movement"
