"""Synthetic utterances from a string of phones."""

from dataclasses import dataclass

import numpy as np
import soxr

from ..support import checks
from ..support.arrays import Floats
from ..support.errors import TvarError
from .synthesis import glottal_source, resonate, voice

# F1 to F3 of a man's vowels, in round numbers.
VOWELS = {
    "a": (730, 1100, 2450),
    "e": (480, 1900, 2550),
    "i": (290, 2250, 2950),
    "o": (480, 850, 2450),
    "u": (320, 850, 2250),
    "ə": (500, 1500, 2500),
}
PLOSIVE, PAUSE = "t", "_"
_GLIDE = 0.03  # Seconds from one vowel's last target to the next vowel's first.
_HIGHEST_RATE = 16000.0  # Faster signals are resampled: so many more resonators would drown in rounding.
_RAMP = 0.01  # Seconds over which whisper starts and stops.


@dataclass(frozen=True, eq=False, repr=False)
class Utterance:
    """A synthetic signal and its truth. Times are seconds from sample 0.

    Its subclass `Synthetic`, which users get, explains the fields.
    """

    samples: Floats
    sampling_frequency: float
    egg: Floats
    flow: Floats
    formants: Floats
    bandwidths: Floats
    closures: Floats
    openings: Floats
    labels: tuple[str, ...]
    edges: Floats

    def __repr__(self) -> str:
        return f"<Utterance /{' '.join(self.labels)}/: {self.edges[-1]:.2f} s, {len(self.closures)} closures>"


def speak(
    phones: str,
    *,
    whispered: bool = False,
    pitch: float | tuple[float, float] = 110.0,
    open_quotient: float = 0.6,
    jitter: float = 0.005,
    duration: float = 0.3,
    formant_scale: float = 1.0,
    snr: float = 60.0,
    sampling_frequency: float = 16000.0,
    seed: int = 0,
) -> Utterance:
    """Synthesise `phones`. The arguments are those of `tvar_nb.synthesize`."""
    labels = _check_phones(phones)
    wanted = checks.number("sampling_frequency", sampling_frequency, 4000, 192000)
    rate = min(wanted, _HIGHEST_RATE)
    each = round(rate * checks.number("duration", duration, 0.04, 600))
    if np.size(pitch) not in (1, 2):
        raise TvarError(
            f"pitch must be one number in Hz, or one for the start and one for the end, not {pitch!r:.60}."
        )
    first, last = (checks.number("pitch", f, 20, 1000) for f in np.resize(pitch, 2))
    open_quotient = checks.number("open_quotient", open_quotient, 0.1, 0.95)
    jitter, scale = (
        checks.number("jitter", jitter, 0, 0.3),
        checks.number("formant_scale", formant_scale, 0.7, 1.7),
    )
    rng = np.random.default_rng(checks.whole("seed", seed))

    n = each * len(labels)
    vocalic = np.repeat([label not in (PLOSIVE, PAUSE) for label in labels], each)
    formants = scale * _formant_tracks(labels, each, rate)
    bandwidths = 45 + 0.03 * formants
    contour = np.linspace(first, last, n) * vocalic * (not whispered)
    source = glottal_source(contour, rate, open_quotient=open_quotient, jitter=jitter, seed=seed)
    if whispered:
        ramp = np.hanning(round(_RAMP * rate))
        breath = rng.standard_normal(n) * np.convolve(vocalic, ramp / ramp.sum(), "same")
        samples = resonate(breath, formants, bandwidths, rate)
    else:
        samples = voice(source, formants, bandwidths, rate, seed=seed + 1)
    level = np.std(samples[vocalic]) if samples.any() else 1.0
    for k in np.flatnonzero(np.array(labels) == PLOSIVE).tolist():
        release = k * each + each // 2
        samples[release : (k + 1) * each] += level * _burst((k + 1) * each - release, rate, rng)

    formants[~vocalic] = bandwidths[~vocalic] = np.nan
    egg = source.egg
    if wanted != rate:
        samples, egg = (soxr.resample(signal, rate, wanted) for signal in (samples, egg))
    nearest = np.rint(np.arange(len(samples)) * rate / wanted).astype(int).clip(max=n - 1)
    samples += level * 10 ** (-checks.number("snr", snr) / 20) * rng.standard_normal(len(samples))
    return Utterance(
        samples=0.8 * samples / abs(samples).max(),
        sampling_frequency=wanted,
        egg=0.7 * egg + 1e-4 * rng.standard_normal(len(samples)),
        flow=source.flow[nearest],
        formants=formants[nearest, :5],
        bandwidths=bandwidths[nearest, :5],
        closures=source.closures,
        openings=source.openings[np.isfinite(source.openings)],
        labels=labels,
        edges=np.arange(len(labels) + 1) * each / rate,
    )


def _check_phones(phones: str) -> tuple[str, ...]:
    labels = tuple(phones.split()) if isinstance(phones, str) else ()
    unknown = [label for label in labels if label not in (PLOSIVE, PAUSE) and not set(label) <= set(VOWELS)]
    if unknown or not labels:
        raise TvarError(
            f"Cannot synthesise {unknown[0] if unknown else phones!r}. Separate phones by spaces: the vowels "
            f"{' '.join(VOWELS)}, diphthongs such as ai, the plosive {PLOSIVE} and the pause {PAUSE}."
        )
    return labels


def _formant_tracks(labels: tuple[str, ...], each: int, rate: float) -> Floats:
    """Straight lines between the vowels' targets, then a uniform tube's formants up to Nyquist."""
    glide = min(_GLIDE * rate, each / 2)
    knots, targets = list[float](), []
    for k, label in enumerate(labels):
        if label not in (PLOSIVE, PAUSE):
            qualities = label * 2 if len(label) == 1 else label
            knots += np.linspace(k * each + glide / 2, (k + 1) * each - glide / 2, len(qualities)).tolist()
            targets += [VOWELS[quality] for quality in qualities]
    n = each * len(labels)
    lower = [np.interp(np.arange(n), knots or [0], track) for track in np.array(targets or [VOWELS["ə"]]).T]
    return np.column_stack(lower + [np.full(n, f) for f in np.arange(3500.0, max(rate / 2, 5000), 1000)])


def _burst(n: int, rate: float, rng: np.random.Generator) -> Floats:
    """The release of a [t]: high noise that starts at once and dies away."""
    peak = np.full((n, 1), min(3800, 0.4 * rate))
    noise = np.diff(resonate(rng.standard_normal(n), peak, peak / 3, rate), prepend=0)
    return noise / noise.std() * np.exp(-np.arange(n) / (0.025 * rate))
