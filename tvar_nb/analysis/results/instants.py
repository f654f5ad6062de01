"""Glottal cycles as a result, whichever detector found them."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from ...plot import colours
from ...speech.glottal.cycles import CREAK, SLACK, Cycles
from ...speech.glottal.features import RATE
from ...speech.glottal.flow import glottal_flow
from ...support import checks
from ...support.arrays import Floats
from ...support.errors import TvarError, warn
from ...support.wording import counted
from ...textgrid.grid import TextGrid, tier_of
from ...textgrid.pairing import NewTier
from ...textgrid.tiers import PointTier
from ..docstrings import shared_parameters
from ..inputs.selection import Selection, select, time_range
from .marks import SAME, Marks, carried

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CLOSE_UP = 0.04  # Seconds in the panel that shows single cycles.


class Flow(NamedTuple):
    """The glottal flow and its derivative, sampled at 16 kHz and on an arbitrary scale.

    Attributes
    ----------
    times : ndarray
        The time of each sample, in seconds.
    flow : ndarray
        The flow, which is positive in the open phase and 0 outside voiced stretches.
    derivative : ndarray
        Its rate of change.
    """

    times: Floats
    flow: Floats
    derivative: Floats


@shared_parameters
@dataclass(frozen=True, eq=False, repr=False)
class GlottalInstants(Marks):
    """Glottal cycles. The arrays below have one entry a cycle, which runs from its closure to the next.

    Attributes
    ----------
    $settings_attribute
    closures : ndarray
        The time of each closure, in seconds.
    cycle_openings : ndarray
        The opening in each cycle, in seconds; NaN where it was missed or no closure follows.
    periods : ndarray
        Seconds to the next closure; NaN at the end of a voiced stretch.
    confidence : ndarray
        The chance that a true closure lies within 0.25 ms of each; NaN for the paper's methods.
    """

    closures: Floats
    cycle_openings: Floats
    periods: Floats
    confidence: Floats
    _doubts: Floats = field(default_factory=lambda: np.empty((0, 2)))  # rows of start and end

    _panel = "Pitch (Hz)"
    _on_waveform = True

    @classmethod
    def _of(cls, selection: Selection, settings: dict[str, Any], cycles: Cycles, origin: float) -> Self:
        """The selected part of cycles whose times count from `origin`."""
        kept = selection.holds(origin + cycles.closures)
        periods = np.where(np.append(kept[1:], False)[: len(kept)], cycles.periods, np.nan)[kept]
        openings = np.where(np.isnan(periods), np.nan, origin + cycles.openings[kept])
        return cls(
            selection, settings, origin + cycles.closures[kept], openings, periods, cycles.confidence[kept]
        )

    @property
    def openings(self) -> Floats:
        """The openings that were found, in seconds."""
        return self.cycle_openings[np.isfinite(self.cycle_openings)]

    @property
    def missed_openings(self) -> int:
        """The number of whole cycles in which no opening was found."""
        return int(np.sum(np.isfinite(self.periods) & np.isnan(self.cycle_openings)))

    @property
    def open_quotients(self) -> Floats:
        """The share of each cycle for which the glottis is open; NaN where it has no opening."""
        return 1 - (self.cycle_openings - self.closures) / self.periods

    def insert(self, time: float, *, opening: bool = False) -> Self:
        """A copy with a closure or an opening added. A new closure has NaN as its confidence.

        Parameters
        ----------
        time : float
            In seconds: within the recording, and where there is no mark yet.
        opening : bool
            Add an opening. It must lie in a cycle that has none.

        Returns
        -------
        GlottalInstants
            The corrected copy. This result is not changed.
        """
        kind = "openings" if checks.switch("opening", opening) else "closures"
        found = self._with_mark(self._free(time), f"{self._source} {kind}")
        if opening and len(found.openings) <= len(self.openings):
            raise TvarError(
                f"An opening needs a cycle that has none, and {time:.4f} s lies in no such cycle. "
                "Insert the closure first, or move the opening that is there."
            )
        return found

    @shared_parameters
    def flow(self, *, from_time: float | None = None, to_time: float | None = None) -> Flow:
        """Estimate the glottal flow, by inverse filtering with fits to the closed phases.

        Parameters
        ----------
        $range

        Returns
        -------
        Flow
            `.times`, `.flow` and `.derivative`, at 16 kHz and on an arbitrary scale.
        """
        start, end = time_range(self._recording, from_time, to_time)
        x, origin = select(self._recording, from_time=start, to_time=end).read(RATE)
        times = origin + np.arange(len(x)) / RATE
        flow, derivative = glottal_flow(x, cycles_within(self, origin, len(x)))
        wanted = (times >= start) & (times <= end)
        return Flow(times[wanted], flow[wanted], derivative[wanted])

    def _table_name(self) -> str:
        return f"{self._source.lower()}_cycles"

    def _summary(self) -> str:
        missed = f" ({self.missed_openings} missed)" if self.missed_openings else ""
        found = f"{counted(len(self.closures), 'closure')}, {counted(len(self.openings), 'opening')}{missed}"
        if not self.settings.get("show_doubts"):
            return found
        doubts = counted(len(self._doubts), "stretch", "stretches")
        return f"{found}, {doubts} to check ({np.diff(self._doubts).sum():.2f} s)"

    def _columns(self) -> dict[str, Any]:
        return {
            "closure": self.closures,
            "opening": self.cycle_openings,
            "period": self.periods,
            "open_quotient": self.open_quotients,
            "confidence": self.confidence,
        }

    @property
    def _source(self) -> str:
        return "EGG" if self.settings["method"] == "egg" else "glottal"

    def _instants(self) -> dict[str, Floats]:
        return {f"{self._source} closures": self.closures, f"{self._source} openings": self.openings}

    def _new_tiers(self) -> list[NewTier]:
        whole = np.flatnonzero(np.isfinite(self.cycle_openings))
        edges = np.column_stack([self.closures[whole], self.cycle_openings[whole], self.closures[whole + 1]])
        starts, ends, labels = edges[:, :2].ravel(), edges[:, 1:].ravel(), ["closed", "open"] * len(edges)
        tiers = [*super()._new_tiers(), NewTier(f"{self._source} phases", starts, ends, labels)]
        if self.settings.get("show_doubts"):
            tiers.append(
                NewTier(
                    "glottal doubts", self._doubts[:, 0], self._doubts[:, 1], ["check"] * len(self._doubts)
                )
            )
        return tiers

    def _edited(self, mark: float, to: float | None) -> Self:
        openings = np.where(self.cycle_openings == mark, np.nan if to is None else to, self.cycle_openings)
        closures, linked, kept = self.closures.copy(), np.isfinite(self.periods), np.full(len(openings), True)
        for k in np.flatnonzero(closures == mark):
            if to is not None:
                closures[k] = to
                continue
            kept[k] = False
            if k:  # The cycle before now runs on to the next closure, if there is one.
                linked[k - 1] &= linked[k]
        periods = np.where(linked[kept], np.diff(closures[kept], append=np.nan), np.nan)
        openings = np.where(linked, openings, np.nan)[kept]
        return replace(
            self,
            closures=closures[kept],
            cycle_openings=openings,
            periods=periods,
            confidence=self.confidence[kept],
        )

    def _placed(self, *instants: Floats) -> Self:
        """Two closures make a cycle if they did before, if the pitch floor allows, or with an opening."""
        closures, openings = instants
        gaps, longest = np.diff(closures, append=np.inf), SLACK / self.settings["pitch_floor"]
        following = np.append(openings, np.inf)[np.searchsorted(openings, closures, "right")]
        opens = following < closures + gaps
        as_before = (
            abs(carried(self.closures, np.diff(self.closures, append=np.nan), closures) - gaps) < 2 * SAME
        )
        had_period = np.isfinite(carried(self.closures, self.periods, closures))
        linked = np.where(as_before, had_period, gaps <= longest) | (opens & (gaps <= CREAK * longest))
        return replace(
            self,
            closures=closures,
            cycle_openings=np.where(linked & opens, following, np.nan),
            periods=np.where(linked, gaps, np.nan),
            confidence=carried(self.closures, self.confidence, closures),
        )

    def _read(self, grid: TextGrid) -> Self:
        found = super()._read(grid)
        name = self._own_name(grid, f"{self._source} openings")
        if len(strays := np.setdiff1d(tier_of(grid, name, PointTier).times, found.openings)):
            warn(
                f"Tier {name!r} has {counted(len(strays), 'opening')} outside any cycle or after another in "
                f"the same cycle, first at {strays[0]:.4f} s. Tables and phases leave those out."
            )
        return found

    def _doubtful(self) -> Floats:
        return self._doubts

    def _draw(self, ax: Axes) -> None:
        from ...plot import marks

        close = len(self.closures[marks.visible(ax, self.closures)]) <= self._most_lines
        egg = self._source == "EGG"
        style: dict[str, Any] = {"linewidth": 1.1 if close else 0.5, "linestyle": ":" if egg else "-"}
        prefix = "EGG " if egg else ""
        marks.lines(
            ax, self.closures, colours.CLOSURE, 0 if close else 0.92, 1, label=f"{prefix}closure", **style
        )
        style["linestyle"] = "--" if close and not egg else style["linestyle"]
        marks.lines(
            ax, self.openings, colours.OPENING, 0, 1 if close else 0.08, label=f"{prefix}opening", **style
        )

    def _draw_panel(self, ax: Axes) -> None:
        from ...plot import marks

        part = marks.visible(ax, self.closures)
        pitch = 1 / self.periods[part]
        ax.plot(self.closures[part], pitch, ".", color=colours.CLOSURE, markersize=4, label="1 / period")
        ax.set_ylim(0, 1.15 * np.nanmax(pitch, initial=100))

    def _close_up(self, span: tuple[float, float]) -> tuple[float, float] | None:
        return surest_cycles(self, span)


def surest_cycles(found: GlottalInstants, span: tuple[float, float]) -> tuple[float, float] | None:
    """A few cycles where the detector is surest, if the view is too wide to show them."""
    shown = (found.closures > span[0]) & (found.closures < span[1])
    if not shown.any() or span[1] - span[0] < 5 * _CLOSE_UP:
        return None
    merit = np.where(np.isnan(found.periods), 0, np.nan_to_num(found.confidence, nan=1))[shown]
    middle = found.closures[shown][np.convolve(merit, np.hanning(21))[10:-10].argmax()]
    return middle - _CLOSE_UP / 2, middle + _CLOSE_UP / 2


def cycles_within(found: GlottalInstants, origin: float, samples: int) -> Cycles:
    """The whole cycles in so many samples at RATE from `origin` on, with times that count from there."""
    ends = found.closures + np.nan_to_num(found.periods)
    whole = (found.closures >= origin) & (ends < origin + (samples - 1) / RATE)
    columns = found.closures - origin, found.cycle_openings - origin, found.periods, found.confidence
    return Cycles(*(column[whole] for column in columns))


def pitch_range(floor: float, ceiling: float) -> tuple[float, float]:
    """The checked `pitch_floor` and `pitch_ceiling`, in Hz."""
    floor = checks.number("pitch_floor", floor, 20, 500)
    return floor, checks.number("pitch_ceiling", ceiling, 1.25 * floor, 1200)
