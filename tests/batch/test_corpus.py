"""Corpus runs: pairing, tables, bad files, dying workers, resuming and clusters."""

import json
import os
import shutil
import socket
import subprocess
import sys

import pandas as pd
import pytest

import tvar_nb as tv
from tvar_nb.analysis.owner.settings import checked_settings
from tvar_nb.batch import workers
from tvar_nb.batch.planning import plan_run

LABELS = {
    "a.wav": ["=x", "@", "ʃː"],
    "b/b.flac": ["1-2", "007", 'say "a"\tand\nb'],
    "b/c é.WAV": ["NA", "<&", "-"],
}
OPTIONS = {"find": "changes,intervals", "tier": "phones", "progress": False}


def contents(folder):
    """Less the note of where the corpus lies, as seen from this folder."""
    paths = (path for path in folder.rglob("*") if path.is_file() and path.name != "inputs")
    return {path.relative_to(folder): path.read_bytes() for path in paths}


def with_hook(folder, condition, action):
    """A folder which, on Python's path, makes each new process act on an audit event."""
    folder.mkdir()
    hook = f"import os, sys\ndef hook(event, args):\n  if {condition}: {action}\nsys.addaudithook(hook)\n"
    (folder / "sitecustomize.py").write_text(hook, encoding="utf-8")
    return folder


@pytest.fixture(scope="module")
def corpus(tmp_path_factory, save_take):
    folder = tmp_path_factory.mktemp("corpus")
    for name, labels in LABELS.items():
        save_take(folder / name, labels)
    (folder / "._a.wav").write_bytes(b"what macOS leaves on a memory stick")
    return folder


@pytest.fixture(scope="module")
def unbroken(corpus, tmp_path_factory):
    return tv.annotate(corpus, output=tmp_path_factory.mktemp("unbroken"), jobs=2, **OPTIONS)


def test_textgrids_tables_and_record_are_written(corpus, unbroken):
    assert [outcome.name for outcome in unbroken.outcomes] == list(LABELS) and not unbroken.failed
    changes = pd.read_csv(unbroken.tables["formant_changes"], sep="\t")
    for name, labels in LABELS.items():
        grid = tv.read_textgrid((unbroken.folder / name).with_suffix(".TextGrid"))
        assert list(grid.tier(1).labels) == labels
        assert changes.time[changes.file == name].tolist() == pytest.approx(grid.tier(2).times, abs=1e-7)
    record = json.loads((unbroken.folder / "record.json").read_bytes())
    assert (record["format"], record["finished"], record["versions"]["tvar-nb"]) == (1, True, tv.__version__)
    assert record["settings"] == {"find": ["changes", "intervals"], "tier": "phones"}
    assert record["recordings"][0]["used"]["changes"]["false_alarm"] == 0.01


def test_labels_stay_text_in_both_forms(unbroken):
    labels = [label for three in LABELS.values() for label in three]
    table = pd.read_csv(unbroken.tables["intervals"], sep="\t", keep_default_na=False)
    assert table.label.tolist() == labels
    sheet = pytest.importorskip("openpyxl").load_workbook(unbroken.folder / "tables.xlsx")["intervals"]
    assert [(cell.value, cell.data_type) for cell in sheet["B"][1:]] == [(label, "s") for label in labels]
    assert [cell.value for cell in sheet["E"][1:]] == pytest.approx(table.statistic.tolist())


def test_a_run_killed_while_writing_resumes_to_the_same_files(corpus, unbroken, tmp_path):
    # The script has no main guard, and the worker kills it and itself with a TextGrid half in place.
    script = f"import tvar_nb as tv\ntv.annotate({str(corpus)!r}, output='out', jobs=1, **{OPTIONS!r})"
    (tmp_path / "script.py").write_text(script, encoding="utf-8")
    condition = "event == 'os.rename' and str(args[1]).endswith('é.TextGrid')"
    hook = with_hook(tmp_path / "hook", condition, "os.kill(os.getppid(), 9); os._exit(1)")
    killed = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, env={**os.environ, "PYTHONPATH": str(hook)}
    )
    whole, left = contents(unbroken.folder), contents(tmp_path / "out")
    assert killed.returncode != 0 and left != whole
    assert all(left[path] == whole[path] for path in left if path.suffix == ".TextGrid")

    resumed = tv.annotate(corpus, output=tmp_path / "out", jobs=1, **OPTIONS)
    assert [outcome.resumed for outcome in resumed.outcomes] == [True, False, False]
    assert contents(tmp_path / "out") == whole


