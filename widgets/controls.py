"""Widgets for settings, buttons and text."""

from collections.abc import Callable
from html import escape
from math import remainder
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


def control(setting: Setting) -> Any:
    """The dropdown or slider for a setting."""
    common = {"description": setting.label, "tooltip": setting.help}
    span = {"value": setting.default, "min": setting.low, "max": setting.high, "step": setting.step}
    if setting.options is not None:
        widget = widgets.Dropdown(options=list(setting.options.values()), **common)
    elif setting.logarithmic:
        widget = widgets.SelectionSlider(options=_rates(setting.default), value=setting.default, **common)
    elif isinstance(setting.default, int):
        widget = widgets.IntSlider(**span, **common)
    else:
        widget = widgets.FloatSlider(readout_format=".3f" if setting.step < 0.01 else ".2f", **span, **common)
    return widget.add_class("tvar-setting")


def _rates(value: float) -> list[tuple[str, float]]:
    return [(f"{rate:g}", rate) for rate in sorted({*_RATES, value})]


def chosen(setting: Setting, widget: Any) -> Any:
    """A control's value, without the rounding error of a slider."""
    if setting.options is not None:
        return list(setting.options)[widget.index]
    return widget.value if setting.logarithmic else round(widget.value, 6)


def move(setting: Setting, widget: Any, value: Any) -> None:
    """Make a control show a value. A slider gets a stop there, or the browser would round it."""
    if chosen(setting, widget) == value:
        return
    if setting.logarithmic:
        widget.options = _rates(value)
    elif setting.options is None:
        finer = [1] if isinstance(value, int) else [0.001, 0.0001]
        fitting = (step for step in (setting.step, *finer) if abs(remainder(value - widget.min, step)) < 1e-9)
        widget.step = next(fitting, finer[-1])
    widget.value = value if setting.options is None else setting.options[value]


def is_snap(change: Any) -> bool:
    """Whether a slider's change is only the browser moving it onto a stop."""
    return hasattr(change.owner, "step") and abs(change.new - change.old) <= 0.501 * change.owner.step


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
