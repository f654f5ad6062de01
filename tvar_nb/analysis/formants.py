"""Formant tracks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ..labels.matching import Labels
from ..study.chart import chart_pages
from ..study.vowels import compared_within_speakers, summary_of, warn_of_missing_scores
from ..support import checks
from .description import LOBANOV, PAPER, UsedSettings, in_a_row
from .docstrings import shared_parameters
from .owner.part import Part, part_of
from .results.findings import Findings, WholeTable
from .results.tracks import SHARES, FormantTracks, tracks_of
from .vowels.tables import REFERENCE, points_table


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
    return tracks_of(
        part_of(
            sound, sampling_frequency, channel, from_time, to_time, textgrid, tier, labels, ceilings_from
        ),
        ceiling,
        time_step,
    )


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
        f"speaker ({LOBANOV}), by the mean and standard deviation of all that speaker's vowels at 20, "
        "50 and 80 %."
    )


def findings(part: Part, ceiling: float | None = None, shares: Sequence[float] = SHARES) -> Findings:
    """For ``--find formants``: the tracks, a Formant file and, given a tier, the table of its vowels."""
    tracks = tracks_of(part, ceiling)
    found = tracks.findings()
    tables = dict(found.tables)
    if part.selection.tokens:
        reference = tracks._reference(part)
        tables["vowels"] = partial(points_table, part.selection, shares, tracks._values_at)
        tables[REFERENCE] = lambda: reference

    def write_formant(path: Path) -> None:
        with path.open("wb") as file:
            file.writelines(tracks._formant_file())

    return replace(found, tables=tables, files={".Formant": write_formant})


WHOLE_TABLES = {
    "vowels": WholeTable(REFERENCE, compared_within_speakers, chart_pages, summary_of, warn_of_missing_scores)
}
