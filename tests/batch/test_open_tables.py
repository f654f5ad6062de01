"""Tables that are open in Excel while a run goes on, and runs that stop among their tables."""

import openpyxl
import pandas as pd
import pytest

import tvar_nb as tv
from tvar_nb.batch import corpus
from tvar_nb.support import files

pytestmark = pytest.mark.filterwarnings("error::tvar_nb.TvarWarning")
OPTIONS = {"find": "boundaries,intervals", "tier": "phones", "progress": False}


@pytest.fixture
def take(tmp_path, save_take, monkeypatch):
    monkeypatch.setattr(files, "PATIENCE", 0.2)
    return save_take(tmp_path / "corpus" / "take.wav", ["a", "i", "u"])


def first_labels(table, workbook):
    sheet = openpyxl.load_workbook(workbook)["intervals"]
    return pd.read_csv(table, sep="\t").label[0], sheet["B2"].value


@pytest.mark.parametrize("is_alone", [False, True])
@pytest.mark.parametrize("is_workbook", [False, True])
def test_the_run_finishes_and_the_next_renews_that_one_file(take, save_take, held, is_alone, is_workbook):
    def run():
        return tv.annotate(take if is_alone else take.parent, replace=is_alone, jobs=1, **OPTIONS)

    table = run().tables["intervals"]
    workbook = table.with_name("take_tvar.xlsx" if is_alone else "tables.xlsx")
    save_take(take, ["e", "i", "u"])
    with held(workbook if is_workbook else table), pytest.warns(tv.TvarWarning) as said:
        run()
    assert f"{workbook if is_workbook else table} is open in another program" in str(said[0].message)
    assert first_labels(table, workbook) == (("e", "a") if is_workbook else ("a", "e"))
    run()
    assert first_labels(table, workbook) == ("e", "e")
    assert not [*table.parent.glob("*.tsv.bak"), *table.parent.glob("*.xlsx.bak")]


def test_an_open_table_that_has_not_changed_is_no_trouble(take, held):
    folder = tv.annotate(take.parent, jobs=1, **OPTIONS).folder
    with held(folder / "tables.xlsx"):
        assert not tv.annotate(take.parent, jobs=1, **OPTIONS).failed


def test_the_tables_of_a_run_that_was_stopped_do_not_count_as_edited(take, save_take, monkeypatch):
    def stop(*arguments):
        raise KeyboardInterrupt

    folder = tv.annotate(take.parent, jobs=1, **OPTIONS).folder
    save_take(take, ["e", "i", "u"])
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(corpus, "out_of_date", stop)
        tv.annotate(take.parent, jobs=1, **OPTIONS)
    save_take(take, ["o", "i", "u"])
    tv.annotate(take.parent, jobs=1, **OPTIONS)
    assert not list(folder.glob("*.bak"))
