"""Widgets for settings, buttons and text.

A slider of fractions that reports while it is dragged also sends back, rounded and late, each value
that Python gives it, which would undo later changes. So sliders here count whole stops, or else
report only when they are let go.
"""

from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as widgets

from .state import Setting

_RATES = (
    0.001,
    0.002,
    0.003,
    0.005,
    0.007,
    0.01,
    0.015,
    0.02,
    0.03,
    0.05,
    0.07,
    0.1,
    0.15,
    0.2,
    0.3,
    0.4,
    0.5,
)
_MOST_STOPS = 1000


def control(setting: Setting) -> Any:
    """The dropdown or slider for a setting."""
    common = {"description": setting.label, "tooltip": setting.help}
    span = {"value": setting.default, "min": setting.low, "max": setting.high, "step": setting.step}
    if setting.options is not None:
        widget = widgets.Dropdown(options=list(setting.options.values()), **common)
    elif isinstance(setting.default, int) and setting.step == 1:
        widget = widgets.IntSlider(**span, **common)
    elif setting.high - setting.low > _MOST_STOPS * setting.step:
        widget = widgets.FloatSlider(continuous_update=False, **span, **common)
    else:
        widget = widgets.SelectionSlider(
            options=_stops(setting, setting.default), value=setting.default, **common
        )
    return widget.add_class("tvar-setting")


def _stops(setting: Setting, value: float) -> list[tuple[str, float]]:
    """The usual stops of a slider, and one for this value."""
    count = round((setting.high - setting.low) / setting.step) + 1
    steps = [round(setting.low + k * setting.step, 6) for k in range(count)]
    return [(f"{stop:g}", stop) for stop in sorted({value, *(_RATES if setting.logarithmic else steps)})]


def chosen(setting: Setting, widget: Any) -> Any:
    """A control's value."""
    return round(widget.value, 9) if setting.options is None else list(setting.options)[widget.index]


def move(setting: Setting, widget: Any, value: Any, limits: tuple[float, float]) -> None:
    """Make a control show a value, within the limits that now hold."""
    with widget.hold_sync():
        if hasattr(widget, "max"):
            with widget.hold_trait_notifications():
                widget.min, widget.max = limits
        if chosen(setting, widget) != value:
            if isinstance(widget, widgets.SelectionSlider):
                widget.options = _stops(setting, value)
            widget.value = value if setting.options is None else setting.options[value]


def button(caption: str, help: str, action: Callable[[], object], icon: str = "") -> Any:
    """A button as wide as its caption."""
    widget = widgets.Button(description=caption, tooltip=help, icon=icon)
    widget.on_click(lambda _: action())
    return widget.add_class("tvar-button")


def row(*children: Any) -> Any:
    """Widgets side by side, wrapping where the window is narrow."""
    return widgets.HBox(children).add_class("tvar-row")


def text(html: str = "") -> Any:
    """A block of HTML with ordinary line spacing."""
    return widgets.HTML(html).add_class("tvar-text")


def message(kind: str, words: str) -> str:
    """The HTML of a "note", "warning" or "error"."""
    return f'<div class="tvar-message tvar-{kind}" role="status">{escape(words)}</div>'
