"""Figures 1 to 5: the test on simulated processes (Sections II to IV)."""

import numpy as np
from scipy import stats

from ..core.brandt import allowed_splits, profiles
from ..core.fit import fit
from ..core.poles import find_poles
from ..core.process import resonator, simulate
from ..core.roc import roc
from ..plot import colours, curves
from .sheet import Sheet, compare, panels

STEP = np.pi / 80
BRANDT_TESTS = {
    "glrt": "GLRT",
    "brandt": "Brandt, two variances",
    "brandt-shared": "Brandt, one variance",
    "brandt-known": "Brandt, change point known",
}


def figure_1(seed: int) -> Sheet:
    """The steps from a segment to T."""
    x = simulate(resonator(560, jump=7 * STEP), seed=seed)
    ar, tvar = (fit(x, p=2, q=q).variance for q in (0, 4))
    boxes = {
        "x": (0.07, 0.5, "Segment x\nN = 560"),
        "ar": (0.3, 0.78, "Fit AR(2)\nequation (10), q = 0"),
        "tvar": (0.3, 0.22, "Fit TVAR(2)\nequation (10), q = 4"),
        "v0": (0.57, 0.78, f"Residual variance\nσ₀² = {ar:.3f}"),
        "v1": (0.57, 0.22, f"Residual variance\nσ₁² = {tvar:.3f}"),
        "T": (0.86, 0.5, f"T = (N − p) ln(σ₀² / σ₁²)\n= {558 * np.log(ar / tvar):.1f}"),
    }
    figure, axes = panels("a", 2.6)
    ax, frame = axes["a"], {"boxstyle": "round,pad=0.6", "facecolor": "white"}
    ax.set_axis_off()
    drawn = {name: ax.text(*box, ha="center", va="center", bbox=frame) for name, box in boxes.items()}
    for source, target in ("x", "ar"), ("x", "tvar"), ("ar", "v0"), ("tvar", "v1"), ("v0", "T"), ("v1", "T"):
        ends = {"patchA": drawn[source].get_bbox_patch(), "patchB": drawn[target].get_bbox_patch()}
        ax.annotate("", boxes[target][:2], boxes[source][:2], arrowprops={"arrowstyle": "->", **ends})
    return Sheet("Computing T, here for the signal of Figure 2.", figure)


def figure_2(seed: int) -> Sheet:
    """The resonator, its estimates, and detection against length and size of the jump."""
    truth = resonator(560, jump=7 * STEP)
    x = simulate(truth, seed=seed)
    ar, tvar = (fit(x, p=2, q=q) for q in (0, 4))
    figure, ax = panels("aaef;bbef;ccgh;ccgh", 7.5)
    ax["a"].plot(x, color=colours.INK, linewidth=0.7)
    ax["a"].set(title="Signal, δ = 7π/80", xlabel="Sample")
    for values, name, colour in zip(
        (truth, ar.trajectories, tvar.trajectories),
        ("true", "AR", "TVAR"),
        (colours.INK, *colours.SERIES),
        strict=False,
    ):
        ax["b"].plot(values, color=colour)[0].set_label(name)
    ax["b"].set(title="Coefficients a₁ (above) and a₂", xlabel="Sample")
    ax["b"].legend(loc="center", ncols=3)
    curves.pole_axes(ax["c"])
    curves.pole_paths(ax["c"], tvar.poles, label="TVAR, purple to yellow")
    for poles, marker, name in (find_poles(truth)[[0, -1], 1], "k+", "true"), (ar.poles[0, 1], "rx", "AR"):
        ax["c"].plot(poles.real, poles.imag, marker, markersize=9, label=name)
    ax["c"].set(title="Poles", xlim=(0, 1.2), ylim=(0.4, 1.05))
    ax["c"].legend(loc="lower left")
    jumps = (1, 3, 5, 7)
    table = [["Power at 5 %", *(f"δ = {k}π/80" for k in jumps)]]
    for n, name in zip((80, 240, 400, 560), "efgh", strict=True):
        results = {f"δ = {k}π/80": roc(resonator(n, jump=k * STEP), q=4, seed=seed) for k in jumps}
        table.append([f"N = {n}", *compare(ax[name], results, f"N = {n}")])
    return Sheet("A resonator whose frequency jumps by δ; p = 2, q = 4, 1000 trials.", figure, table)


