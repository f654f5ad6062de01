"""Where two versions of a tier differ, and the three-way merge of its rows.

A place is a span of time that holds the middle of every row that it is about. So that neighbouring intervals
are separate places, a place stops just short of an interval's edges.
"""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..support.arrays import Bools, Floats, within
from ..support.spans import overlapping, union
from ..textgrid.rows import Rows
from ..textgrid.tiers import IntervalTier, Tier
from .shared_places import SAME, Row, Versions, merge_place

_SHORT_OF_EDGE = 3 * SAME
_AROUND_POINT = 0.0005  # seconds; two people who each add a point this near mean the same one
_LONGEST_MOVE = 0.05  # seconds within which a point that has gone and a new one count as one that moved
_ROWS: WeakKeyDictionary[Tier, Rows] = WeakKeyDictionary()  # Each conflict asks for its tier's.


def rows_of(tier: Tier) -> Rows:
    """Its points or labelled intervals, in order. A boundary between two empty intervals is an empty row."""
    if (rows := _ROWS.get(tier)) is None:
        rows = Rows.of_tier(tier)
        rows = rows[np.argsort(rows.starts, kind="stable")]
        if not rows.are_points:
            is_empty = rows.labels == ""
            boundaries = rows.starts[1:][is_empty[1:] & is_empty[:-1]]
            rows = rows[~is_empty] + Rows.of(boundaries, boundaries)
        _ROWS[tier] = rows
    return rows


def tier_from(rows: Rows, name: str, xmin: float, xmax: float) -> Tier:
    """The reverse of `rows_of`: gaps become empty intervals."""
    if rows.are_points:
        return rows.as_tier(name, xmin, xmax)
    filled, reached = [], xmin
    for start, end, label in zip(rows.starts.tolist(), rows.ends.tolist(), rows.labels, strict=True):
        if start > reached + SAME:
            filled.append((reached, start, ""))
            reached = start
        if label:
            filled.append((reached if start > reached - SAME else start, end, label))
            reached = max(reached, end)
    if reached < xmax - SAME or not filled:
        filled.append((reached, xmax, ""))
    starts, ends, labels = zip(*filled, strict=True)
    return IntervalTier(name, xmin, xmax, labels, np.array(starts), np.array(ends))


def among(rows: Rows, others: Rows) -> Bools:
    """Which rows are also among the `others`, which are in order."""
    found, first = np.zeros(len(rows), bool), np.searchsorted(others.starts, rows.starts - SAME)
    for step in range(3 if len(others) else 0):  # A flawed tier may have several rows at one time.
        twins = others[(first + step).clip(max=len(others) - 1)]
        times_agree = (abs(twins.starts - rows.starts) <= SAME) & (abs(twins.ends - rows.ends) <= SAME)
        found |= times_agree & (twins.labels == rows.labels)
        if found.all():
            break
    return found


def same_rows(one: Rows, other: Rows) -> bool:
    """Whether they agree row by row."""
    return (
        (len(one), one.are_points) == (len(other), other.are_points)
        and bool(np.all((abs(one.starts - other.starts) <= SAME) & (abs(one.ends - other.ends) <= SAME)))
        and bool(np.all(one.labels == other.labels))
    )


def same_tier(one: Tier, other: Tier) -> bool:
    """Whether they have the same times and labels, whatever their names."""
    return one is other or same_rows(Rows.of_tier(one), Rows.of_tier(other))


def in_places(rows: Rows, places: Floats) -> Rows:
    """The rows whose middle lies in a place."""
    if len(places) == 1 and rows.are_in_order:
        return rows[slice(*np.searchsorted(rows.middles, places[0], "right"))]
    return rows[within(places, rows.middles)]


def places_of(rows: Rows) -> Floats:
    """One for each row, not joined."""
    margin = np.where(rows.ends - rows.starts > 3 * _SHORT_OF_EDGE, -_SHORT_OF_EDGE, SAME)
    margin = margin + _AROUND_POINT * rows.are_points
    return np.column_stack([rows.starts - margin, rows.ends + margin])


