"""The selected vowel: its path on a chart, and its tracks under a few ceilings side by side."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from tvar_nb.analysis.formants import track_formants
from tvar_nb.analysis.owner.overrides import overrides_in
from tvar_nb.analysis.results.findings import Findings
from tvar_nb.analysis.results.stretches import clear_formants, course_in
from tvar_nb.plot import colours
from tvar_nb.speech.bark import bark_to_hertz
from tvar_nb.speech.courses.course import Course
from tvar_nb.support.spans import Span

from ...dashboard import Action
from ...scene import Layer, Panel
from ..analyses.results_cache import Found
from . import panels as formant_panels
from .state import LONGEST_VOWEL, FormantState

_F1, _F2 = (1000, 200), (2900, 500)  # Hz, as a vowel chart runs
_POINTS = 60  # of a token's course on the chart
_FACTORS = (0.8, 0.9, 1.0, 1.12, 1.25)  # of the speaker's ceiling


def vowel_frame(state: FormantState) -> dict[str, Any]:
    """What the formant editor and the review add to the editor's frame."""
    return {"vowel": vowel_chart(state), "ceilings": ceiling_choices(state)}


def vowel_actions(state: FormantState) -> dict[str, Action]:
    """What they add to its actions."""
    return {"try": state.try_ceilings, "ceiling": state.pick_ceiling, "point": state.point_at}


def vowel_chart(state: FormantState) -> dict[str, Any] | None:
    """The chart and the words under it, while the picture is about movement."""
    if not state.is_on_movement:
        return None
    span, layers, words = state.timeline.selected, [], ["Select a vowel to see its path."]
    found = state.found(state.call_for(state.focus)) if state.timeline.is_detailed else None
    if found:
        f1, f2 = clear_formants(found.result, state.timeline.loaded)[1].T
        layers.append(Layer("line", f2, f1, colours.GREY, alpha=0.35, legend="around the view"))
    if found and span and span[1] - span[0] <= LONGEST_VOWEL:
        f1, f2 = bark_to_hertz(token_course(state, span, found).at(np.linspace(*span, _POINTS))[:, :2]).T
        f1, f2 = f1[np.isfinite(f1 + f2)], f2[np.isfinite(f1 + f2)]
        layers += [
            Layer("line", f2, f1, colours.MOVING, width=2.6),
            Layer("rings", f2[:1], f1[:1], colours.MOVING, width=10, legend="start"),
            Layer("dots", f2[-1:], f1[-1:], colours.MOVING, width=10, legend="end"),
        ]
        words = movement_in_words(state, span, found)
    x, y = (
        _widened(usual, [getattr(layer, axis) for layer in layers[1:]])
        for usual, axis in ((_F2, "x"), (_F1, "y"))
    )
    return {"panel": Panel("vowel", layers, y, x, "F1 (Hz)", "F2 (Hz)", height=230).sent(), "words": words}


def movement_in_words(state: FormantState, span: Span, found: Found) -> list[str]:
    """Of a span, as the table of movement has it if that is a token. `found` is the movement around it."""
    row, arguments = (
        _as_token(state, span, found).tables["movement"]().iloc[0],
        state.call_for(state.focus).arguments,
    )
    if np.isnan(row["movement"]):
        return [f"Not measured: {row['note']}."]
    p, margin = "p < 0.001" if row["pvalue"] < 0.001 else f"p = {row['pvalue']:.2g}", arguments.get("margin")
    return [
        f"{row['movement']:.2f} Bark ({row['movement_lower']:.2f} to {row['movement_upper']:.2f})",
        f"{p} against {arguments['tolerance']:g} Bark or less",
        f"F1 {row['F1_change']:+.0f} Hz, F2 {row['F2_change']:+.0f} Hz".replace("-", "−"),
        *([f"From {100 * margin:g} % to {100 - 100 * margin:g} % of it, as in the run."] if margin else []),
        *([f"Note: {row['note']}."] if row["note"] else []),
    ]


def token_course(state: FormantState, span: Span, found: Found) -> Course:
    """That of a span, for whoever speaks there. `found` is the movement around it."""
    return course_in(_as_token(state, span, found).result, span)


def _widened(usual: Span, values: list[Any]) -> Span:
    hertz = np.concatenate([[], *values])
    return max(usual[0], 1.05 * hertz.max(initial=0)), min(usual[1], 0.9 * hertz.min(initial=np.inf))


def _as_token(state: FormantState, span: Span, found: Found) -> Findings:
    now, call = state.document.now, state.call_for(state.focus)

    def measure() -> Findings:
        speaker = state.analyses.speaker_at(now, span)
        ceiling = (
            call.arguments["ceiling"]
            or state.analyses.ceiling(now, speaker)
            or found.result.settings["ceiling"]
        )
        owner = state.analyses.owner(now, "movement", {**call.arguments, "ceiling": ceiling})
        return owner.for_token("movement", speaker, span)

    return state.work.now("measuring", (span, call.key), measure)


def ceiling_choices(state: FormantState) -> list[dict[str, Any]]:
    """One for each ceiling, while a vowel is being tried. That of the speaker has None as its "hertz"."""
    if state.trying != state.timeline.selected or not state.is_on_movement or not state.timeline.is_detailed:
        state.trying = None
    if (span := state.trying) is None:
        return []
    now, speaker = state.document.now, state.analyses.speaker_at(state.document.now, span)
    recording, options = speaker.recording, state.tracking().arguments
    middle = sum(span) / 2 - 0.005, sum(span) / 2 + 0.005
    usual = options["ceiling"] or state.analyses.ceiling(now, speaker)
    usual = usual or state.cache.around(state.tracking(), state.timeline.loaded).result.settings["ceiling"]
    around = speaker.selection.everything_in(*middle)
    own = [each.ceiling for each in reversed(overrides_in(around, now.grid)) if each.ceiling]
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
        tracks = state.work.now(f"trying {hertz}", (span, recording.channel), track)
        lines = formant_panels.formants(formant_panels.lines_of(tracks, span))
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
