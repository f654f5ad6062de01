"""What the names of tiers say, as aligners write them.

The Montreal Forced Aligner names a speaker's tiers "anna - phones" and "anna - words", and FAVE
"Anna - phone" and "Anna - word". With one speaker they may be just "phones" and "words".
"""

import re
from unicodedata import normalize

from ..textgrid.grid import TextGrid
from ..textgrid.tiers import IntervalTier

UNITS = frozenset({"phone", "segment", "vowel", "syllable", "word", "phrase", "utterance"})
_NAME = re.compile(r"(?:(.*\S)\s+-\s+)?(.*?)s?", re.DOTALL | re.IGNORECASE)


def speaker_and_kind(name: str) -> tuple[str, str]:
    """Such as ("Anna", "phone") for "Anna - Phones". The speaker is empty where the name has none."""
    match = _NAME.fullmatch(normalize("NFC", name).strip())
    assert match
    kind = match[2].casefold()
    return match[1] or "", "phone" if kind == "phoneme" else kind


def tiers_of_kind(grid: TextGrid, kind: str) -> dict[int, IntervalTier]:
    """Every speaker's interval tiers of a kind such as "phones", by their numbers from 1."""
    return {
        number: tier
        for number, tier in enumerate(grid.tiers, 1)
        if isinstance(tier, IntervalTier) and speaker_and_kind(tier.name)[1] == speaker_and_kind(kind)[1]
    }


def word_tier(grid: TextGrid, speaker: str) -> IntervalTier | None:
    """The tier with this speaker's words, if there is one."""
    tiers = tiers_of_kind(grid, "words").values()
    return next((tier for tier in tiers if speaker_and_kind(tier.name)[0] == speaker), None)


def other_speakers_tiers(grid: TextGrid, speaker: str) -> list[IntervalTier]:
    """The phone and word tiers of the speakers besides this one; none if it has no name."""
    tiers = [*tiers_of_kind(grid, "phones").values(), *tiers_of_kind(grid, "words").values()]
    return [tier for tier in tiers if speaker and speaker_and_kind(tier.name)[0] not in ("", speaker)]
