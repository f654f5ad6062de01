import numpy as np
import pytest
import soundfile
from click.testing import CliRunner

import tvar_nb as tv
from tvar_nb.cli.main import main


@pytest.fixture(scope="session")
def speech():
    return tv.synthesize("a i u", egg=True)


@pytest.fixture(scope="session")
def save_take(speech):
    """Writes the synthetic speech, and a TextGrid beside it if given three labels."""

    def save(path, labels=None, *, egg=False):
        path.parent.mkdir(parents=True, exist_ok=True)
        samples = np.c_[speech.egg / abs(speech.egg).max() / 2, speech.samples] if egg else speech.samples
        soundfile.write(path, samples, int(speech.sampling_frequency))
        if labels:
            grid = tv.TextGrid.empty(0, speech.edges[-1])
            grid = grid.with_intervals("phones", speech.edges[:-1], speech.edges[1:], labels)
            grid.save(path.with_suffix(".TextGrid"))
        return path

    return save


@pytest.fixture
def command():
    """Runs tvar-nb in this process."""
    return lambda *arguments: CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
