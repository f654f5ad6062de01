"""When and how far the vocal tract moves, whatever the voice does. docs/movement.md derives the test."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..audio.recording import Recording
from ..labels.matching import Labels
from ..speech.glottal.detector import find_periods
from ..speech.glottal.features import RATE
from ..speech.movement.extent import Extent, measure_extent
from ..speech.movement.paths import fit_path
from ..speech.movement.pieces import cut_into_pieces
from ..speech.movement.readings import Readings, read_formants
from ..support.errors import TvarError, warn
from ..support.progress import tell_progress
from .catalogue import OPTIONS
from .docstrings import shared_parameters
from .inputs.opening import as_textgrid, open_recording
from .inputs.selection import Selection, select
from .owner.ceilings import ceiling_for, ceiling_settings, picked_ceilings
from .results.findings import Findings
from .results.interval_tables import adjusted_for_number, interval_columns, with_surroundings
from .results.stretches import MovementStretches

if TYPE_CHECKING:
    import pandas as pd

_TOLERANCE = 0.3  # Bark
_FALSE_ALARM = 0.05
_LOWEST_RATE = 6000  # Hz: twice the F2 of an adult's [i]
_SHORTEST = 0.04  # seconds of an interval that can be measured
_LEAST_CLEAR = 0.5  # of an interval; with formants in less of it, it is not measured
_WHOLLY_CLEAR = 0.85  # with formants in less of it, the note says so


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
    $labels
    $reading
    $range

    Returns
    -------
    pandas.DataFrame
        One row for each interval. `.attrs` holds the settings. The columns are:

        - label, start, end: the interval.
        - movement: the greatest distance between two moments in the F1–F2 plane, in Bark, and
          movement_lower and movement_upper: its 95 % confidence interval.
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
    recording = open_recording(sound, sampling_frequency=sampling_frequency, channel=channel)
    textgrid = None if textgrid is None else as_textgrid(textgrid)
    selection = select(
        recording, from_time=from_time, to_time=to_time, textgrid=textgrid, tier=tier, labels=labels
    )
    readings, ceilings = _read(selection, ceiling, ceilings_from or textgrid)
    return _measure(selection, readings, tolerance, margin, ceilings)


@shared_parameters
def detect_movement(
    sound: Any,
    *,
    false_alarm: float = _FALSE_ALARM,
    tolerance: float = _TOLERANCE,
    ceiling: float | None = None,
    ceilings_from: Any = None,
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
    recording = open_recording(sound, sampling_frequency=sampling_frequency, channel=channel)
    textgrid = None if textgrid is None else as_textgrid(textgrid)
    selection = select(
        recording, from_time=from_time, to_time=to_time, textgrid=textgrid, tier=tier, labels=labels
    )
    readings, ceilings = _read(selection, ceiling, ceilings_from or textgrid)
    return _detect(selection, readings, false_alarm, tolerance, ceilings)


def findings(
    recording: Recording,
    *,
    false_alarm: float = _FALSE_ALARM,
    tolerance: float = _TOLERANCE,
    margin: float = 0.0,
    ceiling: float | None = None,
    ceilings_from: Any = None,
    **chosen: Any,
) -> Findings:
    """For ``--find movement``: the stretches and, given a tier, the table of its intervals."""
    selection = select(recording, **chosen)
    readings, ceilings = _read(selection, ceiling, ceilings_from or chosen.get("textgrid"))
    found = _detect(selection, readings, false_alarm, tolerance, ceilings).findings()
    if "tier" not in chosen:
        return found
    table = _measure(selection, readings, tolerance, margin, ceilings)
    moving, measured = (table["pvalue_fdr"] < 0.05).sum(), table["pvalue"].count()
    line = f"movement: {moving} of {measured} intervals move over {tolerance:g} Bark (5 % false discoveries)"
    line += f"; {len(table) - measured} more could not be measured" if measured < len(table) else ""
    return replace(
        found,
        summary=[*found.summary, line],
        settings={**found.settings, "margin": margin},
        tables={**found.tables, "movement": lambda: table},
    )


def _read(selection: Selection, given: float | None, textgrid: Any) -> tuple[Readings, dict[str, Any]]:
    """F1 and F2 under the speaker's ceiling and those picked in `textgrid`, and the settings for these."""
    if (recording := selection.recording).sampling_frequency < _LOWEST_RATE:
        warn(
            f"{recording.name} holds nothing above {recording.sampling_frequency / 2:g} Hz, "
            f"so F2 and the movement may be wrong. They need a sampling frequency of {_LOWEST_RATE} Hz."
        )
    ceiling, picked = ceiling_for(selection, given), picked_ceilings(selection, textgrid)
    readings = _read_under(selection, ceiling)
    for interval, own in picked:
        again = _read_under(interval, own)
        readings = readings.replaced_by(again.rows(interval.holds(again.times)))
    return readings, ceiling_settings(ceiling, picked)


def _read_under(selection: Selection, ceiling: float) -> Readings:
    """F1 and F2 cycle by cycle, on the sound's time axis."""
    cycles = find_periods(selection.read(RATE)[0])
    x, origin = selection.read(2 * ceiling)  # Both start on the same whole second.
    pieces = cut_into_pieces(cycles, len(x) / (2 * ceiling))
    readings = read_formants(x, ceiling, pieces)
    return readings._replace(starts=origin + readings.starts, ends=origin + readings.ends)


def _detect(
    selection: Selection, readings: Readings, false_alarm: float, tolerance: float, ceilings: dict[str, Any]
) -> MovementStretches:
    settings = {"false_alarm": false_alarm, "tolerance": tolerance, **ceilings}
    return MovementStretches._of(selection, settings, fit_path(readings, selection.unbroken()))


def _measure(
    selection: Selection, readings: Readings, tolerance: float, margin: float, ceilings: dict[str, Any]
) -> pd.DataFrame:
    import pandas as pd

    left_out = margin * (selection.ends - selection.starts)
    spans = np.column_stack([selection.starts + left_out, selection.ends - left_out])
    values, notes = np.full((len(spans), len(Extent._fields)), np.nan), []
    for row, ((start, end), pieces) in enumerate(
        zip(spans, np.searchsorted(readings.times, spans), strict=True)
    ):
        extent, note = _measure_one(readings.rows(slice(*pieces)), start, end, tolerance)
        values[row] = extent or np.nan
        notes.append(note)
        tell_progress("Measuring intervals", row + 1, len(spans))
    table = pd.DataFrame(interval_columns(selection) | dict(zip(Extent._fields, values.T, strict=True)))
    table["pvalue_fdr"], table["note"] = adjusted_for_number(table["pvalue"].to_numpy()), notes
    channel = selection.recording.channel
    table.attrs = {"tolerance": tolerance, "margin": margin, **ceilings, "channel": channel}
    return with_surroundings(table, selection)


def _measure_one(readings: Readings, start: float, end: float, tolerance: float) -> tuple[Extent | None, str]:
    """The measurement, if one can be made, and a note."""
    if end - start < _SHORTEST - 1e-9:
        return None, f"too short: needs {1000 * _SHORTEST:.0f} ms"
    path = fit_path(readings, np.array([[start, end]]))
    share = np.sum(path.times[:, 1] - path.times[:, 0]) / (end - start)
    if share >= _LEAST_CLEAR:
        note = f"formants in {100 * share:.0f} % of it only" if share < _WHOLLY_CLEAR else ""
        return measure_extent(path, tolerance), note
    if readings.clear.all():
        return None, "too short for so low a pitch, or for whisper"
    return None, "no clear formants" if readings.audible.mean() >= _LEAST_CLEAR else "silent"
