"""What a TextGrid says around an interval: its speaker, word and neighbours, and who else speaks."""

from typing import Any

import numpy as np

from ..support.arrays import Floats, Ints
from ..support.spans import overlapping, union
from ..textgrid.tiers import ROUNDING, IntervalTier
from .roles import Role, Roles

_TOUCHING = 0.001  # seconds by which two speakers' intervals may overlap without counting


def surroundings(roles: Roles, role: Role, chosen: Ints) -> dict[str, Any]:
    """Columns for the `chosen` intervals of one tier. What the TextGrid does not say is empty."""
    tier, words = role.tier, roles.words_of(role)
    starts, ends = tier.starts[chosen], tier.ends[chosen]
    others = union(*(each.content.speech for each in roles.others(role)))
    return {
        "speaker": np.full(len(chosen), role.speaker, object),
        "word": _labels_at(words.tier if words else None, (starts + ends) / 2),
        "previous": _labels_at(tier, starts - 2 * ROUNDING),
        "next": _labels_at(tier, ends + 2 * ROUNDING),
        "overlap": overlapping(others, starts + _TOUCHING, ends - _TOUCHING),
    }


def _labels_at(tier: IntervalTier | None, times: Floats) -> Any:
    if tier is None:
        return np.full(len(times), "", object)
    order = np.lexsort([tier.ends, tier.starts])
    found = np.append(order, -1)[np.searchsorted(tier.starts[order], times, "right") - 1]
    found[times >= np.append(tier.ends, -np.inf)[found]] = -1
    return np.array([*tier.labels, ""], object)[found]
