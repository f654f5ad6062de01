"""Formant tracks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from ..audio.recording import Recording
from ..praat.objects import formant
from ..speech.formants.tracker import Tracks, track
from ..support import checks
from ..support.arrays import Floats
from ..support.errors import TvarError
from ..support.wording import counted
from .ceiling import Picked, ceiling_for, ceiling_settings, picked_ceilings
from .findings import Findings, WholeTable
from .inputs import as_textgrid, open_recording
from .interval_tables import interval_columns, with_surroundings
from .labels import Labels
from .parameters import shared_parameters
from .result import Result
from .selection import select
from .vowel_chart import chart_pages
from .vowel_table import compared_within_speakers

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_SHARES = (0.2, 0.5, 0.8)
_SILENCE = 4e-10  # the power that Praat calls 0 dB
_DRAWN_RANGE = 1e-3  # Frames over 30 dB below the loudest in view are not drawn, as in Praat.


@shared_parameters
@dataclass(frozen=True, eq=False, repr=False)
class FormantTracks(Result):
    """Tracks of F1 to F4, as arrays of frames × formants; NaN where there is nothing to measure.

    Attributes
    ----------
    $settings_attribute
    times : ndarray
        The time of each frame, in seconds.
    frequencies, bandwidths : ndarray
        In Hz. Column 0 is F1.
    standard_errors : ndarray
        Of the frequencies, in Hz.
    slopes : ndarray
        The frequencies' rates of change, in Hz a second.
    intensity : ndarray
        The power of each frame: the variance of its samples, not decibels.
    """

    times: Floats
    frequencies: Floats
    bandwidths: Floats
    standard_errors: Floats
    slopes: Floats
    intensity: Floats

    @shared_parameters
    def confidence_band(self, level: float = 0.95) -> tuple[Floats, Floats]:
        """Confidence limits of `frequencies`, for each frame alone.

        Parameters
        ----------
        $level

        Returns
        -------
        lower : ndarray
            The lower limits in Hz, frames × formants.
        upper : ndarray
            The upper limits, likewise.
        """
        reach = special.ndtri((1 + checks.probability("level", level)) / 2) * self.standard_errors
        return self.frequencies - reach, self.frequencies + reach

    def to_formant(self) -> Any:
        """The tracks as a Praat object.

        Returns
        -------
        parselmouth.Formant
            The frequencies, bandwidths and intensity, on the sound's time axis.
        """
        recording = self._recording
        return formant(
            self.times, self.frequencies, self.bandwidths, self.intensity, recording.xmin, recording.xmax
        )

    @shared_parameters
    def sample(
        self,
        textgrid: Any,
        tier: str | int,
        *,
        labels: Labels = None,
        shares: Sequence[float] = _SHARES,
    ) -> pd.DataFrame:
        """Read the tracks at fixed shares of each labelled interval, such as the middle of each vowel.

        Parameters
        ----------
        $tier
        $labels
        shares : list of float
            Where in each interval to measure, from 0 (its start) to 1 (its end); 0.5 is the middle.

        Returns
        -------
        pandas.DataFrame
            One row for each share of each interval. It has the interval's label, start and end, the share,
            and the columns of `to_dataframe`, interpolated between frames. Intervals are cut to the time
            range that was tracked, and those with labels that were not tracked have NaN. Then come:

            - intensity: in dB, on Praat's scale.
            $surroundings
            - F1_lobanov, F2_lobanov: z-scores among the rows of this table that are not silent.
            - note: "silent", "poorly tracked", or "far from the speaker's other tokens" of that label.
        """
        import pandas as pd

        parts = np.array([checks.number("A share", share, 0, 1) for share in np.atleast_1d(shares)])
        first, last = self._selection.limits
        chosen = select(
            self._recording, from_time=first, to_time=last, textgrid=textgrid, tier=tier, labels=labels
        )
        starts, ends = np.repeat(chosen.starts, len(parts)), np.repeat(chosen.ends, len(parts))
        share = np.tile(parts, len(chosen.starts))
        times = starts + share * (ends - starts)
        table = {name: np.repeat(values, len(parts)) for name, values in interval_columns(chosen).items()}
        table["share"] = share
        analysed = self._selection.holds(times)
        decibels = 10 * np.log10(np.where(self.intensity > 0, self.intensity, np.nan) / _SILENCE)
        for name, values in {**self._columns(), "intensity": decibels}.items():
            table[name] = (
                times if name == "time" else np.where(analysed, self._between_frames(values, times), np.nan)
            )
        return compared_within_speakers(with_surroundings(pd.DataFrame(table), chosen, len(parts)))

    def _between_frames(self, values: Floats, times: Floats) -> Floats:
        """Interpolate; beside a gap, take the frame on the other side."""
        if not len(self.times):
            return np.full(len(times), np.nan)
        right = np.searchsorted(self.times, times).clip(max=len(self.times) - 1)
        nearby = np.fmax(values[right], values[np.maximum(right - 1, 0)])
        between = np.interp(times, self.times, values)
        return np.where(np.isnan(between), nearby, between)

    def _table_name(self) -> str:
        return "formant_tracks"

    def _summary(self) -> str:
        frames, formants = self.frequencies.shape
        picked = len(self.settings.get("picked_ceilings", ()))
        but = f" ({counted(picked, 'interval')} under a picked ceiling)" if picked else ""
        return f"F1 to F{formants} under {self.settings['ceiling']:g} Hz{but}, {counted(frames, 'frame')}"

    def _columns(self) -> dict[str, Any]:
        kinds = {"F{}": self.frequencies, "B{}": self.bandwidths}
        kinds |= {"F{}_error": self.standard_errors, "F{}_slope": self.slopes}
        named = {
            kind.format(k): column for kind, array in kinds.items() for k, column in enumerate(array.T, 1)
        }
        return {"time": self.times, **named}

    def _draw(self, ax: Axes) -> None:
        from ..plot import marks

        part = marks.visible(ax, self.times)
        power = self.intensity[part, None]
        values = np.where(power >= _DRAWN_RANGE * np.nanmax(power, initial=0), self.frequencies[part], np.nan)
        reach = 1.96 * self.standard_errors[part]
        marks.tracks(
            ax, self.times[part], values, values - reach, values + reach, label="formant with 95 % band"
        )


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


def findings(recording: Recording, *, shares: Sequence[float] = _SHARES, **arguments: Any) -> Findings:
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