def changed_places(old: Rows, new: Rows) -> Floats:
    """Where they differ. A moved boundary or point is one place."""
    gone, come = old[~among(old, new)], new[~among(new, old)]
    places = [places_of(gone), places_of(come)]
    if old.are_points and len(gone) and len(come):
        times = np.union1d(old.starts, come.starts)
        kind = np.isin(times, come.starts).astype(int) - np.isin(times, gone.starts)
        moves = (kind[1:] * kind[:-1] < 0) & (np.diff(times) < _LONGEST_MOVE)
        places.append(np.column_stack([times[:-1], times[1:]])[moves])
    return union(*places)


def spliced(rows: Rows, places: Floats, replacement: Rows) -> Rows:
    """The rows with those of `replacement` in the places. An interval that reaches in from outside is cut."""
    if not len(places):
        return rows
    inside, outside = in_places(replacement, places), rows[~within(places, rows.middles)]
    if not rows.are_points:
        following = np.searchsorted(inside.middles, outside.middles)
        low, high = np.r_[-np.inf, inside.ends][following], np.r_[inside.starts, np.inf][following]
        cut = Rows(np.maximum(outside.starts, low), np.minimum(outside.ends, high), outside.labels, False)
        outside = cut[
            (cut.ends - cut.starts > SAME) | (cut.ends - cut.starts == outside.ends - outside.starts)
        ]
    return outside + inside


class MergedRows(NamedTuple):
    """The changes of both sides together."""

    rows: Rows
    """Where the two are in conflict, it has ours."""
    overruled: Rows
    """The same, but with theirs."""
    taken: Floats
    """The places in which `rows` has a change of theirs."""
    conflicts: Floats


def merge_rows(base: Rows, ours: Rows, theirs: Rows) -> MergedRows:
    """`ours` with the changes that lead from `base` to `theirs`."""
    their_places, our_places = changed_places(base, theirs), changed_places(base, ours)
    places = union(their_places, our_places)
    places = places[overlapping(their_places, *places.T)]
    is_shared = overlapping(our_places, *places.T)
    plain, shared = places[~is_shared], places[is_shared]
    with_ours, with_theirs = list[Row](), list[Row]()
    for place in shared[:, None]:
        versions = Versions(*(_listed(in_places(each, place)) for each in (base, ours, theirs)))
        merged = merge_place(versions, are_points=ours.are_points)
        with_ours += merged[0]
        with_theirs += merged[1]
    first, second = (_unlisted(each, ours.are_points) for each in (with_ours, with_theirs))
    rows = spliced(ours, plain, theirs)
    taken = union(plain, changed_places(in_places(ours, shared), first))
    return MergedRows(
        spliced(rows, shared, first), spliced(rows, shared, second), taken, changed_places(first, second)
    )


def _listed(rows: Rows) -> list[Row]:
    return list(zip(rows.starts.tolist(), rows.ends.tolist(), rows.labels.tolist(), strict=True))


def _unlisted(rows: list[Row], are_points: bool) -> Rows:
    starts, ends, labels = zip(*rows, strict=True) if rows else ((), (), ())
    return Rows.of(starts, None if are_points else ends, labels)


def has_side(rows: Rows, side: Rows, other_side: Rows) -> bool:
    """Whether the rows of a place have what tells one side of a conflict from the other."""
    if not len(rows) == len(side) == len(other_side):
        return same_rows(rows, side)
    versions = zip(fields(rows), fields(side), fields(other_side), strict=True)
    return not any(np.any(differ(one, other) & differ(held, one)) for held, one, other in versions)


def fields(rows: Rows) -> tuple[np.ndarray, ...]:
    """Their starts, ends and labels."""
    return rows.starts, rows.ends, rows.labels


def differ(one: np.ndarray, other: np.ndarray) -> Bools:
    """Which times, or which labels, do."""
    return abs(one - other) > SAME if one.dtype == float else one != other