def test_a_bad_file_and_a_dying_worker_are_skipped(command, save_take, tmp_path, monkeypatch):
    for name in ("fatal.wav", "good.wav"):
        save_take(tmp_path / "corpus" / name)
    (tmp_path / "corpus" / "bad.wav").write_bytes(b"no sound")
    condition = "event == 'open' and str(args[0]).endswith('fatal.wav')"
    monkeypatch.syspath_prepend(with_hook(tmp_path / "hook", condition, "os._exit(7)"))
    result = command("annotate", tmp_path / "corpus", "--find", "changes", "--jobs", 1)
    assert result.exit_code == 1 and "2 of 3 recordings were skipped" in result.stderr
    errors = pd.read_csv(tmp_path / "corpus_tvar" / "recordings.tsv", sep="\t", index_col="file").error
    assert "not audio" in errors["bad.wav"] and "died (exit code 7)" in errors["fatal.wav"]
    assert [path.name for path in tmp_path.glob("corpus_tvar/*.TextGrid")] == ["good.TextGrid"]


def test_corrections_survive_a_second_run(corpus, unbroken, tmp_path):
    """Both folders are moved apart, so that only the results can tell what was corrected in them."""
    corpus = shutil.copytree(corpus, tmp_path / "corpus", ignore=shutil.ignore_patterns(".tvar-nb*"))
    out = shutil.copytree(unbroken.folder, tmp_path / "out")
    (out / "a.TextGrid").write_bytes(corrected := (out / "a.TextGrid").read_bytes().replace(b"=x", b"x"))
    (out / "intervals.tsv").write_bytes(b"edited")
    with pytest.warns(tv.TvarWarning, match="kept as intervals.tsv.bak"):
        report = tv.annotate(corpus, output=out, jobs=1, **OPTIONS)
    assert pd.read_csv(report.tables["intervals"], sep="\t").label[0] == "x"
    assert (out / "a.TextGrid").read_bytes() == corrected
    with pytest.raises(tv.TvarError, match=r"other settings \(find, tier\)"):
        tv.annotate(corpus, output=out, find="changes")
    tv.annotate(corpus, output=out, find="changes", replace=True, jobs=1, progress=False)
    backups = {path.name: path.read_bytes() for path in out.rglob("*.bak")}
    assert backups == {"intervals.tsv.bak": b"edited"}
    assert tv.read_textgrid(out / "a.TextGrid").tier(1).labels[0] == "x"
    assert not list(out.rglob("*intervals.tsv"))


def test_in_place_is_done_once_and_again_for_new_labels_or_a_new_textgrid(corpus, tmp_path):
    copy = shutil.copytree(corpus, tmp_path / "corpus", ignore=shutil.ignore_patterns(".tvar-nb*"))
    tv.annotate(copy, in_place=True, jobs=1, **OPTIONS)
    assert (copy / "a.TextGrid.bak").read_bytes() == (corpus / "a.TextGrid").read_bytes()
    (copy / "a.TextGrid").write_bytes(edited := (copy / "a.TextGrid").read_bytes().replace(b"=x", b"x"))
    shutil.copy(corpus / "a.TextGrid", copy / "b" / "b.TextGrid")
    again = tv.annotate(copy, in_place=True, jobs=1, **OPTIONS)
    assert [(o.resumed, o.error) for o in again.outcomes] == [(False, None), (False, None), (True, None)]
    assert pd.read_csv(again.tables["intervals"], sep="\t").label[0] == "x"
    assert (copy / "a.TextGrid").read_bytes() == edited
    assert [len(tv.read_textgrid(path).tiers) for path in copy.rglob("*.TextGrid")] == [2, 2, 2]
    assert all(outcome.resumed for outcome in tv.annotate(copy, in_place=True, jobs=1, **OPTIONS).outcomes)


def test_recordings_are_paired_by_name_and_place(tmp_path):
    for name in ("in/x/Take.wav", "in/x/Take.mp3", "in/y/take.wav", "grids/x/take.textgrid"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    plans = plan_run([tmp_path / "in"], None, tmp_path / "grids", checked_settings(find="changes"), False)
    assert [plan.target.relative_to(tmp_path).as_posix() for plan in plans] == [
        "in_tvar/x/Take_mp3.TextGrid",
        "in_tvar/x/Take_wav.TextGrid",
        "in_tvar/y/take.TextGrid",
    ]
    assert [plan.textgrid for plan in plans] == [tmp_path / "grids/x/take.textgrid"] * 2 + [None]
    assert "has no take.TextGrid" in plans[2].problem


def test_a_scheduler_that_does_not_answer_is_named(corpus, tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 0.2)
    with (
        socket.socket() as unused,
        pytest.raises(tv.TvarError, match="No Dask scheduler answers at tcp://127"),
    ):
        unused.bind(("127.0.0.1", 0))
        tv.annotate(corpus, output=tmp_path, scheduler=f"tcp://127.0.0.1:{unused.getsockname()[1]}")


def test_a_dask_cluster_writes_the_same_files(corpus, unbroken, tmp_path):
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    # Even without a dashboard the scheduler serves a health page, which stays on loopback too.
    no_dashboard = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=2, processes=False, scheduler_kwargs=no_dashboard, **loopback
    ) as cluster:
        report = tv.annotate(corpus, output=tmp_path, scheduler=cluster.scheduler_address, **OPTIONS)
    assert not report.failed and contents(tmp_path) == contents(unbroken.folder)
