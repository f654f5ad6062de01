"""Boundaries between sounds."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..audio.recording import Recording
from ..labels.matching import Labels
from ..speech.boundaries import RATE, find_boundaries
from ..support import checks
from .docstrings import shared_parameters
from .inputs.opening import open_recording
from .inputs.selection import select
from .results.boundaries import Boundaries
from .results.findings import Findings

if TYPE_CHECKING:
    pass


@shared_parameters
def detect_boundaries(
    sound: Any,
    *,
    sensitivity: float = 0.5,
    sampling_frequency: float | None = None,
    channel: int | None = None,
    from_time: float | None = None,
    to_time: float | None = None,
    textgrid: Any = None,
    tier: str | int | None = None,
    labels: Labels = None,
) -> Boundaries:
    """Find where one sound gives way to another, as a start for labelling phones.

    Parameters
    ----------
    $sound
    sensitivity : float
        From 0 (only the clearest boundaries) to 1 (many).
    $selection

    Returns
    -------
    Boundaries
        `.times` in seconds, their `.strengths`, and the `.threshold` that these reach.

    Examples
    --------
    >>> tv.detect_boundaries(tv.synthesize("a i u").sound).times.round(1).tolist()
    [0.3, 0.6]
    """
    sensitivity = checks.number("sensitivity", sensitivity, 0, 1)
    recording = open_recording(sound, sampling_frequency=sampling_frequency, channel=channel)
    selection = select(
        recording, from_time=from_time, to_time=to_time, textgrid=textgrid, tier=tier, labels=labels
    )
    x, origin = selection.read(RATE)
    times, strengths = find_boundaries(x)
    kept = selection.holds(origin + times)
    return Boundaries(selection, {"sensitivity": sensitivity}, origin + times[kept], strengths[kept])


def findings(recording: Recording, **arguments: Any) -> Findings:
    """For ``--find boundaries``."""
    return detect_boundaries(recording, **arguments).findings()