def figure_3(seed: int) -> Sheet:
    """Overfitting."""
    truth, orders = resonator(100, jump=7 * STEP), (2, 4, 6, 8)
    figure, ax = panels("ab", 4.2)
    by_p = compare(ax["a"], {f"p = {p}": roc(truth, p=p, q=2, seed=seed) for p in orders}, "q = 2")
    by_q = compare(ax["b"], {f"q = {q}": roc(truth, p=2, q=q, seed=seed) for q in orders}, "p = 2")
    table = [["Power at 5 %", *map(str, orders)], ["by p (q = 2)", *by_p], ["by q (p = 2)", *by_q]]
    return Sheet("Overfitting p or q; N = 100, δ = 7π/80.", figure, table)


def figure_4(seed: int) -> Sheet:
    """The GLRT beside Brandt's test."""
    centre = np.pi / 4 + STEP * np.interp(np.arange(300), [0, 100, 200, 299], [0, 3, -1, 2])
    zigzag = resonator(300, centre=centre)
    figure, ax = panels("ab;cd", 7.5)
    table = [["Power at 5 %", *BRANDT_TESTS.values()]]
    for name, title, truth, q in (
        ("a", "Step", resonator(100, jump=5 * STEP), 2),
        ("c", "Piecewise linear", zigzag, 3),
    ):
        tests = list(BRANDT_TESTS)[: 4 if name == "a" else 3]  # Only the step has a change point to know.
        results = {BRANDT_TESTS[test]: roc(truth, q=q, test=test, trials=5000, seed=seed) for test in tests}
        table.append([title, *compare(ax[name], results, f"{title}, N = {len(truth)}, q = {q}"), ""][:5])
    ax["b"].plot(centre * 8000 / np.pi)
    ax["b"].set(title="The piecewise-linear frequency", xlabel="Sample", ylabel="Hz at 16 kHz")
    splits = allowed_splits(300, 2, False)
    ax["d"].hist(
        splits[profiles(simulate(zigzag, trials=5000, seed=seed), 2, splits, False).argmax(axis=1)], 50
    )
    ax["d"].set(title="Where Brandt's test puts its change", xlabel="Sample", ylabel="Trials")
    return Sheet("The GLRT beside Brandt's test, 5000 trials.", figure, table)


def figure_5(seed: int) -> Sheet:
    """The covariance method beside the autocorrelation method."""
    truth, time = resonator(196), np.linspace(0, 1, 196)
    truth[:, 0] -= 0.2 * time**2
    names = {
        "glrt": "covariance",
        "autocorrelation": "autocorrelation",
        "windowed": "autocorrelation, Hamming",
    }
    results = {name: roc(truth, p=3, q=2, test=test, trials=5000, seed=seed) for test, name in names.items()}
    figure, ax = panels("ab", 4.2)
    powers = compare(ax["a"], results, "N = 196, p = 3, q = 2")
    for (name, result), colour in zip(results.items(), colours.SERIES, strict=False):
        curves.histogram(ax["b"], result.null, 40, colour, name)
    values = np.linspace(0, 40, 200)
    ax["b"].plot(values, stats.chi2.pdf(values, 6), color=colours.INK, label="χ², 6 degrees of freedom")
    ax["b"].set(title="T without a change", xlabel="T", ylabel="Density", xlim=(0, 40), ylim=(0, None))
    ax["b"].legend()
    means = [f"{result.null.mean():.1f}" for result in results.values()]
    table = [["", *results], ["Power at 5 %", *powers], ["Mean T without a change (χ²: 6)", *means]]
    return Sheet("Covariance and autocorrelation methods, 5000 trials.", figure, table)
