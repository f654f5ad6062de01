"""Synthetic speech as a Praat Sound with a TextGrid."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...speech.utterance import Utterance, speak
from ...textgrid.grid import TextGrid
from ..docstrings import shared_parameters


@dataclass(frozen=True, eq=False, repr=False)
class Synthetic(Utterance):
    """An utterance and its truth, ready for the analyses as it is or as its `sound` and `textgrid`.

    Times are in seconds, and sample 0 lies at time 0.

    Attributes
    ----------
    samples : ndarray
        The speech, with a peak of 0.8.
    sampling_frequency : float
        In Hz.
    egg, flow : ndarray
        A simulated electroglottogram and the glottal flow, with a value for each sample.
    formants, bandwidths : ndarray
        Samples × 5, in Hz, with the glottis closed; NaN outside vowels.
    closures, openings : ndarray
        The times of the glottal instants. An opening lies between two closures.
    labels : tuple of str
        The phones.
    edges : ndarray
        The times between the phones, with both ends.
    """

    _stereo: bool

    @property
    def sound(self) -> Any:
        """The speech as a parselmouth Sound, with the EGG as second channel if that was asked for."""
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


@shared_parameters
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
    phones : str
        Separated by spaces: the vowels a e i o u ə, diphthongs such as ai, the plosive t and the pause _.
    whispered : bool
        Excite the vowels with noise instead of glottal pulses.
    pitch : float or (float, float)
        In Hz, from 20 to 1000; or the pitch at the start and at the end.
    open_quotient : float
        The open share of each cycle, from 0.1 to 0.95.
    jitter : float
        The relative spread of the periods, from 0 to 0.3.
    duration : float
        Of each phone, in seconds, from 0.04 to 600.
    formant_scale : float
        Multiplies the formants, from 0.7 to 1.7: 1 for a man, about 1.17 for a woman and 1.35 for a child.
    snr : float
        The speech's level above white background noise, in dB.
    egg : bool
        Give `.sound` a simulated electroglottogram as its second channel.
    sampling_frequency : float
        In Hz, from 4000 to 192000. The speech itself reaches no higher than 8 kHz.
    $seed

    Returns
    -------
    Synthetic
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
