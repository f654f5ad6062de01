"""Notes on the tokens of a vowels table that their own sound and length give."""

from typing import Any

import numpy as np

from ...speech.token_sounds import tones_and_noises
from ...speech.usable_band import Band
from ...support.arrays import Floats
from ...textgrid.tiers import ROUNDING
from ..inputs.selection import Selection
from ..results.token_notes import NOISE, TONE, TOO_SHORT, band_note, with_note

_SHORTEST = 0.02  # seconds: the formants of a shorter token are mostly those of its neighbours


def faults_of(chosen: Selection, samples: tuple[Floats, float], ceiling: float, band: Band) -> Any:
    """One note for each token. The `samples` are at twice the `ceiling`, with the time of the first."""
    tones, noises = tones_and_noises(
        samples[0], 2 * ceiling, np.column_stack([chosen.starts, chosen.ends]) - samples[1]
    )
    is_short = chosen.ends - chosen.starts < _SHORTEST - ROUNDING
    return with_note(
        np.select([is_short, tones, noises], [TOO_SHORT, TONE, NOISE], "").tolist(), band_note(band, ceiling)
    )
