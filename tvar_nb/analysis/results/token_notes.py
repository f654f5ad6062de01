"""The notes which say that a row is no token of speech, or that its recording cannot show it truly."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ...speech.usable_band import Band

BETWEEN = "; "  # the notes of one row
PAUSE, TOO_SHORT, TONE, NOISE = "a pause", "too short to measure", "a pure tone", "only noise"
NO_SPEECH = (PAUSE, TOO_SHORT, TONE, NOISE)
REPEATED, NARROW_BAND = "counted in ", "narrow band"
LOW_CUT = "the lowest frequencies are weak, as after a low-cut filter: H1-H2 and NAQ may be far off"

_LEAST_TOP, _TOP_SHARE = 3600.0, 0.72  # Hz, and share of the ceiling, that F3 needs
_MOST_BOTTOM = 240.0  # Hz: above this a cut raises the F1 of close vowels


def repeated_in(recording: str) -> str:
    """For the tokens of a recording that is a copy of this one."""
    return REPEATED + recording.replace(BETWEEN, " ")


def band_note(band: Band, ceiling: float) -> str:
    """For formants; empty if the band holds them."""
    lacks = {
        f"F1 may be raised by a cut at {band.lowest:.0f} Hz": band.lowest > _MOST_BOTTOM,
        f"F3 may be lost above {band.highest:.0f} Hz": band.highest < max(_LEAST_TOP, _TOP_SHARE * ceiling),
    }
    found = ", and ".join(words for words, applies in lacks.items() if applies)
    return f"{NARROW_BAND}: {found}" if found else ""


def with_note(notes: Iterable[str], note: str, rows: Any = True) -> Any:
    """The `notes` with this one added in some `rows`."""
    texts = np.array(list(notes), object)
    if note:
        chosen = np.broadcast_to(rows, texts.shape)
        texts[chosen] = [f"{text}{BETWEEN}{note}" if text else note for text in texts[chosen]]
    return texts
