"""Conflicts in the editor: showing each at its place, and settling it."""

from typing import Any

import numpy as np

from tvar_nb.corrections.conflicts import Conflict, shown
from tvar_nb.support.errors import TvarError
from tvar_nb.support.spans import Span

from .state import EditorState

_LEAST_WIDTH = 0.02  # seconds that are brought into view around a single mark


def _name(conflict: Conflict) -> str:
    """Stays the same while others come and go."""
    return f"{conflict.tier} {conflict.span} {conflict.other_in}"


def _span(state: EditorState, conflict: Conflict) -> Span:
    start, end = np.clip(np.round(conflict.span, 5), *state.document.limits).tolist()
    return start, end


def _nearest(state: EditorState, conflicts: list[Conflict]) -> int:
    """To the selection or, if that is out of view, to the view's middle."""
    timeline, here = state.timeline, sum(state.timeline.selection) / 2
    here = here if timeline.view[0] <= here <= timeline.view[1] else sum(timeline.view) / 2
    return int(np.argmin([abs(sum(_span(state, each)) / 2 - here) for each in conflicts]))


def in_frame(state: EditorState) -> dict[str, Any] | None:
    """The places of all, and the two versions of the nearest."""
    if not (conflicts := state.document.conflicts()):
        return None
    index = _nearest(state, conflicts)
    conflict, (start, end) = conflicts[index], _span(state, conflicts[index])
    counting, other = conflict.values(state.document.storage.merged.saved)
    place = f"{conflict.tier_name}, {start:.3f} to {end:.3f} s"
    if conflict.is_undone:
        words = f"A save of {shown(conflict.other_in)} undid a correction in {place}"
        keep, take = f"Leave {counting}", f"Bring back {other}"
    else:
        words = f"Changed in two ways: {place}"
        keep, take = (
            f"Keep {counting} ({shown(conflict.counted_in)})",
            f"Take {other} ({shown(conflict.other_in)})",
        )
    return {
        "places": [{"tier": each.tier_name, "span": _span(state, each)} for each in conflicts],
        "nearest": {"index": index, "name": _name(conflict), "words": words, "keep": keep, "take": take},
        "alike": len(_alike(conflicts, conflict)),
    }


def _alike(conflicts: list[Conflict], one: Conflict) -> list[Conflict]:
    """Those that came about in the same way."""
    return [
        each
        for each in conflicts
        if (each.other_in, each.counted_in, each.is_undone) == (one.other_in, one.counted_in, one.is_undone)
    ]


def go_to_next(state: EditorState) -> None:
    """Select the nearest or, if that is selected already, the one after it. Its speaker's marks are shown."""
    if not (conflicts := state.document.conflicts()):
        return
    index = _nearest(state, conflicts)
    index += np.allclose(state.timeline.selection, _span(state, conflicts[index]))
    conflict = conflicts[index % len(conflicts)]
    tier = conflict.detector.speaker_tier if conflict.detector else ""
    if any(each.tier == tier for each in state.study.speakers(state.document.now)):
        state.study.choose(tier=tier)
    start, end = _span(state, conflict)
    state.timeline.reveal((start - _LEAST_WIDTH, end + _LEAST_WIDTH))
    state.timeline.reveal((start, end), select=True)


def settle(state: EditorState, name: str, for_other: bool, everywhere: bool) -> str:
    """Choose a version of the conflict of this name; `everywhere`, of all that came about in the same way."""
    conflicts = state.document.conflicts()
    conflict = next((each for each in conflicts if _name(each) == name), None)
    if conflict is None:
        raise TvarError("That conflict has been settled meanwhile.")
    return state.document.settle(
        _alike(conflicts, conflict) if everywhere else [conflict], for_other=for_other
    )
