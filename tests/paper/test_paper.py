import re

import numpy as np
import pytest
import soundfile
from click.testing import CliRunner

import tvar_nb as tv
from tvar_nb.cli.reproduce import reproduce
from tvar_nb.paper.page import experiments

pytestmark = pytest.mark.filterwarnings("error::tvar_nb.TvarWarning")


def test_the_paper_is_redrawn_whole(tmp_path):
    CliRunner().invoke(reproduce, ["-o", str(tmp_path)], catch_exceptions=False)
    report = (tmp_path / "results.md").read_text(encoding="utf-8")
    assert len(list(tmp_path.glob("*.png"))) == 12 and report.count("## Table") == 3
    assert re.search(r"a wide diphthong has the greater T in \d+% and the greater movement in 100%", report)
    row = next(line for line in report.splitlines() if line.startswith("| N = 240"))
    powers = [float(cell) for cell in row.split("|")[2:-1]]
    assert powers == sorted(powers) and powers[0] < 0.2 < 0.95 < powers[-1]


def test_a_corpus_replaces_the_synthesiser(tmp_path):
    (tmp_path / "anna").mkdir()
    for seed in 0, 1:
        speech = tv.synthesize("e ai", egg=True, seed=seed)
        soundfile.write(tmp_path / "anna" / f"{seed}.wav", np.c_[speech.samples, speech.egg], 16000)
    (tmp_path / "anna" / "0.phn").write_text("0 4000 eh\n4000 9600 ay\n", encoding="utf-8")
    (tmp_path / "anna" / "1.tsv").write_text("start\tend\tphone\n0\t.25\teh\n.25\t.6\tay\n", encoding="utf-8")
    found = experiments(tmp_path, 0)
    sheet = found["Table I"]()
    rows = {name: cells for name, *cells in sheet.table}
    assert (rows[""], rows["Tokens"]) == (["eh", "ay"], ["2", "2"])
    assert float(rows["Median movement (Bark)"][0]) < 0.1 < 4 < float(rows["Median movement (Bark)"][1])
    name, *_, default = found["Table III"]().table[1]
    assert name == "anna" and float(default) < 0.2
    (tmp_path / "empty").mkdir()
    with pytest.raises(tv.TvarError, match="holds no recording"):
        experiments(tmp_path / "empty", 0)
