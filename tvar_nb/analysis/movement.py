"""When and how far the vocal tract moves, whatever the voice does. docs/movement.md derives the test."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..corrections.differences import among, spliced
from ..labels.matching import Labels
from ..speech.formants.hints import TokenHints
from ..speech.glottal.cycles import SLACK, periods_of
from ..speech.movement.extent import Extent, measure_extent
from ..speech.movement.paths import fit_path
from ..speech.movement.pieces import cut_into_pieces
from ..speech.movement.readings import Readings, guide_tracks, read_formants
from ..study import flags
from ..support.arrays import Floats
from ..support.errors import TvarError, warn
from ..support.progress import tell_progress
from ..textgrid.rows import Rows
from .catalogue import OPTIONS
from .description import ADJUSTED_PVALUES, BARK, PAPER, UsedSettings
from .docstrings import shared_parameters
from .flag_rules import (
    LEAST_CLEAR,
    SHORTEST_MOVEMENT,
    is_partly_clear,
    is_too_short_for_movement,
    why_no_path,
)
from .glottal import PITCH_CEILING, PITCH_FLOOR, check_options, given_marks
from .inputs.selection import Selection
from .owner.overrides import ceiling_settings
from .owner.part import Part, part_of
from .owner.steps import Steps
from .results.findings import Findings
from .results.instants import pitch_range
from .results.interval_tables import adjusted_for_number, interval_table
from .results.stretches import MovementStretches

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["check_options", "detect_movement", "findings", "measure_movement"]

_TOLERANCE = 0.3  # Bark
_FALSE_ALARM = 0.05
_LOWEST_RATE = 6000  # Hz: twice the F2 of an adult's [i]


@shared_parameters
def measure_movement(
    sound: Any,
    textgrid: Any,
    tier: str | int,
    *,
    tolerance: float = _TOLERANCE,
    margin: float = 0.0,
    ceiling: float | None = None,
    ceilings_from: Any = None,
    closures: Any = None,
    pitch_floor: float = PITCH_FLOOR,
    pitch_ceiling: float = PITCH_CEILING,
    labels: Labels = None,
    sampling_frequency: float | None = None,
    channel: int | None = None,
    from_time: float | None = None,
    to_time: float | None = None,
) -> pd.DataFrame:
    """Measure how far the vocal tract moves in each labelled interval, as in a diphthong.

    It works on voiced and whispered speech. A drift of pitch, loudness or voice quality is no movement.
    Nasals, creak, rooms and a pitch above 300 Hz make it less exact.

    Parameters
    ----------
    $sound
    $tier
    $tolerance
    margin : float
        The share of each interval to leave out at either end, where consonants pull, from 0 to 0.45.
        With 0.2, the part from 20 % to 80 % is measured, as is usual in studies of vowels.
    $ceiling
    $closures
    $pitch_range
    $labels
    $reading
    $range

    Returns
    -------
    pandas.DataFrame
        One row for each interval. `.attrs` holds the settings. The columns are:

        - label, start, end: the interval.
        - movement: the greatest distance between two moments in the F1–F2 plane, in Bark, and
          movement_lower and movement_upper: its confidence limits, each one-sided at 95 %, so 90 % together.
        - F1_change, F2_change: from the earlier of those two moments to the later, in Hz.
        - steady_start, steady_end: the longest part that moves no more than 0.25 Bark.
        - pvalue: for the hypothesis that the interval moves no more than `tolerance`, and pvalue_fdr:
          the same, adjusted for the number of rows (Benjamini and Hochberg).
        - note: why the values are missing, or that formants were found in a part only.
        $surroundings

    Examples
    --------
    >>> speech = tv.synthesize("a ai")
    >>> table = tv.measure_movement(speech, speech.textgrid, "phones", margin=0.1)
    >>> table.label[table.pvalue_fdr < 0.05].tolist(), table.movement.round().tolist()
    (['ai'], [0.0, 5.0])
    """
    tolerance, margin = OPTIONS["tolerance"].checked(tolerance), OPTIONS["margin"].checked(margin)
    if textgrid is None:
        raise TvarError("measure_movement needs a TextGrid. Without labels, use detect_movement.")
    part = part_of(
        sound, sampling_frequency, channel, from_time, to_time, textgrid, tier, labels, ceilings_from
    )
    readings, used = _read(part, ceiling, closures, pitch_floor, pitch_ceiling)
    return _measure(part.selection, readings, tolerance, margin, used)


@shared_parameters
def detect_movement(
    sound: Any,
    *,
    false_alarm: float = _FALSE_ALARM,
    tolerance: float = _TOLERANCE,
    ceiling: float | None = None,
    ceilings_from: Any = None,
    closures: Any = None,
    pitch_floor: float = PITCH_FLOOR,
    pitch_ceiling: float = PITCH_CEILING,
    sampling_frequency: float | None = None,
    channel: int | None = None,
    from_time: float | None = None,
    to_time: float | None = None,
    textgrid: Any = None,
    tier: str | int | None = None,
    labels: Labels = None,
) -> MovementStretches:
    """Find the stretches in which the vocal tract moves. It needs no labels.

    It works on voiced and whispered speech, wherever F1 and F2 can be seen. Pauses, hum, and a change of
    pitch or loudness alone get nothing.

    Parameters
    ----------
    $sound
    false_alarm : float
        The most that the chance of a stretch may be, in a second of speech that moves no more than
        `tolerance`; between 0 and 1.
    $tolerance
    $ceiling
    $closures
    $pitch_range
    $selection

    Returns
    -------
    MovementStretches
        `.starts` and `.ends` in seconds, `.sizes` in Bark, the `.changes` of F1 and F2 in Hz, and `.labels`.

    Examples
    --------
    >>> found = tv.detect_movement(tv.synthesize("a ai"))  # The glide runs from 0.315 to 0.585 s.
    >>> found.labels, found.starts.round(1).tolist(), found.ends.round(1).tolist()
    (('F1 down, F2 up',), [0.3], [0.6])
    """
    false_alarm, tolerance = (
        OPTIONS["false_alarm"].checked(false_alarm),
        OPTIONS["tolerance"].checked(tolerance),
    )
    part = part_of(
        sound, sampling_frequency, channel, from_time, to_time, textgrid, tier, labels, ceilings_from
    )
    readings, used = _read(part, ceiling, closures, pitch_floor, pitch_ceiling)
    return _detect(part.selection, readings, false_alarm, tolerance, used)


def description(used: UsedSettings) -> str:
    """For a run's methods paragraph."""
    text = (
        f"Movement of the vocal tract was estimated with a TVAR model ({PAPER}), extended by a source term "
        f"for each glottal cycle ({used.ceiling}; {used.pitch_range}). It is the greatest distance between "
        f"two moments in the F1–F2 plane, in Bark ({BARK}), and was tested against a tolerance of "
        f"{used['tolerance']} Bark. Stretches of movement were marked at a nominal false alarm rate of "
        f"{used['false_alarm']} a second."
    )
    if not used.has_tokens:
        return text
    margin = 100 * used.given.get("margin", 0)
    part = f"from {margin:g} to {100 - margin:g} % of" if margin else "over all"
    return (
        f"{text} Each token was measured {part} its duration, with one-sided 95 % confidence limits. "
        f"{ADJUSTED_PVALUES}"
    )


