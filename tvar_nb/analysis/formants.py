"""Formant tracks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..labels.matching import Labels
from ..speech.formants.tracker import FRAME_STEP, Tracks
from ..support import checks
from ..support.arrays import Floats
from ..support.errors import TvarError
from .description import LOBANOV, PAPER, UsedSettings, in_a_row
from .docstrings import shared_parameters
from .owner.overrides import TokenOverride, ceiling_settings, override_spans
from .owner.part import Part, part_of
from .results.findings import Findings, WholeTable
from .results.tracks import SHARES, FormantTracks
from .vowels.chart import chart_pages
from .vowels.faults import faults_of
from .vowels.table import compared_within_speakers, notes_in_words


@shared_parameters
def track_formants(
    sound: Any,
    *,
    ceiling: float | None = None,
    ceilings_from: Any = None,
    time_step: float = 0.005,
    sampling_frequency: float | None = None,
    channel: int | None = None,
    from_time: float | None = None,
    to_time: float | None = None,
    textgrid: Any = None,
    tier: str | int | None = None,
    labels: Labels = None,
) -> FormantTracks:
    """Track formants with TVAR fits, which let them move within each analysis window.

    Parameters
    ----------
    $sound
    $ceiling
    time_step : float
        Seconds between frames, from 0.001 to 0.05.
    $selection

    Returns
    -------
    FormantTracks
        `.times` in seconds; for F1 to F4, frames × formants `.frequencies`, `.bandwidths`,
        `.standard_errors` and `.slopes`; `.confidence_band()`, `.sample(textgrid, tier)` and
        `.to_formant()`.

    Examples
    --------
    >>> speech = tv.synthesize("a i")
    >>> table = tv.track_formants(speech.sound, ceiling=5000).sample(speech.textgrid, "phones", shares=[0.5])
    >>> table.F1.round(-2).tolist()
    [700.0, 300.0]
    """
    time_step = checks.number("time_step", time_step, 0.001, 0.05)
    return _track(
        part_of(
            sound, sampling_frequency, channel, from_time, to_time, textgrid, tier, labels, ceilings_from
        ),
        ceiling,
        time_step,
    )


def _track(part: Part, given: float | None, time_step: float = FRAME_STEP) -> FormantTracks:
    selection, ceiling, picked = part.selection, part.ceiling(given), part.overrides()
    whole = part.steps.tracks(selection, ceiling, time_step)
    held = selection.holds(selection.padded_range[0] + whole.times)
    if len(selection.starts) and not held.any() and selection.turns is None:
        raise TvarError(
            f"What is chosen of {selection.recording.name} is too short to hold a frame. Choose more."
        )
    # A token that lies between two frames keeps the next, or it would get another token's formants.
    after = np.searchsorted(selection.padded_range[0] + whole.times, selection.starts).clip(max=len(held) - 1)
    held[after[selection.ends - selection.starts < time_step]] = True
    frames = slice(held.argmax(), len(held) - held[::-1].argmax() if held.any() else 0)
    tracks = Tracks._make(array[frames].copy() for array in whole)
    times = selection.padded_range[0] + tracks.times
    for each in picked:
        own = each.ceiling or ceiling
        again = part.steps.tracks(each.selection, own, hints=each.token_hints(own))
        _track_again(tracks, times, each, again)
    arrays = tracks.frequencies, tracks.bandwidths, tracks.errors, tracks.slopes
    for array in arrays:
        array[~held[frames]] = np.nan
    settings = {**ceiling_settings(ceiling, picked), "time_step": time_step}
    return FormantTracks(selection, settings, times, *arrays, tracks.intensity)


def _track_again(tracks: Tracks, times: Floats, picked: TokenOverride, again: Tracks) -> None:
    """Overwrite the frames of an interval, and the one at either side, with those tracked again."""
    origin = picked.selection.padded_range[0]
    first, stop = np.searchsorted(times, picked.selection.limits)
    part = slice(max(first - 1, 0), stop + 1)
    for name in "frequencies", "bandwidths", "errors", "slopes":
        columns = [np.interp(times[part], origin + again.times, column) for column in getattr(again, name).T]
        getattr(tracks, name)[part] = np.column_stack(columns)


def description(used: UsedSettings) -> str:
    """For a run's methods paragraph."""
    text = (
        f"Formants were tracked every {used['time_step']} s with the toolkit's own tracker, which fits TVAR "
        f"models ({PAPER}) and labels their poles with a neural network ({used.ceiling})."
    )
    if not used.has_tokens:
        return text
    shares = in_a_row([f"{100 * share:g}" for share in used.given.get("shares", SHARES)])
    return (
        f"{text} They were read at {shares} % of each token, and F1 and F2 were also normalised within each "
        f"speaker ({LOBANOV})."
    )


def findings(part: Part, ceiling: float | None = None, shares: Sequence[float] = SHARES) -> Findings:
    """For ``--find formants``: the tracks, a Formant file and, given a tier, the table of its vowels."""
    tracks = _track(part, ceiling)
    found = replace(tracks.findings(), corrected=override_spans(part.overrides()))
    tables = dict(found.tables)
    if part.selection.turns is not None:
        selection, used = part.selection, tracks.settings["ceiling"]
        faults = faults_of(
            selection, part.steps.samples(selection, 2 * used), used, part.steps.band(selection)
        )
        tables["vowels"] = partial(tracks._at, selection, np.array(shares), faults)

    def write_formant(path: Path) -> None:
        with path.open("wb") as file:
            file.writelines(tracks._formant_file())

    return replace(found, tables=tables, files={".Formant": write_formant})


WHOLE_TABLES = {"vowels": WholeTable(compared_within_speakers, chart_pages, notes_in_words)}
