"""What a recording says of the formant ceiling of a selection's speaker."""

from collections.abc import Callable

import numpy as np

from ...speech.formants.ceiling import PIECE, CeilingEvidence, ceiling_evidence
from ...support.arrays import Floats
from ..inputs.selection import Selection

_RATE = 16000
_MOST_PIECES = 128  # that are read of a long tier


def evidence_in(
    selection: Selection, read: Callable[[Selection, float], tuple[Floats, float]] = Selection.read
) -> CeilingEvidence:
    """What the recording says of its speaker's ceiling.

    A tier's speaker is measured in all its labelled intervals, whichever of them were asked for, and nowhere
    else. So an interval's formants depend neither on the other labels nor on another speaker's turns.
    """
    if selection.turns is None:
        return ceiling_evidence(read(selection, _RATE)[0], _RATE)
    spans = _sample(selection.turns)
    parts = [selection.recording.read(_RATE, start=start, end=end)[0] for start, end in spans]
    sampled, spoken = (float(np.diff(rows).sum()) for rows in (spans, selection.turns))
    return ceiling_evidence(
        np.concatenate([np.empty(0), *parts]), _RATE, sampled / spoken if sampled else 1.0
    )


def _sample(turns: Floats) -> list[list[float]]:
    """All the turns (rows of start and end) if they are short, or else pieces from throughout them."""
    spoken = np.cumsum(turns[:, 1] - turns[:, 0])
    if spoken.max(initial=0) <= _MOST_PIECES * PIECE:
        return turns.tolist()
    places = np.linspace(0, spoken[-1], _MOST_PIECES, endpoint=False)
    starts, ends = turns[turn := np.searchsorted(spoken, places, "right")].T
    firsts = np.maximum(ends - np.maximum(spoken[turn] - places, PIECE), starts)
    return np.column_stack([firsts, np.minimum(firsts + PIECE, ends)]).tolist()
