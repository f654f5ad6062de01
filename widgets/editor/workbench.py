"""The page of ``tvar-nb open``: one recording after another, in the editor that the user picks."""

from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from tvar_nb.support.errors import TvarError

from .formant_dashboard import FormantDashboard
from .glottal_dashboard import GlottalDashboard

EDITORS = {"formants": "Formants and movement", "glottal": "Glottal cycles"}


class Workbench:
    """Show its `widget`. Unsaved corrections to a recording wait in its draft until the user returns."""

    def __init__(self, folder: str, names: list[str], first: str, editor: str, channel: int | None) -> None:
        self._folder, self._channel = Path(folder), channel
        self._dashboard: FormantDashboard | GlottalDashboard | None = None
        self._recording = widgets.Dropdown(options=names, value=first, layout={"width": "auto"})
        self._editor = widgets.ToggleButtons(
            options=[(caption, name) for name, caption in EDITORS.items()],
            value=editor,
            style={"button_width": "auto"},
        )
        self._previous, self._next = (
            self._stepper("‹ Previous recording", -1),
            self._stepper("Next recording ›", 1),
        )
        self._place = widgets.Label()
        choosing = widgets.HBox([self._previous, self._recording, self._next, self._place])
        self._bar = widgets.HBox(
            [choosing, self._editor], layout={"justify_content": "space-between", "flex_flow": "row wrap"}
        )
        self.widget = widgets.VBox()
        for control in self._recording, self._editor:
            control.observe(self._on_choice, "value")
        self._open()

    def _stepper(self, caption: str, step: int) -> Any:
        def turn(_: object) -> None:
            self._recording.index = min(
                max(self._recording.index + step, 0), len(self._recording.options) - 1
            )

        button = widgets.Button(description=caption, layout={"width": "auto"})
        button.on_click(turn)
        return button

    def _on_choice(self, change: dict[str, Any]) -> None:
        if (self._recording.value, self._editor.value) == self._shown:
            return
        if self._dashboard is None or self._dashboard._may_leave():
            self._open()
        else:
            change["owner"].value = change["old"]

    def _open(self) -> None:
        self._shown = self._recording.value, self._editor.value
        index, count = self._recording.index, len(self._recording.options)
        self._previous.disabled, self._next.disabled = index == 0, index == count - 1
        self._place.value = "Opening…"
        path, previous = self._folder / self._recording.value, self._dashboard
        try:
            if self._editor.value == "glottal":
                self._dashboard = GlottalDashboard(path, channel=self._channel, curves="spectrogram")
            else:
                self._dashboard = FormantDashboard(path, channel=self._channel)
            shown = self._dashboard.widget
        except TvarError as error:
            self._dashboard, shown = None, widgets.HTML(f'<p role="alert">{escape(str(error))}</p>')
        self.widget.children, self._place.value = [self._bar, shown], f"{index + 1} of {count}"
        if previous is not None:
            previous._close()
