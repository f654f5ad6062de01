"""The numbers do not depend on how many cores the computer has."""

import os
import pickle
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import soundfile
from llvmlite.binding import get_host_cpu_features
from threadpoolctl import threadpool_limits

import tvar_nb as tv
from tvar_nb.analysis.catalogue import ANALYSES
from tvar_nb.speech.courses.readings import NETWORK
from tvar_nb.speech.perceptron import read_perceptron, respond

ON_SOUNDS = (
    "track_formants",
    "detect_movement",
    "detect_glottal_instants",
    "detect_egg_instants",
    "detect_boundaries",
    "detect_formant_changes",
)
ON_INTERVALS = ("measure_movement", "measure_voice", "glrt_intervals")


def tables_with(cores):
    """Of each function, of a run on one recording and on a folder, and of the network for movement."""
    os.environ["OMP_NUM_THREADS"] = str(cores)
    sound, grid = "study/take.wav", "study/take.TextGrid"
    run = partial(tv.annotate, find=list(ANALYSES), tier="phones", tables=True)
    with threadpool_limits(cores):
        tables = {name: getattr(tv, name)(sound).to_dataframe() for name in ON_SOUNDS}
        tables |= {name: getattr(tv, name)(sound, grid, "phones") for name in ON_INTERVALS}
        for route, source in {"alone": sound, "folder": "study"}.items():
            written = run(source, output=f"{route} {cores}").tables
            tables |= {f"{route}: {name}": pd.read_csv(path, sep="\t") for name, path in written.items()}
        # Real tokens give this network far more rows than synthetic ones do.
        network = read_perceptron(NETWORK)
        rows = np.random.default_rng(0).normal(
            network["mean"], network["spread"], (2001, len(network["mean"]))
        )
        tables["network"] = pd.DataFrame(respond(network, rows))
    return tables


@pytest.fixture(scope="module")
def by_cores(tmp_path_factory):
    """From a process of its own, because OpenBLAS chooses its routines as it is loaded."""
    folder, speech = tmp_path_factory.mktemp("cores"), tv.synthesize("a ai u ia " * 3, egg=True, pitch=110)
    (folder / "study").mkdir()
    soundfile.write(folder / "study/take.wav", np.c_[speech.samples, speech.egg], 16000)
    speech.textgrid.save(folder / "study/take.TextGrid")
    # These routines round differently for each number of threads; those for some other processors do not.
    routines = {"OPENBLAS_CORETYPE": "Haswell"} if get_host_cpu_features().get("avx2") else {}
    subprocess.run([sys.executable, "-P", __file__], cwd=folder, env=os.environ | routines, check=True)
    return pickle.loads((folder / "tables.pickle").read_bytes())


@pytest.mark.parametrize("route", [*ON_SOUNDS, *ON_INTERVALS, "alone", "folder", "network"])
def test_one_core_and_three_give_the_same_digits(by_cores, route):
    one, three = by_cores
    names = [name for name in one if name.startswith(route)]
    assert names
    for name in names:
        assert len(one[name])
        pd.testing.assert_frame_equal(one[name], three[name], check_exact=True, obj=name)


if __name__ == "__main__":
    Path("tables.pickle").write_bytes(pickle.dumps([tables_with(1), tables_with(3)]))
