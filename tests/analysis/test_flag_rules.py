"""Each rule for a flag that a token's own sound gives, at either side of its limit."""

import numpy as np

from tvar_nb.analysis import flag_rules as rules
from tvar_nb.speech.usable_band import Band
from tvar_nb.study.flags import INAUDIBLE, NO_FORMANTS

NAN = np.nan


def test_too_short_for_formants():
    assert rules.is_too_short_for_formants(np.array([0.019, 0.12 - 0.1])).tolist() == [True, False]


def test_too_short_for_movement():
    assert [rules.is_too_short_for_movement(each) for each in (0.039, 0.24 - 0.2)] == [True, False]


def test_what_a_band_lacks():
    assert rules.what_band_lacks(Band(200, 4000), 5500) == ""
    assert rules.what_band_lacks(Band(200, 4000), 6000) == "F3 may be lost above 4000 Hz"
    assert rules.what_band_lacks(Band(300, 8000), 5500) == "F1 may be raised by a cut at 300 Hz"


def test_partly_clear():
    assert rules.is_partly_clear(np.array([0.49, 0.5, 0.84, 0.85])).tolist() == [False, True, True, False]


def test_why_a_token_has_no_movement():
    every, none = np.ones(4, bool), np.zeros(4, bool)
    assert rules.why_no_movement(np.arange(4) < 2, every) is None
    assert rules.why_no_movement(none, every) == NO_FORMANTS
    assert rules.why_no_movement(none, none) == INAUDIBLE


def test_no_voicing():
    assert rules.has_no_voicing(np.array([0, 0.01])).tolist() == [True, False]


def test_too_few_cycles():
    assert rules.has_too_few_cycles(np.array([0, 3, 4]), np.array([0, 1, 1])).tolist() == [False, True, False]


def test_lacking_measures():
    found = rules.lacks_measures(np.array([NAN, 100, 100]), np.array([NAN, 1, 1]), np.array([NAN, NAN, 1]))
    assert found.tolist() == [False, True, False]


def test_too_high_for_flow():
    assert rules.is_too_high_for_flow(np.array([280, 281, NAN])).tolist() == [False, True, False]


def test_doubtful_closures():
    assert rules.has_doubtful_closures(np.array([0.3, 0.31])).tolist() == [False, True]


def test_low_cut():
    assert not rules.is_low_cut(-6, Band(0, 8000))
    assert rules.is_low_cut(-8, Band(0, 8000))
    assert rules.is_low_cut(3, Band(150, 8000))
