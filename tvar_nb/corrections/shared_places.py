"""Merging a place that both sides have changed, label by label and boundary by boundary.

The three versions are cut into pieces at the boundaries that they all have, if at other times. So a label
that one side changed goes with a time that the other moved, and a split interval concerns only itself.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

SAME = 1e-6  # seconds within which two times agree; Praat and our tables rewrite the last digits

Row = tuple[float, float, str]  # start, end and label
Field = float | str


class Versions(NamedTuple):
    """The rows of one place or piece."""

    base: list[Row]
    ours: list[Row]
    theirs: list[Row]


Cut = tuple[int, int, int]  # the index at which a piece starts in each version


def merge_place(place: Versions, *, are_points: bool) -> tuple[list[Row], list[Row]]:
    """Both sides' changes: with ours where the two are in conflict, and with theirs."""
    cuts = _cuts(place, are_points)
    while True:
        pieces = [
            Versions(*(rows[a:b] for rows, a, b in zip(place, start, stop, strict=True)))
            for start, stop in pairwise(cuts)
        ]
        ours = [_merged(base, first, second, are_points) for base, first, second in pieces]
        theirs = [_merged(base, first, second, are_points) for base, second, first in pieces]
        misfits = _misfits(pieces, ours, are_points) | _misfits(pieces, theirs, are_points)
        if not misfits:
            return [row for rows in ours for row in rows], [row for rows in theirs for row in rows]
        if len(pieces) == 1:
            return place.ours, place.theirs
        cuts = [cut for k, cut in enumerate(cuts) if k not in misfits or k in (0, len(pieces))]


def _cuts(place: Versions, are_points: bool) -> list[Cut]:
    ours, theirs = (_partners(place.base, side, are_points) for side in (place.ours, place.theirs))
    shared = {(k, ours[k], theirs[k]) for k in ours.keys() & theirs.keys()}
    return sorted({(0, 0, 0), *shared, (len(place.base), len(place.ours), len(place.theirs))})


def _partners(base: list[Row], side: list[Row], are_points: bool) -> dict[int, int]:
    """For each row of `base` whose start the side still has, the index of the row that starts there."""
    if len(base) == len(side) and (are_points or all(map(_is_same_interval, base, side))):
        return {k: k for k in range(len(base))}
    if are_points or not (base and side):
        return {}
    forwards, backwards = _nearest(base, side), _nearest(side, base)
    return {k: partner for k, partner in enumerate(forwards) if backwards[partner] == k}


def _is_same_interval(was: Row, now: Row) -> bool:
    return was[2] == now[2] or (now[0] <= was[1] and now[1] >= was[0])


def _nearest(rows: list[Row], others: list[Row]) -> list[int]:
    starts = np.array([row[0] for row in others])
    return np.searchsorted((starts[1:] + starts[:-1]) / 2, [row[0] for row in rows]).tolist()


def _merged(base: list[Row], first: list[Row], second: list[Row], are_points: bool) -> list[Row]:
    """What `first` has changed, and else what `second` has: of its start, its end, and all between."""
    was, preferred, other = (
        [field for row in rows for field in _fields(row)] for rows in (base, first, second)
    )
    if len(base) == len(first) == len(second) == 1:
        fields = [
            one if _differ([old], [one]) else two for old, one, two in zip(was, preferred, other, strict=True)
        ]
    elif are_points or not (base and first and second):
        fields = preferred if _differ(was, preferred) else other
    else:
        fields, rest = (preferred, other) if _differ(was[1:-1], preferred[1:-1]) else (other, preferred)
        for edge in 0, -1:
            fields[edge] = fields[edge] if _differ([was[edge]], [fields[edge]]) else rest[edge]
    return [(float(fields[k]), float(fields[k + 2]), str(fields[k + 1])) for k in range(0, len(fields), 3)]


def _fields(row: Row) -> tuple[Field, ...]:
    """In the order in which they stand in the tier."""
    return row[0], row[2], row[1]


def _differ(one: list[Field], other: list[Field]) -> bool:
    return len(one) != len(other) or any(
        a != b and (isinstance(a, str) or isinstance(b, str) or abs(a - b) > SAME)
        for a, b in zip(one, other, strict=True)
    )


def _misfits(pieces: list[Versions], merged: list[list[Row]], are_points: bool) -> set[int]:
    """The cuts around each piece whose rows are turned inside out, and those at which two do not meet."""
    found = set()
    for k, rows in enumerate(merged):
        if not are_points and any(end - start < (SAME if label else -SAME) for start, end, label in rows):
            found |= {k, k + 1}
        if k and rows and merged[k - 1]:
            touched = all(abs(_gap(*pair)) <= SAME for pair in zip(pieces[k - 1], pieces[k], strict=True))
            gap = _gap(merged[k - 1], rows)
            found |= {k} if gap < -SAME or (touched and gap > SAME) else set()
    return found


def _gap(before: list[Row], after: list[Row]) -> float:
    return after[0][0] - before[-1][1] if before and after else np.inf
