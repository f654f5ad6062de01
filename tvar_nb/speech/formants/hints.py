"""Following a formant through a token from the places at which a person has pointed.

Except in `FormantHint`, frequencies are those of the standard speaker.
"""

from typing import NamedTuple

import numpy as np

from ...support.arrays import Floats
from .labelling import JUMP, KNEE, SAME
from .poles import Poles

LARGER_ORDERS = (14, 16)  # Larger models may part two formants that the usual ones merge.
LARGER_MODEL = 0.4  # the cost, for each frame, of a pole of theirs
AIM = 70.0  # Hz by which a person may well miss
# Where no pole lies near, the straight line through the hints stands in, as a wide and uncertain pole.
LINE_COST, LINE_WIDTH, LINE_ERROR = 4.0, 400.0, 80.0
SHARP = 150.0  # Hz: a pole costs the logarithm of 1 plus its bandwidth over this
LEAP = 2000.0  # times the square of a move, so that the course does not just visit a hint and leave
STRAYING = 400.0  # Hz from that line at which a pole costs 1


class FormantHint(NamedTuple):
    """A formant, numbered from 1, lies near so many hertz at this time."""

    time: float
    number: int
    hertz: float


class TokenHints(NamedTuple):
    """A token's start and end in seconds, and its hints in order of time."""

    start: float
    end: float
    points: tuple[FormantHint, ...]


def hinted_course(
    usual: list[Poles], larger: list[Poles], frames: Floats, hertz: Floats, taken: list[Poles]
) -> Poles:
    """The cheapest course (frames × 1) through all these poles that lies near `hertz` at those `frames`.

    It leaves alone the poles that other formants have `taken`.
    """
    count = len(usual[0].frequencies)
    line = np.interp(np.arange(count), frames, hertz)[:, None]
    stand_in = Poles(line, 0 * line + LINE_WIDTH, 0 * line, 0 * line + LINE_ERROR)
    poles = Poles._make(map(np.hstack, zip(*usual, *larger, stand_in, strict=True)))
    costs = np.log1p(poles.bandwidths / SHARP) + ((poles.frequencies - line) / STRAYING) ** 2
    costs[:, sum(each.frequencies.shape[1] for each in usual) :] += LARGER_MODEL
    for other in taken:
        costs[abs(poles.frequencies - other.frequencies) < SAME] = np.inf
    costs[:, -1] = LINE_COST
    for frame, aim in zip(np.rint(frames).astype(int).clip(0, count - 1), hertz, strict=True):
        costs[frame] += (
            ((abs(poles.frequencies[frame] - aim) - AIM).clip(0) / AIM) ** 2 * count / 3 / len(hertz)
        )
    costs, places = np.nan_to_num(costs, nan=np.inf), np.nan_to_num(np.log(poles.frequencies + KNEE))

    totals, sources = costs[0], []
    for frame in range(1, count):
        moves = abs(places[frame, :, None] - places[frame - 1])
        ways = totals + JUMP * moves + LEAP * moves**2
        sources.append(ways.argmin(axis=1))
        totals = ways.min(axis=1) + costs[frame]
    numbers = [totals.argmin()]
    for source in reversed(sources):
        numbers.append(source[numbers[-1]])
    return poles.pick(np.array(numbers[::-1])[:, None])
