"""Formant tracks, and what is read from each token's course."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..labels.matching import Labels
from ..study.chart import chart_pages
from ..study.vowels import compared_within_speakers, summary_of, warn_of_missing_scores
from ..support import checks
from ..support.errors import TvarError
from .catalogue import OPTIONS
from .description import LOBANOV, NORMALISATIONS, PAPER, UsedSettings, in_a_row
from .docstrings import shared_parameters
from .owner.overrides import ceiling_settings
from .owner.part import Part, part_of
from .results.findings import Findings, WholeTable
from .results.tracks import FormantTracks, tracks_of
from .vowels.tables import REFERENCE, SHARES, points_table, speakers_reference, trajectories_table
from .vowels.token_formants import token_formants

if TYPE_CHECKING:
    import pandas as pd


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


@shared_parameters
def measure_formants(
    sound: Any,
    textgrid: Any,
    tier: str | int,
    *,
    shares: Sequence[float] | None = None,
    points: int | None = None,
    normalise: str | None = None,
    ceiling: float | None = None,
    ceilings_from: Any = None,
    labels: Labels = None,
    sampling_frequency: float | None = None,
    channel: int | None = None,
    from_time: float | None = None,
    to_time: float | None = None,
) -> pd.DataFrame:
    """Measure the formants at some points of each labelled interval, from one smooth course through it.

    Parameters
    ----------
    $sound
    $tier
    $shares
        By default 0.2, 0.5 and 0.8.
    points : int, optional
        In place of `shares`, so many evenly spaced points: 9 gives 10 % to 90 %.
    $normalise
    $ceiling
    $labels
    $reading
    $range

    Returns
    -------
    pandas.DataFrame
        The `vowels` table, with a row for each point. `.attrs` holds the settings. The columns are:

        - label, start, end: the interval; share and time: the point.
        - F1 to F4, with B1 (bandwidth), F1_error (standard error), F1_slope (Hz a second) and so on.
        - intensity: in dB, on Praat's scale.
        - F1_lobanov to F3_lobanov: z-scores among all the tier's vowels, at 20, 50 and 80 % of each.
        - note: why to check the token, such as "silent", "only noise" or "poorly tracked".
        $surroundings

    Examples
    --------
    >>> speech = tv.synthesize("a ai u")
    >>> table = tv.measure_formants(speech, speech.textgrid, "phones", points=9)
    >>> len(table), table.F2[table.label == "ai"].is_monotonic_increasing
    (27, True)
    """
    given: dict[str, Any] = {"shares": shares, "points": points}
    given = {name: OPTIONS[name].checked(value) for name, value in given.items() if value is not None}
    check_options(**given)
    part = part_of(
        sound, sampling_frequency, channel, from_time, to_time, textgrid, tier, labels, ceilings_from
    )
    return _measured("vowels", part, ceiling, _shares(**given), normalise)


@shared_parameters
def measure_trajectories(
    sound: Any,
    textgrid: Any,
    tier: str | int,
    *,
    normalise: str | None = None,
    ceiling: float | None = None,
    ceilings_from: Any = None,
    labels: Labels = None,
    sampling_frequency: float | None = None,
    channel: int | None = None,
    from_time: float | None = None,
    to_time: float | None = None,
) -> pd.DataFrame:
    """Sum up the course of F1 to F3 in each labelled interval by five terms of a cosine transform (DCT).

    They are scaled as in fasttrackpy, new-fave and tidynorm. Term 0 is the mean over √2, term 1 is positive
    for a fall, and term 2 for a dip.

    Parameters
    ----------
    $sound
    $tier
    $normalise
    $ceiling
    $labels
    $reading
    $range

    Returns
    -------
    pandas.DataFrame
        The `trajectories` table, with a row for each interval. `.attrs` holds the settings. The columns are:

        - label, start, end: the interval.
        - F1_dct0 to F3_dct4 in Hz, and their standard errors, such as F1_dct0_error.
        - the same as z-scores, such as F1_dct0_lobanov and F1_dct0_lobanov_error.
        - trajectory_length, trajectory_length_bark: how far F1 and F2 travel, in Hz and in Bark.
        - note: why to check the token, such as "silent" or "poorly tracked".
        $surroundings

    Examples
    --------
    >>> speech = tv.synthesize("a ai u")
    >>> table = tv.measure_trajectories(speech, speech.textgrid, "phones")
    >>> table.label[table.F2_dct1 < -100].tolist()
    ['ai']
    """
    part = part_of(
        sound, sampling_frequency, channel, from_time, to_time, textgrid, tier, labels, ceilings_from
    )
    return _measured("trajectories", part, ceiling, SHARES, normalise)


def _measured(
    name: str, part: Part, given_ceiling: float | None, shares: Sequence[float], normalise: str | None
) -> pd.DataFrame:
    if part.selection.tokens is None:
        raise TvarError(
            "Tokens are measured in a TextGrid, and none was given. Without one, use track_formants."
        )
    method, ceiling = OPTIONS["normalise"].checked(normalise or "lobanov"), part.ceiling(given_ceiling)
    tables = _token_tables(part, ceiling, shares, method)
    warn_of_missing_scores(table := compared_within_speakers(tables[name](), tables[REFERENCE]()))
    table.attrs = {**ceiling_settings(ceiling, part.overrides()), "channel": part.selection.recording.channel}
    return table


def _token_tables(part: Part, ceiling: float, shares: Sequence[float], normalise: str) -> dict[str, Any]:
    found = token_formants(part, ceiling)
    reference = speakers_reference(part, ceiling, found, normalise)
    return {
        "vowels": partial(points_table, part.selection, shares, found),
        "trajectories": partial(trajectories_table, part.selection, found),
        REFERENCE: lambda: reference,
    }


def _shares(shares: Sequence[float] = SHARES, points: int | None = None, **others: Any) -> Sequence[float]:
    return [k / (points + 1) for k in range(1, points + 1)] if points else shares


def check_options(**options: Any) -> None:
    """Refuse two ways of saying where to measure."""
    if {"shares", "points"} <= options.keys():
        raise TvarError("Both shares and points say where to measure in each token. Give only one of them.")


def description(used: UsedSettings) -> str:
    """For a run's methods paragraph."""
    text = (
        f"Formants were tracked every {used['time_step']} s with the toolkit's own tracker, which fits TVAR "
        f"models ({PAPER}) and labels their poles with a neural network ({used.ceiling})."
    )
    if not used.has_tokens:
        return text
    shares = in_a_row([f"{100 * share:.3g}" for share in _shares(**used.given)])
    further = NORMALISATIONS.get(used.given.get("normalise", ""))
    return (
        f"{text} Weighted smoothing splines gave one course of F1 to F3 per token. They were read at "
        f"{shares} % of each token, and summed up in five DCT terms. Both were also normalised within each "
        f"speaker ({LOBANOV}), by the mean and standard deviation of all that speaker's vowels at 20, "
        f"50 and 80 %{f', and likewise {further}' if further else ''}."
    )


def findings(part: Part, ceiling: float | None = None, normalise: str = "lobanov", **where: Any) -> Findings:
    """For ``--find formants``: the tracks, a Formant file and, given a tier, the tables of its tokens."""
    tracks = tracks_of(part, ceiling)
    found = tracks.findings()
    tables = dict(found.tables)
    if part.selection.tokens:
        tables |= _token_tables(part, tracks.settings["ceiling"], _shares(**where), normalise)

    def write_formant(path: Path) -> None:
        with path.open("wb") as file:
            file.writelines(tracks._formant_file())

    return replace(found, tables=tables, files={".Formant": write_formant})


WHOLE_TABLES = {
    "vowels": WholeTable(
        REFERENCE, compared_within_speakers, chart_pages, summary_of, warn_of_missing_scores
    ),
    "trajectories": WholeTable(REFERENCE, compared_within_speakers),
}
