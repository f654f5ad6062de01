"""Telling where a save from elsewhere has taken back corrections that we had written into the file."""

from typing import NamedTuple

import numpy as np

from ..support.arrays import Bools, Floats
from ..textgrid.rows import Rows
from .differences import among, differ, fields
from .marks import MarkRows
from .memory import Seen


class TakenBack(NamedTuple):
    """Places that are `undone`, being as before our save, and all in which that was `overwritten`."""

    undone: Floats
    overwritten: Floats


def taken_back(before: Seen, keys: list[str], base: MarkRows, theirs: MarkRows, places: Floats) -> TakenBack:
    """Of the `places` in which the tiers with these keys have changed from `base` to `theirs`."""
    returned, lost, new = np.zeros((3, len(places)), bool)
    for key, was, now in zip(keys, base, theirs, strict=True):
        come, gone = now[~among(now, was)], was[~among(was, now)]
        come_back = _bring_back(come, gone, before.removed.get(key, was[:0]))
        ours = among(gone, before.added.get(key, was[:0]))
        for found, rows in (returned, come[come_back]), (lost, gone[ours]), (new, come):
            found[np.searchsorted(places[:, 0], rows.middles) - 1] = True
    return TakenBack(places[returned | (lost & ~new)], places[returned | lost])


def _bring_back(come: Rows, gone: Rows, removed: Rows) -> Bools:
    """Which new rows are among those that we removed, or have the label or an edge of one again."""
    found = among(come, removed)
    for k, middle in enumerate(come.middles.tolist() if len(removed) and not come.are_points else ()):
        last, earlier = (rows[(rows.starts < middle) & (middle < rows.ends)] for rows in (gone, removed))
        for now, before, replaced in zip(fields(come), fields(last), fields(earlier), strict=True):
            found[k] |= differ(before, now[k]).all() and not differ(replaced, now[k]).all()
    return found
