"""Which labels a user means, and what to say of one that is not there."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from difflib import SequenceMatcher
from typing import Any, TypeAlias

from ..support.errors import warn

Labels: TypeAlias = str | Iterable[str] | re.Pattern[str] | None

_FULL_WIDTH = {0xFF01 + k: 0x21 + k for k in range(94)}  # ASCII, as East Asian keyboards may type it
_NEAREST = 5  # labels that a message offers


def plain(label: Any) -> str:
    """Without stray spaces, and with accents composed, since keyboards differ in that."""
    return unicodedata.normalize("NFC", str(label)).strip()


def matching(labels: Sequence[str], wanted: Labels, place: str) -> list[bool]:
    """Which `labels` are wanted. Warns of what is wanted but is nowhere in that `place`."""
    texts = [plain(label) for label in labels]
    if wanted is None:
        return [bool(text) for text in texts]
    if isinstance(wanted, re.Pattern):
        matches = [wanted.fullmatch(text) is not None for text in texts]
        missing = [] if any(matches) else [wanted.pattern]
    else:
        several = isinstance(wanted, Iterable) and not isinstance(wanted, str)
        asked = dict.fromkeys(plain(label) for label in (wanted if several else [wanted]))
        matches, missing = [text in asked for text in texts], absent(asked, set(texts))
    if missing:
        warn(not_found(missing, set(texts), place))
    return matches


def absent(wanted: Iterable[str], found: Collection[str]) -> list[str]:
    """The labels that are `wanted` but not among those `found`, which are plain."""
    return [label for label in wanted if plain(label) not in found]


def not_found(missing: Iterable[str], found: Collection[str], place: str) -> str:
    """A sentence for each missing label, with the nearest that were found."""
    return " ".join(
        f"No interval of {place} is labelled {label!r}; {_nearest(label, set(found) - {''})}."
        for label in missing
    )


def _nearest(label: str, found: Collection[str]) -> str:
    def folded(text: str) -> str:
        return unicodedata.normalize("NFD", text).casefold()

    ranked = sorted(
        found, key=lambda other: (-SequenceMatcher(None, folded(label), folded(other)).ratio(), other)
    )
    return (
        f"the nearest labels are {', '.join(f'{other!r:.40}' for other in ranked[:_NEAREST])}"
        if found
        else "it has no labels"
    )


def spelt_alike(names: Iterable[str], *, in_any_case: bool = True) -> list[str]:
    """Such as "'Anna' and 'anna.'", for each set of names that may be slips for one."""
    spellings = defaultdict(list)
    for name in sorted(set(names)):
        usual = name.translate(_FULL_WIDTH).rstrip(".")
        spellings[re.sub(r"[\s_-]", "", usual.casefold()) if in_any_case else usual].append(repr(name))
    return [" and ".join(each) for each in spellings.values() if len(each) > 1]
