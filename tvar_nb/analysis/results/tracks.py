"""Formant tracks as a result."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from ...labels.matching import Labels
from ...praat.objects import formant_file
from ...speech.formants.tracker import FRAME_STEP
from ...speech.usable_band import Band
from ...study.vowels import compared_within_speakers, warn_of_missing_scores
from ...support import checks
from ...support.arrays import Floats
from ...support.errors import TvarError, warn
from ...support.spans import share_within
from ...support.wording import counted
from ...textgrid.into_praat import read_object
from ..docstrings import shared_parameters
from ..inputs.selection import select
from ..owner.formant_frames import formant_frames
from ..owner.overrides import ceiling_settings
from ..owner.part import Part
from ..vowels.tables import points_table, reference_selection, reference_table
from .result import Result

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

SHARES = (0.2, 0.5, 0.8)
_SILENCE = 4e-10  # the power that Praat calls 0 dB
_WIDEST_DRAWN = 300.0  # Hz to either side; a wider band would only hide the spectrogram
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
        return read_object(self._formant_file())

    def _formant_file(self) -> Iterator[bytes]:
        recording = self._recording
        return formant_file(
            self.times, self.frequencies, self.bandwidths, self.intensity, recording.xmin, recording.xmax
        )

    @shared_parameters
    def sample(
        self,
        textgrid: Any,
        tier: str | int,
        *,
        labels: Labels = None,
        shares: Sequence[float] = SHARES,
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
            - F1_lobanov, F2_lobanov: z-scores among all the tier's vowels, at 20, 50 and 80 % of each. Any
              vowels that these tracks lack are tracked for that.
            - note: why to check the token, such as "silent", "only noise" or "poorly tracked". docs/vowels.md
              lists all.
        """
        shares = [checks.number("A share", share, 0, 1) for share in np.atleast_1d(shares)]
        first, last = self._selection.limits
        chosen = select(
            self._recording, from_time=first, to_time=last, textgrid=textgrid, tier=tier, labels=labels
        )
        if chosen.tokens is None:
            raise TvarError("sample needs a TextGrid and a tier. For every frame, use to_dataframe.")
        try:
            reference = self._reference(Part(chosen, chosen.tokens.grid, chosen.tokens.grid))
        except TvarError as error:
            warn(f"{error} So no token gets a note on noise, tones or a narrow band.")
            vowels, no_sound = reference_selection(chosen), (np.empty(0), 0.0)
            reference = reference_table(vowels, self._values_at, no_sound, self.settings["ceiling"], Band())
        table = compared_within_speakers(points_table(chosen, shares, self._values_at), reference)
        warn_of_missing_scores(table)
        return table

    def _reference(self, part: Part) -> pd.DataFrame:
        """The table of all the speaker's vowels, against which the tokens of `part` are compared."""
        vowels, ceiling, tracks = reference_selection(part.selection), self.settings["ceiling"], self
        if share_within(vowels.unbroken(), self._selection.unbroken()) < 1 - 1e-9 and len(vowels.starts):
            tracks = tracks_of(replace(part, selection=vowels), ceiling, self.settings["time_step"])
        samples = part.steps.samples(vowels, 2 * ceiling)
        return reference_table(vowels, tracks._values_at, samples, ceiling, part.steps.band(vowels))

    def _values_at(self, times: Floats) -> dict[str, Floats]:
        """The columns of `to_dataframe` but the time, and the intensity in dB; NaN outside the selection."""
        decibels = 10 * np.log10(np.where(self.intensity > 0, self.intensity, np.nan) / _SILENCE)
        columns, is_tracked = self._columns() | {"intensity": decibels}, self._selection.holds(times)
        del columns["time"]
        return {
            name: np.where(is_tracked, self._between_frames(each, times), np.nan)
            for name, each in columns.items()
        }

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
        picked, hints = (len(self.settings.get(name, ())) for name in ("picked_ceilings", "formant_hints"))
        but = f" ({counted(picked, 'interval')} under a picked ceiling)" if picked else ""
        but += f" through {counted(hints, 'hint')}" if hints else ""
        return f"F1 to F{formants} under {self.settings['ceiling']:g} Hz{but}, {counted(frames, 'frame')}"

    def _columns(self) -> dict[str, Any]:
        kinds = {"F{}": self.frequencies, "B{}": self.bandwidths}
        kinds |= {"F{}_error": self.standard_errors, "F{}_slope": self.slopes}
        named = {
            kind.format(k): column for kind, array in kinds.items() for k, column in enumerate(array.T, 1)
        }
        return {"time": self.times, **named}

    def _draw(self, ax: Axes) -> None:
        from ...plot import marks

        part = marks.visible(ax, self.times)
        power = self.intensity[part, None]
        values = np.where(power >= _DRAWN_RANGE * np.nanmax(power, initial=0), self.frequencies[part], np.nan)
        reach = drawn_reach(self.standard_errors[part])
        marks.tracks(
            ax, self.times[part], values, values - reach, values + reach, label="formant with 95 % band"
        )


def tracks_of(part: Part, given_ceiling: float | None, time_step: float = FRAME_STEP) -> FormantTracks:
    """Those of its selection."""
    ceiling = part.ceiling(given_ceiling)
    found = formant_frames(part, ceiling, time_step)
    settings = {**ceiling_settings(ceiling, part.overrides()), "time_step": time_step}
    arrays = found.frequencies, found.bandwidths, found.errors, found.slopes, found.intensity
    return FormantTracks(part.selection, settings, found.times, *arrays)


def drawn_reach(standard_errors: Floats) -> Floats:
    """Half the width of each 95 % band, or NaN where the formant is so unsure that none is drawn."""
    return np.where(1.96 * standard_errors <= _WIDEST_DRAWN, 1.96 * standard_errors, np.nan)
