"""One TextGrid from the user's own and our copy of it, either of which may have changed since it was made."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from tvar_nb.support.errors import warn
from tvar_nb.textgrid.grid import TextGrid, with_tier_at
from tvar_nb.textgrid.tiers import Tier

from .draft_format import digest, with_rival


def origins_of(grid: TextGrid) -> dict[str, str]:
    """What is remembered of the user's TextGrid when a copy is saved: a digest of each tier."""
    return {key: digest([tier]) for key, (_, tier) in _keyed(grid).items()}


def merged(
    own: TextGrid, copy: TextGrid, origins: Mapping[str, str] | None, own_is_newer: bool
) -> tuple[TextGrid, bool]:
    """Each tier from the file in which it has changed, and whether a version in the copy is passed over.

    Without `origins`, as for a copy that ``annotate`` wrote, the newer file counts.
    """
    grid, owns, passes_over = own, _keyed(own), False
    for key, (_, tier) in _keyed(copy).items():
        index, rival = owns.get(key, (len(grid.tiers), None))
        ours, theirs, origin = digest([tier]), rival and digest([rival]), (origins or {}).get(key)
        if ours in (theirs, origin):
            continue
        if rival is None or theirs == origin:
            grid = with_tier_at(grid, index, tier)
        elif origins is not None:
            grid = with_rival(grid, tier, f"in both {Path(own.name).name} and {Path(copy.name).name}")
        else:
            newer, older = (Path(each.name).name for each in ((own, copy) if own_is_newer else (copy, own)))
            warn(
                f"Tier {tier.name!r} differs between {older} and {newer}. You see that of the second, "
                "which is newer."
            )
            grid, passes_over = (
                (grid, True) if own_is_newer else (with_tier_at(grid, index, tier), passes_over)
            )
    return grid, passes_over


def _keyed(grid: TextGrid) -> dict[str, tuple[int, Tier]]:
    """Each tier and its index, by its name and its number among those of that name."""
    seen, keyed = Counter[str](), {}
    for index, tier in enumerate(grid.tiers):
        seen[tier.name] += 1
        keyed[f"{seen[tier.name]} {tier.name}"] = index, tier
    return keyed
