"""Fit the weights of the glottal detector. Needs torch.

    python -m tvar_nb.speech.glottal.fitting.fit CORPORA FOLDER

CORPORA is laid out as benchmarks/glottal.py describes. Only glottal/arctic_* and talkers/ are read, since
only their licences let the weights be shipped. The talkers are dealt into three folds. FOLDER gets
without_N.npz, fitted without fold N, which `weights_without` finds; and weights.npz, fitted on all.
Confidence is calibrated on what each fold's weights make of the talkers that they have not heard.
"""

import argparse
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..network import Weights
from .calibration import calibrate, trials
from .closures import fit_closures
from .folds import FOLDS, fold_file, talker_folders
from .material import Material, aligned, material, other_talker, read_takes
from .openings import Examples, examples, excerpt_of, fit_openings
from .voices import lone_vowel, talker

STEPS = 16000
SYNTHETIC = "synthetic"
# For each kind of talker: their seconds of material and their excerpts, and the kind's share of each fit.
SECONDS = {"arctic": 3500, "svd": 450, SYNTHETIC: 8000}
EXCERPTS = {"arctic": 1000, "svd": 600, SYNTHETIC: 16000}
CLOSURE_SHARES = {"arctic": 0.43, "svd": 0.23, SYNTHETIC: 0.34}
OPENING_SHARES = {"arctic": 0.15, "svd": 0.2, SYNTHETIC: 0.65}


def kind_of(name: str) -> str:
    return next(kind for kind in SECONDS if name.startswith(kind))


def shares_of(names: Iterable[str], of_kinds: dict[str, float]) -> list[float]:
    """Talkers of one kind have equal parts in its share."""
    kinds = list(map(kind_of, names))
    return [of_kinds[kind] / kinds.count(kind) for kind in kinds]


def sources_of(name: str, folder: Path | None) -> tuple[Material, Examples]:
    """What one talker gives each network. The synthetic talker has no folder."""
    rng, kind = np.random.default_rng(list(name.encode())), kind_of(name)
    takes = [aligned(take) for take in read_takes(folder)] if folder else []
    return (
        material(rng, partial(other_talker, takes=takes) if takes else talker, SECONDS[kind]),
        examples(rng, partial(excerpt_of, takes=takes) if takes else lone_vowel, EXCERPTS[kind]),
    )


def fit(sources: dict[str, tuple[Material, Examples]], steps: int = STEPS) -> Weights:
    """Both networks, in the precision that they are stored in."""
    materials, cycles = map(list, zip(*sources.values(), strict=True))
    weights = fit_closures(materials, shares_of(sources, CLOSURE_SHARES), steps)
    weights |= fit_openings(cycles, shares_of(sources, OPENING_SHARES))
    return {name: array.astype(np.float16).astype(np.float32) for name, array in weights.items()}


def save_calibrated(fits: list[Weights], folders: list[Path], out: Path) -> None:
    """`fits` are those without each fold, and last the one on all talkers."""
    rng = np.random.default_rng(0)
    rows = [trials(rng, read_takes(folder), fits[k % FOLDS]) for k, folder in enumerate(folders)]
    calibration = calibrate(np.concatenate(rows))
    paths = [*(fold_file(out, fold) for fold in range(FOLDS)), out / "weights.npz"]
    out.mkdir(parents=True, exist_ok=True)
    for path, weights in zip(paths, fits, strict=True):
        halved: dict[str, Any] = {name: array.astype(np.float16) for name, array in weights.items()}
        np.savez(path, **halved, calibration=calibration)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpora", type=Path)
    parser.add_argument("out", type=Path)
    arguments = parser.parse_args()
    folders = talker_folders(arguments.corpora)
    sources = {folder.name: sources_of(folder.name, folder) for folder in folders}
    sources[SYNTHETIC] = sources_of(SYNTHETIC, None)
    left_out = [*({folder.name for folder in folders[fold::FOLDS]} for fold in range(FOLDS)), set()]
    fits = [fit({name: sources[name] for name in sources if name not in names}) for names in left_out]
    save_calibrated(fits, folders, arguments.out)


if __name__ == "__main__":
    main()
