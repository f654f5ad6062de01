"""What a TextGrid says around a token: its neighbours, its word and stress, and the user's other tiers."""

import re
from typing import Any

import numpy as np

from ..support.arrays import Floats, Ints
from ..textgrid.grid import TextGrid
from ..textgrid.tiers import ROUNDING, IntervalTier, PointTier, intervals_at, labels_at
from .alphabets import stresses
from .decision_tiers import is_decision_tier
from .detector_tiers import detectors_names
from .matching import plain
from .roles import Role, Roles
from .tier_names import PHONES, parse_name

_SAME_EDGE = 0.02  # seconds by which a word's boundary may miss that of its first or last phone
_POSITIONS = np.array(["internal", "final", "initial", "whole"], object)


def context_of(roles: Roles, role: Role, chosen: Ints) -> dict[str, Any]:
    """Columns for the `chosen` intervals of one tier. What the TextGrid does not say is empty."""
    tier, words = role.tier, roles.words_of(role)
    starts, ends = tier.starts[chosen], tier.ends[chosen]
    previous, following = _neighbours(tier, starts, ends)
    stress_of = stresses(role.content.labels)
    columns = dict.fromkeys(
        ["word", "position", "previous_word", "next_word"], np.full(len(chosen), "", object)
    )
    if words and len(words.tier):
        columns = _word_columns(words, tier, starts, ends)
    stress = np.array([stress_of.get(plain(tier.labels[index]), np.nan) for index in chosen], float)
    columns = {"word": columns.pop("word"), "previous": previous, "next": following, **columns}
    # With a column of nothing but NaN, `table.dropna()` would drop every row.
    return columns | {"stress": stress} if stress_of else columns


def _neighbours(tier: IntervalTier, starts: Floats, ends: Floats) -> tuple[Any, Any]:
    return labels_at(tier, starts - 2 * ROUNDING), labels_at(tier, ends + 2 * ROUNDING)


def _word_columns(words: Role, tier: IntervalTier, starts: Floats, ends: Floats) -> dict[str, Any]:
    middles = (starts + ends) / 2
    found, labels = intervals_at(words.tier, middles), labels_at(words.tier, middles)
    word_starts, word_ends = words.tier.starts[found], words.tier.ends[found]
    is_first = starts - word_starts <= _slack(tier, starts - 2 * ROUNDING)
    is_last = word_ends - ends <= _slack(tier, ends + 2 * ROUNDING)
    is_in_word = np.array([plain(label) not in words.content.pauses for label in labels], bool) & (found >= 0)
    previous, following = _neighbours(words.tier, word_starts, word_ends)
    return {
        "word": labels,
        "position": np.where(is_in_word, _POSITIONS[2 * is_first + is_last], ""),
        "previous_word": np.where(is_in_word, previous, ""),
        "next_word": np.where(is_in_word, following, ""),
    }


def _slack(tier: IntervalTier, times: Floats) -> Floats:
    """How far a word may reach into the intervals at these times without taking them in."""
    lengths = np.append(tier.ends - tier.starts, np.inf)[intervals_at(tier, times)]
    return np.minimum(lengths / 2, _SAME_EDGE)


def other_tiers(grid: TextGrid, roles: Roles, role: Role, chosen: Ints) -> list[tuple[str, Any]]:
    """A name and a column of labels for each further tier that describes the `chosen` intervals."""
    starts, ends = role.tier.starts[chosen], role.tier.ends[chosen]
    left_out = _tiers_left_out(roles, role)
    ours, own_names = detectors_names(grid.tiers), _names_of(roles, role.person)
    other_names = _names_of(roles, None) - own_names
    columns = []
    for number, tier in enumerate(grid.tiers, 1):
        whose = parse_name(tier.name).speaker
        if (
            number in left_out
            or tier.name in ours
            or is_decision_tier(tier.name)
            or whose.casefold() in other_names
        ):
            continue
        name = _without(whose, plain(tier.name)) if whose.casefold() in own_names else plain(tier.name)
        labels = (
            _points_within(tier, starts, ends)
            if isinstance(tier, PointTier)
            else labels_at(tier, (starts + ends) / 2)
        )
        columns.append((name or f"tier_{number}", labels))
    return columns


def _tiers_left_out(roles: Roles, role: Role) -> set[int]:
    """The numbers of the tokens' own tier, that of their words, other people's, and those of finer units."""
    words = roles.words_of(role)
    left_out = [role, *roles.others(role), *([words] if words and not words.content.is_guessed else [])]
    for other in roles.by_number.values():
        is_anothers = other.person not in (0, role.person) and other.speaker != ""
        if is_anothers or (other.kind == PHONES != role.kind and not other.content.is_guessed):
            left_out.append(other)
    return {each.number for each in left_out}


def _names_of(roles: Roles, person: int | None) -> set[str]:
    """What the tiers call one person, or with None anybody."""
    named = (each for each in roles.by_number.values() if each.speaker and person in (None, each.person))
    return {name.casefold() for each in named for name in (each.speaker, each.parsed.speaker) if name}


def _without(speaker: str, tier_name: str) -> str:
    """Such as "style" for "anna - style", so that all speakers share the column."""
    return re.sub(re.escape(speaker), "", tier_name, count=1).strip(" -–_@.:/|()[]")


def _points_within(tier: PointTier, starts: Floats, ends: Floats) -> Any:
    """The labels of the points in each interval, with spaces between them."""
    order = np.argsort(tier.times, kind="stable")
    times, labels = tier.times[order], [tier.labels[index] for index in order]
    ranges = zip(np.searchsorted(times, starts), np.searchsorted(times, ends), strict=True)
    return np.array([" ".join(filter(None, labels[first:stop])) for first, stop in ranges], object)
