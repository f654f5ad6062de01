"""What the formant dashboard draws along the time axis."""

from dataclasses import replace

import numpy as np

from tvar_nb.analysis.declaration import Curve
from tvar_nb.analysis.results.changes import FormantChanges
from tvar_nb.analysis.results.findings import Findings
from tvar_nb.analysis.results.tracks import FormantTracks, drawn_reach
from tvar_nb.plot import colours
from tvar_nb.support.arrays import Floats
from tvar_nb.support.spans import Span
from tvar_nb.textgrid.rows import Rows

from ...scene import PAPER, Layer, Panel
from ..analyses.results_cache import Found

_DRAWN_RANGE = 1e-3  # Frames over 30 dB below the loudest nearby are not drawn, as in Praat.
_MOST_TESTS = 4000


def tracks(found: FormantTracks, span: Span, *, faint: bool = False) -> list[Layer]:
    """F1 to F4 with their 95 % bands. `faint` ones are thin, and have none."""
    first, stop = np.searchsorted(found.times, span)
    part = slice(max(first - 1, 0), stop + 1)
    times, power = found.times[part], found.intensity[part]
    values = np.where(power >= _DRAWN_RANGE * np.nanmax(power, initial=0), found.frequencies[part].T, np.nan)
    reach = drawn_reach(found.standard_errors[part].T)
    bands = [
        Layer("band", times, f - r, colours.FORMANT, f + r, alpha=0.22)
        for f, r in zip(values, reach, strict=True)
    ]
    colour, legend = (
        (colours.ORANGE, "formant tracks")
        if faint
        else (colours.FORMANT, "formants, with 95 % bands; none if unsure")
    )
    lines = [
        Layer(
            "line",
            times,
            each,
            colour,
            width=1.5,
            legend=legend * (k == 1),
            readout=f"F{k} {{}} Hz",
            formant=k,
        )
        for k, each in enumerate(values, 1)
    ]
    return lines if faint else bands + lines


def hints(found: FormantTracks) -> list[Layer]:
    """Where a person has pointed."""
    times, _, hertz = np.reshape(sorted(found.settings.get("formant_hints", [])), (-1, 3)).T
    return [Layer("rings", times, hertz, colours.BLUE, width=11, legend="your hints")] if len(times) else []


def path_within(findings: Findings, span: Span) -> tuple[Floats, Floats]:
    """The times, and F1 and F2, of the movement's path cut to a span. Each line is followed by a break."""
    times, hertz = findings.curves["path"]
    times, hertz = times.reshape(-1, 3), hertz.reshape(-1, 3, 2)
    lines = slice(np.searchsorted(times[:, 1], span[0], "right"), np.searchsorted(times[:, 0], span[1]))
    times, hertz = times[lines], hertz[lines]
    cut = times.clip(*span)
    share = ((cut - times[:, :1]) / (times[:, 1:2] - times[:, :1]))[..., None]
    values = hertz[:, :1] + share * (hertz[:, 1:2] - hertz[:, :1]) + 0 * hertz
    return cut.ravel(), values.reshape(-1, 2)


def path(findings: Findings, stretches: Rows, span: Span) -> list[Layer]:
    """F1 and F2, standing out where the tract moves."""
    near = stretches.near(span)
    parts = [path_within(findings, (start, end)) for start, end in zip(near.starts, near.ends, strict=True)]
    steady = path_within(findings, span)
    moving = (
        np.concatenate([[], *(times for times, _ in parts)]),
        np.vstack([np.empty((0, 2)), *(hertz for _, hertz in parts)]),
    )
    return [
        Layer("line", times, hertz[:, k], colour, width=width, legend=legend * (k == 0))
        for (times, hertz), colour, width, legend in (
            (steady, PAPER, 5, ""),
            (steady, colours.STEADY, 2.6, "F1 and F2"),
            (moving, colours.MOVING, 2.8, "where the tract moves"),
        )
        for k in (0, 1)
    ]


def outside(band: Span, span: Span) -> list[Layer]:
    """A veil over the frequencies that the test leaves out."""
    return [
        Layer("band", span, (low, low), PAPER, (high, high), alpha=0.7)
        for low, high in ((0, band[0]), (band[1], 1e5))
    ]


def evidence(found: Found | None, span: Span, until: float, curve: Curve) -> Panel:
    """Each test or candidate up to a time, beside the threshold."""
    name = curve.axis_label
    if found is None:
        return Panel("evidence", [], (0, 1), ylabel=name, height=70, ticks=False)
    (times, values), threshold = found.findings.curves[curve.name], found.result.threshold
    part = slice(*np.searchsorted(times, (span[0], min(span[1], until))))
    few = part.stop - part.start <= _MOST_TESTS
    dots = Layer("dots", times[part], values[part], width=3.5, legend="each test", readout=f"{name} {{}}")
    layers = ([dots] if few else []) + [
        Layer(
            "levels",
            y=[threshold],
            colour=colours.THRESHOLD,
            dashed=True,
            legend=f"threshold {threshold:.3g}",
        )
    ]
    return Panel(
        "evidence",
        layers,
        (0, 3 * threshold),
        ylabel=name,
        height=70,
        note="" if few else "Zoom in to see each test",
    )


def with_test(panels: list[Panel], test: tuple[FormantChanges, int] | None) -> list[Panel]:
    """With the merged stretch and the new segment of one test shaded."""
    if test is None:
        return panels
    run, k = test
    middle = run.test_ends[k] - run.settings["window_length"]
    shades = [
        Layer("spans", (run.test_starts[k], middle), colour=colours.SKY, alpha=0.3),
        Layer("spans", (middle, run.test_ends[k]), colour=colours.ORANGE, alpha=0.4),
    ]
    return [replace(panel, layers=[*panel.layers, *shades]) for panel in panels]
