"""Where two versions of a tier differ, and the three-way merge of its rows.

A place is a span of time that holds the middle of every row that it is about. So that neighbouring intervals
are separate places, a place stops just short of an interval's edges.
"""

from typing import NamedTuple

import numpy as np

from ..support.arrays import Bools, Floats, within
from ..support.spans import overlapping, union
from ..textgrid.rows import Rows
from ..textgrid.tiers import IntervalTier, Tier

SAME = 1e-6  # seconds within which two times agree; Praat and our tables rewrite the last digits
_SHORT_OF_EDGE = 3 * SAME
_AROUND_POINT = 0.0005  # seconds; two people who each add a point this near mean the same one
_LONGEST_MOVE = 0.05  # seconds within which a point that has gone and a new one count as one that moved


def rows_of(tier: Tier) -> Rows:
    """Its points or labelled intervals, in order. A boundary between two empty intervals is an empty row."""
    rows = Rows.of_tier(tier)
    rows = rows[np.argsort(rows.starts, kind="stable")]
    if rows.are_points:
        return rows
    is_empty = rows.labels == ""
    boundaries = rows.starts[1:][is_empty[1:] & is_empty[:-1]]
    return rows[~is_empty] + Rows.of(boundaries, boundaries)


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
    rows = overruled = spliced(ours, places[~is_shared], theirs)
    taken, conflicts = [places[~is_shared]], []
    for place in places[is_shared, None]:
        was, mine, other = (in_places(each, place) for each in (base, ours, theirs))
        if same_rows(mine, other):
            continue
        mine_first, other_first = _field_by_field(was, mine, other), _field_by_field(was, other, mine)
        if mine_first is None or other_first is None:
            overruled = spliced(overruled, place, other)
            conflicts.append(place)
        else:
            rows, overruled = spliced(rows, place, mine_first), spliced(overruled, place, other_first)
            taken.append(changed_places(mine, mine_first))
            conflicts.append(changed_places(mine_first, other_first))
    return MergedRows(rows, overruled, union(*taken), union(*conflicts))


def _field_by_field(base: Rows, first: Rows, second: Rows) -> Rows | None:
    """Each label and time from `first` if that has changed it, else from `second`.

    So a label that one side changed goes with a time that the other moved. None if there is more to it.
    """
    if not len(base) == len(first) == len(second):
        return None
    starts, ends, labels = (
        np.where(differ(was, preferred), preferred, other)
        for was, preferred, other in zip(fields(base), fields(first), fields(second), strict=True)
    )
    in_order = np.all(ends >= starts) and np.all(starts[1:] >= ends[:-1] - SAME)
    are_the_same_rows = base.are_points or np.all((starts <= base.ends) & (ends >= base.starts))
    return Rows(starts, ends, labels, base.are_points) if in_order and are_the_same_rows else None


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
