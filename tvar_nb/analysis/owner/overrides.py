"""The tokens that are tracked again, because a person has picked a ceiling or pointed at a formant."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ...labels.decision_tiers import (
    CEILINGS,
    HINTS,
    decision_tiers,
    has_ceilings_or_hints,
    is_decision_tier,
    labelled_hint,
)
from ...labels.detector_tiers import detectors_names
from ...speech.formants.hints import FormantHint, TokenHints
from ...support.arrays import Floats
from ...support.errors import TvarError, warn
from ...support.spans import Span, union
from ...textgrid.grid import TextGrid, tier_of
from ...textgrid.pairing import check_belongs
from ...textgrid.rows import Rows
from ...textgrid.tiers import IntervalTier, PointTier
from ..catalogue import OPTIONS
from ..inputs.selection import Selection, select

_SAME_TOKEN = 0.55  # A ceiling is a token's if they share this much of the longer of the two.
_LONGEST_TOKEN, _HINTS_REACH = 2.0, 0.1  # seconds; outside any such token, a hint reaches so far each way


class TokenOverride(NamedTuple):
    """An interval that has a ceiling of its own, or hints, or both."""

    selection: Selection
    ceiling: float | None
    hints: tuple[FormantHint, ...] = ()

    def token_hints(self, ceiling: float) -> TokenHints | None:
        """The hints as the tracker takes them, in seconds from the first sample that it reads."""
        origin, (start, end) = self.selection.padded_range[0], self.selection.limits
        points = tuple(each._replace(time=each.time - origin) for each in self.hints if each.hertz < ceiling)
        for hint in (each for each in self.hints if each.hertz >= ceiling):
            warn(
                f"The hint F{hint.number} {hint.hertz:g} at {hint.time:.3f} s in "
                f"{self.selection.recording.name} "
                f"lies above the ceiling of {ceiling:g} Hz, and is passed over. Pick a higher ceiling there."
            )
        return TokenHints(start - origin, end - origin, points) if points else None


def overrides_in(selection: Selection, grid: TextGrid | None) -> list[TokenOverride]:
    """Those that overlap the selection. Later ones count more: a speaker's own tier, and then hints."""
    if grid is None or not has_ceilings_or_hints(grid):
        return []
    check_belongs(grid, selection.recording)
    tokens, hinted = _tokens(grid, selection.tier), dict[Span, list[FormantHint]]()
    ceilings = list(_ceilings(grid, selection.tier, tokens))
    for hint in _hints(grid, selection.tier):
        hinted.setdefault(_token_at(tokens, hint.time), []).append(hint)
    found: list[tuple[Span, float | None, tuple[FormantHint, ...]]] = [(*each, ()) for each in ceilings]
    for span, hints in hinted.items():
        over = [hertz for (start, end), hertz in ceilings if start <= sum(span) / 2 <= end]
        found.append((span, over[-1] if over else None, tuple(sorted(hints))))
    return [
        TokenOverride(select(selection.recording, from_time=span[0], to_time=span[1]), ceiling, points)
        for span, ceiling, points in found
        if len(selection.cut(np.array([span])))
    ]


def override_spans(overrides: list[TokenOverride]) -> Floats:
    """Where they lie."""
    return union(*(each.selection.limits for each in overrides))


def labelled_ceiling(label: str, where: str) -> float:
    """The ceiling that a label such as "4500" or "4500 Hz" stands for."""
    try:
        return OPTIONS["ceiling"].checked(float(label.lower().strip().removesuffix("hz")))
    except ValueError:
        raise TvarError(
            f"The label {label!r} {where} is no ceiling. Write one from 3000 to 12000 Hz, such as 4500."
        ) from None


def ceiling_settings(ceiling: float, overrides: list[TokenOverride]) -> dict[str, Any]:
    """For a result's settings: ceilings as start, end and hertz; hints as time, number and hertz."""
    own = {
        "picked_ceilings": [[*each.selection.limits, each.ceiling] for each in overrides if not each.hints],
        "formant_hints": [list(hint) for each in overrides for hint in each.hints],
    }
    return {"ceiling": ceiling} | {name: rows for name, rows in own.items() if rows}


def _tokens(grid: TextGrid, speaker_tier: str) -> Rows:
    """The labelled intervals of the speaker's tier or, without one, of all the user's."""
    ours = detectors_names(grid.tiers)
    tiers = [
        tier
        for tier in grid.tiers
        if isinstance(tier, IntervalTier) and tier.name not in ours and not is_decision_tier(tier.name)
    ]
    own = [tier for tier in tiers if tier.name == speaker_tier]
    return sum((Rows.of_tier(tier).labelled for tier in own or tiers), Rows.of([], []))


def _token_at(tokens: Rows, time: float) -> Span:
    lengths = np.where((tokens.starts <= time) & (time < tokens.ends), tokens.ends - tokens.starts, np.inf)
    if lengths.min(initial=np.inf) > _LONGEST_TOKEN:
        return time - _HINTS_REACH, time + _HINTS_REACH
    return float(tokens.starts[lengths.argmin()]), float(tokens.ends[lengths.argmin()])


def _ceilings(grid: TextGrid, speaker_tier: str, tokens: Rows) -> Iterator[tuple[Span, float]]:
    """One that nearly fits a token gets its span, since the token's boundary may have moved meanwhile."""
    for name in decision_tiers(grid, CEILINGS, speaker_tier):
        rows = Rows.of_tier(tier_of(grid, name, IntervalTier)).labelled
        for start, end, label in zip(rows.starts.tolist(), rows.ends.tolist(), rows.labels, strict=True):
            hertz = labelled_ceiling(label, f"at {start:.3f} s in tier {name!r} of {grid.name}")
            shared = np.minimum(tokens.ends, end) - np.maximum(tokens.starts, start)
            shares = shared / np.maximum(tokens.ends - tokens.starts, max(end - start, 1e-9))
            within = (tokens.middles > start) & (tokens.middles < end)
            if speaker_tier and within.sum() == 1 and shares[within][0] > _SAME_TOKEN:
                yield (float(tokens.starts[within][0]), float(tokens.ends[within][0])), hertz
            elif end > start:
                yield (start, end), hertz


def _hints(grid: TextGrid, speaker_tier: str) -> Iterator[FormantHint]:
    for name in decision_tiers(grid, HINTS, speaker_tier):
        tier = tier_of(grid, name, PointTier)
        for time, label in zip(tier.times.tolist(), tier.labels, strict=True):
            if label.strip():
                yield FormantHint(
                    time, *labelled_hint(label, f"at {time:.3f} s in tier {name!r} of {grid.name}")
                )
