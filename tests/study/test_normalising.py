"""Each normalisation against its published formula, at points and as DCT terms."""

import numpy as np
import pandas as pd
import pytest
from scipy import fft

import tvar_nb as tv

FORMANTS = ["F1", "F2", "F3"]
# The means of /i ɑ u æ/ for men and for women, from Peterson and Barney (1952).
MEN = [(270, 2290, 3010), (730, 1090, 2440), (300, 870, 2240), (660, 1720, 2410)]
WOMEN = [(310, 2790, 3310), (850, 1220, 2810), (370, 950, 2670), (860, 2050, 2850)]
TABLE = pd.DataFrame(MEN + WOMEN, columns=FORMANTS).assign(label=[*"iɑuæ"] * 2, speaker=[*"mmmmwwww"])
FORMULAS = {
    "lobanov": lambda f, own: (f - own.mean(axis=0)) / own.std(axis=0, ddof=1),
    "lobanov_means": lambda f, own: (f - own.mean(axis=0)) / own.std(axis=0, ddof=1),
    "nearey": lambda f, own: np.log(f) - np.log(own).mean(),
    "delta_f": lambda f, own: f / (own / [0.5, 1.5, 2.5]).mean(),
    "bark": lambda f, own: 26.81 / (1 + 1960 / f) - 0.53,
}


def columns(table, method):
    return tv.normalise(table, method)[[f"{name}_{method}" for name in FORMANTS]].to_numpy()


@pytest.mark.parametrize("method", FORMULAS)
def test_points_follow_the_formula(method):
    expected = np.vstack([FORMULAS[method](each, each) for each in map(np.array, (MEN, WOMEN))])
    np.testing.assert_allclose(columns(TABLE.set_axis([9] * 8), method), expected)


@pytest.mark.parametrize("method", FORMULAS)
def test_dct_terms_are_those_of_the_normalised_course(method):
    course = np.array(MEN[0]) * (1 + 0.1 * np.cos(np.pi * (np.arange(30) + 0.5) / 30))[:, None]

    def terms(values):
        return fft.dct(values, axis=0, norm="forward", orthogonalize=True)[:5].T.ravel()

    names = [f"{formant}_dct{k}" for formant in FORMANTS for k in range(5)]
    table = pd.DataFrame([terms(course)], columns=names).assign(label="i", speaker="m", F2_dct1_error=10.0)
    found = tv.normalise(table, method, reference=TABLE).iloc[0]
    expected = terms(FORMULAS[method](course, np.array(MEN)))
    np.testing.assert_allclose(
        found[[f"{name}_{method}" for name in names]].astype(float), expected, atol=1e-6
    )
    higher, lower = (FORMULAS[method](np.array(MEN[0]) + step, np.array(MEN))[1] for step in (5, -5))
    assert found[f"F2_dct1_{method}_error"] == pytest.approx(higher - lower, rel=1e-3)


def test_extra_tokens_of_one_vowel_shift_plain_z_scores_but_not_those_by_vowel_means():
    more = pd.concat([TABLE, *[TABLE[:1]] * 8])
    np.testing.assert_allclose(columns(more, "lobanov_means")[:8], columns(TABLE, "lobanov_means"))
    assert abs(columns(more, "lobanov")[:8] - columns(TABLE, "lobanov")).max() > 0.9


def test_excluded_and_silent_tokens_get_nothing_and_count_for_nothing():
    faulty = TABLE[:2].assign(F1=5000, review=["exclude", ""], note=["", "silent"])
    found = columns(pd.concat([TABLE, faulty]), "nearey")
    np.testing.assert_allclose(found[:8], columns(TABLE, "nearey"))
    assert np.isnan(found[8:]).all()


def test_too_few_vowels_give_a_warning_except_in_bark():
    with pytest.warns(tv.TvarWarning, match="empty for 'w': it needs at least 3 different vowels"):
        assert np.isnan(columns(TABLE[:6], "delta_f")[:, 0]).tolist() == [False] * 4 + [True] * 2
    assert np.isfinite(columns(TABLE[:1], "bark")).all()


def test_a_wrong_table_is_refused():
    for table, words in (
        ("vowels.tsv", "read_csv"),
        (TABLE.drop(columns="F2"), "no column F2"),
        (TABLE.assign(F1="x"), "numbers"),
    ):
        with pytest.raises(tv.TvarError, match=words):
            tv.normalise(table)
