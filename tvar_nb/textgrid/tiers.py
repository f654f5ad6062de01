"""The two kinds of tier, and making new ones that Praat will read in full."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from numbers import Integral
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, TypeAlias, TypeVar, overload

import numpy as np

from ..support import checks
from ..support.arrays import Floats, Ints
from ..support.docstrings import sharing
from ..support.errors import TvarError
from ..support.notebook_display import captioned_table

if TYPE_CHECKING:
    import pandas as pd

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
_AT_A_POINT = 0.0005  # s; a time that is given to the millisecond finds its point


class Interval(NamedTuple):
    """One item of an interval tier.

    Attributes
    ----------
    start, end : float
        Its edges, in seconds.
    label : str
        Its text.
    """

    start: float
    end: float
    label: str


class Point(NamedTuple):
    """One item of a point tier.

    Attributes
    ----------
    time : float
        In seconds.
    label : str
        Its text.
    """

    time: float
    label: str


Item = TypeVar("Item", Interval, Point)


class _Items(Generic[Item]):
    """What lets a tier be counted, indexed from 0 and gone through, like a list of its items."""

    _item: type[Item]
    name: str
    labels: tuple[str, ...]

    @property
    def columns(self) -> tuple[Floats, ...]:
        """The times that a file gives before each label."""
        return tuple(getattr(self, f"{name}s") for name in self._item._fields[:-1])

    def __len__(self) -> int:
        return len(self.labels)

    def __bool__(self) -> bool:
        return True  # So that `if tier:` asks whether there is a tier, even an empty one.

    def __iter__(self) -> Iterator[Item]:
        return map(self._item, *(times.tolist() for times in self.columns), self.labels)

    @overload
    def __getitem__(self, index: int) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> list[Item]: ...
    def __getitem__(self, index: int | slice) -> Item | list[Item]:
        if isinstance(index, slice):
            return [self[k] for k in range(len(self))[index]]
        if not isinstance(index, Integral):
            raise TypeError(
                f"A tier's items are numbered from 0, not {index!r}. For a time, use .label_at()."
            )
        if not -len(self) <= int(index) < len(self):
            raise IndexError(
                f"Tier {self.name!r} has {len(self)} items, numbered from 0, and no item {index}."
            )
        return self._item._make([*(float(times[index]) for times in self.columns), self.labels[index]])

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name!r}: {len(self)} {self._item.__name__.lower()}s>"

    def _repr_html_(self) -> str:
        return captioned_table(repr(self)[1:-1], self.to_dataframe())

    def to_dataframe(self) -> pd.DataFrame:
        """The tier as a table.

        Returns
        -------
        pandas.DataFrame
            A row for each item, unlabelled ones too: start, end and label; for points, time and label.
        """
        import pandas as pd

        columns = (*self.columns, np.array(self.labels, object))
        return pd.DataFrame(dict(zip(self._item._fields, columns, strict=True)))


@_shared
@dataclass(frozen=True, eq=False, repr=False)
class IntervalTier(_Items[Interval]):
    """Labelled intervals, in the order of the file. Like a list, it gives each as start, end and label.

    Attributes
    ----------
    $tier
    starts, ends : ndarray
        The edges of each interval, in seconds. They cannot be written to.
    """

    praat_class: ClassVar[str] = "IntervalTier"
    _item = Interval
    name: str
    xmin: float
    xmax: float
    labels: tuple[str, ...]
    starts: Floats
    ends: Floats

    def __post_init__(self) -> None:
        self.starts.flags.writeable = self.ends.flags.writeable = False

    def label_at(self, time: float) -> str:
        """The label of the interval in which a time lies.

        Parameters
        ----------
        time : float
            In seconds. As in Praat, a boundary belongs to the interval that starts there.

        Returns
        -------
        str
            The label; "" if no interval lies there.
        """
        time = checks.number("time", time)
        inside = np.nextafter(time, -np.inf) if time == self.xmax else time
        return labels_at(self, np.array([inside]))[0]


@_shared
@dataclass(frozen=True, eq=False, repr=False)
class PointTier(_Items[Point]):
    """Labelled points, in the order of the file. Like a list, it gives each as time and label.

    Attributes
    ----------
    $tier
    times : ndarray
        The time of each point, in seconds. They cannot be written to.
    """

    praat_class: ClassVar[str] = "TextTier"
    _item = Point
    name: str
    xmin: float
    xmax: float
    labels: tuple[str, ...]
    times: Floats

    def __post_init__(self) -> None:
        self.times.flags.writeable = False

    def label_at(self, time: float) -> str:
        """The label of the point at a time.

        Parameters
        ----------
        time : float
            In seconds, to within half a millisecond.

        Returns
        -------
        str
            The label; "" if no point lies there.
        """
        distances = abs(self.times - checks.number("time", time))
        return self.labels[distances.argmin()] if np.any(distances <= _AT_A_POINT) else ""


Tier: TypeAlias = IntervalTier | PointTier
TIMES_PER_ITEM = {IntervalTier.praat_class: 2, PointTier.praat_class: 1}


def intervals_at(tier: IntervalTier, times: Floats) -> Ints:
    """The index of the interval in which each time lies; -1 where there is none."""
    order = np.lexsort([tier.ends, tier.starts])
    found = np.append(order, -1)[np.searchsorted(tier.starts[order], times, "right") - 1]
    found[times >= np.append(tier.ends, -np.inf)[found]] = -1
    return found


def labels_at(tier: IntervalTier, times: Floats) -> Any:
    """An array of the labels at these times; "" where no interval lies."""
    return np.array([*tier.labels, ""], object)[intervals_at(tier, times)]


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
