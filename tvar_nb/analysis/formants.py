"""Formant tracks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ..audio.recording import Recording
from ..labels.matching import Labels
from ..speech.formants.tracker import Tracks, track
from ..support import checks
from ..support.arrays import Floats
from ..support.errors import TvarError
from .docstrings import shared_parameters
from .inputs.opening import as_textgrid, open_recording
from .inputs.selection import select
from .owner.ceilings import Picked, ceiling_for, ceiling_settings, picked_ceilings
from .results.findings import Findings, WholeTable
from .results.tracks import SHARES, FormantTracks
from .vowels.chart import chart_pages
from .vowels.table import compared_within_speakers

if TYPE_CHECKING:
    pass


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
    recording = open_recording(sound, sampling_frequency=sampling_frequency, channel=channel)
    textgrid = None if textgrid is None else as_textgrid(textgrid)
    selection = select(
        recording, from_time=from_time, to_time=to_time, textgrid=textgrid, tier=tier, labels=labels
    )
    ceiling = ceiling_for(selection, ceiling)
    x, origin = selection.read(2 * ceiling)
    tracks = track(x, ceiling=ceiling, time_step=time_step)
    times = origin + tracks.times
    picked = picked_ceilings(selection, ceilings_from or textgrid)
    for each in picked:
        _track_again(tracks, times, each)
    held = selection.holds(times)
    if len(selection.starts) and not held.any():
        raise TvarError(f"What is chosen of {recording.name} is too short to hold a frame. Choose more.")
    part = slice(held.argmax(), len(held) - held[::-1].argmax() if held.any() else 0)
    arrays = tracks.frequencies, tracks.bandwidths, tracks.errors, tracks.slopes
    for array in arrays:
        array[~held] = np.nan
    frequencies, bandwidths, errors, slopes = (array[part] for array in arrays)
    settings = {**ceiling_settings(ceiling, picked), "time_step": time_step}
    return FormantTracks(
        selection, settings, times[part], frequencies, bandwidths, errors, slopes, tracks.intensity[part]
    )


def _track_again(tracks: Tracks, times: Floats, picked: Picked) -> None:
    """Overwrite the frames of an interval, and the one at either side, with those under its own ceiling."""
    x, origin = picked.selection.read(2 * picked.ceiling)
    again = track(x, ceiling=picked.ceiling)
    first, stop = np.searchsorted(times, picked.selection.limits)
    part = slice(max(first - 1, 0), stop + 1)
    for name in "frequencies", "bandwidths", "errors", "slopes":
        columns = [np.interp(times[part], origin + again.times, column) for column in getattr(again, name).T]
        getattr(tracks, name)[part] = np.column_stack(columns)


def findings(recording: Recording, *, shares: Sequence[float] = SHARES, **arguments: Any) -> Findings:
    """For ``--find formants``: the tracks, a Formant file and, given a tier, the table of its vowels."""
    tracks = track_formants(recording, **arguments)
    found = tracks.findings()
    tables = dict(found.tables)
    if "tier" in arguments:
        chosen = {name: arguments[name] for name in ("textgrid", "tier", "labels")}
        tables["vowels"] = partial(tracks.sample, **chosen, shares=shares)
    files = {".Formant": lambda path: tracks.to_formant().save_as_binary_file(str(path))}
    return replace(found, tables=tables, files=files)


WHOLE_TABLES = {"vowels": WholeTable(compared_within_speakers, chart_pages)}
