"""Figures 6 to 8: formant motion (Sections II-D and V)."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..analysis.changes import detect_formant_changes
from ..analysis.inputs.synthetic import Synthetic, synthesize
from ..core.calibration import cfar_threshold
from ..core.glrt import glrt
from ..plot import colours, marks, signals
from .sheet import Sheet, panels

_MARKS = ["Signal", "Marks (s)"]


def _changes(ax: Axes, speech: Synthetic, title: str, wave: Axes | None = None, **settings: Any) -> list[str]:
    """Algorithm 1 over the spectrogram and the true formants; returns a row of the marks."""
    changes, rate = detect_formant_changes(speech.sound, **settings), speech.sampling_frequency
    signals.spectrogram(ax, speech.samples, rate, 0, changes.settings["band"][1])
    ax.plot(np.arange(len(speech.samples)) / rate, speech.formants, color=colours.FORMANT, linewidth=1)
    ax.set(title=title, ylabel="Frequency (Hz)", ylim=changes.settings["band"], xlim=speech.edges[[0, -1]])
    changes.plot(ax)
    if wave is not None:
        signals.waveform(wave, speech.samples, rate, 0)
        wave.set(xlim=ax.get_xlim(), xlabel="Time (s)", ylabel="Amplitude")
        changes.plot(wave)
    return [title, ", ".join(f"{time:.2f}" for time in changes.times) or "none"]


def figure_6(seed: int) -> Sheet:
    """A whispered vowel and diphthong, band by band."""
    speech = synthesize("a ai", whispered=True, duration=0.5, seed=seed)
    figure, ax = panels("a;b;c;d", 8)
    table = [
        _MARKS,
        _changes(ax["a"], speech, "0 to 1 kHz", band=(0, 1000), p=4),
        _changes(ax["b"], speech, "1 to 2 kHz", band=(1000, 2000), p=4),
        _changes(ax["c"], speech, "0 to 2 kHz", ax["d"], band=(0, 2000), p=4),
    ]
    caption = "Algorithm 1 (blue) on synthetic whispered /a ai/, whose formants (red) move from 0.52 s on."
    return Sheet(caption, figure, table)


def figure_7(seed: int) -> Sheet:
    """A whispered vowel and a plosive."""
    speech = synthesize("i t", whispered=True, duration=0.4, snr=40, seed=seed)
    figure, ax = panels("a;a;b", 5)
    row = _changes(ax["a"], speech, "Whispered /i t/", ax["b"], band=(0, 5000), p=10, q=4)
    caption = "Algorithm 1 on synthetic /i t/. The vowel ends at 0.40 s, and the burst comes at 0.60 s."
    return Sheet(caption, figure, [_MARKS, row])


def figure_8(seed: int) -> Sheet:
    """Voicing."""
    figure, ax = panels("a;a;b;c;d;d", 9.5)
    row = _changes(ax["a"], synthesize("a ai", duration=0.5, seed=seed), "Voiced /a ai/", ax["b"], p=6)
    voiced, whispered = (synthesize("a", whispered=kind, duration=0.5, seed=seed) for kind in (False, True))
    start, lengths = round(16000 * voiced.openings[5]), np.arange(5, 36)
    signals.waveform(ax["c"], voiced.samples[start : start + 16 * lengths[-1]], 16, 0)
    ax["c"].set(title="A steady voiced /a/ at 110 Hz", ylabel="Amplitude", xlim=(0, lengths[-1]))
    table = [_MARKS, row]
    draws = {
        "voiced": [voiced.samples[start:]],
        "whispered (median of 9)": np.array_split(whispered.samples, 9),
    }
    for name, pieces in draws.items():
        values = [np.median([glrt(x[: 16 * ms], p=6, q=3).statistic for x in pieces]) for ms in lengths]
        ax["d"].plot(lengths, values, ".-", label=name)
    for rate, line in (0.01, "-"), (0.5, "--"):
        ax["d"].axhline(cfar_threshold(rate, p=6, q=3), color="k", linestyle=line, label=f"{rate:.0%} CFAR")
    ax["d"].set(xlabel="Window length (ms)", ylabel="T", xlim=(0, lengths[-1]), ylim=(0, None))
    marks.legend(ax["d"])
    return Sheet(
        "Algorithm 1 on synthetic voiced /a ai/, and T against the length of the window.", figure, table
    )
