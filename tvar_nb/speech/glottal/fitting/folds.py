"""Which talkers the weights are fitted on, and which weights have not heard a talker."""

from pathlib import Path

from ..network import Weights, read_weights

FOLDS = 3


def talker_folders(corpora: Path) -> list[Path]:
    """Talker k belongs to fold k modulo FOLDS, so each fold has one of the three from ARCTIC."""
    arctic, others = (
        sorted(corpora.glob(pattern)) for pattern in ("glottal/arctic_*/arctic_*", "talkers/*/svd*")
    )
    if not (arctic and others):
        raise SystemExit(f"{corpora} needs folders glottal/arctic_*/arctic_* and talkers/*/svd*.")
    return arctic + others


def fold_file(fitted: Path, fold: int) -> Path:
    return fitted / f"without_{fold}.npz"


def weights_without(corpora: Path, fitted: Path) -> dict[str, Weights]:
    """By a talker's name, the weights in the folder `fitted` that have not heard them."""
    folds = [read_weights(fold_file(fitted, fold)) for fold in range(FOLDS)]
    return {folder.name: folds[k % FOLDS] for k, folder in enumerate(talker_folders(corpora))}
