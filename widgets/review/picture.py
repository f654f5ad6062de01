"""The review's part of a frame: the queue around the present token, and the speaker's vowel chart."""

from dataclasses import asdict
from itertools import cycle
from typing import Any

import numpy as np

from tvar_nb.labels.alphabets import in_ipa
from tvar_nb.labels.decision_tiers import EXCLUDE
from tvar_nb.labels.matching import plain
from tvar_nb.plot import colours
from tvar_nb.study.queue import reason_for

from ..scene import Layer, Panel, packed
from .queue import ORDERS, Queue

_BEFORE, _AFTER = 4, 20  # lines of the queue that are sent
_MOST_OPTIONS = 2000  # that a list offers; any other can be typed
_CURRENT = "#F0204A"


def review_frame(queue: Queue) -> dict[str, Any]:
    """All but the lists of speakers, labels and words."""
    place, tokens = queue.place_of(queue.current), queue.tokens
    shown = queue.rows[max((place or 0) - _BEFORE, 0) : (place or 0) + _AFTER]
    checked = int(queue.is_checked[queue.rows].sum())
    return {
        "choice": asdict(queue.choice),
        "orders": ORDERS,
        "progress": f"{checked} of {len(queue.rows)} checked",
        "lines": [_line(token) for token in tokens.iloc[shown].itertuples()],
        "current": None if queue.current is None else _line(next(tokens.iloc[[queue.current]].itertuples())),
        "chart": None if queue.current is None else _chart(queue, queue.current),
        "has_changes": queue.has_changes,
        "is_done": checked == len(queue.rows),
    }


def options_of(queue: Queue) -> dict[str, list[str]]:
    """What the queue can be narrowed to."""
    return {name: values[:_MOST_OPTIONS] for name, values in queue.options.items()}


def _line(token: Any) -> dict[str, Any]:
    word = f" in {plain(token.word)}" if token.word else ""
    return {
        "row": token.Index,
        "what": f"{plain(token.label)}{word}, {token.speaker}",
        "where": f"{token.file}, {token.start:.2f} s",
        "reason": reason_for(token),
        "verdict": token.review,
        "corrected": bool(token.corrected),
    }


def _chart(queue: Queue, row: int) -> dict[str, Any]:
    speaker = queue.tokens.at[row, "speaker"]
    own = queue.tokens_of(speaker)[["label", "F1", "F2", "review", "is_flagged"]]
    own = own[(own["review"] != EXCLUDE) | (own.index == row)].dropna()
    labels = own["label"].map({label: plain(label) for label in own["label"].unique()})
    labels = labels.map(in_ipa(labels))
    middles = own[["F2", "F1"]].groupby(labels).median().sort_values("F1")
    colour_of = dict(zip(middles.index, cycle(colours.SERIES)))
    f1, f2, names = own["F1"].to_numpy(), own["F2"].to_numpy(), labels.to_numpy()
    layers = [
        Layer("dots", f2[names == name], f1[names == name], colour, width=6, alpha=0.7)
        for name, colour in colour_of.items()
    ]
    is_due, is_current = (own["is_flagged"] & (own["review"] == "")).to_numpy(), own.index == row
    layers += [
        Layer("rings", f2[is_due], f1[is_due], width=9, alpha=0.7, legend="flagged"),
        Layer("rings", f2[is_current], f1[is_current], _CURRENT, width=16, legend="this token"),
    ]
    y, x = (
        (1.06 * np.max(each, initial=low), 0.82 * np.min(each, initial=high))
        for each, low, high in ((f1, 700, 350), (f2, 2000, 1000))
    )
    return {
        "panel": Panel("speaker", layers, y, x, "F1 (Hz)", "F2 (Hz)", speaker, height=220).sent(),
        "tokens": {"rows": packed(own.index), "x": packed(f2, "<f4"), "y": packed(f1, "<f4")},
        "names": [
            [name, *place, colour_of[name]]
            for name, place in zip(middles.index, middles.to_numpy().tolist(), strict=True)
        ],
    }
