import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import tvar_nb as tv
from tvar_nb.core.basis import BASES


@given(st.floats(0.01, 0.5), st.integers(1, 6), st.sampled_from(list(BASES)))
def test_both_forms_of_the_noncentrality_agree(jump, q, basis):
    truth = tv.resonator(90, jump=jump)
    trace, schur = (tv.noncentrality(truth, q=q, basis=basis, form=form) for form in ("trace", "schur"))
    assert trace == pytest.approx(schur) and trace > 0


def test_the_noncentrality_predicts_simulated_mean_and_power():
    truth = tv.resonator(1500, jump=np.pi / 80)
    shift, curve = tv.noncentrality(truth, q=2), tv.roc(truth, q=2, trials=3000)
    assert curve.alternative.mean() - 4 == pytest.approx(shift, rel=0.06)
    assert curve.power(0.05) == pytest.approx(tv.power(shift, p=2, q=2), abs=0.04)
    assert tv.power(shift, p=2, q=2) == pytest.approx(stats.ncx2.sf(stats.chi2.isf(0.05, 4), 4, shift))


def test_the_required_length_gives_the_wanted_power():
    n = tv.required_length(tv.resonator(400, jump=0.06), power=0.8, q=2)
    assert tv.roc(tv.resonator(n, jump=0.06), q=2, trials=2000).power(0.05) == pytest.approx(0.8, abs=0.04)
    with pytest.raises(tv.TvarError, match="no change"):
        tv.required_length(tv.resonator(400))


def test_roc_limits_cover_the_long_run_curve():
    truth = tv.resonator(60, jump=0.25)
    long_run = tv.roc(truth, q=1, trials=40000, seed=999)
    middle = (long_run.false_alarm > 0.04) & (long_run.false_alarm < 0.5)
    curves = [tv.roc(truth, q=1, trials=300, seed=seed) for seed in range(80)]
    covered = [((c.lower <= long_run.detection) & (long_run.detection <= c.upper))[middle] for c in curves]
    assert 0.9 < np.mean(covered) < 0.995
    assert curves[0].area == pytest.approx(
        stats.mannwhitneyu(curves[0].alternative, curves[0].null)[0] / 300**2
    )


@pytest.mark.parametrize("rate", [0, 1, 5, -0.1, np.nan, "5%"])
def test_a_rate_outside_0_to_1_is_refused(rate):
    with pytest.raises(tv.TvarError, match="false_alarm must"):
        tv.cfar_threshold(rate, p=2, q=2)
