"""The tiers and labels that a run asks for, against those that its TextGrids have."""

import re
import unicodedata
import warnings
from collections.abc import Iterable
from contextlib import suppress

from ...labels.alphabets import vowels_among
from ...labels.matching import absent, not_found, plain
from ...labels.speakers import speaker_and_kind, tiers_of_kind
from ...support.errors import TvarError, warn
from ...textgrid.grid import TextGrid
from ...textgrid.tiers import IntervalTier
from .settings import Settings

_WAYS = ("labels", "vowels", "match")  # of choosing labels
_MOST_LISTED = 150  # labels in a message


def chosen_tiers(grid: TextGrid, settings: Settings) -> dict[str, int]:
    """The number of each tier to analyse, by the name that its rows and marks get.

    A name that no tier has may be a kind, such as "phones", and then stands for each speaker's tier of
    that kind. Of several tiers, a recording may lack some, as when not every speaker is in it.
    """
    numbers: list[int] = []
    errors = []
    for key in settings.options["tier"]:
        try:
            numbers.append(grid.tiers.index(grid.tier(key)) + 1)
        except TvarError as error:
            is_kind = isinstance(key, str) and not speaker_and_kind(key)[0] and not _has_tier(grid, key)
            if is_kind and (alike := tiers_of_kind(grid, key)):
                numbers += alike
            else:
                errors.append(error)
    if not numbers and "vowels" in settings.options:
        raise TvarError(f"{errors[0]} Name the tier of phones with --tier.")
    if not numbers:
        raise errors[0]
    for problem in errors:
        warn(f"{problem} The other tiers are analysed.")
    names = {number: grid.tier(number).name for number in numbers}
    shared = {name for name in names.values() if list(names.values()).count(name) > 1}
    return {f"{name} {number}" if name in shared else name: number for number, name in names.items()}


def _has_tier(grid: TextGrid, name: str) -> bool:
    return any(tier.name == name for tier in grid.tiers)


def labels_in(grid: TextGrid, tier: int, settings: Settings) -> list[str] | None:
    """Those asked for that this tier has, or None for all. Lacking some is no fault of one recording."""
    if not set(_WAYS) & set(settings.options):
        return None
    found = set(map(plain, grid.tier(tier).labels))
    named = {plain(label) for label in settings.options.get("labels", ())}
    return sorted(found & named | _fitting(found, settings))


def _fitting(labels: set[str], settings: Settings) -> set[str]:
    """Those that pass both --vowels and --match, if either is given."""
    options = settings.options
    if "vowels" in options:
        labels = vowels_among(labels)
    if "match" in options:
        pattern = re.compile(unicodedata.normalize("NFC", options["match"]))
        return {label for label in labels if label and pattern.fullmatch(label)}
    return labels if "vowels" in options else set()


def check_choices(grids: Iterable[TextGrid], settings: Settings, place: str) -> list[str]:
    """Lines on the labels that --vowels and --match take and leave.

    What is asked for but is in no TextGrid draws a warning, or an error if nothing is left to analyse.
    """
    options = settings.options
    if not {*_WAYS, "tier_channels"} & set(options):
        return []
    found: set[str] = set()
    taken: set[str] = set()
    names: dict[str, str] = {}  # of the speaker, by that of the tier
    for grid in grids:
        with suppress(TvarError), warnings.catch_warnings(action="ignore"):  # Its own analysis will tell.
            for number in chosen_tiers(grid, settings).values():
                if isinstance(tier := grid.tier(number), IntervalTier):
                    found.update(map(plain, tier.labels))
                    taken.update(labels_in(grid, number, settings) or ())
                    names[plain(tier.name)] = speaker_and_kind(tier.name)[0] or plain(tier.name)
    if not found:
        return []
    place = f"tier {' or '.join(map(repr, options['tier']))} of {place}"
    if unknown := sorted(set(tied_channels(settings)) - {*names, *names.values()}):
        raise TvarError(
            f"--tier-channel names {unknown[0]!r}, but {place} has only {_listed(set(names.values()))}."
        )
    missing = not_found(absent(options.get("labels", ()), found), found, place)
    demands = {"vowels": "is a vowel", "match": f"matches {options.get('match')!r}"}
    asked = [demand for name, demand in demands.items() if name in options]
    if asked and not _fitting(taken, settings):
        missing = f"{missing} No label of {place} {' and '.join(asked)}. It has {_listed(found)}.".strip()
    if missing and not taken:
        raise TvarError(missing)
    if missing:
        warn(missing)
    return [f"Labels taken: {_listed(taken)}", f"Labels left: {_listed(found - taken)}"] if asked else []


def tied_channels(settings: Settings) -> dict[str, int]:
    """The channel by the name of a tier or of its speaker."""
    channels: dict[str, int] = {}
    for name, _, channel in (
        plain(pair).rpartition("=") for pair in settings.options.get("tier_channels", ())
    ):
        if channels.setdefault(name, int(channel)) != int(channel):
            raise TvarError(f"{name!r} is tied to channels {channels[name]} and {channel}. Give it one.")
    return channels


def _listed(labels: set[str]) -> str:
    shown = [
        label if label.isprintable() and " " not in label else repr(label) for label in sorted(labels - {""})
    ]
    more = f" and {len(shown) - _MOST_LISTED} more" if len(shown) > _MOST_LISTED else ""
    return (" ".join(f"{label:.40}" for label in shown[:_MOST_LISTED]) or "none") + more
