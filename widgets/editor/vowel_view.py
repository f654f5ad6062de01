"""The selected vowel: its path on a chart, and its tracks under a few ceilings side by side."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from tvar_nb.analysis.formants import track_formants
from tvar_nb.analysis.inputs.selection import select
from tvar_nb.analysis.movement import measure_movement
from tvar_nb.analysis.owner.ceilings import picked_ceilings
from tvar_nb.plot import colours
from tvar_nb.support.spans import Span
from tvar_nb.textgrid.grid import TextGrid

from ..scene import Layer, Panel
from . import formant_panels
from .formant_state import LONGEST_VOWEL, FormantState
from .marking import MOVEMENT

_F1, _F2 = (1000, 200), (2900, 500)  # Hz, as a vowel chart runs
_FACTORS = (0.8, 0.9, 1.0, 1.12, 1.25)  # of the speaker's ceiling


def vowel_chart(state: FormantState) -> dict[str, Any] | None:
    """The chart and the words under it, while the picture is about movement."""
    if state.focus is not MOVEMENT:
        return None
    span, layers, words = state.timeline.selected, [], ["Select a vowel to see its path."]
    found = state.found(state.call_for(MOVEMENT)) if state.timeline.is_detailed else None
    if found:
        f1, f2 = formant_panels.path_within(found.findings, state.timeline.loaded)[1].T
        layers.append(Layer("line", f2, f1, colours.GREY, alpha=0.35, legend="around the view"))
    if found and span and span[1] - span[0] <= LONGEST_VOWEL:
        around = (
            found
            if state.timeline.loaded[0] <= span[0] and span[1] <= state.timeline.loaded[1]
            else state.analyses.around(state.call_for(MOVEMENT), span)
        )
        points = formant_panels.path_within(around.findings, span)[1]
        f1, f2 = points[np.isfinite(points[:, 0])].T
        layers += [
            Layer("line", f2, f1, colours.MOVING, width=2.6),
            Layer("rings", f2[:1], f1[:1], colours.MOVING, width=10, legend="start"),
            Layer("dots", f2[-1:], f1[-1:], colours.MOVING, width=10, legend="end"),
        ]
        arguments = state.ceilings() | state.pick("tolerance") | {"ceiling": found.result.settings["ceiling"]}
        words = state.work.now(
            "measuring", (span, *arguments.items()), partial(_measured, state, span, arguments)
        )
    x, y = (
        _widened(usual, [getattr(layer, axis) for layer in layers[1:]])
        for usual, axis in ((_F2, "x"), (_F1, "y"))
    )
    return {"panel": Panel("vowel", layers, y, x, "F1 (Hz)", "F2 (Hz)", height=230).sent(), "words": words}


def _widened(usual: Span, values: list[Any]) -> Span:
    hertz = np.concatenate([[], *values])
    return max(usual[0], 1.05 * hertz.max(initial=0)), min(usual[1], 0.9 * hertz.min(initial=np.inf))


def _measured(state: FormantState, span: Span, arguments: dict[str, Any]) -> list[str]:
    grid = TextGrid.empty(*state.document.limits).with_intervals("selection", [span[0]], [span[1]], "vowel")
    row = measure_movement(state.source.recording, grid, 1, **arguments).iloc[0]
    if np.isnan(row["movement"]):
        return [f"Not measured: {row['note']}."]
    p = "p < 0.001" if row["pvalue"] < 0.001 else f"p = {row['pvalue']:.2g}"
    return [
        f"{row['movement']:.2f} Bark ({row['movement_lower']:.2f} to {row['movement_upper']:.2f})",
        f"{p} against {arguments['tolerance']:g} Bark or less",
        f"F1 {row['F1_change']:+.0f} Hz, F2 {row['F2_change']:+.0f} Hz".replace("-", "−"),
        *([f"Note: {row['note']}."] if row["note"] else []),
    ]


def ceiling_choices(state: FormantState) -> list[dict[str, Any]]:
    """One for each ceiling, while a vowel is being tried. That of the speaker has None as its "hertz"."""
    if (
        state.trying != state.timeline.selected
        or state.focus is not MOVEMENT
        or not state.timeline.is_detailed
    ):
        state.trying = None
    if (span := state.trying) is None:
        return []
    recording, usual = state.source.recording, state.speakers_ceiling()
    middle = select(recording, from_time=sum(span) / 2, to_time=sum(span) / 2 + 1e-6)
    own = [each.ceiling for each in picked_ceilings(middle, state.ceilings().get("ceilings_from"))]
    ceilings = sorted(
        {
            usual,
            *own,
            *(np.clip(round(usual * factor, -2), 3000, 12000) for factor in _FACTORS if factor != 1),
        }
    )
    picture = state.backdrop.spectrogram(span, state.values)
    choices = []
    for hertz in map(int, ceilings):
        track = partial(track_formants, recording, ceiling=hertz, from_time=span[0], to_time=span[1])
        lines = formant_panels.tracks(state.work.now(f"trying {hertz}", span, track), span)
        layers = [picture, *(replace(layer, legend="") for layer in lines)]
        choices.append(
            {
                "caption": f"{hertz} Hz" + (", the speaker's" if hertz == usual else ""),
                "hertz": None if hertz == usual else hertz,
                "chosen": hertz == (own or [usual])[0],
                "panel": Panel(
                    f"ceiling {hertz}", layers, (0, state.values["view_range"]), span, height=170
                ).sent(),
            }
        )
    return choices
