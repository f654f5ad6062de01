"""The order in which to check tokens: by how much each needs it, and why."""

from typing import Any

import numpy as np
import pandas as pd

from ..labels.matching import plain
from ..speech.bark import bark_per_hertz, hertz_to_bark
from ..speech.formants.errors import REACH
from ..support.arrays import Bools, Ints
from .account import without_copies
from .flag_rules import FAR_SPREADS, spreads_from_others
from .flags import BETWEEN_NOTES, FAR, TO_CHECK, UNUSABLE, flags_in, has_flag
from .normalising import FORMANTS

ERRORS = tuple(f"{each}_error" for each in FORMANTS)
# This standard error raises as much doubt as lying one spread from the vowel's other tokens.
_BARK_PER_SPREAD = 0.3


def middle_share(vowels: pd.DataFrame) -> float:
    """Of the shares at which the tokens were measured, the one nearest to their middle."""
    shares = vowels["share"].unique()
    return float(shares[abs(shares - 0.5).argmin()])


def with_doubts(tokens: pd.DataFrame, vowels: pd.DataFrame) -> pd.DataFrame:
    """The tokens, less copies, with their formants at the middle, `is_flagged`, `doubt` and its reasons."""
    tokens = without_copies(tokens).reset_index(drop=True)
    middles = vowels[vowels["share"] == middle_share(vowels)].drop_duplicates("token").set_index("token")
    tokens[list(FORMANTS)] = middles[list(FORMANTS)].reindex(tokens["token"]).to_numpy()

    def mean_of_each_token(values: np.ndarray) -> np.ndarray:
        return (
            pd.DataFrame(values)
            .groupby(vowels["token"].to_numpy())
            .mean()
            .reindex(tokens["token"])
            .to_numpy()
        )

    errors = vowels[list(ERRORS)].to_numpy()
    in_bark = np.nan_to_num(mean_of_each_token(errors * bark_per_hertz(vowels[list(FORMANTS)].to_numpy())))
    least_sure, spreads = in_bark.argmax(axis=1), _spreads(tokens)
    doubt = np.hypot(np.linalg.norm(in_bark, axis=1), _BARK_PER_SPREAD * spreads)
    return tokens.assign(
        is_flagged=has_flag(tokens["flags"], *TO_CHECK),
        doubt=doubt + has_flag(tokens["flags"], *UNUSABLE),
        spreads=spreads,
        least_sure=least_sure + 1,
        band=REACH * mean_of_each_token(errors)[np.arange(len(tokens)), least_sure],
    )


def worst_first(tokens: pd.DataFrame, is_wanted: Bools) -> Ints:
    """The numbers of the wanted rows, the most doubtful first."""
    rows = np.flatnonzero(is_wanted)
    return rows[np.argsort(-tokens["doubt"].to_numpy()[rows], kind="stable")]


def reason_for(token: Any) -> str:
    """Why a row of `itertuples` stands where it does in the queue."""
    unsure = f"F{token.least_sure} ± {token.band:.0f} Hz" if np.isfinite(token.band) else ""
    is_odd = token.spreads > FAR_SPREADS and FAR not in flags_in(token.flags)
    return BETWEEN_NOTES.join(
        filter(None, [token.note, "unlike other tokens of this vowel" * int(is_odd), unsure])
    )


def _spreads(tokens: pd.DataFrame) -> pd.Series:
    """From the speaker's other tokens of the vowel or, if those are few, from everyone's.

    Speakers are made comparable by taking out the middle of each one's vowels.
    """
    rows = tokens[["speaker"]].assign(
        label=tokens["label"].map({label: plain(label) for label in tokens["label"].unique()}),
        **{each: hertz_to_bark(tokens[each].to_numpy()) for each in FORMANTS},
    )
    formants = rows[list(FORMANTS)]
    centred = (formants - formants.groupby(rows["speaker"]).transform("mean")).assign(
        speaker="", label=rows["label"]
    )
    own, everyones = (spreads_from_others(each, FORMANTS) for each in (rows, centred))
    return own.where(own > 0, everyones).fillna(0)
