"""What the formant and glottal dashboards share: a recording, corrections to its marks, and saving them."""

from abc import abstractmethod
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from tvar_nb.analysis.result import Marks
from tvar_nb.support.arrays import Floats
from tvar_nb.support.errors import TvarError
from tvar_nb.support.files import as_path, back_up, write_atomically
from tvar_nb.textgrid.grid import TextGrid

from .corrections import Corrections, Edit, apply
from .source import Source, grid_for
from .state import State
from .timeline import Span, Timeline

RATE = 16000
_REACH = 0.015  # Of the view's width: how near a click must come to a mark.


class SpeechState(State):
    """A recording with marks that can be corrected and saved."""

    source: Source

    def __init__(self, source: Source) -> None:
        super().__init__()
        self._load(source)
        self._refused: object = None

    def _load(self, source: Source) -> None:
        self.samples, self.origin = source.recording.read(RATE)
        self.source, self.timeline = source, Timeline(source.recording.xmin, source.recording.xmax)
        self.corrections, self._cache, self._seconds = Corrections(), {}, {}
        self.picked: float | None = None
        self._written: dict[Path, tuple[bytes, list[Edit]]] = {}  # With the corrections in each file.

    def open(self, source: Source) -> None:
        """Turn to another recording. Unsaved corrections are given up only when it is asked for twice."""
        request = source.recording.name, self.corrections.unsaved()
        if self.corrections.unsaved() and self._refused != request:
            self._refused = request
            raise TvarError(
                f"Your corrections to {self.source.recording.name} are not saved. Save them, "
                f"or open {source.recording.name} again to give them up."
            )
        before = dict(vars(self))
        try:
            self._load(source)
            self.summary()  # Runs the analyses, which may refuse the recording.
        except Exception:
            vars(self).update(before)
            raise
        self._refused = None

    def attach(self, textgrid: Any) -> None:
        """Show a TextGrid with the recording, and add to it when saving."""
        self.source = replace(self.source, grid=grid_for(self.source.recording, textgrid))

    def excerpt(self, span: Span) -> tuple[Floats, float]:
        """The samples of a stretch at RATE, and the time of the first."""
        first, stop = (max(round((time - self.origin) * RATE), 0) for time in span)
        return self.samples[first : stop + 1].astype(float), self.origin + first / RATE

    @abstractmethod
    def detected(self, whole: bool = False) -> Marks:
        """The detector's marks: at least those in view, or with `whole` all."""

    def _corrected(self, whole: bool = False) -> tuple[Marks, list[Edit]]:
        marks = self.detected(whole)
        edits = self.corrections.of(marks)
        return (
            self.cached("correcting", (marks, *edits), lambda: apply(marks, edits)) if edits else (marks, [])
        )

    def shown(self) -> Any:
        """The corrected marks, at least those in view."""
        return self._corrected()[0]

    @property
    def result(self) -> Any:
        return self._corrected(whole=True)[0]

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
        self.corrections.of(self.detected()).append((self.picked, to))
        self.picked = to

    def delete_mark(self) -> None:
        """Delete the mark that was picked."""
        if self.picked is None:
            raise TvarError("No mark is chosen. Set the mouse to “Edit marks” and click on one.")
        self.corrections.of(self.detected()).append((self.picked, None))
        self.picked = None

    def undo(self) -> None:
        """Take back the last correction."""
        if not (edits := self.corrections.of(self.detected())):
            raise TvarError("There is no correction to undo.")
        edits.pop()
        self.picked = None

    def edits_code(self) -> str:
        """Lines of Python that correct `result`."""
        steps = (
            f"remove({t:.6f})" if to is None else f"move({t:.6f}, to={to!r})"
            for t, to in self._corrected()[1]
        )
        return "".join(f"\nresult = result.{step}" for step in steps)

    def edits_summary(self) -> str:
        """How many corrections there are, in words."""
        return self.corrections.summary(*self._corrected())

    def default_path(self) -> Path:
        """Where to save unless told otherwise: beside the recording, under a name of our own."""
        path = self.source.path or Path(
            "".join(c if c.isalnum() else "_" for c in self.source.recording.name)
        )
        return path.with_name(f"{path.stem}_tvar.TextGrid")

    def annotated(self, replace: bool) -> TextGrid:
        """The user's TextGrid, or a new one, with these marks and any others that were saved."""
        grid = self.source.grid
        for marks in self.corrections.others_saved(self.result):
            grid = marks.add_to(grid, replace=replace)
        return self._corrected(whole=True)[0].add_to(grid, replace=replace)

    def mark_saved(self) -> None:
        """Note that the user has the corrections."""
        self.corrections.note_saved(*self._corrected(whole=True))

    def save(self, path: Any, replace: bool) -> str:
        """Write the TextGrid. A file gives way unasked only if we wrote it and it loses no correction."""
        path, grid, backup = as_path(path), self.annotated(replace), None
        if path.suffix.lower() != ".textgrid":
            raise TvarError(f"The name {path.name!r} must end in .TextGrid.")
        held = self.corrections.in_next_save(*self._corrected(whole=True))
        data, earlier = self._written.get(path.resolve(), (None, []))
        if path.is_file() and (data != path.read_bytes() or not set(earlier) <= set(held)):
            if not replace:
                raise TvarError(
                    f"{path} exists and may hold other corrections. "
                    "Choose another name, or ask to replace it, which keeps a backup."
                )
            backup = back_up(path)
        content = grid.to_bytes()
        write_atomically(path, content)
        self._written[path.resolve()] = content, held
        self.mark_saved()
        return f"Saved {path.resolve()}." + (f" What was there is now {backup.name}." if backup else "")
