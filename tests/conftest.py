import os
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib
import pytest
from hypothesis import settings

matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


# nbval runs the notebooks where they lie, and their files should not land in the source tree.
RESULTS = TemporaryDirectory()
os.environ["TVAR_NB_RESULTS"] = RESULTS.name


@pytest.fixture(scope="session")
def corpora():
    """The folder of real speech that TVAR_NB_CORPORA names."""
    folder = os.environ.get("TVAR_NB_CORPORA")
    if not folder:
        pytest.skip("TVAR_NB_CORPORA is not set")
    return Path(folder)
