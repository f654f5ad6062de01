"""Handing tiers to Praat, which can hold less than a file can."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..support.errors import warn
from ..support.files import scratch_folder
from .tiers import IntervalTier, Tier, tier_from_items


def read_object(pieces: Iterable[bytes]) -> Any:
    """The object that Praat makes of a file with this content."""
    import parselmouth

    with scratch_folder() as folder:
        with (folder / "object").open("wb") as file:
            file.writelines(pieces)
        return parselmouth.read(str(folder / "object"))


def as_praat_holds(tier: Tier) -> Tier:
    """Praat keeps one item for each start time. An interval of no length should not oust a real one."""
    times = np.column_stack(tier.columns)
    order = np.lexsort((-times[:, -1], times[:, 0]))
    kept = order[np.unique(times[order, 0], return_index=True)[1]]
    if len(kept) < len(times):
        items = (
            "interval(s) that start with another" if isinstance(tier, IntervalTier) else "repeated point(s)"
        )
        warn(
            f"Praat cannot hold {len(times) - len(kept)} {items} in tier {tier.name!r}; its copy lacks them."
        )
    labels = (tier.labels[k] for k in kept.tolist())
    return tier_from_items(tier.praat_class, tier.name, tier.xmin, tier.xmax, labels, times[kept])
