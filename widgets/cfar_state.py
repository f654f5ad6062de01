"""The CFAR dashboard's state: simulated statistics beside the theory."""

from typing import NamedTuple

import numpy as np

from tvar_nb.core.calibration import cfar_threshold
from tvar_nb.core.glrt import glrt
from tvar_nb.core.power import noncentrality, power
from tvar_nb.core.process import resonator, simulate
from tvar_nb.core.roc import Roc, roc
from tvar_nb.support.arrays import Floats
from tvar_nb.support.errors import TvarError

from .state import Setting, State, call, false_alarm_setting

RATE = 16000
MOST_JUMP = 800  # Hz
_FIRST = {"centre": 0.275, "radius": 0.984}  # 700 Hz, 80 Hz wide
_SECOND = [1, -1.747, 0.961]  # 1200 Hz, 100 Hz wide
_SEGMENTS, _REPLICATES = 20, 50


class Rule(NamedTuple):
    """A threshold, and the shares of stationary and of changing signals above it."""

    threshold: float
    false_alarms: float
    detections: float


class CfarState(State):
    """A resonance that jumps halfway through N samples, and 1000 trials of the tests on it."""

    settings = (
        Setting("n", "Length N (samples)", "16 samples are a millisecond.", 240, 40, 1000, 10),
        Setting(
            "jump", "Change (Hz)", "How far the resonance jumps, halfway through.", 200, 0, MOST_JUMP, 20
        ),
        false_alarm_setting(0.05, "The share of stationary signals that you accept to be flagged."),
        Setting(
            "p", "Order p", "The order that the test fits. The signal needs two for each resonance.", 2, 1, 8
        ),
        Setting("q", "Basis functions q", "Legendre polynomials besides the constant.", 2, 1, 6),
        Setting(
            "signal",
            "Signal",
            "The paper's resonator, or two narrow formants, which are harder on χ².",
            "resonator",
            options={"resonator": "One resonance", "vowel": "Two narrow formants"},
        ),
        Setting(
            "rival",
            "Brandt's test with",
            "Which form of Brandt's test to set beside the GLRT.",
            "brandt",
            options={
                "brandt": "Two variances",
                "brandt-shared": "One variance",
                "brandt-known": "Known change point",
            },
        ),
    )

    def truth(self, jump: float) -> Floats:
        """The coefficient trajectories for a jump in hertz."""
        n, angle = self.values["n"], 2 * np.pi * jump / RATE
        if self.values["signal"] == "resonator":
            return resonator(n, jump=angle)
        ends = [-np.convolve([1, *-a], _SECOND)[1:] for a in resonator(n, jump=angle, **_FIRST)[[0, -1]]]
        return np.repeat(ends, [n // 2, n - n // 2], axis=0)

    def curve(self, test: str) -> Roc:
        """The simulated curve of the GLRT or of a rival."""
        n, jump, p, q, signal = self.pick("n", "jump", "p", "q", "signal").values()
        key = n, jump, p, q if test == "glrt" else None, signal, test
        return self.cached("simulating", key, lambda: roc(self.truth(jump), p=p, q=q, test=test))

    @property
    def result(self) -> Roc:
        return self.curve("glrt")

    def noncentralities(self) -> tuple[Floats, Floats, float]:
        """Jumps in hertz, λ for each, and λ for the chosen one."""
        n, q, signal = self.pick("n", "q", "signal").values()
        jumps = np.arange(0, MOST_JUMP + 1, 20.0)
        values = self.cached(
            "theory", (n, q, signal), lambda: np.array([self._noncentrality(jump) for jump in jumps])
        )
        return jumps, values, float(np.interp(self.values["jump"], jumps, values))

    def _noncentrality(self, jump: float) -> float:
        try:
            return noncentrality(self.truth(jump), q=self.values["q"])
        except TvarError:  # The mean of two stable filters can be unstable, and then there is no theory.
            return np.nan

    def predicted(self, values: Floats) -> Floats:
        """The theory's power for each λ."""
        settings = self.pick("p", "q", "false_alarm")
        return np.array([power(value, **settings) if np.isfinite(value) else np.nan for value in values])

    def rules(self) -> dict[str, Rule]:
        """How the χ² threshold fares, and the bootstrap's, pooled over some stationary signals."""
        n, p, q, signal, rate = self.pick("n", "p", "q", "signal", "false_alarm").values()

        def pooled() -> Floats:
            tests = (
                glrt(x, p=p, q=q, calibration="bootstrap", replicates=_REPLICATES, seed=k)
                for k, x in enumerate(simulate(self.truth(0), trials=_SEGMENTS, seed=2))
            )
            return np.concatenate([test.null for test in tests if test.null is not None])

        drawn, curve = self.cached("bootstrap", (n, p, q, signal), pooled), self.result
        thresholds = {"χ²": cfar_threshold(rate, p=p, q=q), "bootstrap": float(np.quantile(drawn, 1 - rate))}
        return {
            name: Rule(value, float(np.mean(curve.null > value)), float(np.mean(curve.alternative > value)))
            for name, value in thresholds.items()
        }

    def summary(self) -> str:
        rate, chi2, bootstrap = self.values["false_alarm"], *self.rules().values()
        found, rival = (self.curve(test).power(rate) for test in ("glrt", self.values["rival"]))
        return (
            f"Promised {rate:.1%} false alarms; χ² gives {chi2.false_alarms:.1%} and the bootstrap "
            f"{bootstrap.false_alarms:.1%}. At a true {rate:.1%}, the GLRT finds {found:.0%} of the changes "
            f"and Brandt's test {rival:.0%}."
        )

    def code(self) -> str:
        n, jump = str(self.values["n"]), f"jump=2 * np.pi * {self.values['jump']} / {RATE}"
        truth = f"truth = {call('resonator', n, jump)}"
        if self.values["signal"] == "vowel":
            truth = f"first = {call('resonator', n, jump, **_FIRST)}\n"
            truth += f"truth = [-np.convolve([1, *-a], {_SECOND})[1:] for a in first]"
        result = call("roc", "truth", **self.pick("p", "q"))
        rival = call("roc", "truth", p=self.values["p"], test=self.values["rival"])
        return f"import numpy as np\nimport tvar_nb as tv\n\n{truth}\nresult = {result}\nrival = {rival}"
