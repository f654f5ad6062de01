"""What each step after the network adds, and whether T or the source-term model would help the linking."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from unittest.mock import patch

import numpy as np
import pandas as pd
from glottal import measure, ours
from glottal_corpus import read_groups, spoilt
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from tvar_nb.core.sliding import sliding_glrt
from tvar_nb.speech.glottal import detector, evidence, timing
from tvar_nb.speech.glottal.flow import glottal_flow
from tvar_nb.speech.glottal.network import Weights
from tvar_nb.support.arrays import Floats

SURROUNDINGS = 321  # samples against which a candidate's own millisecond is judged


def statistic(x: Floats, weights: Weights) -> Floats:
    """The paper's T (50 samples, p = 4, q = 2) in the middle of its window."""
    return sliding_glrt(np.pad(x, (25, 24), "edge"), window=50, p=4, q=2).statistic


def source_term_residual(x: Floats, weights: Weights) -> Floats:
    """The power of the corners in the source that the source-term model leaves, given a first pass."""
    with patch.object(detector, "gather", evidence.gather):
        derivative = glottal_flow(x, detector.detect(x).cycles)[1]
    return np.gradient(derivative / x.std()) ** 2


def linking_with(curve: Callable[[Floats, Weights], Floats], weight: float) -> AbstractContextManager[object]:
    """Each candidate earns `weight` times the log ratio of the curve's peak there to its peaks nearby."""

    def gather(x: Floats, weights: Weights) -> evidence.Evidence:
        found, peaks = evidence.gather(x, weights), maximum_filter1d(curve(x, weights), 17) + 1e-9
        ratios = (peaks / np.maximum(uniform_filter1d(peaks, SURROUNDINGS), 1e-9))[
            found.positions.astype(int)
        ]
        return found._replace(chances=found.chances * (ratios / np.median(ratios)).clip(0.1, 10) ** weight)

    return patch.object(detector, "gather", gather)


def main() -> None:
    clean = read_groups(__doc__)
    hard = [takes[::3] for name, takes in spoilt(clean).items() if name in ("near", "far", "0 dB")]
    variants = {
        "whole": nullcontext(),
        "no costs of linking": patch.multiple(detector, TRAIN_COST=0.0, IRREGULARITY_CAP=0.0),
        "no pull to the source's dip": patch.object(evidence, "PULL", 0.0),
        "no timing by the waveform": patch.object(timing, "UNLIKE", 0.999999),
        "openings from the first network": patch.object(detector, "SHAPE_WEIGHT", 0.0),
        "openings from the cycle's shape": patch.object(detector, "SHAPE_WEIGHT", 1.0),
    }
    for weight in (0.1, 0.5):
        variants[f"T in the linking, times {weight}"] = linking_with(statistic, weight)
        variants[f"source term in the linking, times {weight}"] = linking_with(source_term_residual, weight)
    rows = {}
    for name, variant in variants.items():
        with variant:
            easy, rough = (
                pd.DataFrame([measure(ours, takes) for takes in groups]).mean()
                for groups in (clean.values(), hard)
            )
        rows[name] = easy[["identified %", "within 0.25 ms %", "spurious %", "opening RMSE ms"]].to_dict()
        rows[name]["identified outside the studio %"] = rough["identified %"]
    print(pd.DataFrame(rows).T.round(2).to_string())


if __name__ == "__main__":
    main()
