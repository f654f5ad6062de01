"""A token's name: its recording, its tier and a time within it, such as "anna/list.wav:phones:0.152"."""

import numpy as np

from ..support.arrays import Floats
from ..textgrid.tiers import IntervalTier, intervals_at


def token_name(file: str, tier: str, time: float) -> str:
    """With the time to the millisecond."""
    return f"{file}:{tier}:{time:.3f}"


def token_names(file: str, tier_name: str, tier: IntervalTier, original: IntervalTier | None) -> list[str]:
    """One for each interval. `original` is the tier as it was before any correction."""
    names: dict[str, None] = {}
    for time in _naming_times(tier, original).tolist():
        name = token_name(file, tier_name, time)
        while name in names:  # Only intervals of under a millisecond can share a time.
            name += "+"
        names[name] = None
    return list(names)


def _naming_times(tier: IntervalTier, original: IntervalTier | None) -> Floats:
    """Each interval's middle. If a boundary was moved, the middle that it had, as long as that lies in it."""
    middles = (tier.starts + tier.ends) / 2
    if original is None or original is tier:
        return middles
    earlier = ((original.starts + original.ends) / 2)[[bool(label.strip()) for label in original.labels]]
    holders = intervals_at(tier, earlier)
    earlier, holders = earlier[holders >= 0], holders[holders >= 0]
    nearest_first = np.argsort(abs(earlier - middles[holders]), kind="stable")
    holders, nearest = np.unique(holders[nearest_first], return_index=True)
    middles[holders] = earlier[nearest_first][nearest]
    return middles
