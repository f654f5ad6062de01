"""Unsaved work as a TextGrid, and back.

A draft has only the tiers that differ from the saved ones. Each, or each detector's set, is followed by an
interval tier "draft of DIGEST". The digest is that of the saved tiers which the work started from. For a
detector, the intervals say where its marks count: as "corrected", as "detected" under the settings of the
time, or as "resumed" from a file. For a tier of the user's, the label is its number among those of its name.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from hashlib import sha256

import numpy as np

from tvar_nb.support.arrays import Floats, within
from tvar_nb.support.errors import TvarError, warn
from tvar_nb.support.spans import Span, union
from tvar_nb.textgrid.grid import TextGrid, parse_textgrid, with_tier_at
from tvar_nb.textgrid.rows import Rows
from tvar_nb.textgrid.tiers import IntervalTier, Tier, new_interval_tier
from tvar_nb.textgrid.writer import blank

from .history import Snapshot
from .marking import MARKINGS, Kept, Marking

_NOTE = "draft of "


def digest(tiers: Sequence[Tier]) -> str:
    """Equal for tiers with the same names, times and labels."""
    content = sha256()
    for tier in tiers:
        content.update("\0".join((tier.name, *tier.labels)).encode("utf-8", "replace"))
        content.update(np.concatenate(tier.columns).round(9).tobytes())
    return content.hexdigest()[:12]


def marked_tiers(marking: Marking, tiers: Sequence[Rows], limits: Span) -> list[Tier]:
    """A detector's marks as tiers that Praat can read."""
    return [
        rows.as_tier(name, *limits)
        if rows.are_points
        else new_interval_tier(name, *limits, rows.starts, rows.ends, rows.labels)
        for name, rows in zip(marking.tiers, tiers, strict=True)
    ]


def grid_of(tiers: Sequence[Tier], limits: Span) -> TextGrid:
    """A TextGrid in the short layout, which is the quickest to write."""
    return replace(parse_textgrid(blank(*limits, long=False).encode(), "the corrections"), tiers=tuple(tiers))


def to_draft(
    grid: TextGrid,
    kept: Mapping[Marking, Kept],
    saved: TextGrid,
    own: Sequence[tuple[Tier, Tier | None]],
    limits: Span,
) -> TextGrid:
    """`kept` and `own` are what differs from `saved`: each own tier comes with its saved version, if any."""
    limits = min(limits[0], grid.xmin), max(limits[1], grid.xmax)
    tiers: list[Tier] = []
    for tier, was in own:
        alike = [each for each in grid.tiers if each.name == tier.name]
        number = str(alike.index(tier) + 1 if tier in alike else len(alike) + 1)
        tiers += [
            tier,
            new_interval_tier(_NOTE + digest([was] if was else []), *limits, limits[:1], limits[1:], number),
        ]
    for marking, each in kept.items():
        edges = np.union1d(each.spans, each.corrected).clip(*limits)
        starts, ends = edges[:-1], edges[1:]
        counts = within(each.spans, middles := (starts + ends) / 2 if len(edges) else starts) & (
            ends > starts + 1e-8
        )
        labels = np.where(
            within(each.corrected, middles), "corrected", "resumed" if each.unexamined else "detected"
        )
        name = _NOTE + digest(marking.tiers_in(saved))
        tiers += marked_tiers(marking, each.tiers, limits)
        tiers.append(new_interval_tier(name, *limits, starts[counts], ends[counts], labels[counts].tolist()))
    return grid_of(tiers, limits)


def with_draft(saved: Snapshot, draft: TextGrid) -> Snapshot:
    """The saved work, and the draft's on top. A tier that has changed in both is kept twice."""
    now, pending = saved, list[Tier]()
    for tier in draft.tiers:
        if not (isinstance(tier, IntervalTier) and tier.name.startswith(_NOTE) and pending):
            pending.append(tier)
            continue
        marking = next((each for each in MARKINGS if list(each.tiers) == [one.name for one in pending]), None)
        origin = tier.name.removeprefix(_NOTE)
        if marking and marking.tiers_in(replace(draft, tiers=tuple(pending))):
            now = _with_rivals(now, marking.tiers_in(saved.grid), pending, origin)
            now = now.with_kept(marking, _kept(marking.rows_of(pending), tier))
        else:
            now = _with_own(now, pending[0], origin, tier.labels[0])
        pending = []
    if pending:
        raise TvarError(f"{draft.name} has a tier {pending[0].name!r} that the editor did not put there.")
    return now


def _kept(tiers: tuple[Rows, ...], note: IntervalTier) -> Kept:
    def spans(*labels: str) -> Floats:
        rows = union(np.column_stack(note.columns)[np.isin(note.labels, labels)])
        return np.where(rows <= note.xmin, -np.inf, np.where(rows >= note.xmax, np.inf, rows))

    return Kept(
        tiers, spans("corrected", "detected", "resumed"), spans("corrected"), "resumed" in note.labels
    )


def _with_own(now: Snapshot, tier: Tier, origin: str, number: str) -> Snapshot:
    """`number` is the tier's among those of its name, which tells equal ones apart."""
    alike = [index for index, old in enumerate(now.grid.tiers) if old.name == tier.name]
    placed = [index for k, index in enumerate(alike, 1) if str(k) == number]
    exact = [index for index in placed + alike if digest([now.grid.tiers[index]]) == origin]
    index = (exact or placed or [len(now.grid.tiers)])[0]
    return _with_rivals(now, now.grid.tiers[index : index + 1], [tier], origin).with_tier(index, tier)


def _with_rivals(now: Snapshot, filed: Sequence[Tier], drafted: Sequence[Tier], origin: str) -> Snapshot:
    """If the file's tiers have changed since the draft left them, keep them under other names."""
    for tier in () if digest(filed) in (origin, digest(drafted)) else filed:
        now = replace(now, grid=with_rival(now.grid, tier, "in the file while you had unsaved changes to it"))
    return now


def with_rival(grid: TextGrid, tier: Tier, where: str) -> TextGrid:
    """With a second version of one of its tiers at the bottom."""
    rival = replace(tier, name=f"{tier.name} (changed elsewhere)")
    warn(f"Tier {tier.name!r} was changed {where}. Both are kept: one is now {rival.name!r}.")
    return with_tier_at(grid, len(grid.tiers), rival)
