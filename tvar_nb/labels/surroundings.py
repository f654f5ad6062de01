"""What a TextGrid says around an interval: its speaker, word and neighbours, and who else speaks."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..support.arrays import Bools, Floats, Ints
from ..support.spans import joined, overlapping
from ..textgrid.grid import TextGrid
from ..textgrid.tiers import ROUNDING, IntervalTier
from .matching import PAUSES, plain
from .speakers import other_speakers_tiers, speaker_and_kind, word_tier

_TOUCHING = 0.001  # seconds by which two speakers' intervals may overlap without counting


def surroundings(grid: TextGrid, tier: IntervalTier, chosen: Ints) -> dict[str, Any]:
    """Columns for the `chosen` intervals. What the TextGrid does not say is empty."""
    speaker = speaker_and_kind(tier.name)[0]
    starts, ends = tier.starts[chosen], tier.ends[chosen]
    return {
        "speaker": np.full(len(chosen), speaker, object),
        "word": _labels_at(word_tier(grid, speaker), (starts + ends) / 2),
        "previous": _labels_at(tier, starts - 2 * ROUNDING),
        "next": _labels_at(tier, ends + 2 * ROUNDING),
        "overlap": overlapped(starts, ends, other_speakers_tiers(grid, speaker)),
    }


def overlapped(starts: Floats, ends: Floats, others: Iterable[IntervalTier]) -> Bools:
    """Which intervals share time with speech on one of the `others`."""
    shared = np.zeros(len(starts), bool)
    for tier in others:
        shared |= overlapping(speech_in(tier), starts + _TOUCHING, ends - _TOUCHING)
    return shared


def speech_in(tier: IntervalTier) -> Floats:
    """The labelled intervals, less the pauses that aligners label, joined into rows of start and end."""
    order = np.flatnonzero([plain(label).lower() not in PAUSES for label in tier.labels])
    order = order[np.argsort(tier.starts[order], kind="stable")]
    return joined(tier.starts[order], tier.ends[order])


def _labels_at(tier: IntervalTier | None, times: Floats) -> Any:
    if tier is None:
        return np.full(len(times), "", object)
    order = np.lexsort([tier.ends, tier.starts])
    found = np.append(order, -1)[np.searchsorted(tier.starts[order], times, "right") - 1]
    found[times >= np.append(tier.ends, -np.inf)[found]] = -1
    return np.array([*tier.labels, ""], object)[found]
