"""The functions that students write: judging them, and keeping them for later notebooks."""

from functools import partial

import numpy as np
import pytest

import tvar_nb as tv
from tvar_nb.notebooks import check, mine, model_answers, record_village
from tvar_nb.notebooks.function_exercises import FUNCTIONS

X = tv.simulate(tv.resonator(400, jump=0.5), seed=7)
SCALE = 1.0


@pytest.fixture(autouse=True)
def results(tmp_path, monkeypatch):
    monkeypatch.setenv("TVAR_NB_RESULTS", str(tmp_path))
    return tmp_path / "my-functions"


def test_the_model_answers_agree_with_the_toolkit():
    alpha, variance = model_answers.least_squares(X, 3, 2)
    fit = tv.fit(X, p=3, q=2)
    assert (*alpha, variance) == pytest.approx((*fit.coefficients.ravel(), fit.variance))
    assert model_answers.statistic(X, 3, 2) == pytest.approx(tv.glrt(X, p=3, q=2).statistic)
    assert model_answers.best_split(X, 2) == tv.brandt(X, p=2, replicates=19).split
    test = tv.glrt(X[:40], p=2, q=2, calibration="bootstrap")
    assert model_answers.bootstrap_threshold(X[:40], 2, 2, 0.1) == pytest.approx(test.threshold(0.1), rel=0.1)


@pytest.mark.parametrize(
    ("number", "slip"), [(n, slip) for n, (judge, _) in FUNCTIONS.items() for slip in judge.slips]
)
def test_each_slip_gets_its_own_hint(number, slip):
    judge, _ = FUNCTIONS[number]
    assert check(number, partial(judge.model, slip=slip)).words == f"Not yet. {judge.slips[slip]}"


@pytest.mark.parametrize("seed", range(1, 7))
def test_a_right_bootstrap_passes_whatever_it_draws(seed):
    def threshold(x, p, q, false_alarm):
        signals = tv.simulate(tv.fit(x, p=p, q=0).trajectories, trials=500, seed=seed)
        return np.quantile([model_answers.statistic(signal, p, q) for signal in signals], 1 - false_alarm)

    assert check("2.B", threshold)


def test_other_mistakes_are_described():
    def breaks(x, p, q):
        return x[len(x)]

    assert (
        "x of 120 samples, p = 3, q = 2, it stopped at “return x[len(x)]” with IndexError"
        in check("1.A", breaks).words
    )
    assert "120 × 9 numbers in place of 117 × 9" in check("1.A", lambda x, p, q: np.ones((len(x), 9))).words
    assert "returns nothing yet" in check("2.A", lambda x, p, q: None).words
    without_constant = lambda x, p, q: np.column_stack(list(mine.design_matrix(x, p, q).T[p:]))  # noqa: E731
    assert "left out the constant" in check("1.A", without_constant).words  # though it fails for q = 0
    assert "without brackets" in check("2.A", 3.2).words


def test_a_function_that_passes_is_used_from_then_on(results):
    def design_matrix(x, p, q):
        if p == 7:
            raise LookupError("mine")
        f = tv.basis_functions(len(x), q=q)
        return np.array(
            [[f[n, j] * x[n - i] for j in range(q + 1) for i in range(1, p + 1)] for n in range(p, len(x))]
        )

    def least_squares(x, p, q):
        alpha, (energy,), *_ = np.linalg.lstsq(design_matrix(x, p, q), x[p:])
        return alpha, energy / (len(x) - p)

    assert check("1.A", model_answers.least_squares).right is False and "Yours: none yet" in repr(mine)
    assert "is now mine.design_matrix" in check("1.A", design_matrix).words and check("1.B", least_squares)
    assert "Yours: design_matrix, least_squares." in repr(mine)
    with pytest.raises(LookupError, match="mine"):
        mine.least_squares(X, 7, 1)

    kept = (results / "design_matrix.py").read_bytes()
    assert check("1.A", partial(model_answers.design_matrix)) and not check("1.A", least_squares)
    assert (results / "design_matrix.py").read_bytes() == kept
    (results / "design_matrix.py").write_text("def (", encoding="utf-8")
    with pytest.warns(tv.TvarWarning, match="the course's design_matrix is used"):
        assert mine.design_matrix(X, 7, 1).shape == (393, 14)


def test_a_function_that_leans_on_its_notebook_is_not_kept(results):
    def statistic(x, p, q):
        return SCALE * mine.statistic(x, p, q)

    words = check("2.A", statistic).words
    assert "cannot be kept" in words and "SCALE" in words
    assert not results.exists()


def test_the_village_never_goes_over_other_files(tmp_path):
    (tmp_path / "mine.wav").write_bytes(b"")
    with pytest.raises(tv.TvarError, match="not empty"):
        record_village(tmp_path)
