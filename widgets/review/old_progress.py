"""A review's progress as release 0.3.0 stored it, when tokens had no names."""

from typing import Any

import numpy as np
import pandas as pd


def with_names(stored: dict[str, Any], tokens: pd.DataFrame) -> dict[str, Any]:
    """In today's form. Anything else is returned as it is."""
    if "flagged" not in stored:
        return stored
    middles = (tokens["start"] + tokens["end"]) / 2
    keys = map("{}\t{}\t{:.3f}".format, tokens["file"], tokens["tier"], middles)
    flagged = {
        name: stored["flagged"][key]
        for name, key in zip(tokens["token"], keys, strict=True)
        if key in stored["flagged"]
    }
    return stored | {"was_flagged": flagged, "drawn_first": _sample_begun(stored, tokens, flagged)}


def _sample_begun(
    stored: dict[str, Any], tokens: pd.DataFrame, flagged: dict[str, bool]
) -> dict[str, list[str]]:
    """The names in its random sample, by the seed, if any was drawn. It went by each token's number."""
    seed, size = stored["choice"]["seed"], stored["choice"]["size"]
    places = tokens[["file", "tier"]].assign(number=tokens.groupby(["file", "tier"]).cumcount(), seed=seed)
    drawn = tokens.iloc[np.argsort(pd.util.hash_pandas_object(places, index=False).to_numpy())]
    names = [
        name
        for name, now in zip(drawn["token"], drawn["is_flagged"], strict=True)
        if not flagged.get(name, now)
    ]
    is_begun = stored["choice"]["order"] == "sample" or any(name in flagged for name in names[:1])
    return {str(seed): names[:size]} if is_begun else {}
