"""A vowels table is read back after R or Excel has saved it."""

import os
import subprocess
import sys

import nbformat
import numpy as np
import pandas as pd
import pytest

import tvar_nb as tv
from tvar_nb.analysis.vowels.saved_table import as_table
from tvar_nb.batch import workbook
from tvar_nb.batch.tables import write_table

TABLE = pd.DataFrame(
    {
        "speaker": ["007", "Zoë", "NA"],
        "label": ["ɛ", 'a, "b"', "1"],
        "share": [0.5, 0.5, 0.5],
        "F1": [512.25, np.nan, 300.0],
        "F2": [1800.5, 1200.0, 2250.0],
        "note": ["", "silent", ""],
    }
)
R = TABLE.replace("", np.nan).set_axis([1, 2, 3])
FORMS = {
    "R's write.csv": R.to_csv(na_rep="NA").encode(),
    "R's write.csv2": R.to_csv(na_rep="NA", sep=";", decimal=",").encode(),
    "R's write.table": R.to_csv(na_rep="NA", sep=" ", index_label=False).encode(),
    "Excel's Unicode text": TABLE.to_csv(sep="\t", index=False, lineterminator="\r\n").encode("utf-16"),
    "Excel in Europe": ("sep=;\n" + TABLE.to_csv(sep=";", decimal=",", index=False)).encode("utf-8-sig"),
    "thousands": TABLE.assign(F2=["1.800,5", "1.200", "2 250"], F1=["512,25", "-", "300"])
    .to_csv(sep=";")
    .encode(),
    "a title and capitals": (
        "Vowels, final\n\n" + TABLE.rename(columns=str.upper).to_csv(index=False) + ",,,\n"
    ).encode(),
}


@pytest.mark.filterwarnings("error::tvar_nb.TvarWarning")
@pytest.mark.parametrize("form", FORMS)
def test_text(form, tmp_path):
    (tmp_path / "vowels.txt").write_bytes(FORMS[form])
    pd.testing.assert_frame_equal(as_table(tmp_path / "vowels.txt", [], [])[list(TABLE)], TABLE)


def test_our_own_workbook_over_several_sheets(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "ROWS_PER_SHEET", 2)
    write_table(tmp_path / "other", TABLE.assign(F1=1.0)), write_table(tmp_path / "vowels", TABLE)
    workbook.write_workbook(tmp_path / "t.xlsx", {name: tmp_path / name for name in ("other", "vowels")})
    pd.testing.assert_frame_equal(as_table(tmp_path / "t.xlsx", [], [])[list(TABLE)], TABLE)


@pytest.mark.parametrize(
    ("rest", "message", "rows"),
    [
        ("Total,800,2700", r"1 row of totals .* line 3 \('Total'\)", 1),
        ("?,400,1200", "lost a special letter", 2),
    ],
)
def test_doubtful_rows_draw_a_warning(rest, message, rows, tmp_path):
    (tmp_path / "t.csv").write_text(f"label,F1,F2\na,800,1300\n{rest}")
    with pytest.warns(tv.TvarWarning, match=message):
        assert len(as_table(tmp_path / "t.csv", [], [])) == rows


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("label;F1;F2\na;800;1.300", "line 2 of .* '1.300' under `F2` may have a decimal mark"),
        ("label,F1,F2\na,800,1300\ni,low,2200", "line 3 of .* 'low' under `F1` is no number"),
        ("label,F1,F2\na,800,5,1300,5", "Line 2 .* 5 cells under 3 headings"),
        ("label,F1,f1,F2\na,1,2,3", "two columns of one name"),
        ("label,F1,F2\na,800,1300\n,700,1200", "Line 3 .* has no label"),
        ("vowel,F1,F2\na,800,1300", "no row of headings with `label`, `F1`, `F2`. It starts with 'vowel'"),
    ],
)
def test_what_could_be_misread_is_refused(text, message, tmp_path):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(tv.TvarError, match=message):
        tv.plot_vowels(tmp_path / "t.csv")


@pytest.mark.parametrize("line", ["tv.plot_vowels(table)", "figure = tv.plot_vowels(table)"])
def test_a_notebook_shows_the_chart_once(line, tmp_path):
    cell = (
        f"import pandas, tvar_nb as tv\ntable = pandas.DataFrame(dict(label=['a'], F1=700, F2=1200))\n{line}"
    )
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell)]), tmp_path / "n.ipynb")
    command = [
        sys.executable,
        "-m",
        "nbconvert",
        "--to",
        "notebook",
        "--execute",
        "--stdout",
        tmp_path / "n.ipynb",
    ]
    environment = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    assert subprocess.check_output(command, env=environment).count(b'"image/png"') == 1
