"""A token is compared only with those that it should resemble."""

import numpy as np
import pandas as pd

from tvar_nb.analysis.vowels.table import FAR, SILENT, compared_within_speakers


def tokens(count, **columns):
    usual = {"file": "a.wav", "tier": "phones", "speaker": "anna", "label": "i", "intensity": 70.0}
    usual |= {"start": np.arange(count), "end": np.arange(count) + 0.5, "F1": 300.0 + np.arange(count)}
    return pd.DataFrame(usual | {"F2": 2200.0, "F1_error": 10.0, "F2_error": 10.0} | columns)


def notes(*tables):
    return compared_within_speakers(pd.concat(tables, ignore_index=True)).note.tolist()


def test_silence_is_judged_within_each_recording_and_tier():
    loud = tokens(9, intensity=[80] * 8 + [45])
    for quiet in tokens(2, file="b.wav", intensity=40), tokens(2, tier="far", intensity=40):
        assert notes(loud, quiet) == [""] * 8 + [SILENT, "", ""]


def test_outliers_are_judged_within_each_speaker():
    anna, ben = tokens(9, F2=[2900] * 8 + [1900]), tokens(4, speaker="ben", F2=1900)
    assert notes(anna, ben) == [""] * 8 + [FAR] + [""] * 4
