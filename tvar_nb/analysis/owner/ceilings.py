"""The formant ceiling for a selection: from its speaker's speech, or picked by the user for an interval."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...labels.detector_tiers import CEILINGS, speakers_name
from ...speech.formants.ceiling import PIECE, Hints, ceiling_hints
from ...support.arrays import Floats
from ...support.errors import TvarError
from ...support.spans import union
from ...textgrid.grid import TextGrid, tier_of
from ...textgrid.pairing import check_belongs
from ...textgrid.tiers import IntervalTier
from ..catalogue import OPTIONS
from ..inputs.selection import Selection, select

_RATE = 16000
_MOST_PIECES = 128  # that are read of a long tier


class Picked(NamedTuple):
    """An interval that has a ceiling of its own."""

    selection: Selection
    ceiling: float


def picked_ceilings(selection: Selection, grid: TextGrid | None) -> list[Picked]:
    """Those that overlap the selection. The tier of its own speaker comes last, and so counts most."""
    picked = []
    for name in ceiling_tiers(grid, selection.tier) if grid else ():
        assert grid is not None
        check_belongs(grid, selection.recording)
        tier = tier_of(grid, name, IntervalTier)
        for start, end, label in zip(tier.starts.tolist(), tier.ends.tolist(), tier.labels, strict=True):
            if label.strip() and len(selection.cut(np.array([[start, end]]))):
                ceiling = labelled_ceiling(label, f"at {start:.3f} s in tier {name!r} of {grid.name}")
                picked.append(Picked(select(selection.recording, from_time=start, to_time=end), ceiling))
    return picked


def ceiling_tiers(grid: TextGrid, speaker_tier: str = "") -> list[str]:
    """The names of the tiers of picked ceilings: the shared one, and one speaker's or all speakers'."""
    names = {tier.name for tier in grid.tiers}
    if speaker_tier:
        return [name for name in (CEILINGS, speakers_name(CEILINGS, speaker_tier)) if name in names]
    return sorted(name for name in names if name == CEILINGS or name.startswith(f"{CEILINGS} ("))


def picked_spans(picked: list[Picked]) -> Floats:
    """Where they lie."""
    return union(*(each.selection.limits for each in picked))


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


def hints_in(
    selection: Selection, read: Callable[[Selection, float], tuple[Floats, float]] = Selection.read
) -> Hints:
    """What the recording says of its speaker's ceiling.

    A tier's speaker is heard in all its labelled intervals, whichever of them were asked for, and nowhere
    else. So an interval's formants depend neither on the other labels nor on another speaker's turns.
    """
    if selection.turns is None:
        return ceiling_hints(read(selection, _RATE)[0], _RATE)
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
