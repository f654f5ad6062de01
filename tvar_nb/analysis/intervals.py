"""The GLRT on each labelled interval of a tier: the paper's Table I for any data."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.basis import BASES
from ..core.calibration import CALIBRATIONS, chi2_length
from ..core.design import shortest
from ..core.glrt import glrt
from ..core.noisy import ESTIMATE, NotConvergedWarning, TooMuchNoiseWarning
from ..labels.matching import Labels
from ..study.flags import NOT_CONVERGED, SHORT_FOR_CHI2, SHORT_FOR_TEST, UNDER_NOISE
from ..support import checks
from ..support.errors import TvarError, collecting_warnings, warn
from ..support.progress import tell_progress
from .description import ADJUSTED_PVALUES, PAPER, UsedSettings
from .docstrings import shared_parameters
from .inputs.band import band_order, band_stretches, check_band
from .inputs.pauses import variance_in_pauses
from .inputs.selection import Selection
from .owner.part import Part, part_of
from .results.findings import Findings
from .results.interval_tables import adjusted_for_number, interval_table

if TYPE_CHECKING:
    import pandas as pd

_Q, _REPLICATES = 4, 999
_NOISE_SOURCES = ("pauses", ESTIMATE)
_FLAGS_BY_WARNING = {NotConvergedWarning: NOT_CONVERGED, TooMuchNoiseWarning: UNDER_NOISE}


@shared_parameters
def glrt_intervals(
    sound: Any,
    textgrid: Any,
    tier: str | int,
    *,
    labels: Labels = None,
    band: Sequence[float] | None = None,
    p: int | None = None,
    q: int = _Q,
    basis: str = "legendre",
    calibration: str = "chi2",
    replicates: int = _REPLICATES,
    seed: int = 0,
    noise_variance: float | str | None = None,
    sampling_frequency: float | None = None,
    channel: int | None = None,
    from_time: float | None = None,
    to_time: float | None = None,
) -> pd.DataFrame:
    """Test every labelled interval of a tier for stationarity. The defaults are those of Table I.

    Parameters
    ----------
    $sound
    $tier
    $labels
    $band
    $given_q
    $named_basis
    $calibration
    $replicates
    $seed
    noise_variance : "pauses", "estimate" or float, optional
        Allow for a steady background, by the test for noisy measurements. "pauses" takes its variance from
        the quietest of what the tier leaves without speech, and "estimate" fits it in each interval. A number
        is its variance within the band. It is taken to be white there. It helps in whisper, not in voiced
        speech.
    $reading
    $range

    Returns
    -------
    pandas.DataFrame
        One row an interval: label, start, end, statistic, df, pvalue, pvalue_fdr and note. pvalue_fdr is
        adjusted for the number of rows tested (Benjamini and Hochberg): of the rows where it is under 0.05,
        about 5 % at most are stationary. The note says where an interval is too short to test, or for χ².
        `.attrs` holds the settings. It ends in:

        $surroundings

    Examples
    --------
    >>> speech = tv.synthesize("a ai", whispered=True)
    >>> table = tv.glrt_intervals(speech.sound, speech.textgrid, "phones")
    >>> table.label[table.pvalue_fdr < 0.01].tolist()
    ['ai']
    """
    if textgrid is None:
        raise TvarError("glrt_intervals needs a TextGrid. To test one stretch of samples, use glrt.")
    part = part_of(sound, sampling_frequency, channel, from_time, to_time, textgrid, tier, labels)
    return _test(part.selection, band, p, q, basis, calibration, replicates, seed, noise_variance)


def _test(
    selection: Selection,
    band: Sequence[float] | None = None,
    p: int | None = None,
    q: int = _Q,
    basis: str = "legendre",
    calibration: str = "chi2",
    replicates: int = _REPLICATES,
    seed: int = 0,
    noise_variance: float | str | None = None,
) -> pd.DataFrame:
    recording = selection.recording
    band = check_band(recording, band)
    p, q = band_order(band, p), checks.whole("q", q, 1)
    checks.choice("basis", basis, BASES)
    checks.choice("calibration", calibration, CALIBRATIONS)
    options: dict[str, Any] = {
        "p": p,
        "q": q,
        "basis": basis,
        "calibration": calibration,
        "replicates": replicates,
    }
    if (
        isinstance(noise_variance, str)
        and checks.choice("noise_variance", noise_variance, _NOISE_SOURCES) == "pauses"
    ):
        noise_variance = variance_in_pauses(selection, band)
    options |= {} if noise_variance is None else {"noise_variance": noise_variance}
    statistic, pvalue = np.full((2, len(selection.labels)), np.nan)
    flags = {
        flag: np.zeros(len(pvalue), bool)
        for flag in (SHORT_FOR_TEST, SHORT_FOR_CHI2, *_FLAGS_BY_WARNING.values())
    }
    for k, (x, _) in enumerate(band_stretches(selection, band)):
        if len(x) < shortest(p, q):
            flags[SHORT_FOR_TEST][k] = True
            continue
        with collecting_warnings() as caught:
            test = glrt(x, seed=checks.whole("seed", seed) + k, **options)
        for warning in caught:
            if flag := _FLAGS_BY_WARNING.get(type(warning)):
                flags[flag][k] = True
            else:
                warn(warning)
        statistic[k], pvalue[k] = test.statistic, test.pvalue
        flags[SHORT_FOR_CHI2][k] = calibration == "chi2" and len(x) < chi2_length(p, q)
        tell_progress("Testing intervals", k + 1, len(statistic))
    measures = {
        "statistic": statistic,
        "df": p * q,
        "pvalue": pvalue,
        "pvalue_fdr": adjusted_for_number(pvalue),
    }
    table = interval_table(
        selection, measures, flags, {SHORT_FOR_TEST: shortest(p, q) * 500 / (band[1] - band[0])}
    )
    table.attrs = {"band": band, **options, "seed": seed, "channel": recording.channel}
    return table


def check_options(band: Sequence[float] | None = None, **others: Any) -> None:
    """Refuse what no recording could be analysed with."""
    check_band(None, band)


def description(used: UsedSettings) -> str:
    """For a run's methods paragraph."""
    return (
        f"Each token was tested for stationarity by the generalised likelihood ratio test ({PAPER}; band "
        f"{used['band']} Hz, p = {used['p']}, q = {used['q']} Legendre polynomials, p-values from χ²). "
        f"{ADJUSTED_PVALUES}"
    )


def findings(part: Part, **options: Any) -> Findings:
    """For ``--find intervals``."""
    tests = _test(part.selection, **options)
    changing = int((tests["pvalue_fdr"] < 0.05).sum())
    summary = f"intervals: {changing} of {len(tests)} not stationary (5 % false discoveries)"
    return Findings([summary], tests.attrs, tables={"intervals": lambda: tests})
