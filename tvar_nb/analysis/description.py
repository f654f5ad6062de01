"""What each analysis needs to describe a run for a paper: the settings as words, and the works to cite."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

PAPER = "Rudoy, Quatieri and Wolfe 2011"
BARK = "Traunmüller 1990"
LOBANOV = "Lobanov 1971"
BRAND, NEAREY, JOHNSON = "Brand, Hay, Clark, Watson and Sóskuthy 2021", "Nearey 1978", "Johnson 2020"
FALSE_DISCOVERIES = "Benjamini and Hochberg 1995"
NAQ = "Alku, Bäckström and Vilkman 2002"
PRAAT = "Boersma and Weenink 2021"
PARSELMOUTH = "Jadoul, Thompson and de Boer 2018"
REFERENCES = {
    NAQ: "Alku, P., Bäckström, T. and Vilkman, E. (2002). Normalized amplitude quotient for parametrization "
    "of the glottal flow. Journal of the Acoustical Society of America 112(2), 701–710.",
    FALSE_DISCOVERIES: "Benjamini, Y. and Hochberg, Y. (1995). Controlling the false discovery rate: a "
    "practical and powerful approach to multiple testing. Journal of the Royal Statistical Society B 57(1), "
    "289–300.",
    PRAAT: "Boersma, P. and Weenink, D. (2021). Praat: doing phonetics by computer [computer program].",
    PARSELMOUTH: "Jadoul, Y., Thompson, B. and de Boer, B. (2018). Introducing Parselmouth: a Python "
    "interface to Praat. Journal of Phonetics 71, 1–15.",
    BRAND: "Brand, J., Hay, J., Clark, L., Watson, K. and Sóskuthy, M. (2021). Systematic co-variation of "
    "monophthongs across speakers of New Zealand English. Journal of Phonetics 88, 101096.",
    JOHNSON: "Johnson, K. (2020). The ΔF method of vocal tract length normalization for vowels. Laboratory "
    "Phonology 11(1), 10.",
    NEAREY: "Nearey, T. M. (1978). Phonetic feature systems for vowels. Indiana University Linguistics Club.",
    LOBANOV: "Lobanov, B. M. (1971). Classification of Russian vowels spoken by different speakers. Journal "
    "of the Acoustical Society of America 49(2B), 606–608.",
    PAPER: "Rudoy, D., Quatieri, T. F. and Wolfe, P. J. (2011). Time-varying autoregressions in speech: "
    "detection theory and applications. IEEE Transactions on Audio, Speech, and Language Processing 19(4), "
    "977–989.",
    BARK: "Traunmüller, H. (1990). Analytical expressions for the tonotopic sensory scale. Journal of the "
    "Acoustical Society of America 88(1), 97–100.",
}
NORMALISATIONS = {  # besides Lobanov's own
    "lobanov_means": f"by the mean and standard deviation of the vowels' means ({BRAND})",
    "nearey": f"by the mean logarithm of F1 to F3 ({NEAREY})",
    "delta_f": f"by the mean spacing of F1 to F3 ({JOHNSON})",
    "bark": f"given in Bark ({BARK})",
}
ADJUSTED_PVALUES = (
    "Adjusted p-values control the false discovery rate within each recording and tier "
    f"({FALSE_DISCOVERIES})."
)


@dataclass(frozen=True)
class UsedSettings:
    """One analysis's settings in a run. ``used["ceiling"]`` is "5000", or "4800 to 5600" if it varied."""

    each: Sequence[Mapping[str, Any]]
    """With defaults and chosen values filled in, for each recording and speaker."""
    given: Mapping[str, Any]
    """The options that the user gave, those of the selection too."""

    def __getitem__(self, name: str) -> str:
        values = [settings[name] for settings in self.each]
        if isinstance(values[0], str):
            return " or ".join(dict.fromkeys(values))
        numbers = [
            number for value in values for number in (value if isinstance(value, list | tuple) else [value])
        ]
        return f"{min(numbers):g}" + (f" to {max(numbers):g}" if max(numbers) > min(numbers) else "")

    @property
    def has_tokens(self) -> bool:
        """Whether the intervals of a tier were measured."""
        return "tier" in self.given

    @property
    def pitch_range(self) -> str:
        """Such as "pitch range 50 to 500 Hz"."""
        return f"pitch range {self['pitch_floor']} to {self['pitch_ceiling']} Hz"

    @property
    def ceiling(self) -> str:
        """The formant ceiling, and who chose it."""
        how = "" if "ceiling" in self.given else ", chosen automatically"
        return f"formant ceiling {self['ceiling']} Hz{how}"


def in_a_row(words: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
