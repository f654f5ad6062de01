import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

from tvar_nb.speech.scoring import score_boundaries, score_instants
from tvar_nb.support.errors import TvarError

milliseconds = st.lists(st.integers(0, 300), min_size=1, max_size=20).map(np.array)


def test_boundary_scores_worked_by_hand():
    score = score_boundaries([0.1, 0.2, 0.3, 0.4], [0.39, 0.11, 0.115, 0.25, 0.32])
    assert (score.hits, score.expected, score.marked) == (3, 4, 5)
    assert (score.precision, score.recall, score.f1) == pytest.approx((0.6, 0.75, 2 / 3))
    assert score.r_value == pytest.approx(1 - 0.25 * np.sqrt(2))


@given(milliseconds, milliseconds)
def test_boundaries_are_paired_as_well_as_an_assignment_solver_pairs_them(reference, estimate):
    in_reach = abs(reference[:, None] - estimate) <= 20
    most = in_reach[linear_sum_assignment(in_reach, maximize=True)].sum()
    assert score_boundaries(reference / 1000, estimate / 1000).hits == most


def test_instant_scores_worked_by_hand():
    reference = [0.10, 0.11, 0.12, 0.13, 0.14, 0.15, 0.16, 0.5]
    estimate = [0.1101, 0.1202, np.nan, 0.139, 0.141, 0.1509, 0.3, 0.51]
    score = score_instants(reference, estimate)
    assert (score.cycles, score.spurious) == (5, 1)
    assert (score.identification_rate, score.miss_rate, score.false_alarm_rate) == (0.6, 0.2, 0.2)
    assert score.errors == pytest.approx([0.0001, 0.0002, 0.0009])
    assert (score.bias, score.within) == pytest.approx((0.0002, 2 / 3))
    assert score.spread == pytest.approx(np.sqrt(38 / 3) * 1e-4)
    assert score.rmse == pytest.approx(np.sqrt(86 / 3) * 1e-4)


def test_nothing_to_score_gives_nan():
    assert score_instants([0.1, 0.11, 0.12], []).miss_rate == 1
    assert np.isnan(score_instants([], [0.1]).identification_rate)
    assert np.isnan(score_instants([0.1, 0.11, 0.12], []).rmse)
    assert np.isnan(score_boundaries([0.1], []).precision)


@pytest.mark.parametrize("score", [score_boundaries, score_instants])
@pytest.mark.parametrize(
    ("bad", "message"),
    [("abc", "times in seconds"), ([[0.1, 0.2]], "one-dimensional"), ([np.inf], "infinite"), (None, "")],
)
def test_bad_times_are_refused(score, bad, message):
    with pytest.raises(TvarError, match=f"estimate.*{message}"):
        score([0.1], bad)
