"""A recording's conditions in plain words: what they mean for each measure, and what would help."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...support.wording import counted
from .conditions import Conditions

_QUIET, _LOUD = 35, 20  # dB of speech over the background
_NO_ECHO, _STRONG_ECHO = 20, 11  # dB of the direct sound over the room's
_ALL_VOICES, _ADULTS, _ONLY_F2 = 6500, 4900, 3600  # Hz that the band must reach


class Remark(NamedTuple):
    """On one of the conditions. One that harms no measure has no advice."""

    name: str
    detail: str = ""
    effect: str = ""
    advice: str = ""

    def __str__(self) -> str:
        return f"{self.name} ({self.detail})" if self.detail else self.name

    @property
    def explanation(self) -> str:
        """The effect and the advice, in two sentences."""
        return f"{self.name.capitalize()}: {self.effect}. Next time, {self.advice}."


def remarks_on(conditions: Conditions) -> list[Remark]:
    """On the background, the echo, the band and clipping."""
    return [
        _on_noise(conditions.speech_over_noise),
        _on_echo(conditions.direct_over_echo),
        *_on_band(conditions.band_low, conditions.band_high),
        _on_clipping(conditions.clipped_percent),
    ]


def in_a_line(conditions: Conditions) -> str:
    """All remarks, without their explanations."""
    return ", ".join(map(str, remarks_on(conditions)))


def explanations(conditions: Conditions) -> list[str]:
    """Of what harms a measure."""
    return [remark.explanation for remark in remarks_on(conditions) if remark.advice]


def worst_of(channels: Sequence[Conditions]) -> Conditions:
    """Of a recording whose speakers have channels of their own."""
    noises, echoes, lows, highs, clipped = (
        [x for x in each if x is not None] for each in zip(*channels, strict=True)
    )
    return Conditions(
        min(noises, default=None), min(echoes, default=None), max(lows), min(highs), max(clipped)
    )


def corpus_lines(recordings: Iterable[Conditions]) -> list[str]:
    """How many recordings have each fault, and then each fault's explanation."""
    remarks = [remarks_on(each) for each in recordings]
    faults = Counter(remark._replace(detail="") for each in remarks for remark in each if remark.advice)
    if not faults:
        return ["Conditions: no recording has noise, echo, a narrow band or clipping."] if remarks else []
    counts = ", ".join(f"{remark.name} in {count}" for remark, count in faults.most_common())
    head = f"Conditions of {counted(len(remarks), 'recording')}: {counts}. recordings.tsv says which."
    return [head, *(f"  {remark.explanation}" for remark, _ in faults.most_common())]


def _on_noise(decibels: float | None) -> Remark:
    if decibels is None:
        return Remark("background unknown", "no pause to hear it in")
    detail, advice = (
        f"{decibels:g} dB under the speech",
        "shut windows, switch off fans, and move the microphone closer",
    )
    if decibels >= _QUIET:
        return Remark("quiet background", detail)
    if decibels >= _LOUD:
        effect = "F3 can drown where it is weak, and HNR and CPP come out low; F1, F2 and closures hold"
        return Remark("some noise", detail, effect, advice)
    effect = "F2 and F3 can drown, small movements are missed, and voice quality mostly measures the noise"
    return Remark("loud noise", detail, effect, advice)


def _on_echo(decibels: float | None) -> Remark:
    if decibels is None:
        return Remark("echo unknown", "too little speech")
    if decibels >= _NO_ECHO:
        return Remark("little or no echo")
    detail = f"about {decibels:g} dB under the direct sound"
    if decibels >= _STRONG_ECHO:
        effect = (
            "formants are less exact than in a studio and small movements are missed, which bands and "
            "p-values allow for; closures hold; compare voice quality only within one set-up"
        )
        return Remark(
            "some echo", detail, effect, "use a headset microphone, or a room with soft furnishings"
        )
    effect = (
        "formant errors double and half of 1-Bark glides are missed, which bands and p-values allow for; "
        "closures are loosely timed; voice quality is not to be trusted"
    )
    return Remark(
        "strong echo", detail, effect, "keep the microphone within 20 cm of the mouth, off the table"
    )


def _on_band(low: float, high: float) -> list[Remark]:
    remarks, advice = [], "record uncompressed, at 16 kHz or more"
    if low:
        effect = "H1-H2 and NAQ can be far off, and the F1 of close vowels too high"
        remarks.append(
            Remark("a low cut", f"little under {low:g} Hz", effect, "switch off the low-cut filter")
        )
    detail = f"up to {high:g} Hz"
    if high < _ONLY_F2:
        remarks.append(Remark("a telephone band", detail, "F3 can be lost, and F4 is", advice))
    elif high < _ADULTS:
        remarks.append(Remark("a narrow band", detail, "F4 is lost, and a child's F3 can be", advice))
    elif high < _ALL_VOICES:
        remarks.append(Remark("band wide enough for adults", detail))
    return remarks or [Remark("full band")]


def _on_clipping(percent: float) -> Remark:
    if not percent:
        return Remark("no clipping")
    effect = "in the loudest vowels, formants, closures and voice quality can be wrong"
    return Remark("clipping", f"{percent:g} % of the samples", effect, "turn the recording level down")
