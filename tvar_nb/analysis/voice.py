"""What the glottal cycles and their flow say of the voice in each labelled interval."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..corrections.marks import differing
from ..labels.matching import Labels
from ..praat.perturbation import jitter_and_shimmer
from ..speech.glottal.creak import is_creak, pulse_gaps
from ..speech.glottal.cycles import Cycles
from ..speech.glottal.features import RATE
from ..speech.glottal.flow import pulse_measures
from ..speech.token_sounds import tones_and_noises
from ..study import flags
from ..support.arrays import Bools, Floats, within
from ..support.errors import TvarError, collecting_warnings
from ..support.progress import tell_progress
from ..support.spans import EVERYWHERE, NO_SPANS, overlapping
from ..textgrid.rows import Rows
from . import flag_rules as rules
from .catalogue import ANALYSES
from .description import NAQ, PARSELMOUTH, PRAAT, UsedSettings
from .docstrings import shared_parameters
from .glottal import PITCH_CEILING, PITCH_FLOOR, check_options, given_marks, warn_of_high_pitch
from .inputs.selection import time_range
from .owner.corrected import marks_of, result_with
from .owner.part import Part, part_of
from .results.findings import Findings
from .results.instants import GlottalInstants, pitch_range
from .results.interval_tables import interval_table

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["check_options", "findings", "measure_voice"]

_MEASURES = ("cycles", "voiced", "f0", "jitter", "shimmer", "open_quotient", "naq", "h1_h2", "creak")


@shared_parameters
def measure_voice(
    sound: Any,
    textgrid: Any,
    tier: str | int,
    *,
    closures: Any = None,
    pitch_floor: float = PITCH_FLOOR,
    pitch_ceiling: float = PITCH_CEILING,
    labels: Labels = None,
    sampling_frequency: float | None = None,
    channel: int | None = None,
    from_time: float | None = None,
    to_time: float | None = None,
) -> pd.DataFrame:
    """Measure the voice in each labelled interval, to compare breathy, modal and creaky speech.

    Trust f0, jitter and shimmer. The open quotient, NAQ and H1–H2 hold on made vowels up to about 200 Hz,
    but are rough on real ones: for new talkers the open quotient agrees only moderately with an EGG's (r is
    about 0.5). So compare averages of many tokens, within one vowel and one recording set-up, and use an EGG
    where you can. docs/voice.md says how far to trust each measure.

    Parameters
    ----------
    $sound
    $tier
    $closures
        With "glottal closures", the tier "glottal openings" is used too. Otherwise openings are found afresh.
    $pitch_range
    $labels
    $reading
    $range

    Returns
    -------
    pandas.DataFrame
        One row for each interval. `.attrs` holds the settings. Shares run from 0 to 1. The columns are:

        - label, start, end: the interval.
        - cycles: the number of whole glottal cycles in it. With fewer than 4, the values from f0 to h1_h2
          are missing.
        - voiced: the share of its time that lies within cycles.
        - f0: the inverse of the median period, in Hz.
        - jitter, shimmer: local, as shares, by Praat's definitions and standard settings.
        - open_quotient: the median share of a cycle for which the glottis is open.
        - naq: the median normalised amplitude quotient of the flow. It is low in pressed voice.
        - h1_h2: the median level of the first harmonic over the second, in dB, in the flow's derivative.
          The formants are filtered out of that, so it is comparable with VoiceSauce's H1*–H2*.
        - creak: the share of the voiced time in which cycles are irregular, under 65 Hz, or under 0.6 of
          the median pitch of the whole tier.
        - note: why values are missing, or why to doubt them.
        $surroundings

    Examples
    --------
    >>> speech = tv.synthesize("a i", pitch=110, open_quotient=0.7)
    >>> table = tv.measure_voice(speech, speech.textgrid, "phones")
    >>> table.f0.round().tolist(), table.open_quotient.round(1).tolist(), table.creak.tolist()
    ([110.0, 110.0], [0.7, 0.7], [0.0, 0.0])
    """
    floor, ceiling = pitch_range(pitch_floor, pitch_ceiling)
    if textgrid is None:
        raise TvarError("measure_voice needs a TextGrid. Without labels, use detect_glottal_instants.")
    part = part_of(sound, sampling_frequency, channel, from_time, to_time, textgrid, tier, labels)
    return _measure(part, closures, floor, ceiling)


def _measure(part: Part, closures: Any, floor: float, ceiling: float) -> pd.DataFrame:
    selection, rows = part.selection, []
    given = None if closures is None else given_marks(part, closures)
    voice = _voice_in(part, given, floor, ceiling) if len(selection.starts) else None
    spans = np.column_stack([selection.starts, selection.ends]) - (voice.origin if voice else 0)
    for start, end in spans:
        assert voice is not None
        rows.append(voice.measure(start, end))
        tell_progress("Measuring intervals", len(rows), len(spans))
    values = {
        name: np.array([row.get(name, np.nan) for row in rows], float) for name in (*_MEASURES, "doubted")
    }
    masks = _flags(values)
    if voice:
        masks[flags.TONE] = tones_and_noises(voice.x, RATE, spans)[0]
        masks[flags.LOW_CUT] = rules.is_low_cut(voice.usual_h1_h2, part.steps.band(selection)) & np.isfinite(
            values["h1_h2"]
        )
    details = {
        flags.FEW_CYCLES: rules.FEWEST_CYCLES,
        flags.HIGH_PITCH: rules.HIGH_PITCH,
        flags.DOUBTFUL_CLOSURES: 100 * values.pop("doubted"),
    }
    table = interval_table(selection, values | {"cycles": values["cycles"].astype(int)}, masks, details)
    source = closures if isinstance(closures, str) else "detected" if closures is None else "given"
    table.attrs = {"pitch_floor": floor, "pitch_ceiling": ceiling, "closures": source}
    table.attrs["channel"] = selection.recording.channel
    return table


def _flags(values: dict[str, Floats]) -> dict[flags.Flag, Bools]:
    return {
        flags.NO_VOICING: rules.has_no_voicing(values["voiced"]),
        flags.FEW_CYCLES: rules.has_too_few_cycles(values["cycles"], values["voiced"]),
        flags.IRREGULAR: rules.lacks_measures(values["f0"], values["jitter"], values["shimmer"]),
        flags.NO_FLOW: rules.lacks_measures(values["f0"], values["naq"], values["h1_h2"]),
        flags.HIGH_PITCH: rules.is_too_high_for_flow(values["f0"]),
        flags.DOUBTFUL_CLOSURES: rules.has_doubtful_closures(values["doubted"]),
    }


def description(used: UsedSettings) -> str:
    """For a run's methods paragraph."""
    from parselmouth import PRAAT_VERSION

    tier = used.given.get("closure_tier")
    closures = f'the closures in the tier "{tier}"' if tier else "automatically detected glottal closures"
    return (
        f"Voice measures rest on {closures} ({used.pitch_range}). Jitter and shimmer were computed from "
        f"them by Praat {PRAAT_VERSION} ({PRAAT}) through Parselmouth ({PARSELMOUTH}). H1–H2 and the "
        f"normalised amplitude quotient ({NAQ}) come from the glottal flow, which was estimated by inverse "
        "filtering."
    )


