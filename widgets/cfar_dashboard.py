"""The CFAR dashboard."""

from typing import Any

import numpy as np
from matplotlib.axis import Axis
from scipy import special

from tvar_nb.plot import colours, curves
from tvar_nb.support.arrays import Floats

from .canvas import key
from .cfar_state import MOST_JUMP, CfarState
from .dashboard import Dashboard
from .parameters import explaining

_THEORY: dict[str, Any] = {"color": colours.INK, "linewidth": 1}
_RULES: dict[str, dict[str, Any]] = {
    "χ²": {"color": colours.PURPLE, "linestyle": "--", "marker": "o"},
    "bootstrap": {"color": colours.GREEN, "linestyle": ":", "marker": "^"},
}


@explaining(CfarState.settings)
class CfarDashboard(Dashboard[CfarState]):
    """Set simulated false alarms and power beside the theory.

    The signals are sampled at 16 kHz.

    Parameters
    ----------
    $settings

    Attributes
    ----------
    result : Roc
        The GLRT's curve, which `roc` gives.
    $attributes

    Examples
    --------
    >>> tv.widgets.CfarDashboard(n=400, jump=600).result.power(0.05)
    1.0
    """

    def __init__(self, **settings: Any) -> None:
        super().__init__(CfarState(), settings)

    def _paint(self) -> None:
        self._canvas.frame(None, 410, self._build)
        self._canvas.paint(self._draw)

    def _build(self) -> list[Axis]:
        add = self._canvas.add
        spread = add(
            "spread", 36, 26, 320, 230, title="Distribution of T", xlabel="T", ylabel="Density", yticks=[]
        )
        entries = {
            "simulated, stationary": {"color": colours.BLUE},
            "simulated, changing": {"color": colours.VERMILION},
        }
        entries["theory: χ² and noncentral χ²"] = _THEORY
        key(spread, entries | {f"{name} threshold": style for name, style in _RULES.items()}, below=True)
        curve = add("roc", 420, 26, 220, 230, title="Operating characteristic")
        curves.roc_axes(curve)
        entries = {
            "GLRT, with 95 % band": {"color": colours.BLUE},
            "Brandt's test": {"color": colours.ORANGE},
        }
        entries["theory"] = _THEORY
        key(
            curve,
            entries
            | {f"at the {name} threshold": {**style, "linestyle": ""} for name, style in _RULES.items()},
            below=True,
        )
        power = add("power", 705, 26, 220, 230, title="Power", xlabel="Change (Hz)", ylabel="Detection rate")
        power.set(xlim=(0, MOST_JUMP), ylim=(0, 1.02))
        key(
            power,
            {"theory": _THEORY, "simulated": {"color": colours.BLUE, "marker": "o", "linestyle": ""}},
            below=True,
        )
        return [spread.xaxis]

    def _draw(self) -> None:
        state, ax = self._state, self._canvas.axes
        curve, rival, rules = state.result, state.curve(state.values["rival"]), state.rules()
        jumps, values, chosen = state.noncentralities()
        df = state.values["p"] * state.values["q"]

        top = max(float(np.quantile(curve.alternative, 0.98)), 1.3 * special.chdtri(df, 0.001))
        grid = np.linspace(0, top, 201)
        curves.histogram(ax["spread"], curve.null, top, colours.BLUE)
        curves.histogram(ax["spread"], curve.alternative, top, colours.VERMILION)
        densities: list[Floats] = [
            np.diff(special.chndtr(grid, df, shift)) / grid[1] for shift in (0, chosen)
        ]
        ax["spread"].plot(grid[1:] - grid[1] / 2, np.transpose(densities), **_THEORY)
        ax["spread"].set(xlim=(0, top), ylim=(0, 1.25 * densities[0][2:].max()))

        for simulated, colour in (curve, colours.BLUE), (rival, colours.ORANGE):
            curves.roc(
                ax["roc"],
                simulated.false_alarm,
                simulated.detection,
                simulated.lower,
                simulated.upper,
                color=colour,
            )
        ax["roc"].plot(
            curve.false_alarm,
            1 - special.chndtr(special.chdtri(df, curve.false_alarm), df, chosen),
            **_THEORY,
        )
        for name, rule in rules.items():
            ax["spread"].axvline(rule.threshold, **{**_RULES[name], "marker": "", "linewidth": 2})
            ax["roc"].plot(rule.false_alarms, rule.detections, **_RULES[name], markersize=8, clip_on=False)

        ax["power"].plot(jumps, state.predicted(values), **_THEORY)
        ax["power"].plot(
            state.values["jump"],
            curve.power(state.values["false_alarm"]),
            "o",
            color=colours.BLUE,
            clip_on=False,
        )
