"""The tiers in which detectors put their marks, and how they are named for each speaker."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # The catalogue imports this module, and must not load numpy.
    from ..textgrid.tiers import Tier


def speakers_name(name: str, speaker_tier: str) -> str:
    """Such as "glottal closures (ben - phones)"; with no `speaker_tier`, the plain name."""
    return f"{name} ({speaker_tier})" if speaker_tier else name


def plain_name(name: str) -> str:
    """Without the brackets that `speakers_name` adds."""
    return name.partition(" (")[0]


@dataclass(frozen=True)
class DetectorTiers:
    """The tiers of one detector for one speaker. A mark of a later tier belongs to one in the first."""

    analysis: str
    """As ``--find`` names it."""
    plain_names: tuple[str, ...]
    are_points: bool = True
    plain_derived: dict[str, set[str]] = field(default_factory=dict, compare=False)
    """Tiers that are made from the marks, with the labels that each can have. They are never read."""
    reach: float = 0.0
    """Seconds around a corrected mark within which the detector may not put one either."""
    speaker_tier: str = ""
    """What their names have in brackets."""

    @property
    def names(self) -> tuple[str, ...]:
        """As they stand in a TextGrid."""
        return tuple(speakers_name(name, self.speaker_tier) for name in self.plain_names)

    @property
    def name(self) -> str:
        """That of the first tier."""
        return self.names[0]

    @property
    def derived(self) -> dict[str, set[str]]:
        """`plain_derived`, under the names in a TextGrid."""
        return {speakers_name(name, self.speaker_tier): labels for name, labels in self.plain_derived.items()}

    @property
    def all_names(self) -> tuple[str, ...]:
        """Those of the derived tiers too."""
        return (*self.names, *self.derived)

    def of(self, speaker_tier: str) -> DetectorTiers:
        """The same detector's tiers for another speaker."""
        return replace(self, speaker_tier=speaker_tier)

    def among(self, tiers: Iterable[Tier]) -> list[Tier]:
        """Its tiers; none unless each is there just once, and of the right kind."""
        names = self.names
        found = sorted(
            (tier for tier in tiers if tier.name in names), key=lambda tier: names.index(tier.name)
        )
        are_right = all((tier.praat_class == "TextTier") == self.are_points for tier in found)
        return found if are_right and tuple(tier.name for tier in found) == names else []


_REGISTERED: list[DetectorTiers] = []


def register(detectors: Iterable[DetectorTiers]) -> None:
    """The catalogue calls this when the package is imported."""
    _REGISTERED[:] = detectors


def all_detectors() -> tuple[DetectorTiers, ...]:
    """Under their plain names, in the catalogue's order."""
    return tuple(_REGISTERED)


def detectors_in(tiers: Iterable[Tier]) -> list[DetectorTiers]:
    """Those whose tiers are all there."""
    tiers, by_first_tier = list(tiers), {detector.plain_names[0]: detector for detector in _REGISTERED}
    parts = (tier.name.partition(" (") for tier in tiers)
    named = (
        by_first_tier[plain].of(suffix[:-1])
        for plain, bracket, suffix in parts
        if plain in by_first_tier and (not bracket or (len(suffix) > 1 and suffix.endswith(")")))
    )
    return [detector for detector in named if detector.among(tiers)]


def detectors_names(tiers: Iterable[Tier]) -> set[str]:
    """The names of the tiers that are not the user's."""
    return {name for detector in detectors_in(tiers) for name in detector.all_names}