def findings(
    part: Part,
    closure_tier: str | None = None,
    pitch_floor: float = PITCH_FLOOR,
    pitch_ceiling: float = PITCH_CEILING,
) -> Findings:
    """For ``--find voice``."""
    table = _measure(part, closure_tier, *pitch_range(pitch_floor, pitch_ceiling))
    line = f"voice: {table['f0'].count()} of {len(table)} intervals have enough cycles to measure"
    return Findings([line], table.attrs, tables={"voice": lambda: table})


@dataclass(frozen=True)
class _Voice:
    """Samples at RATE, and a value for each cycle. Times count from `origin`."""

    x: Floats
    origin: float
    cycles: Cycles
    naq: Floats
    h1_h2: Floats
    gaps: Floats
    creaky: Bools
    doubted: Bools
    usual_h1_h2: float
    """The median of all the speaker's cycles but the creaky ones."""

    def measure(self, start: float, end: float) -> dict[str, Any]:
        closures, openings, periods, _ = self.cycles
        first, stop = np.searchsorted(closures, start), np.searchsorted(closures, end, "right")
        touching = slice(max(first - 1, 0), stop)
        begun = closures[touching]
        inside = np.nan_to_num((begun + self.gaps[touching]).clip(start, end) - begun.clip(start, end))
        whole = first + np.flatnonzero(np.isfinite(periods[first : max(stop - 1, first)]))
        row: dict[str, Any] = {"cycles": len(whole), "voiced": 0.0}
        if not inside.any():
            return row
        row["voiced"] = min(inside.sum() / (end - start), 1.0)
        row["creak"] = inside[self.creaky[touching]].sum() / inside.sum()
        if len(whole) < rules.FEWEST_CYCLES:
            return row

        low, high = max(int(RATE * start) - RATE // 50, 0), int(RATE * end) + RATE // 50
        row["jitter"], row["shimmer"] = jitter_and_shimmer(
            self.x[low:high], RATE, closures[first:stop] - low / RATE
        )
        row["f0"] = 1 / np.median(periods[whole])
        row["open_quotient"] = _median(1 - (openings[whole] - closures[whole]) / periods[whole])
        row["naq"], row["h1_h2"] = _median(self.naq[whole]), _median(self.h1_h2[whole])
        return row | {"doubted": self.doubted[first:stop].mean()}


def _voice_in(part: Part, given: tuple[Floats, Floats | None] | None, floor: float, ceiling: float) -> _Voice:
    """The whole recording, so that no row depends on which labels or what time range were asked for."""
    selection, limits = part.selection, time_range(part.selection.recording, None, None)
    everything = replace(selection.everything_in(*limits), reach=limits)
    origin, corrected = everything.padded_range[0], NO_SPANS
    only_closures = given[0] - origin if given and given[1] is None else None
    cycles, doubts = part.steps.cycles(everything, floor, ceiling, only_closures)
    if given is None:
        warn_of_high_pitch(part, everything, cycles.closures, ceiling)
    if only_closures is None and (given or "glottal" in part.marks):
        found = GlottalInstants._of(everything, {"method": "default", "pitch_floor": floor}, cycles, origin)
        detected = marks_of(found.findings(), ANALYSES["glottal"].detector)
        marks = tuple(map(Rows.of, given)) if given else part.marks["glottal"].over(detected)
        with collecting_warnings():  # The table of cycles tells of openings that are astray.
            found = result_with(found, ANALYSES["glottal"].detector, marks, EVERYWHERE, limits)
        cycles = Cycles(
            found.closures - origin, found.cycle_openings - origin, found.periods, found.confidence
        )
        corrected = differing(detected, marks)
    assert selection.turns is not None
    spoken = within(selection.turns - origin, cycles.closures) & np.isfinite(cycles.periods)
    gaps = pulse_gaps(cycles.closures, cycles.periods)
    creaky = is_creak(gaps, 1 / _median(cycles.periods[spoken]) if spoken.any() else 0.0)
    # A doubtful stretch in which a mark was corrected has been checked.
    doubted = within(doubts[~overlapping(corrected - origin, *doubts.T)], cycles.closures) & (given is None)
    x = part.steps.samples(everything, RATE)[0]
    naq, h1_h2 = pulse_measures(x, cycles)
    return _Voice(x, origin, cycles, naq, h1_h2, gaps, creaky, doubted, _median(h1_h2[spoken & ~creaky]))


def _median(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if len(known) else np.nan
