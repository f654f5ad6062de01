"""The CFAR dashboard's picture."""

from typing import NamedTuple

import numpy as np
from scipy import special

from tvar_nb.core.roc import Roc
from tvar_nb.plot import colours
from tvar_nb.support.arrays import Floats

from ..scene import Layer, Panel

MOST_JUMP = 800  # Hz
_RULE_COLOURS = {"χ²": colours.PURPLE, "bootstrap": colours.GREEN}
_HEIGHT = 250


class Trials(NamedTuple):
    """What was simulated."""

    glrt: Roc
    rival: Roc
    bootstrap: Floats
    rivals_name: str


class Rule(NamedTuple):
    """A threshold, and the shares of stationary and of changing signals above it."""

    threshold: float
    false_alarms: float
    detections: float


def cfar_panels(
    trials: Trials,
    rules: dict[str, Rule],
    jumps: Floats,
    lambdas: Floats,
    theory: str,
    *,
    jump: int,
    p: int,
    q: int,
    false_alarm: float,
) -> list[Panel]:
    """`lambdas` is the theory's λ for each of the `jumps`, and `theory` its name in the legends."""
    df, shift = p * q, float(np.interp(jump, jumps, lambdas))
    power = [
        Layer("line", jumps, _power(false_alarm, df, lambdas), legend=theory),
        Layer("dots", [jump], [trials.glrt.power(false_alarm)], colours.BLUE, width=9, legend="simulated"),
    ]
    return [
        _distributions(trials.glrt, rules, df, shift, theory),
        _operating_characteristic(trials, rules, df, shift, theory),
        Panel("power", power, (0, 1.03), (0, MOST_JUMP), "Detection rate", "Change (Hz)", "Power", _HEIGHT),
    ]


def _power(false_alarm: Floats | float, df: int, shift: Floats | float) -> Floats:
    return 1 - special.chndtr(special.chdtri(df, false_alarm), df, shift)


def _distributions(curve: Roc, rules: dict[str, Rule], df: int, shift: float, theory: str) -> Panel:
    top = max(float(np.quantile(curve.alternative, 0.98)), 1.3 * special.chdtri(df, 0.001))
    layers = []
    for name, values, colour in (
        ("stationary", curve.null, colours.BLUE),
        ("changing", curve.alternative, colours.VERMILION),
    ):
        counts, edges = np.histogram(values, 40, (0, top))
        x, y = np.repeat(edges, 2), np.r_[0, np.repeat(counts / (len(values) * edges[1]), 2), 0]
        layers += [
            Layer("band", x, 0 * y, colour, y, alpha=0.18),
            Layer("line", x, y, colour, legend=f"simulated, {name}"),
        ]
    grid = np.linspace(0, top, 201)
    central, shifted = (np.diff(special.chndtr(grid, df, each)) / grid[1] for each in (0, shift))
    layers += [
        Layer("line", grid[1:] - grid[1] / 2, central, legend=f"{theory}: χ² and noncentral χ²"),
        Layer("line", grid[1:] - grid[1] / 2, shifted),
        *(
            Layer(
                "lines",
                [rule.threshold],
                colour=_RULE_COLOURS[name],
                width=2,
                dashed=name == "χ²",
                legend=f"{name} threshold",
            )
            for name, rule in rules.items()
        ),
    ]
    return Panel(
        "spread",
        layers,
        (0, 1.25 * central[2:].max()),
        (0, top),
        "Density",
        "T",
        "Distribution of T",
        _HEIGHT,
        ticks=False,
    )


def _operating_characteristic(
    trials: Trials, rules: dict[str, Rule], df: int, shift: float, theory: str
) -> Panel:
    layers, rates = (
        [Layer("line", (0, 1), (0, 1), colours.GREY, dashed=True, width=0.8)],
        trials.glrt.false_alarm,
    )
    for name, curve, colour in (
        ("GLRT, with 95 % band", trials.glrt, colours.BLUE),
        (trials.rivals_name, trials.rival, colours.ORANGE),
    ):
        layers.append(Layer("band", rates, curve.lower, colour, curve.upper, alpha=0.18))
        layers.append(Layer("line", rates, curve.detection, colour, width=1.8, legend=name))
    layers.append(Layer("line", rates, _power(rates, df, shift), legend=theory))
    for (name, rule), size in zip(rules.items(), (12, 7), strict=True):
        layers.append(
            Layer(
                "dots",
                [rule.false_alarms],
                [rule.detections],
                _RULE_COLOURS[name],
                width=size,
                legend=f"at the {name} threshold",
            )
        )
    return Panel(
        "roc",
        layers,
        (0, 1.03),
        (0, 1),
        "Detection rate",
        "False alarm rate",
        "Operating characteristic",
        _HEIGHT,
    )