def findings(
    part: Part,
    false_alarm: float = _FALSE_ALARM,
    tolerance: float = _TOLERANCE,
    margin: float = 0.0,
    ceiling: float | None = None,
    pitch_floor: float = PITCH_FLOOR,
    pitch_ceiling: float = PITCH_CEILING,
) -> Findings:
    """For ``--find movement``: the stretches and, given a tier, the table of its intervals."""
    selection = part.selection
    readings, used = _read(part, ceiling, None, pitch_floor, pitch_ceiling)
    found = _detect(selection, readings, false_alarm, tolerance, used).findings()
    if selection.turns is None:
        return found
    table = _measure(selection, readings, tolerance, margin, used)
    moving, measured = (table["pvalue_fdr"] < 0.05).sum(), table["pvalue"].count()
    line = f"movement: {moving} of {measured} intervals move over {tolerance:g} Bark (5 % false discoveries)"
    line += f"; {len(table) - measured} more could not be measured" if measured < len(table) else ""
    return replace(
        found,
        summary=[*found.summary, line],
        settings={**found.settings, "margin": margin},
        tables={**found.tables, "movement": lambda: table},
    )


def _read(
    part: Part, given_ceiling: float | None, given_closures: Any, pitch_floor: float, pitch_ceiling: float
) -> tuple[Readings, dict[str, Any]]:
    """F1 and F2 cycle by cycle, and the settings used."""
    selection, (floor, highest) = part.selection, pitch_range(pitch_floor, pitch_ceiling)
    if (recording := selection.recording).sampling_frequency < _LOWEST_RATE:
        warn(
            f"{recording.name} holds nothing above {recording.sampling_frequency / 2:g} Hz, "
            f"so F2 and the movement may be wrong. They need a sampling frequency of {_LOWEST_RATE} Hz."
        )
    ceiling, overrides = part.ceiling(given_ceiling), part.overrides()
    closures = _closures(part, given_closures, floor, highest)
    readings = _read_under(part.steps, selection, ceiling, closures, floor)
    for each in overrides:
        own = each.ceiling or ceiling
        again = _read_under(part.steps, each.selection, own, closures, floor, each.token_hints(own))
        readings = readings.replaced_by(again.rows(each.selection.holds(again.times)))
    used = {**ceiling_settings(ceiling, overrides), "pitch_floor": floor, "pitch_ceiling": highest}
    return readings, used


