"""The two kinds of tier, and making new ones that Praat will read in full."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar, TypeAlias

import numpy as np

from ..support import checks
from ..support.arrays import Floats
from ..support.docstrings import sharing
from ..support.errors import TvarError

ROUNDING = 1e-9  # s; times this close are one boundary
_UNWRITABLE = re.compile("[\0\ud800-\udfff]")

_TIER = """
praat_class : str
    What Praat calls this kind of tier: "IntervalTier", or "TextTier" for points.
name : str
    The tier's name.
xmin, xmax : float
    Its start and end, in seconds.
labels : tuple of str
    The text of each item; "" where it has none.
"""
_shared = sharing({"tier": _TIER})


@_shared
@dataclass(frozen=True, eq=False, repr=False)
class IntervalTier:
    """Labelled intervals, in the order of the file.

    Attributes
    ----------
    $tier
    starts, ends : ndarray
        The edges of each interval, in seconds. They cannot be written to.
    """

    praat_class: ClassVar[str] = "IntervalTier"
    name: str
    xmin: float
    xmax: float
    labels: tuple[str, ...]
    starts: Floats
    ends: Floats

    def __post_init__(self) -> None:
        self.starts.flags.writeable = self.ends.flags.writeable = False

    def __repr__(self) -> str:
        return f"<IntervalTier {self.name!r}: {len(self.labels)} intervals>"

    @property
    def columns(self) -> tuple[Floats, ...]:
        """The times that a file gives before each label."""
        return self.starts, self.ends


@_shared
@dataclass(frozen=True, eq=False, repr=False)
class PointTier:
    """Labelled points, in the order of the file.

    Attributes
    ----------
    $tier
    times : ndarray
        The time of each point, in seconds. They cannot be written to.
    """

    praat_class: ClassVar[str] = "TextTier"
    name: str
    xmin: float
    xmax: float
    labels: tuple[str, ...]
    times: Floats

    def __post_init__(self) -> None:
        self.times.flags.writeable = False

    def __repr__(self) -> str:
        return f"<PointTier {self.name!r}: {len(self.labels)} points>"

    @property
    def columns(self) -> tuple[Floats, ...]:
        """The times that a file gives before each label."""
        return (self.times,)


Tier: TypeAlias = IntervalTier | PointTier
TIMES_PER_ITEM = {IntervalTier.praat_class: 2, PointTier.praat_class: 1}


def tier_from_items(
    praat_class: str, name: str, xmin: float, xmax: float, labels: Iterable[str], times: Any
) -> Tier:
    """A tier as a file gives it, flaws included. `times` holds the times of one item after another."""
    columns = np.array(times, dtype=float).reshape(-1, TIMES_PER_ITEM[praat_class]).T
    if praat_class == PointTier.praat_class:
        return PointTier(name, xmin, xmax, tuple(labels), columns[0])
    return IntervalTier(name, xmin, xmax, tuple(labels), columns[0], columns[1])


def new_point_tier(name: str, xmin: float, xmax: float, times: Any, labels: Any) -> PointTier:
    """Points in order of time. Two at one time are refused, since Praat would drop the second."""
    name = _text("A tier's name", name)
    times = _within(name, "times", times, xmin, xmax)
    texts = _labels(name, "" if labels is None else labels, len(times))
    order = np.argsort(times, kind="stable")
    times = times[order]
    if len(twice := times[1:][np.diff(times) == 0]):
        raise TvarError(f"Tier {name!r} has two points at {twice[0]} s, and Praat keeps one. Remove either.")
    return PointTier(name, xmin, xmax, tuple(texts[k] for k in order), times)


def new_interval_tier(
    name: str, xmin: float, xmax: float, starts: Any, ends: Any, labels: Any
) -> IntervalTier:
    """Intervals in order of time, with empty ones in the gaps."""
    name = _text("A tier's name", name)
    starts, ends = _within(name, "starts", starts, xmin, xmax), _within(name, "ends", ends, xmin, xmax)
    if len(starts) != len(ends):
        raise TvarError(f"Tier {name!r} has {len(starts)} starts but {len(ends)} ends. Give one of each.")
    texts = _labels(name, labels, len(starts))
    order = np.argsort(starts, kind="stable")
    edges, filled = [xmin], []
    for k, start, end in zip(order.tolist(), starts[order].tolist(), ends[order].tolist(), strict=True):
        if start < edges[-1] - ROUNDING:
            raise TvarError(
                f"Tier {name!r} has an interval that starts at {start} s, before the last ends at "
                f"{edges[-1]} s. Put intervals that overlap on separate tiers."
            )
        if start > edges[-1] + ROUNDING:
            edges.append(start)
            filled.append("")
        if end <= max(start, edges[-1]):
            raise TvarError(f"Tier {name!r} has an interval from {start} to {end} s. It must end later.")
        edges.append(end)
        filled.append(texts[k])
    if edges[-1] < xmax - ROUNDING or not filled:
        filled.append("")
    else:
        edges.pop()
    return IntervalTier(name, xmin, xmax, tuple(filled), np.array(edges), np.array([*edges[1:], xmax]))


def _within(name: str, what: str, values: Any, xmin: float, xmax: float) -> Floats:
    times = checks.vector(what, values)
    if len(outside := times[(times < xmin - ROUNDING) | (times > xmax + ROUNDING)]):
        raise TvarError(
            f"Tier {name!r} has {len(outside)} {what} outside the TextGrid's {xmin:g} to {xmax:g} s, the "
            f"first at {outside[0]} s. Give times in seconds, within the TextGrid."
        )
    return np.clip(times, xmin, xmax)


def checked_label(label: Any) -> str:
    """Text that a TextGrid can store."""
    return _text("A label", label)


def _labels(name: str, labels: Any, count: int) -> list[str]:
    if isinstance(labels, str) or not isinstance(labels, Iterable):
        return [checked_label(labels)] * count
    checked = cache(checked_label)  # Half a million labels may be only two texts.
    texts = [checked(label) if isinstance(label, str) else checked_label(label) for label in labels]
    if len(texts) != count:
        raise TvarError(f"Tier {name!r} has {count} items but {len(texts)} labels. Give one for each.")
    return texts


def _text(what: str, value: Any) -> str:
    if not isinstance(value, str):
        raise TvarError(f"{what} must be text, not {value!r:.60}. Convert it with str().")
    if _UNWRITABLE.search(value):
        raise TvarError(f"{what} holds a character that no TextGrid can store: {value!r:.60}. Remove it.")
    return with_plain_newlines(str(value))


def with_plain_newlines(text: str) -> str:
    """Line ends as Praat holds them, whatever the file has."""
    return text.replace("\r\n", "\n").replace("\r", "\n")
