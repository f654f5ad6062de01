"""The vowels of IPA, ARPAbet and SAMPA: telling them from other labels, and writing them in IPA."""

import re
import unicodedata
from collections.abc import Iterable

_ARPABET_VOWELS = {
    "AA": "ɑ", "AE": "æ", "AH": "ʌ", "AO": "ɔ", "AW": "aʊ", "AX": "ə", "AX-H": "ə̥", "AXR": "ɚ", "AY": "aɪ",
    "EH": "ɛ", "ER": "ɝ", "EY": "eɪ", "IH": "ɪ", "IX": "ɨ", "IY": "i", "OW": "oʊ", "OY": "ɔɪ", "UH": "ʊ",
    "UW": "u", "UX": "ʉ",
}  # fmt: skip
_UNSTRESSED = {"AH": "ə", "ER": "ɚ"}
_ARPABET = re.compile(
    f"({'|'.join(_ARPABET_VOWELS)})([012]?)(?:_[BIES])?"
)  # Kaldi adds the place in the word
_ALSO_DIPHTHONGS = frozenset({"aa", "ae", "ao", "aw", "ay", "ey", "ow", "oy"})  # in IPA
_ARPABET_CONSONANTS = frozenset({"Y", "V", "M", "Q", "EM"})  # those that are vowels in another alphabet

_SAMPA = dict(zip("AEIOQUVYM{}@&1236789", "ɑɛɪɔɒʊʌʏɯæʉəɶɨøɜɐɤɵœ", strict=True))
_SAMPA_SIGNS = {"@\\": "ɘ", "3\\": "ɞ", "I\\": "ᵻ", "U\\": "ᵿ", ":\\": "ˑ", ":": "ː", "~": "\u0303", "`": "˞"}
_IPA = "aeiouyæøœɐɑɒɔɘəɚɛɜɝɞɤɨɪɯɵɶʉʊʌʏᵻᵿɩɷɿʅ" + "εαǝәı"  # and letters that are typed for them
_SIGNS = re.compile(r"""_.|[:~`"'%^.\\]""")  # length, stress and SAMPA's diacritics
_LETTER = f"[{_IPA}{re.escape(''.join(_SAMPA))}]"
_VOWEL = re.compile(rf"(?!\d[^\D6]|\d{{3}}){_LETTER}{{1,3}}[jwɹ]?\d{{0,3}}")  # a glide or a tone may follow
_NON_SYLLABIC = re.compile(".(\u032f|\u0311|_\\^)")


def vowels_among(labels: Iterable[str]) -> set[str]:
    """The `labels` that are vowels. They are judged together, since Y or V is a vowel only in SAMPA."""
    labels = set(labels)
    vowels = {label for label in labels if _ARPABET.fullmatch(label.upper()) or _is_phonetic_vowel(label)}
    return {label for label in vowels if not _is_arpabet_consonant(label)} if _is_arpabet(labels) else vowels


def in_ipa(labels: Iterable[str]) -> dict[str, str]:
    """Each label in IPA if it is a vowel, and else as it is. ARPAbet's stress is kept only as a schwa."""
    labels = set(labels)
    vowels, is_arpabet = vowels_among(labels), _is_arpabet(labels)

    def spelt(label: str) -> str:
        if (match := _ARPABET.fullmatch(label.upper())) and (is_arpabet or _is_only_arpabet(label)):
            return (match[2] == "0" and _UNSTRESSED.get(match[1])) or _ARPABET_VOWELS[match[1]]
        if label not in vowels or not label.isascii() or "_" in label:
            return label
        for sign, ipa in _SAMPA_SIGNS.items():
            label = label.replace(sign, ipa)
        # After the first letter, only 6 is a vowel among the digits. The others are tones.
        return "".join(
            letter if k and letter in "123789" else _SAMPA.get(letter, letter)
            for k, letter in enumerate(label)
        )

    return {label: spelt(label) for label in labels}


def _is_phonetic_vowel(label: str) -> bool:
    label = unicodedata.normalize("NFD", label)
    bare = (c for c in _SIGNS.sub("", label) if unicodedata.category(c) not in ("Mn", "Lm", "Sk", "No"))
    return bool(_VOWEL.fullmatch("".join(bare))) and not _NON_SYLLABIC.fullmatch(label)


def _is_only_arpabet(label: str) -> bool:
    is_shared = label.rstrip("012") in _ALSO_DIPHTHONGS or label == "OY"  # the last with German SAMPA
    return bool(_ARPABET.fullmatch(label.upper())) and not is_shared


def _is_arpabet_consonant(label: str) -> bool:
    return label.upper().partition("_")[0] in _ARPABET_CONSONANTS


def _is_arpabet(labels: set[str]) -> bool:
    """By the vowels that only one side has; with none of those, by whether all labels are in capitals."""
    own = sum(map(_is_only_arpabet, labels))
    others = sum(
        _is_phonetic_vowel(label) and not (_is_arpabet_consonant(label) or _ARPABET.fullmatch(label.upper()))
        for label in labels
    )
    if own or others:
        return own > others
    return all(label.isupper() for label in labels - {"", "sp", "sil", "spn"})
