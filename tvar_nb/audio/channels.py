"""Which channel of a recording holds the speech, and which an electroglottograph (EGG).

Channels are never averaged, since one may be an EGG or in opposite phase. Speech has passed
through a vocal tract, so its spectrum has resonances. An EGG's is smooth and falls steeply.
"""

from dataclasses import dataclass

import numpy as np
import soxr

from ..support.arrays import Floats

RATE = 8000  # Hz; the first three formants are enough
FRAME = 256  # samples
SMOOTH_ORDER, FORMANT_ORDER = 2, 10

# In CMU ARCTIC, TIMIT and field recordings, speech gains 1.1 dB or more from resonances and an
# EGG at most 0.5 dB. An EGG's tilt is below 3 dB there, a sawtooth's 10 dB and white noise's 28 dB.
LEAST_RESONANCE = 0.8  # dB
MOST_EGG_TILT = 13.0  # dB
FILTERED_EGG_GAP = 20.0  # dB of tilt below the speech; a sharp low-pass filter mimics a resonance
FAINT = 0.1  # of the loudest speech channel's amplitude
SAME_TALKER = 0.8  # correlation of two channels' loudness


@dataclass(frozen=True)
class Channels:
    """Channel numbers, from 1. `other_speech` are those that seem to hold another talker."""

    speech: int
    egg: int | None = None
    other_speech: tuple[int, ...] = ()


@dataclass(frozen=True)
class _Profile:
    loudness: Floats  # amplitude of each frame
    tilt: float  # dB by which the derivative is stronger above 400 Hz than below
    resonance: float  # dB by which a model with formants predicts better than a smooth one


def choose_channels(samples: Floats, sampling_frequency: float) -> Channels:
    """Find the speech and the EGG in `samples` (channels × samples; half a minute is plenty).

    Of several speech channels the first is taken, unless it is faint.
    """
    live = [number for number, row in enumerate(samples, 1) if len(row) and np.ptp(row) > 0]
    if len(live) < 2 or samples.shape[1] * RATE < 2 * FRAME * sampling_frequency:
        return Channels(live[0] if live else 1)
    profiles = {number: _profile(samples[number - 1], sampling_frequency) for number in live}
    resonant = [number for number in live if profiles[number].resonance >= LEAST_RESONANCE]
    brightest = max((profiles[number].tilt for number in resonant), default=-np.inf)
    eggs = [
        number
        for number, profile in profiles.items()
        if profile.tilt < MOST_EGG_TILT
        and (number not in resonant or profile.tilt < brightest - FILTERED_EGG_GAP)
    ]
    rest = [number for number in live if number not in eggs]
    if not rest:
        return Channels(live[0])
    candidates = [number for number in rest if number in resonant] or rest
    levels = {number: np.quantile(profiles[number].loudness, 0.95) for number in candidates}
    speech, *others = (number for number in candidates if levels[number] >= FAINT * max(levels.values()))
    apart = (n for n in others if n in resonant and not _rise_together(profiles[speech], profiles[n]))
    return Channels(speech, eggs[0] if eggs else None, tuple(apart))


def _rise_together(first: _Profile, second: _Profile) -> bool:
    a, b = first.loudness - first.loudness.mean(), second.loudness - second.loudness.mean()
    return bool(a @ b >= SAME_TALKER * np.linalg.norm(a) * np.linalg.norm(b))


def _profile(samples: Floats, sampling_frequency: float) -> _Profile:
    """Medians over the loud frames of one channel that is not constant."""
    centred = samples.astype(float) - samples.mean()
    peak = abs(centred).max()
    slope = np.diff(soxr.resample(centred / peak, sampling_frequency, RATE))
    frames = np.lib.stride_tricks.sliding_window_view(slope, FRAME)[:: FRAME // 2]
    power = abs(np.fft.rfft(frames * np.hanning(FRAME), 2 * FRAME)) ** 2 + 1e-30
    hertz = np.fft.rfftfreq(2 * FRAME, 1 / RATE)

    def band(low: float, high: float) -> Floats:
        return power[:, (low < hertz) & (hertz <= high)].mean(axis=1) * (high - low)

    voice = band(70, 1500)
    loud = voice >= 0.1 * np.quantile(voice, 0.95)
    tilt = band(400, 3500) / band(60, 400)
    # The resampler's cut-off would count as a resonance, so the top of the band is levelled.
    power[:, hertz > 3600] = band(3200, 3600)[:, None] / 400
    # So would the notch that differencing cuts into white noise, hence a second look without it.
    undone = 1 / abs(1 - 0.97 * np.exp(2j * np.pi * hertz / RATE)) ** 2
    resonance = np.minimum(_resonance(power[loud]), _resonance(power[loud] * undone))
    return _Profile(peak * np.sqrt(voice), *(10 * np.log10(np.median(r)) for r in (tilt[loud], resonance)))


def _resonance(power: Floats) -> Floats:
    """For each spectrum, the error of smooth linear prediction over that of prediction with formants."""
    index = np.arange(FORMANT_ORDER + 1)
    lags = np.fft.irfft(power)[:, : len(index)]
    matrices = (lags / lags[:, :1])[:, abs(index[:, None] - index)] + 1e-6 * np.eye(len(index))
    errors = np.linalg.cholesky(matrices).diagonal(axis1=1, axis2=2) ** 2  # one for each order
    return errors[:, SMOOTH_ORDER] / errors[:, FORMANT_ORDER]
