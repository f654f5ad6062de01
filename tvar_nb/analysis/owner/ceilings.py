"""The formant ceiling for a selection: from its speaker's speech, or picked by the user for an interval."""

from typing import Any, NamedTuple

import numpy as np

from ...speech.formants.ceiling import PIECE, Hints, ceiling_hints, choose_ceiling
from ...support.arrays import Floats
from ...support.errors import TvarError
from ...textgrid.grid import tier_of
from ...textgrid.pairing import check_belongs
from ...textgrid.tiers import IntervalTier
from ..catalogue import OPTIONS
from ..inputs.opening import as_textgrid
from ..inputs.selection import Selection, select

TIER = "formant ceiling"
_RATE = 16000
_MOST_PIECES = 128  # that are read of a long tier


class Picked(NamedTuple):
    """An interval that has a ceiling of its own."""

    selection: Selection
    ceiling: float


def picked_ceilings(selection: Selection, textgrid: Any) -> list[Picked]:
    """Those that a TextGrid's tier TIER gives, if it has one, for intervals that overlap the selection."""
    grid = None if textgrid is None else as_textgrid(textgrid)
    if grid is None or all(tier.name != TIER for tier in grid.tiers):
        return []
    check_belongs(grid, selection.recording)
    tier, picked = tier_of(grid, TIER, IntervalTier), []
    for start, end, label in zip(tier.starts.tolist(), tier.ends.tolist(), tier.labels, strict=True):
        if label.strip() and len(selection.cut(np.array([[start, end]]))):
            ceiling = labelled_ceiling(label, f"at {start:.3f} s in tier {TIER!r} of {grid.name}")
            picked.append(Picked(select(selection.recording, from_time=start, to_time=end), ceiling))
    return picked


def labelled_ceiling(label: str, where: str) -> float:
    """The ceiling that a label such as "4500" or "4500 Hz" stands for."""
    try:
        return OPTIONS["ceiling"].checked(float(label.lower().strip().removesuffix("hz")))
    except ValueError:
        raise TvarError(
            f"The label {label!r} {where} is no ceiling. Write one from 3000 to 12000 Hz, such as 4500."
        ) from None


def ceiling_settings(ceiling: float, picked: list[Picked]) -> dict[str, Any]:
    """How a result's settings record its ceilings. Each picked one has its start, end and hertz."""
    own = [[*selection.limits, hertz] for selection, hertz in picked]
    return {"ceiling": ceiling} | ({"picked_ceilings": own} if own else {})


def ceiling_for(selection: Selection, given: float | None) -> float:
    """The ceiling that was `given`, or one that suits the speaker."""
    return choose_ceiling([hints_in(selection)]) if given is None else OPTIONS["ceiling"].checked(given)


def hints_in(selection: Selection) -> Hints:
    """What the recording says of its speaker's ceiling.

    A tier's speaker is heard in all its labelled intervals, whichever of them were asked for, and nowhere
    else. So an interval's formants depend neither on the other labels nor on another speaker's turns.
    """
    if selection.turns is None:
        return ceiling_hints(selection.read(_RATE)[0], _RATE)
    spans = _sample(selection.turns)
    parts = [selection.recording.read(_RATE, start=start, end=end)[0] for start, end in spans]
    heard, spoken = (float(np.diff(rows).sum()) for rows in (spans, selection.turns))
    return ceiling_hints(np.concatenate([np.empty(0), *parts]), _RATE, heard / spoken if heard else 1.0)


def _sample(turns: Floats) -> list[list[float]]:
    """All the turns (rows of start and end) if they are short, or else pieces from throughout them."""
    spoken = np.cumsum(turns[:, 1] - turns[:, 0])
    if spoken.max(initial=0) <= _MOST_PIECES * PIECE:
        return turns.tolist()
    places = np.linspace(0, spoken[-1], _MOST_PIECES, endpoint=False)
    starts, ends = turns[turn := np.searchsorted(spoken, places, "right")].T
    firsts = np.maximum(ends - np.maximum(spoken[turn] - places, PIECE), starts)
    return np.column_stack([firsts, np.minimum(firsts + PIECE, ends)]).tolist()
