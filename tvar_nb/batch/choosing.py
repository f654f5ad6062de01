"""The tiers and labels that a run asks for, against those that its TextGrids have."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from ..analysis.labels import absent, not_found, plain
from ..support.errors import TvarError, warn
from ..textgrid.grid import TextGrid, read_textgrid
from ..textgrid.tiers import IntervalTier
from .settings import Settings


def chosen_tiers(grid: TextGrid, settings: Settings) -> dict[str, int]:
    """The number of each tier to analyse, by the name that its rows and marks get.

    Of several tiers, a recording may lack some, as when not every speaker is in it.
    """
    numbers, errors = [], []
    for key in settings.options["tier"]:
        try:
            numbers.append(grid.tiers.index(grid.tier(key)) + 1)
        except TvarError as error:
            errors.append(error)
    if not numbers:
        raise errors[0]
    for problem in errors:
        warn(f"{problem} The other tiers are analysed.")
    names = {number: grid.tier(number).name for number in numbers}
    shared = {name for name in names.values() if list(names.values()).count(name) > 1}
    return {f"{name} {number}" if name in shared else name: number for number, name in names.items()}


def labels_in(grid: TextGrid, tier: int, settings: Settings) -> list[str] | None:
    """Those of the labels asked for that this tier has. Lacking some is no fault of one recording."""
    if (wanted := settings.options.get("labels")) is None:
        return None
    missing = absent(wanted, set(map(plain, grid.tier(tier).labels)))
    return [label for label in wanted if label not in missing]


def check_labels(grids: Iterable[TextGrid], settings: Settings, place: str) -> None:
    """Name the labels that no TextGrid has: in a warning, or in an error if that is all of them."""
    wanted = settings.options.get("labels", ())
    found: set[str] = set()
    for grid in grids if wanted else ():
        with suppress(TvarError), warnings.catch_warnings(action="ignore"):  # Its own analysis will tell.
            found.update(
                plain(label)
                for tier in chosen_tiers(grid, settings).values()
                if isinstance(grid.tier(tier), IntervalTier)
                for label in grid.tier(tier).labels
            )
        if not absent(wanted, found):
            return
    if found:
        place = f"tier {' or '.join(map(repr, settings.options['tier']))} of {place}"
        missing = absent(wanted, found)
        if len(missing) == len(wanted):
            raise TvarError(not_found(missing, found, place))
        warn(not_found(missing, found, place))


def readable(paths: Iterable[Path | None], settings: Settings) -> Iterator[TextGrid]:
    """The TextGrids that can be read, one at a time."""
    for path in filter(None, paths):
        try:
            with warnings.catch_warnings(action="ignore"):
                grid = read_textgrid(path, encoding=settings.options.get("encoding"))
        except TvarError:
            continue
        yield grid
