"""Files that another program holds."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import tvar_nb as tv
from tvar_nb.support import files


def test_a_save_waits_for_a_file_that_is_held_for_two_seconds(tmp_path, held):
    tv.TextGrid.empty(0, 1).save(path := tmp_path / "take.TextGrid")
    with ThreadPoolExecutor(1) as pool:
        with held(path):
            saving = pool.submit(tv.TextGrid.empty(0, 2).save, path)
            time.sleep(2)
            assert not saving.done()
        saving.result()
    assert tv.read_textgrid(path).xmax == 2


def test_a_file_that_stays_held_is_named_and_left_whole(tmp_path, held, monkeypatch):
    monkeypatch.setattr(files, "PATIENCE", 0.2)
    tv.TextGrid.empty(0, 1).save(path := tmp_path / "take.TextGrid")
    with held(path), pytest.raises(tv.TvarError, match=r"take\.TextGrid: another program has it open"):
        tv.TextGrid.empty(0, 2).save(path)
    assert tv.read_textgrid(path).xmax == 1 and list(tmp_path.iterdir()) == [path]
