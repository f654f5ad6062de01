"""What the formant and glottal dashboards share: a recording, corrections to its marks, and saving them."""

from abc import abstractmethod
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from tvar_nb.analysis.result import Marks, counted
from tvar_nb.core.arrays import Floats
from tvar_nb.errors import TvarError
from tvar_nb.praat.files import as_path, back_up
from tvar_nb.praat.textgrid import TextGrid

from .source import Source, grid_for
from .state import State
from .timeline import Span, Timeline

M = TypeVar("M", bound=Marks)
Edit = tuple[float, float | None]  # A mark, and where it went; None if it was deleted.
RATE = 16000
_SAME = 1e-6  # Seconds within which a mark is the one that was corrected.
_REACH = 0.015  # Of the view's width: how near a click must come to a mark.


class SpeechState(State):
    """A recording with marks. Corrections outlast new settings, and apply wherever their mark exists."""

    source: Source

    def __init__(self, source: Source) -> None:
        super().__init__()
        self.edits: list[Edit] = []
        self._saved_edits: list[Edit] = []
        self._refused: str | None = None
        self._written: dict[Path, bytes] = {}
        self.open(source)

    def open(self, source: Source) -> None:
        """Turn to another recording. Unsaved corrections are given up only when it is asked for twice."""
        if self.edits and self.edits != self._saved_edits and self._refused != source.recording.name:
            self._refused = source.recording.name
            raise TvarError(
                f"Your corrections to {self.source.recording.name} are not saved. Save them, "
                f"or open {source.recording.name} again to give them up."
            )
        self.samples, self.origin = source.recording.read(RATE)
        self.source, self.timeline = source, Timeline(source.recording.xmin, source.recording.xmax)
        self.edits, self._saved_edits, self._refused = [], [], None
        self.picked: float | None = None
        self._cache = {}

    def attach(self, textgrid: Any) -> None:
        """Show a TextGrid with the recording, and add to it when saving."""
        self.source = replace(self.source, grid=grid_for(self.source.recording, textgrid))

    def excerpt(self, span: Span) -> tuple[Floats, float]:
        """The samples of a stretch at RATE, and the time of the first."""
        first, stop = (max(round((time - self.origin) * RATE), 0) for time in span)
        return self.samples[first : stop + 1].astype(float), self.origin + first / RATE

    @abstractmethod
    def shown(self) -> Marks:
        """The corrected marks, at least those in view."""

    def corrected(self, marks: M) -> tuple[M, list[Edit]]:
        """The marks after the corrections, and those corrections that found their mark."""

        def apply() -> tuple[M, list[Edit]]:
            result, applied = marks, []
            for time, to in self.edits:
                times = result._all_marks()
                between = to is not None and np.sum(
                    (times - time - np.sign(to - time) * _SAME) * (times - to) <= 0
                )
                if np.any(abs(times - time) <= _SAME) and not between:
                    result = result.remove(time) if to is None else result.move(time, to)
                    applied.append((time, to))
            return result, applied

        return self.cached("correcting", (marks, *self.edits), apply) if self.edits else (marks, [])

    def pick_mark(self, time: float) -> None:
        """Choose the mark at a click."""
        times, self.picked = self.shown()._all_marks(), None
        if not np.any(abs(times - time) <= _REACH * self.timeline.width):
            raise TvarError(f"There is no mark at {time:.4f} s. Click on a mark's line.")
        self.picked = float(times[abs(times - time).argmin()])

    def move_mark(self, time: float, to: float) -> None:
        """Move the mark at `time`."""
        self.pick_mark(time)
        assert self.picked is not None
        self.shown().move(self.picked, to := round(to, 6))  # Refuses a move past a neighbour.
        self.edits.append((self.picked, to))
        self.picked = to

    def delete_mark(self) -> None:
        """Delete the mark that was picked."""
        if self.picked is None:
            raise TvarError("No mark is chosen. Set the mouse to “Edit marks” and click on one.")
        self.edits.append((self.picked, None))
        self.picked = None

    def undo(self) -> None:
        """Take back the last correction."""
        if not self.edits:
            raise TvarError("There is no correction to undo.")
        self.edits.pop()
        self.picked = None

    def edits_code(self, marks: Marks) -> str:
        """Lines of Python that correct `result`."""
        steps = (
            f"remove({t:.6f})" if to is None else f"move({t:.6f}, to={to!r})"
            for t, to in self.corrected(marks)[1]
        )
        return "".join(f"\nresult = result.{step}" for step in steps)

    def edits_summary(self, marks: Marks) -> str:
        """How many corrections there are, in words."""
        if not self.edits:
            return ""
        idle = len(self.edits) - len(self.corrected(marks)[1])
        waiting = f", of which {idle} wait for the settings that gave their marks" if idle else ""
        unsaved = "" if self.edits == self._saved_edits else "; not saved"
        return f" {counted(len(self.edits), 'correction')}{waiting}{unsaved}."

    def default_path(self) -> Path:
        """Where to save unless told otherwise: beside the recording, under a name of our own."""
        path = self.source.path or Path(
            "".join(c if c.isalnum() else "_" for c in self.source.recording.name)
        )
        return path.with_name(f"{path.stem}_tvar.TextGrid")

    def annotated(self, replace: bool) -> TextGrid:
        """The user's TextGrid, or a new one, with the marks added."""
        grid: TextGrid = self.result.add_to(self.source.grid, replace=replace)
        return grid

    def mark_saved(self) -> None:
        """Note that the user has the corrections."""
        self._saved_edits = list(self.edits)

    def save(self, path: Any, replace: bool) -> str:
        """Write the TextGrid. A file that this dashboard did not write gives way only with `replace`."""
        path, grid, backup = as_path(path), self.annotated(replace), None
        if path.suffix.lower() != ".textgrid":
            raise TvarError(f"The name {path.name!r} must end in .TextGrid.")
        if path.is_file() and self._written.get(path.resolve()) != path.read_bytes():
            if not replace:
                raise TvarError(
                    f"{path} exists. Choose another name, or ask to replace it, which keeps a backup."
                )
            backup = back_up(path)
        grid.save(path)
        self._written[path.resolve()] = grid.to_bytes()
        self.mark_saved()
        return f"Saved {path.resolve()}." + (f" What was there is now {backup.name}." if backup else "")
