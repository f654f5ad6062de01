"""Whether a TextGrid and a recording belong together, and marks that fall between their ends."""

import numpy as np

from ..core.arrays import Bools, Floats
from ..errors import TvarError, warn
from .recording import Recording
from .textgrid import TextGrid
from .tiers import ROUNDING

SLACK = 0.1  # s; the ends of real pairs differ by up to 11 ms, and by an MP3's padding
SLACK_SHARE = 1e-4  # of the duration, for long recordings whose times were rounded


def check_belongs(grid: TextGrid, recording: Recording) -> None:
    """Refuse a TextGrid whose times show that it was made for another recording.

    Both ends must nearly agree, unless one is a later part of the other, extracted with its times.
    """
    slack = max(SLACK, SLACK_SHARE * (recording.xmax - recording.xmin))
    later, longer = grid.xmin - recording.xmin, grid.xmax - recording.xmax
    same = abs(later) <= slack and abs(longer) <= slack
    if not (same or (later > slack and longer <= slack) or (later < -slack and longer >= -slack)):
        raise TvarError(
            f"{grid.name} runs from {grid.xmin:g} to {grid.xmax:g} s but {recording.name} from "
            f"{recording.xmin:g} to {recording.xmax:g} s, so they do not belong together. "
            "Give the recording that the TextGrid was made for."
        )


def inside_grid(grid: TextGrid, name: str, times: Floats, ends: Floats | None = None) -> Bools:
    """Which marks of tier `name` the grid has room for. Warns of the others.

    The marks are points at `times`, or intervals from `times` to `ends`.
    """
    times = np.asarray(times)
    inside = (times >= grid.xmin - ROUNDING) & ((times if ends is None else ends) <= grid.xmax + ROUNDING)
    if not inside.all():
        warn(
            f"{np.count_nonzero(~inside)} mark(s) of tier {name!r}, the first at {times[~inside][0]:.4f} s, "
            f"lie outside {grid.name} ({grid.xmin:g} to {grid.xmax:g} s) and are left out of it."
        )
    return inside
