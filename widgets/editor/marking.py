"""A detector's marks, and the places where the user's version of them counts instead."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from tvar_nb.analysis.boundaries import detect_boundaries
from tvar_nb.analysis.changes import detect_formant_changes
from tvar_nb.analysis.glottal import detect_glottal_instants
from tvar_nb.analysis.movement import detect_movement
from tvar_nb.plot import colours
from tvar_nb.support.arrays import Floats
from tvar_nb.support.spans import NO_SPANS, Span, union
from tvar_nb.textgrid.grid import TextGrid
from tvar_nb.textgrid.rows import Rows
from tvar_nb.textgrid.tiers import PointTier, Tier

_REACH = 0.03  # Seconds around a correction in which other settings may not put a mark either.
_SAME = 6  # Decimals of a time that must agree. Praat rewrites the last ones.

Tiers = tuple[Rows, ...]


@dataclass(frozen=True, eq=False)
class Marking:
    """The tiers of one detector. A mark of a later tier belongs to the mark before it in the first."""

    tiers: Mapping[str, str]
    """The colour of each, by its name."""
    detector: Callable[..., Any]
    are_points: bool = True
    derived: Mapping[str, set[str]] = field(default_factory=dict)
    """Tiers that are made from these when saving, and the labels that each can have."""

    @property
    def name(self) -> str:
        """That of its first tier."""
        return next(iter(self.tiers))

    @property
    def nothing(self) -> Tiers:
        """Its tiers without marks."""
        return tuple(Rows.of([], None if self.are_points else []) for _ in self.tiers)

    def tiers_in(self, grid: TextGrid) -> list[Tier]:
        """Its tiers in a TextGrid; none unless each is there just once, and of the right kind."""
        found = [tier for name in self.tiers for tier in grid.tiers if tier.name == name]
        fits = [tier.name for tier in found if isinstance(tier, PointTier) == self.are_points]
        return found if fits == list(self.tiers) == [tier.name for tier in found] else []

    def rows_of(self, tiers: list[Tier]) -> Tiers:
        """The marks of such tiers, in order of time."""
        return tuple(
            Rows.of_tier(tier).labelled + none for tier, none in zip(tiers, self.nothing, strict=True)
        )


MOVEMENT = Marking({"tract movement": colours.MOVING}, detect_movement, are_points=False)
CHANGES = Marking({"formant changes": colours.CHANGE}, detect_formant_changes)
BOUNDARIES = Marking({"boundaries": colours.BOUNDARY}, detect_boundaries)
CYCLES = Marking(
    {"glottal closures": colours.CLOSURE, "glottal openings": colours.OPENING},
    detect_glottal_instants,
    derived={"glottal phases": {"", "closed", "open"}},
)
MARKINGS = (CHANGES, BOUNDARIES, MOVEMENT, CYCLES)


@dataclass(frozen=True, eq=False)
class Kept:
    """Marks that count instead of the detector's within `spans`.

    Those in `corrected` outlast other settings. Those that come from a file may have been corrected
    anywhere, which `unexamined` says.
    """

    tiers: Tiers
    spans: Floats = field(default_factory=NO_SPANS.copy)
    corrected: Floats = field(default_factory=NO_SPANS.copy)
    unexamined: bool = False

    def covers(self, span: Span) -> bool:
        """Whether the detector has no say in this span."""
        return bool(np.any((self.spans[:, 0] <= span[0]) & (self.spans[:, 1] >= span[1])))

    def over(self, detected: Tiers) -> Tiers:
        """These marks, and the detector's elsewhere."""
        if not len(self.spans):
            return detected
        return tuple(
            own + found[~found.meet(self.spans)] for own, found in zip(self.tiers, detected, strict=True)
        )

    def corrected_to(self, before: Tiers, after: Tiers, span: Span) -> Kept:
        """With a correction that lies within `span`. `before` and `after` hold at least the marks near it."""
        place = _whole_rows([span[0] - _REACH, span[1] + _REACH], before + after)
        tiers = tuple(
            old if new is was and self.covers(place[0]) else old[~old.meet(place)] + new[new.meet(place)]
            for old, was, new in zip(self.tiers, before, after, strict=True)
        )
        return replace(
            self, tiers=tiers, spans=union(self.spans, place), corrected=union(self.corrected, place)
        )

    def examined(self, detected: Tiers) -> Kept:
        """With every place where it differs from the detector taken as corrected."""
        differing = [each for pair in zip(self.tiers, detected, strict=True) for each in _differences(*pair)]
        places = union(*(np.column_stack([each.starts - _REACH, each.ends + _REACH]) for each in differing))
        places = _whole_rows(places[Rows.of(*places.T).meet(self.spans)], self.tiers)
        return replace(self, corrected=union(self.corrected, places), unexamined=False)

    def only_corrected(self) -> Kept:
        """What outlasts other settings."""
        return replace(
            self, tiers=tuple(rows[rows.meet(self.corrected)] for rows in self.tiers), spans=self.corrected
        )

    def without(self, span: Span, detected: Tiers) -> Kept:
        """With the detector's marks again in a span, and in any stretch that reaches into it."""
        start, end = _whole_rows(_whole_rows(span, self.tiers), detected)[0]
        start, end = _whole_rows([start, end], self.tiers)[0]
        tiers = tuple(rows[~rows.meet([start, end])] for rows in self.tiers)
        spans, corrected = (_outside(each, start, end) for each in (self.spans, self.corrected))
        return replace(self, tiers=tiers, spans=spans, corrected=corrected)


def _whole_rows(spans: object, tiers: Tiers) -> Floats:
    """The spans, widened so that they cut no interval in two."""
    met = (rows[rows.meet(spans)] for rows in tiers if not rows.are_points)
    return union(spans, *(np.column_stack([rows.starts, rows.ends]) for rows in met))


def _differences(one: Rows, other: Rows) -> list[Rows]:
    """The rows of each that the other lacks."""
    first, second = (
        list(
            zip(rows.starts.round(_SAME).tolist(), rows.ends.round(_SAME).tolist(), rows.labels, strict=True)
        )
        for rows in (one, other)
    )
    shared = set(first) & set(second)
    return [
        rows[np.array([key not in shared for key in keys], bool)]
        for rows, keys in ((one, first), (other, second))
    ]


def _outside(spans: Floats, start: float, end: float) -> Floats:
    parts = np.vstack([spans.clip(max=start), spans.clip(min=end)])
    return parts[parts[:, 1] > parts[:, 0]]
