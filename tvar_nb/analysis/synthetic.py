"""Synthetic speech as a Praat Sound with a TextGrid."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..speech.utterance import Utterance, speak
from ..textgrid.grid import TextGrid


@dataclass(frozen=True, eq=False, repr=False)
class Synthetic(Utterance):
    """An utterance and its truth, ready for the analyses. Sample 0 lies at time 0."""

    _stereo: bool

    @property
    def sound(self) -> Any:
        """A parselmouth Sound."""
        import parselmouth

        channels = np.stack([self.samples, self.egg] if self._stereo else [self.samples])
        rate = self.sampling_frequency
        sound = parselmouth.Sound(channels, rate, start_time=-0.5 / rate)
        sound.name = "synthetic"
        return sound

    @property
    def textgrid(self) -> TextGrid:
        """A TextGrid with the tier "phones", in which pauses have no label."""
        labels = [label.strip("_") for label in self.labels]
        return TextGrid.empty(0, self.edges[-1]).with_intervals(
            "phones", self.edges[:-1], self.edges[1:], labels
        )


def synthesize(
    phones: str = "a ai",
    *,
    whispered: bool = False,
    pitch: float | tuple[float, float] = 110.0,
    open_quotient: float = 0.6,
    jitter: float = 0.005,
    duration: float = 0.3,
    formant_scale: float = 1.0,
    snr: float = 60.0,
    egg: bool = False,
    sampling_frequency: float = 16000.0,
    seed: int = 0,
) -> Synthetic:
    """Make speech whose formants, closures and openings are known.

    Parameters
    ----------
    phones : separated by spaces: the vowels a e i o u ə, diphthongs such as ai, the plosive t, the pause _.
    whispered : excite the vowels with noise instead of glottal pulses.
    pitch : in Hz; or the pitch at the start and at the end.
    open_quotient, jitter : the open share of each cycle, and the relative spread of the periods.
    duration : of each phone, in seconds.
    formant_scale : 1 for a man, about 1.17 for a woman and 1.35 for a child.
    snr : the speech's level above white background noise, in dB.
    egg : give `.sound` a simulated electroglottogram as its second channel.

    Returns
    -------
    `.sound` and `.textgrid`; `.samples`, `.sampling_frequency`, `.flow` and `.egg`; `.formants` and
    `.bandwidths` (samples × 5); `.closures` and `.openings`; `.labels` and their `.edges`.

    Examples
    --------
    >>> tv.synthesize("a i t", pitch=100, jitter=0)
    <Utterance /a i t/: 0.90 s, 59 closures>
    """
    utterance = speak(
        phones,
        whispered=whispered,
        pitch=pitch,
        open_quotient=open_quotient,
        jitter=jitter,
        duration=duration,
        formant_scale=formant_scale,
        snr=snr,
        sampling_frequency=sampling_frequency,
        seed=seed,
    )
    return Synthetic(**vars(utterance), _stereo=bool(egg))
