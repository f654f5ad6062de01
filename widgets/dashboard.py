"""What all dashboards share: controls in, a picture and words out, and errors that show."""

import threading
import warnings
from abc import ABC, abstractmethod
from base64 import b64encode
from collections.abc import Callable, Sequence
from functools import partial
from html import escape
from typing import Any, Generic, TypeVar

import ipywidgets as widgets

from tvar_nb.support.blocks import plain_blas
from tvar_nb.support.errors import TvarError, TvarWarning
from tvar_nb.support.progress import progress_listener

from . import controls
from .browser import Picture
from .canvas import Canvas
from .state import Setting, State

S = TypeVar("S", bound=State)
_QUIET = 0.5  # Seconds without a change after which slow work starts.


class Dashboard(ABC, Generic[S]):
    """A dashboard. Its attributes are `result`, `code`, `settings` and `widget`."""

    _hints: tuple[str, ...] = ()

    def __init__(self, state: S, settings: dict[str, Any]) -> None:
        state.set(**settings)
        self._state, self._canvas, self._picture = state, Canvas(), Picture()
        # Messages from the browser can arrive on any thread.
        self._lock, self._updating = threading.RLock(), False
        self._timer: threading.Timer | None = None
        self._controls = {setting.name: controls.control(setting) for setting in state.settings}
        self._messages, self._code = controls.text(), controls.text()
        above, below = self._extras()
        folded = {"Python that gives this result": self._code, "Help": controls.text(self._help())}
        grid = widgets.Box(list(self._controls.values())).add_class("tvar-settings")
        self._pages = widgets.Accordion(list(folded.values()), titles=list(folded))
        self._pages.observe(lambda _: self._run(lambda: None), "selected_index")
        parts = [grid, *above, self._picture, self._messages, *below, self._pages]
        self.widget = widgets.VBox(parts).add_class("tvar-dashboard")
        for setting in state.settings:
            self._controls[setting.name].observe(partial(self._on_control, setting), "value")
        self._run(lambda: None, raising=True)

    @property
    def result(self) -> Any:
        """What the dashboard shows now, as the toolkit's own function returns it."""
        with self._lock:
            return self._state.result

    @property
    def code(self) -> str:
        """Python that gives `result` without the dashboard."""
        with self._lock:
            return self._state.code()

    @property
    def settings(self) -> dict[str, Any]:
        """The value of each control, by the name that `set` takes."""
        return dict(self._state.values)

    def set(self, **settings: Any) -> None:
        """Move controls from Python. An error shows in the dashboard and is raised as well.

        Parameters
        ----------
        **settings
            New values, by keyword; `help` of the dashboard explains each. If one is unknown or out of its
            range, no control moves.
        """
        self._run(lambda: self._state.set(**settings), raising=True)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._picture.description}>"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        """The live widget, and a picture for readers without a kernel."""
        with self._lock:
            still = b64encode(self._canvas.encoded("png")).decode("ascii")
        return {**self.widget._repr_mimebundle_(**options), "image/png": still, "text/plain": repr(self)}

    @abstractmethod
    def _paint(self) -> None:
        """Draw the state on the canvas."""

    def _extras(self) -> tuple[Sequence[Any], Sequence[Any]]:
        """Widgets above the picture and below it."""
        return (), ()

    def _button(self, caption: str, help: str, action: Callable[[], str | None], icon: str = "") -> Any:
        return controls.button(caption, help, partial(self._run, action), icon)

    def _on_control(self, setting: Setting, change: Any) -> None:
        with self._lock:
            if not self._updating:
                self._run(lambda: self._state.set(**{setting.name: controls.chosen(setting, change.owner)}))

    def _run(self, action: Callable[[], str | None], raising: bool = False) -> None:
        """Do something and redraw. JupyterLab hides what callbacks raise, so it is put into words here."""
        with (
            self._lock,
            plain_blas(),
            progress_listener(self._progress),
            warnings.catch_warnings(record=True) as caught,
        ):
            warnings.simplefilter("always", TvarWarning)
            said = []
            try:
                try:
                    said += [("note", note)] if (note := action()) else []
                finally:
                    self._update_controls()
                self._redraw()
            except Exception as error:
                ours = isinstance(error, TvarError)
                said.append(
                    ("error", str(error) if ours else f"A fault in tvar-nb: {error!r}. Please report it.")
                )
                if raising:
                    raise
            finally:
                said += [("warning", str(w.message)) for w in caught if issubclass(w.category, TvarWarning)]
                self._messages.value = "".join(controls.message(*entry) for entry in dict.fromkeys(said))
                self._picture.busy = ""

    def _update_controls(self) -> None:
        self._updating = True
        try:
            for setting in self._state.settings:
                widget, value = self._controls[setting.name], self._state.values[setting.name]
                widget.layout.display = None if setting.applies(self._state.values) else "none"
                controls.move(setting, widget, value, self._state.limits(setting))
            self._update_extras()
        finally:
            self._updating = False

    def _update_extras(self) -> None:
        """Bring the widgets of `_extras` into line with the state."""

    def _redraw(self) -> None:
        self._paint()
        image, words = self._canvas.encoded("jpeg"), self._state.summary()
        # One message: the browser shows the picture only after all that come with it.
        with self._picture.hold_sync():
            self._picture.image, self._picture.description, self._picture.busy = image, words, ""
        if self._pages.selected_index == 0:
            self._code.value = f"<pre>{escape(self._state.code())}</pre>"
        if self._timer is not None:
            self._timer.cancel()
        if work := self._state.unfinished():
            self._timer = threading.Timer(_QUIET, self._finish, [work])
            self._timer.daemon = True
            self._timer.start()

    def _finish(self, work: Callable[[], object]) -> None:
        try:
            work()
            with self._lock:
                self._redraw()
        except Exception as error:
            self._messages.value += controls.message("error", f"The rest of the recording failed: {error}")

    def _progress(self, task: str, done: int, total: int) -> None:
        self._picture.busy = task.capitalize() + (f"… {done / total:.0%}" if done else "…")

    def _help(self) -> str:
        lines = [
            f"<b>{escape(s.label)}</b> (<code>{s.name}</code>): {escape(s.help)}"
            for s in self._state.settings
        ]
        return "<br>".join([*map(escape, self._hints), *lines])
