"""Widgets for settings, buttons and text."""

from collections.abc import Callable
from html import escape
from math import log10
from typing import Any

import ipywidgets as widgets

from .state import Setting


def control(setting: Setting) -> Any:
    """The dropdown or slider for a setting."""
    common = {"description": setting.label, "tooltip": setting.help}
    span = {"value": setting.default, "min": setting.low, "max": setting.high, "step": setting.step}
    if setting.options is not None:
        widget = widgets.Dropdown(options=list(setting.options.values()), **common)
    elif setting.logarithmic:
        span |= {"min": log10(setting.low), "max": log10(setting.high)}
        widget = widgets.FloatLogSlider(readout_format=".2g", **span, **common)
    elif isinstance(setting.default, int):
        widget = widgets.IntSlider(**span, **common)
    else:
        widget = widgets.FloatSlider(readout_format=".3f" if setting.step < 0.01 else ".2f", **span, **common)
    return widget.add_class("tvar-setting")


def chosen(setting: Setting, widget: Any) -> Any:
    """A control's value, as short as its readout shows it."""
    if setting.logarithmic:
        return float(f"{widget.value:.2g}")
    return round(widget.value, 4) if setting.options is None else list(setting.options)[widget.index]


def move(setting: Setting, widget: Any, value: Any) -> None:
    """Make a control show a value."""
    if chosen(setting, widget) != value:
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
