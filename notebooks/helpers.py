"""Listening, looking and a place to write, so that the lessons need no set-up code."""

import os
from pathlib import Path
from typing import Any

from IPython.display import Audio, display
from matplotlib import pyplot

from tvar_nb.analysis.docstrings import shared_parameters
from tvar_nb.analysis.inputs.opening import as_textgrid, open_recording
from tvar_nb.analysis.results.figures import overview
from tvar_nb.plot.colours import SERIES
from tvar_nb.support import checks
from tvar_nb.support.files import unused_folder
from tvar_nb.textgrid.pairing import check_belongs

_RATE = 22050


@shared_parameters
def listen(*sounds: Any, sampling_frequency: float | None = None) -> None:
    """Show a player for the first minute of each sound.

    Parameters
    ----------
    *sounds : parselmouth.Sound, path or array
        The recordings. What `example` and `synthesize` return will do too.
    $sampling_frequency
    """
    for sound in sounds:
        recording = open_recording(sound, sampling_frequency=sampling_frequency)
        x = recording.read(_RATE, end=recording.xmin + 60)[0]
        display(Audio(x / (abs(x).max() or 1), rate=_RATE, normalize=False))


@shared_parameters
def look(sound: Any, textgrid: Any = None, *, sampling_frequency: float | None = None) -> None:
    """Show a waveform and a spectrogram of the first ten seconds, above the tiers of a TextGrid.

    Parameters
    ----------
    $sound
    textgrid : TextGrid, parselmouth.TextGrid or path, optional
        Its first five tiers are shown. By default there are none.
    $sampling_frequency
    """
    recording = open_recording(sound, sampling_frequency=sampling_frequency)
    grid = None if textgrid is None else as_textgrid(textgrid)
    if grid:
        check_belongs(grid, recording)
    overview(recording, [], grid, pyplot.figure())


def panels(count: int = 1, **labels: Any) -> Any:
    """One or several axes side by side, in colours that suit colour-blind readers.

    Parameters
    ----------
    count : int
        The number of axes, at least 1.
    **labels
        What to set on each of them, such as ``xlabel="Time (s)"``: any keyword of matplotlib's ``Axes.set``.

    Returns
    -------
    matplotlib.axes.Axes or ndarray of them
        The axes of a new figure; an array if there are several.
    """
    count = checks.whole("count", count, 1)
    _, axes = pyplot.subplots(
        1, count, figsize=(10 if count > 1 else 8, 3.2), layout="constrained", squeeze=False
    )
    for ax in axes[0]:
        ax.set_prop_cycle(color=SERIES)
        ax.set(**labels)
    return axes[0] if count > 1 else axes[0, 0]


def results_folder() -> Path:
    """Where the lessons write."""
    return Path(os.environ.get("TVAR_NB_RESULTS", "results"))


def workspace(name: str) -> Path:
    """A new, empty folder under ``results``, so that running a lesson again replaces nothing.

    Parameters
    ----------
    name : str
        The folder's name. If that one holds anything, "-2", "-3" and so on is added.

    Returns
    -------
    pathlib.Path
        The folder. The environment variable TVAR_NB_RESULTS, if set, takes the place of ``results``.
    """
    folder = unused_folder(None, str(results_folder() / name), ["*"])
    folder.mkdir(parents=True, exist_ok=True)
    return folder