def _closures(part: Part, given: Any, floor: float, ceiling: float) -> Floats:
    """The closures on the sound's time axis, with a person's corrections.

    Their exact timing is slow to find and of no help here, so a closure that nobody has moved stays rough.
    """
    selection, origin, kept = part.selection, part.selection.padded_range[0], part.marks.get("glottal")
    rough = origin + part.steps.rough_closures(selection, floor, ceiling)
    if given is None and kept is None:
        return rough
    exact = Rows.of(origin + part.steps.cycles(selection, floor, ceiling).cycles.closures)
    wanted = (
        spliced(exact, kept.spans, kept.rows[0])
        if given is None and kept
        else Rows.of(given_marks(part, given)[0])
    )
    wanted = Rows.of(wanted.starts)  # A mark's label is of no concern.
    return np.union1d(rough[among(exact, wanted)], wanted.starts[~among(wanted, exact)])


def _read_under(
    steps: Steps,
    selection: Selection,
    ceiling: float,
    closures: Floats,
    floor: float,
    hints: TokenHints | None = None,
) -> Readings:
    """F1 and F2 in the cycles between these closures, on the sound's time axis."""
    start, end = selection.padded_range
    closures = closures[(closures >= start) & (closures <= end)] - start

    def read() -> Readings:
        x = steps.samples(selection, 2 * ceiling)[0]
        guide = steps.once("guide", selection, (ceiling, hints), lambda: guide_tracks(x, ceiling, hints))
        pieces = cut_into_pieces(closures, periods_of(closures, SLACK / floor), len(x) / (2 * ceiling))
        readings = read_formants(x, ceiling, pieces, guide)
        return readings._replace(starts=start + readings.starts, ends=start + readings.ends)

    return steps.once("readings", selection, (ceiling, hints, floor, hash(closures.tobytes())), read)


def _detect(
    selection: Selection, readings: Readings, false_alarm: float, tolerance: float, used: dict[str, Any]
) -> MovementStretches:
    settings = {"false_alarm": false_alarm, "tolerance": tolerance, **used}
    return MovementStretches._of(selection, settings, fit_path(readings, selection.unbroken()))


def _measure(
    selection: Selection, readings: Readings, tolerance: float, margin: float, used: dict[str, Any]
) -> pd.DataFrame:
    left_out = margin * (selection.ends - selection.starts)
    spans = np.column_stack([selection.starts + left_out, selection.ends - left_out])
    values, clear_shares = np.full((len(spans), len(Extent._fields)), np.nan), np.zeros(len(spans))
    masks: dict[flags.Flag, Any] = defaultdict(lambda: np.zeros(len(spans), bool))
    for row, (start, end) in enumerate(spans):
        tell_progress("Measuring intervals", row + 1, len(spans))
        if is_too_short_for_movement(end - start):
            masks[flags.SHORT_FOR_MOVEMENT][row] = True
            continue
        own = readings.rows(slice(*np.searchsorted(readings.times, (start, end))))
        path = fit_path(own, np.array([[start, end]]))
        clear_shares[row] = np.sum(path.times[:, 1] - path.times[:, 0]) / (end - start)
        if clear_shares[row] >= LEAST_CLEAR:
            values[row] = measure_extent(path, tolerance)
        else:
            masks[why_no_path(own.clear, own.audible)][row] = True
    masks[flags.PARTLY_CLEAR] = is_partly_clear(clear_shares)
    measures = dict(zip(Extent._fields, values.T, strict=True))
    measures["pvalue_fdr"] = adjusted_for_number(measures["pvalue"])
    details = {flags.SHORT_FOR_MOVEMENT: 1000 * SHORTEST_MOVEMENT, flags.PARTLY_CLEAR: 100 * clear_shares}
    table = interval_table(selection, measures, masks, details)
    table.attrs = {"tolerance": tolerance, "margin": margin, **used, "channel": selection.recording.channel}
    return table
