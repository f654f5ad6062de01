"""What a recording says of the formant ceiling of a selection's speaker."""

from collections.abc import Callable

import numpy as np

from ...audio.recording import Recording
from ...speech.formants.ceiling import PIECE, CeilingEvidence, ceiling_evidence
from ...support.arrays import Floats
from ...support.spans import joined
from ..inputs.selection import Selection

_RATE = 16000
_MOST_PIECES = 128  # that are read of a long tier
_ENOUGH, _AROUND = 0.6, 3.0  # seconds: with less labelled speech, so much on either side may count
_SAME_PITCH = 1.35  # the most by which one voice's median pitch differs between two such samples


def evidence_in(
    selection: Selection, read: Callable[[Selection, float], tuple[Floats, float]] = Selection.read
) -> CeilingEvidence:
    """What the recording says of its speaker's ceiling.

    A tier's speaker is measured in all its labelled intervals, whichever of them were asked for. So an
    interval's formants depend neither on the other labels nor on another speaker's turns. Only if those are
    very short does the sound around them count too, provided that it has the same voice.
    """
    if (turns := selection.turns) is None:
        return ceiling_evidence(read(selection, _RATE)[0], _RATE)
    own = _evidence_within(selection.recording, turns)
    if not 0 < np.diff(turns).sum() < _ENOUGH or _has_other_speakers(selection):
        return own
    limits = selection.recording.xmin, selection.recording.xmax
    around = _evidence_within(
        selection.recording, joined(*(turns + np.array([-_AROUND, _AROUND])).clip(*limits).T)
    )
    return around if _is_same_voice(own, around) else own


def _has_other_speakers(selection: Selection) -> bool:
    return selection.tokens is not None and bool(selection.tokens.roles.others(selection.tokens.role))


def _is_same_voice(own: CeilingEvidence, around: CeilingEvidence) -> bool:
    """By the pitch, which a few short vowels may not show at all."""
    if own.pitch is None or around.pitch is None:
        return own.pitch is None and own.seconds > 0
    return max(own.pitch, around.pitch) < _SAME_PITCH * min(own.pitch, around.pitch)


def _evidence_within(recording: Recording, turns: Floats) -> CeilingEvidence:
    spans = _sample(turns)
    parts = [recording.read(_RATE, start=start, end=end)[0] for start, end in spans]
    sampled, spoken = (float(np.diff(rows).sum()) for rows in (spans, turns))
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
