"""Choosing the vowels of a tier."""

from typing import Any

from ...labels.alphabets import vowels_among
from ...labels.matching import plain
from ..docstrings import shared_parameters
from ..inputs.opening import as_textgrid


@shared_parameters
def vowel_labels(textgrid: Any, tier: str | int) -> list[str]:
    """The labels of a tier that are vowels, to give to any analysis as `labels`.

    It knows IPA, with length marks, diacritics, tones and diphthongs; ARPAbet, with stress digits and in
    either case; and SAMPA. Syllabic consonants, and diphthongs that begin with j or w, are left.

    Parameters
    ----------
    $tier

    Returns
    -------
    list of str
        Each label once, in alphabetical order.

    Examples
    --------
    >>> grid = tv.TextGrid.empty(0, 3).with_intervals("phones", [0, 1, 2], [1, 2, 3], ["Y", "EH1", "S"])
    >>> tv.vowel_labels(grid, "phones")
    ['EH1']
    """
    return sorted(vowels_among(map(plain, as_textgrid(textgrid).tier(tier).labels)))
