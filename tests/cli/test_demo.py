import parselmouth
from click.testing import CliRunner
from parselmouth.praat import call

from tvar_nb.cli.demo import demo


def test_the_demo_writes_what_praat_opens_and_never_over_itself(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "tvar-nb annotate" in CliRunner().invoke(demo, [], catch_exceptions=False).output
    grid = parselmouth.read("tvar-nb-demo/demo_tvar.TextGrid")
    assert grid.xmax == parselmouth.read("tvar-nb-demo/demo.wav").xmax
    assert call(grid, "Get tier name", 3) == "glottal closures" and call(grid, "Get number of points", 3) > 80
    assert call(grid, "Get tier name", 2) == "tract movement"
    assert (
        call(grid, "Get label of interval", 2, call(grid, "Get interval at time", 2, 0.62))
        == "F1 down, F2 up"
    )
    assert "tvar-nb-demo-2" in CliRunner().invoke(demo, []).output
    assert "may hold your work" in str(CliRunner().invoke(demo, ["-o", "tvar-nb-demo"]).exception)
