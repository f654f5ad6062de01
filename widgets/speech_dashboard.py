"""What the formant and glottal dashboards share: opening, moving about, correcting and saving."""

from abc import abstractmethod
from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any, TypeVar

import ipywidgets as widgets
import numpy as np
from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator

from tvar_nb.analysis.figures import MOST_TIERS, draw_tiers, name_tiers
from tvar_nb.analysis.selection import time_range
from tvar_nb.plot import colours, marks
from tvar_nb.plot.fonts import lettered
from tvar_nb.support.errors import TvarError
from tvar_nb.textgrid.tiers import IntervalTier

from . import controls
from .browser import Uploader
from .canvas import WIDTH
from .dashboard import Dashboard
from .source import open_source
from .speech_state import RATE, SpeechState
from .uploads import Uploads

S = TypeVar("S", bound=SpeechState)
_LEFT, _RIGHT, _ABOVE, _BELOW, _TIER = 84, 22, 20, 40, 22  # Pixels


class SpeechDashboard(Dashboard[S]):
    """Panels on one time axis, above the user's tiers."""

    _hints = (
        "Drag across the picture to select; double-click the selection to zoom to it.",
        "At most ten seconds show at once.",
        "With “Edit marks”, drag a mark to move it, or click it and press Delete mark.",
    )

    def show(self, from_time: float, to_time: float) -> None:
        """Bring a stretch of at most ten seconds into view.

        Parameters
        ----------
        from_time, to_time : float
            Its start and end, in seconds on the sound's own axis. Of a longer stretch, the start shows.
        """
        self._run(
            lambda: self._state.timeline.show(*time_range(self._state.source.recording, from_time, to_time)),
            True,
        )

    def save(self, path: Any, *, replace: bool = False) -> None:
        """Write the recording's TextGrid, or a new one, with the corrected marks added.

        Parameters
        ----------
        path : path
            The file to write. Its name must end in .TextGrid.
        replace : bool
            Let tiers of the same names give way, and a file of this name, which is backed up first. A file
            that this dashboard wrote gives way unasked, if no correction in it would be lost.
        """
        self._run(lambda: self._state.save(path, replace), raising=True)

    @abstractmethod
    def _panels(self) -> dict[str, int]:
        """The height of each panel in pixels."""

    @abstractmethod
    def _label(self) -> Sequence[Axis]:
        """Give the panels their labels and legends; return the axis objects whose ticks vary."""

    @abstractmethod
    def _draw(self) -> None:
        """Draw the panels' data."""

    def _frame_key(self) -> Hashable:
        """Whatever `_label` depends on."""
        return None

    def _paint(self) -> None:
        source, heights = self._state.source, self._panels()
        tiers = min(len(source.grid.tiers), MOST_TIERS) if source.grid else 0
        height = sum(heights.values()) + _ABOVE * len(heights) + _TIER * tiers + _BELOW + 4
        self._canvas.frame(
            (source.recording, source.grid, self._frame_key()), height, partial(self._build, heights, tiers)
        )
        self._canvas.paint(self._draw_all)

    def _build(self, heights: dict[str, int], tiers: int) -> list[Axis]:
        source, top, width = self._state.source, 2, WIDTH - _LEFT - _RIGHT
        for name, height in heights.items():
            ax = self._canvas.add(name, _LEFT, top + _ABOVE, width, height, xticks=[])
            top += _ABOVE + height
        if source.grid and tiers:
            ax = self._canvas.add("tiers", _LEFT, top, width, _TIER * tiers)
            name_tiers(ax, source.grid)
        ax.set_xlabel("Time (s)", labelpad=1)
        ax.xaxis.set_major_locator(MaxNLocator(7))
        recording = source.recording
        title = recording.name[:40] + (f", channel {recording.channel}" if recording.n_channels > 1 else "")
        title, font = lettered(title)
        next(iter(self._canvas.axes.values())).set_title(title, loc="left", fontsize=10, pad=4, **font)
        return [ax.xaxis, *self._label()]

    def _draw_all(self) -> None:
        state, axes = self._state, self._canvas.axes
        for ax in axes.values():
            ax.set_xlim(state.timeline.view)
            if state.timeline.selection:
                ax.axvspan(*state.timeline.selection, color=colours.HIGHLIGHT, alpha=0.3, linewidth=0)
            if state.picked is not None:
                marks.lines(ax, np.array([state.picked]), colours.HIGHLIGHT, linewidth=7, zorder=1.5)
        if state.source.grid and "tiers" in axes:
            draw_tiers(axes["tiers"], state.source.grid)
        self._draw()

    def _extras(self) -> tuple[Sequence[Any], Sequence[Any]]:
        state, button = self._state, self._button
        self._tier = widgets.Dropdown(tooltip="The tier to jump along", layout={"width": "105px"})
        self._mouse = widgets.Dropdown(
            options=[("Mouse: select", "select"), ("Mouse: edit marks", "edit")],
            tooltip="What dragging does",
            layout={"width": "150px"},
        )
        self._position = widgets.FloatSlider(
            description="Position (s)",
            tooltip="Where the view starts",
            readout_format=".3f",
            continuous_update=False,
            layout={"width": "auto"},
        )
        self._path = widgets.Text(
            placeholder="or type a path, such as recordings/take.wav", layout={"flex": "1"}
        )
        self._target = widgets.Text(tooltip="The file to write", layout={"flex": "1"})
        self._replace = widgets.Checkbox(
            description="Replace",
            indent=False,
            layout={"width": "auto"},
            tooltip="Allow replacing tiers of the same names, and a file of this name (a backup is kept)",
        )
        self._uploads, uploader = Uploads(), Uploader()
        self._opened: object = None
        widgets.dlink((self._mouse, "value"), (self._picture, "pointer"))
        self._position.observe(self._on_position, "value")
        self._picture.on_msg(lambda _, event, __: self._run(partial(self._on_mouse, event)))
        uploader.on_msg(self._on_upload)
        tools = controls.row(
            button("Play", "Play the selection, or else the view", self._play, "play"),
            button("", "Zoom in", lambda: state.timeline.zoom(0.5), "search-plus"),
            button("", "Zoom out", lambda: state.timeline.zoom(2), "search-minus"),
            button(
                "Selection", "Zoom to the selection", lambda: state.timeline.zoom_to_selection(), "expand"
            ),
            button("", "Scroll left", lambda: state.timeline.scroll(-0.5), "arrow-left"),
            button("", "Scroll right", lambda: state.timeline.scroll(0.5), "arrow-right"),
            button("", "Previous labelled interval", partial(self._jump, False), "step-backward"),
            self._tier,
            button("", "Next labelled interval", partial(self._jump, True), "step-forward"),
            self._mouse,
            button("Delete mark", "Delete the mark that you clicked", state.delete_mark),
            button("Undo", "Take back the last correction", state.undo),
        )
        opening = controls.row(
            uploader, self._path, button("Open", "Open this recording or TextGrid", self._open_typed)
        )
        saving = controls.row(
            self._target,
            self._replace,
            button(
                "Save TextGrid",
                "Write the TextGrid with the marks added",
                lambda: state.save(self._target.value, self._replace.value),
            ),
            button("Download", "Download the TextGrid with the marks added", self._download),
        )
        return [tools], [self._position, opening, saving]

    def _update_extras(self) -> None:
        source, timeline = self._state.source, self._state.timeline
        if self._opened != (source.recording, source.grid):
            self._opened = source.recording, source.grid
            tiers = source.grid.tiers if source.grid else ()
            options = [(tier.name, tier) for tier in tiers if isinstance(tier, IntervalTier)]
            self._tier.options, self._tier.index = options or [("no tiers", None)], 0
            self._target.value, self._replace.value = str(self._state.default_path()), False
        with self._position.hold_trait_notifications():
            self._position.min, self._position.max = (
                timeline.xmin,
                max(timeline.xmax - timeline.width, timeline.xmin),
            )
            self._position.step, self._position.value = timeline.width / 10, timeline.view[0]

    def _on_position(self, change: Any) -> None:
        with self._lock:
            if not self._updating:
                timeline = self._state.timeline
                self._run(lambda: timeline.show(change.new, change.new + timeline.width))

    def _on_mouse(self, event: dict[str, Any]) -> None:
        state, timeline = self._state, self._state.timeline
        start, end = (
            timeline.view[0] + timeline.width * (event[side] * WIDTH - _LEFT) / (WIDTH - _LEFT - _RIGHT)
            for side in ("from", "to")
        )
        if self._mouse.value == "edit":
            state.move_mark(start, end) if event["kind"] == "drag" else state.pick_mark(start)
        elif event["kind"] == "drag":
            timeline.select(start, end)
        elif not (timeline.selection and timeline.selection[0] <= start <= timeline.selection[1]):
            timeline.selection = state.picked = None
        elif event["kind"] == "double":
            timeline.zoom_to_selection()

    def _on_upload(self, uploader: Uploader, event: dict[str, Any], buffers: list[bytes]) -> None:
        if event["kind"] == "start":
            self._uploads.start()
        elif event["kind"] == "piece":
            self._uploads.add(event["name"], buffers[0])
            uploader.send({})
        else:
            self._run(lambda: self._open(*self._uploads.store()))

    def _open_typed(self) -> str:
        path = self._path.value.strip().strip("\"'")  # Windows puts quotes around a copied path.
        if not path:
            raise TvarError("Type the path of a recording or a TextGrid, then press Open.")
        return self._open(None, path) if path.lower().endswith(".textgrid") else self._open(path, None)

    def _open(self, sound: Any, textgrid: Any) -> str:
        if sound is None:
            self._state.attach(textgrid)
        else:
            self._state.open(open_source(sound, textgrid, None, None))
        return f"Opened {' and '.join(str(path) for path in (sound, textgrid) if path)}."

    def _play(self) -> None:
        timeline = self._state.timeline
        self._picture.play(self._state.excerpt(timeline.selection or timeline.view)[0], RATE)

    def _jump(self, forwards: bool) -> str:
        if self._tier.value is None:
            raise TvarError("There are no labelled intervals to jump between. Open a TextGrid first.")
        return self._state.timeline.jump(self._tier.value, forwards)

    def _download(self) -> str:
        name = self._state.default_path().name
        self._picture.download(name, self._state.annotated(self._replace.value).to_bytes())
        self._state.mark_saved()
        return f"Sent {name} to your browser's downloads."
