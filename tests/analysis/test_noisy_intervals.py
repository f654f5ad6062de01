"""`glrt_intervals` with the noise of the pauses."""

import numpy as np
import pytest

import tvar_nb as tv

SPEECH = tv.synthesize("_ a _ ai _", whispered=True)
NOISE = 0.02 * np.random.default_rng(0).standard_normal(len(SPEECH.samples))


def intervals_in_noise(grid=SPEECH.textgrid, **options):
    return tv.glrt_intervals(SPEECH.samples + NOISE, grid, "phones", q=1, sampling_frequency=16000, **options)


@pytest.mark.parametrize(("band", "share"), [(None, 0.5), ((0, 2000), 0.25)])
def test_the_noise_is_that_of_the_pauses_within_the_band_whatever_is_asked_for(band, share):
    table, one = (
        intervals_in_noise(noise_variance="pauses", band=band, labels=labels)
        for labels in (["a", "ai"], "ai")
    )
    assert (
        table.attrs["noise_variance"]
        == one.attrs["noise_variance"]
        == pytest.approx(share * 0.02**2, rel=0.15)
    )
    assert table.pvalue[0] > 0.01 and table.pvalue[1] == one.pvalue[0] < 1e-6
    assert "noise_variance" not in intervals_in_noise(labels="a").attrs


def test_what_is_wrong_with_the_noise_is_said():
    whole = tv.TextGrid.empty(0, 1.5).with_intervals("phones", [0], [1.5], ["a"])
    with pytest.raises(tv.TvarError, match="leaves no pause"):
        intervals_in_noise(whole, noise_variance="pauses")
    with pytest.raises(tv.TvarError, match="pauses"):
        intervals_in_noise(noise_variance="pause")
    assert intervals_in_noise(noise_variance=9.0, labels="a").note[0].startswith("quieter than the noise")
