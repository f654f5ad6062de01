"""The public names, and the examples in docstrings and docs."""

import doctest
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
from matplotlib import pyplot

import tvar_nb as tv

ROOT = Path(__file__).parent.parent
PUBLIC = {name: getattr(tv, name) for name in tv.__all__ if name != "widgets"}
PUBLIC |= {f"widgets.{name}": getattr(tv.widgets, name) for name in tv.widgets.__all__}


@pytest.mark.parametrize("name", PUBLIC)
def test_each_public_name_is_in_the_reference_and_has_an_example_that_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert f"`{name}" in (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, {"tv": tv, "np": np}, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


@pytest.mark.parametrize("page", ["README.md", "docs/guide.md"])
def test_the_python_in_the_docs_runs(page, tmp_path, monkeypatch, command, save_take):
    monkeypatch.chdir(tmp_path)
    speech = tv.synthesize("_ a t i ai _", egg=True)
    soundfile.write("take.wav", np.c_[speech.samples, speech.egg], 16000)
    speech.textgrid.save("take.TextGrid")
    text = (ROOT / page).read_text(encoding="utf-8")
    for words in re.findall("^tvar-nb (annotate interviews .*)", text, re.MULTILINE):
        save_take(tmp_path / "interviews" / "anna.wav", ["a", "i", "u"])
        assert command(*words.split(), "--jobs", 1).exit_code == 0
    blocks = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    exec("\n".join(blocks), {})
    pyplot.close("all")
    assert len(tv.read_textgrid("take_marked.TextGrid").tiers) > 1


def test_links_in_the_docs_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"


def test_importing_the_package_and_the_command_loads_nothing_heavy():
    heavy = {"numpy", "numba", "pandas", "matplotlib"}
    code = f"import sys, tvar_nb.cli.main; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
