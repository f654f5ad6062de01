"""The order of checking, and the random sample."""

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tvar_nb.study.queue import with_doubts, worst_first
from tvar_nb.study.sample import Sampler, error_rate_in_words

NAMES = [f"a.wav:phones:{k / 4:.3f}" for k in range(40)]


def doubted(flags="", **columns):
    tokens = pd.DataFrame({"token": NAMES[:5], "speaker": "anna", "label": "i", "flags": flags})
    points = {"token": NAMES[:5], "share": 0.5, "F1": 300.0, "F2": 2300.0, "F3": 3000.0}
    return with_doubts(tokens, pd.DataFrame(points | {f"F{k}_error": 10.0 for k in (1, 2, 3)} | columns))


def test_the_largest_errors_come_first():
    assert worst_first(doubted(F1_error=[10, 50, 20, 90, 5]), np.ones(5, bool)).tolist() == [3, 1, 2, 0, 4]


def test_an_outlier_and_a_silent_token_come_before_the_others():
    tokens = doubted(["", "", "", "silent", ""], F2=[2300, 2300, 900, 2300, 2300])
    assert worst_first(tokens, np.ones(5, bool)).tolist() == [2, 3, 0, 1, 4]


def sample(names, seed, size=10):
    return [names[row] for row in Sampler(names).rows(np.ones(len(names), bool), size, seed)]


@given(st.sets(st.sampled_from(NAMES), max_size=20), st.integers(0, 1000))
def test_tokens_keep_their_order_in_the_sample_when_others_go(gone, seed):
    kept = [name for name in sample(NAMES, seed) if name not in gone]
    assert sample([name for name in NAMES[::-1] if name not in gone], seed)[: len(kept)] == kept


def test_every_token_is_as_likely_to_be_drawn():
    drawn = pd.Series([name for seed in range(400) for name in sample(NAMES, seed)]).value_counts()
    assert len(drawn) == 40
    assert stats.chisquare(drawn).pvalue > 0.01


def test_the_interval_is_clopper_and_pearsons():
    low, high = stats.binomtest(3, 50).proportion_ci()
    assert f"6 % (95 % interval {100 * low:.0f} to {100 * high:.0f} %)" in error_rate_in_words(3, 50, 1)
