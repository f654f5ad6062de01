"""What each ingredient of the glottal detector adds. Needs torch.

    python benchmarks/glottal_ablation.py CORPUS

CORPUS is laid out as glottal.py describes. Every variant gets the same short fit without one ARCTIC
talker, and is scored on that talker and on the groups that are never fitted on.
"""

import sys
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
from glottal import Group, cycles_with, measure, noisy, ours, read_group

from tvar_nb.core.sliding import sliding_glrt
from tvar_nb.speech.glottal import detector
from tvar_nb.speech.glottal.features import CHANNELS, RATE, features
from tvar_nb.speech.glottal.fitting.fit import SYNTHETIC, fit, gather_material
from tvar_nb.speech.glottal.fitting.material import whispered
from tvar_nb.speech.glottal.network import PATCH, Weights
from tvar_nb.support.arrays import Floats

UNSEEN = "arctic_slt"
SECONDS, STEPS = 900, 1200
OFFERED = (*CHANNELS, "T")
INPUTS = {
    "with T added": OFFERED,
    "T and level only": ("T", "level"),
    "waveform and level only": ("waveform", "level"),
    "no echo or periodicity": ("waveform", "source", "residual", "level"),
}
SETTINGS = {
    "no pull to residual and source": {"PEAK_PULL": 0.0, "DIP_PULL": 0.0},
    "no doubt of aperiodic sound": {"APERIODIC_EXPONENT": 1.0, "SURE_CHANCE": 0.0},
    "no costs of linking": {"TRAIN_COST": 0.0, "IRREGULARITY_COST": 0.0, "IRREGULARITY_CAP": 0.0},
}


def with_statistic(x: Floats) -> Floats:
    """The features, and a row of the paper's T (50 samples, p = 4, q = 2) in the middle of its window."""
    statistic = sliding_glrt(np.pad(x, (25, 24), "edge"), window=50, p=4, q=2).statistic
    return np.vstack([features(x), np.log1p(statistic) - 3], dtype=np.float32)


def fit_on(sources: dict[str, Floats], channels: tuple[str, ...] = CHANNELS) -> Weights:
    """Weights that are deaf to all but these channels."""
    heard = np.isin(OFFERED, channels)
    kept = np.append(heard, [True] * 3)[:, None]
    weights = fit([rows * kept for name, rows in sources.items() if name != UNSEEN], STEPS)
    weights["first"] *= np.repeat(heard, PATCH)
    return weights


def scores(weights: Weights, groups: list[Group]) -> pd.Series:
    method = partial(ours, weights)
    clean = pd.DataFrame([measure(method, group) for group in groups]).mean()
    loud = pd.DataFrame([measure(method, noisy(group, 0)) for group in groups]).mean()
    whisper = whispered(np.random.default_rng(0), np.concatenate([x for x, _ in groups[0][0][:10]]))
    row = clean[["identified %", "within 0.25 ms %", "spurious %", "opening RMSE ms"]].copy()
    row["identified at 0 dB %"] = loud["identified %"]
    row["marks a second in whisper"] = len(cycles_with(weights, whisper).closures) * RATE / len(whisper)
    return row


def main(corpus: Path) -> None:
    strangers = [f for f in sorted(corpus.iterdir()) if f.name == UNSEEN or not f.name.startswith("arctic_")]
    score = partial(scores, groups=[read_group(folder) for folder in strangers if folder.is_dir()])
    sources = gather_material(corpus, SECONDS, with_statistic)
    with patch.object(detector, "features", with_statistic):
        whole = fit_on(sources)
        rows = {"whole": score(whole)}
        rows |= {name: score(fit_on(sources, channels)) for name, channels in INPUTS.items()}
        rows["no synthetic speech"] = score(fit_on({k: v for k, v in sources.items() if k != SYNTHETIC}))
        sources = gather_material(corpus, SECONDS, with_statistic, chain=False)
        rows["no rooms, microphones or noise"] = score(fit_on(sources))
        for name, settings in SETTINGS.items():
            with patch.multiple(detector, **settings):
                rows[name] = score(whole)
    print(pd.DataFrame(rows).T.round(2).to_string())


if __name__ == "__main__":
    if len(sys.argv) != 2 or not Path(sys.argv[1]).is_dir():
        raise SystemExit(__doc__)
    main(Path(sys.argv[1]))
