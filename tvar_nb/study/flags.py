"""The flags that a token can have, and their words.

A table holds the names of a row's flags in its column `flags`, with spaces between them. Its column `note`
has the same in words. That is written for people, and no code reads it.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ..support.arrays import Bools

BETWEEN_NOTES = "; "


class Flag(NamedTuple):
    """Something to know about a token or one of its measures."""

    name: str
    words: str
    """Empty for a flag that is no reason for a note."""
    in_full: str = ""
    """Words with a place in braces for a detail, for a table that has it."""


SILENT = Flag("silent", "silent")
POORLY_TRACKED = Flag("poorly_tracked", "poorly tracked")
FAR = Flag("far", "far from the speaker's other tokens")
UNCERTAIN_POINT = Flag("uncertain_point", "a point has a large error")
TOO_SHORT = Flag("too_short", "too short to measure")
TONE = Flag("tone", "a pure tone")
NOISE = Flag("noise", "only noise")
NARROW_BAND = Flag("narrow_band", "narrow band", "narrow band: {}")
PAUSE = Flag("pause", "a pause")
OVERLAPPED = Flag("overlapped", "overlapped by another speaker")
COPY = Flag("copy", "counted already", "counted in {}")
NO_Z_SCORES = Flag("no_z_scores", "")

SHORT_FOR_MOVEMENT = Flag("short_for_movement", "too short for movement", "too short: needs {:.0f} ms")
NO_FORMANTS = Flag("no_formants", "no clear formants")
INAUDIBLE = Flag("inaudible", "silent")
PARTLY_CLEAR = Flag("partly_clear", "formants in a part only", "formants in {:.0f} % of it only")

NO_VOICING = Flag("no_voicing", "no voicing")
FEW_CYCLES = Flag("few_cycles", "too few cycles", "too few cycles: needs {}")
IRREGULAR = Flag("irregular", "too irregular for jitter or shimmer")
NO_FLOW = Flag("no_flow", "no flow at these closures")
HIGH_PITCH = Flag(
    "high_pitch", "too high for the flow's measures", "over {:g} Hz: the flow's measures are unsure"
)
DOUBTFUL_CLOSURES = Flag(
    "doubtful_closures", "closures need checking", "{:.0f} % of the closures need checking"
)
LOW_CUT = Flag(
    "low_cut", "the lowest frequencies are weak, as after a low-cut filter: H1-H2 and NAQ may be far off"
)

SHORT_FOR_TEST = Flag("short_for_test", "too short to test", "too short to test: needs {:.1f} ms")
SHORT_FOR_CHI2 = Flag("short_for_chi2", "short: the chi-squared p-value may be too small")
NOT_CONVERGED = Flag("not_converged", "the search did not converge")
UNDER_NOISE = Flag("under_noise", "quieter than the noise")

# In the order in which a note names them.
FLAGS = (
    *(SILENT, POORLY_TRACKED, FAR, UNCERTAIN_POINT, TOO_SHORT),
    *(SHORT_FOR_MOVEMENT, NO_FORMANTS, INAUDIBLE, PARTLY_CLEAR),
    *(NO_VOICING, FEW_CYCLES, IRREGULAR, NO_FLOW, HIGH_PITCH, DOUBTFUL_CLOSURES),
    *(SHORT_FOR_TEST, SHORT_FOR_CHI2, NOT_CONVERGED, UNDER_NOISE),
    *(TONE, NOISE, LOW_CUT, NARROW_BAND, PAUSE, OVERLAPPED, COPY, NO_Z_SCORES),
)
NOT_SPEECH = (SILENT, PAUSE, TOO_SHORT, TONE, NOISE)
UNUSABLE = (*NOT_SPEECH, OVERLAPPED)  # Such a token counts for nothing unless a person accepts it.
TO_CHECK = (*UNUSABLE, POORLY_TRACKED, FAR, UNCERTAIN_POINT)


@cache
def flags_in(cell: str) -> frozenset[Flag]:
    """Those of one row."""
    return frozenset(flag for flag in FLAGS if flag.name in cell.split())


@cache
def cell_of(flags: frozenset[Flag]) -> str:
    """The reverse of `flags_in`."""
    return " ".join(flag.name for flag in FLAGS if flag in flags)


def has_flag(column: Iterable[str], *flags: Flag) -> Bools:
    """Which rows have any of these flags."""
    has = cache(lambda cell: not flags_in(cell).isdisjoint(flags))
    return np.fromiter(map(has, np.asarray(column, object)), bool)


def with_flags(column: Iterable[str], rows_by_flag: Mapping[Flag, Any]) -> Any:
    """A copy of a column `flags`, with each flag added in the rows for which its mask is true."""
    cells = np.array(column, object)
    for flag, mask in rows_by_flag.items():
        rows = np.broadcast_to(np.asarray(mask, bool), cells.shape)
        cells[rows] = [cell_of(flags_in(cell) | {flag}) for cell in cells[rows]]
    return cells


def notes_for(column: Iterable[str], details: Mapping[Flag, Any]) -> Any:
    """The column `note`. `details` has a value, or one for each row, for the flags to be put in full."""
    cells = np.asarray(column, object)
    values = {
        flag: np.broadcast_to(np.asarray(detail, object), cells.shape) for flag, detail in details.items()
    }

    def note(row: int) -> str:
        flags = _worth_saying(cells[row])
        words = (flag.in_full.format(values[flag][row]) if flag in values else flag.words for flag in flags)
        return BETWEEN_NOTES.join(dict.fromkeys(words))

    return np.array(list(map(note, range(len(cells)))), object)


@cache
def _worth_saying(cell: str) -> list[Flag]:
    """Of a silent token's sound there is no more to say. A pause is named if its sound gave no flag."""
    flags = {flag for flag in flags_in(cell) if flag.words}
    if SILENT in flags:
        flags &= {SILENT, OVERLAPPED, COPY}
    if flags - {PAUSE, NARROW_BAND, OVERLAPPED, COPY, POORLY_TRACKED, FAR}:
        flags -= {PAUSE}
    return [flag for flag in FLAGS if flag in flags]
