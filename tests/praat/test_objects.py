import numpy as np
import pytest
from parselmouth.praat import call

from tvar_nb.praat.objects import formant_file, point_process, table
from tvar_nb.textgrid.into_praat import read_object


def test_praat_reads_our_point_process():
    points = point_process(np.array([1 / 3, 0.25]), 0.2, 2)
    assert [call(points, "Get time from index", k) for k in (1, 2)] == [0.25, 1 / 3]
    assert (call(points, "Get start time"), call(points, "Get end time")) == (0.2, 2)


def test_praat_reads_our_formant_and_would_write_the_same_file(tmp_path, monkeypatch):
    monkeypatch.setattr("tvar_nb.praat.objects._BLOCK", 2)
    frequencies = np.array([[500, 1500], [510, np.nan], [530, 1530]])
    pieces = list(formant_file(np.array([0.1, 0.2, 0.4]), frequencies, frequencies / 10, np.ones(3), 0, 1))
    made = read_object(pieces)
    made.save_as_binary_file(str(tmp_path / "praats"))
    assert (tmp_path / "praats").read_bytes() == b"".join(pieces)
    np.testing.assert_allclose(made.xs(), [0.1, 0.2, 0.3, 0.4])
    assert made.get_value_at_time(2, 0.4) == pytest.approx(1530)
    assert made.get_bandwidth_at_time(1, 0.2) == pytest.approx(51)
    assert np.isnan(made.get_value_at_time(2, 0.21)) and np.isnan(made.get_value_at_time(1, 0.3))


def test_praat_reads_our_table():
    made = table(["label", "F1"], [['ʃ "a"\tb', "500.5"], ["", "2"]])
    assert [call(made, "Get value", row, "label") for row in (1, 2)] == ['ʃ "a"\tb', ""]
    assert call(made, "Get mean", "F1") == 251.25
