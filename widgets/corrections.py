"""The user's corrections to marks, and which of them have been saved."""

from collections import defaultdict
from typing import TypeVar

import numpy as np

from tvar_nb.analysis.result import Marks
from tvar_nb.support.wording import counted

M = TypeVar("M", bound=Marks)
Edit = tuple[float, float | None]  # A mark, and where it went; None if it was deleted.
_SAME = 1e-6  # Seconds within which a mark is the one that was corrected.


def apply(marks: M, edits: list[Edit]) -> tuple[M, list[Edit]]:
    """The marks after those edits that find their mark and have room, and these edits."""
    applied = []
    for time, to in edits:
        times = marks._all_marks()
        same = abs(times - time) <= _SAME
        if same.any() and (to is None or not np.any(~same & ((times - time) * (times - to) <= 0))):
            marks = marks.remove(time) if to is None else marks.move(time, to)
            applied.append((time, to))
    return marks, applied


class Corrections:
    """Edits for each kind of marks. They outlast new settings, and apply wherever their mark exists."""

    def __init__(self) -> None:
        self._edits: dict[type, list[Edit]] = defaultdict(list)
        self._saved: dict[type, tuple[Marks, list[Edit]]] = {}

    def of(self, marks: Marks) -> list[Edit]:
        """The list of edits for this kind of marks, to read or to change."""
        return self._edits[type(marks)]

    def unsaved(self) -> list[Edit]:
        """The edits that the last TextGrid did not hold."""
        return [
            edit
            for kind, edits in self._edits.items()
            for edit in edits
            if kind not in self._saved or edit not in self._saved[kind][1]
        ]

    def others_saved(self, marks: Marks) -> list[Marks]:
        """Marks of other kinds that were saved, and so belong in the next TextGrid too."""
        return [saved for kind, (saved, _) in self._saved.items() if kind is not type(marks)]

    def in_next_save(self, marks: Marks, applied: list[Edit]) -> list[Edit]:
        """The edits that a TextGrid of these marks and the others saved would hold."""
        others = (edits for kind, (_, edits) in self._saved.items() if kind is not type(marks))
        return [edit for edits in (applied, *others) for edit in edits]

    def note_saved(self, marks: Marks, applied: list[Edit]) -> None:
        """Remember that the user has these corrected marks."""
        self._saved[type(marks)] = marks, applied

    def summary(self, marks: Marks, applied: list[Edit]) -> str:
        """How many corrections there are, in words."""
        count = len(self.of(marks))
        if not count:
            return " Corrections to the other marks are not saved." if self.unsaved() else ""
        idle = count - len(applied)
        waiting = f" ({idle} waiting for the settings that gave their marks)" if idle else ""
        return f" {counted(count, 'correction')}{waiting}{'; not saved' if self.unsaved() else ''}."
