"""Cutting speech into the pieces that each have a source of their own."""

from typing import NamedTuple

import numpy as np

from ...support.arrays import Bools, Floats, Ints, true_runs

UNVOICED_LENGTH = 0.01  # seconds
FEWEST_CYCLES = 2  # in a voiced run
RINGING = 0.005  # seconds after the last closure of a run, and before the first, that are still voiced


class Pieces(NamedTuple):
    """Glottal cycles, and short pieces of whatever lies between them, in order. Times are in seconds."""

    starts: Floats
    ends: Floats
    voiced: Bools
    runs: Ints
    """Counts up wherever the voicing starts or stops."""

    def rows(self, chosen: slice | Bools) -> "Pieces":
        """Some of them only."""
        return Pieces._make(column[chosen] for column in self)


def cut_into_pieces(closures: Floats, periods: Floats, duration: float) -> Pieces:
    """A cycle runs from closure to closure. Other pieces lie on a fixed grid, wherever the voice stops."""
    trains = true_runs(np.isfinite(periods))
    trains = trains[trains[:, 1] - trains[:, 0] >= FEWEST_CYCLES]
    whole = np.concatenate([np.arange(*train) for train in trains] or [np.empty(0, int)])
    edges = (closures[trains] + [-RINGING, RINGING]).ravel()
    edges = np.maximum.accumulate(edges)

    grid = UNVOICED_LENGTH * np.arange(int(duration / UNVOICED_LENGTH + 1e-9) + 1)
    passed = np.searchsorted(edges, grid)
    free = (passed[:-1] == passed[1:]) & (passed[:-1] % 2 == 0)

    starts = np.r_[closures[whole], grid[:-1][free]]
    ends = np.r_[closures[whole + 1], grid[1:][free]]
    runs = np.r_[2 * np.searchsorted(trains[:, 0], whole, "right") - 1, passed[:-1][free]]
    order = starts.argsort()
    return Pieces(starts[order], ends[order], runs[order] % 2 == 1, runs[order])
