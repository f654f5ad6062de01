"""Whatever is wrong with the compile cache, the loops run and the message is true."""

import os
import subprocess
import sys

import pytest

KERNEL = "from tvar_nb.support.jit import kernel\n@kernel\ndef double(x):\n    return 2 * x\n"
FULL_DISK = "import numba.core.caching as c\nc.IndexDataCacheFile._save_data = lambda *_: open('/', 'w')\n"
NO_FOLDER = "import numba.core.caching as c\nc.CacheImpl._locator_classes = []\n"


@pytest.fixture
def run(tmp_path):
    (tmp_path / "loops.py").write_text(KERNEL, "utf-8")

    def run(before=""):
        command = [sys.executable, "-c", f"{before}import loops; print(loops.double(21))"]
        environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.stdout == "42\n", done.stderr
        return done.stderr

    return run


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_damaged_cache_is_made_again(run, tmp_path, ending):
    assert "is compiling" in run()
    (path,) = tmp_path.rglob(f"*.{ending}")
    path.write_bytes(path.read_bytes()[:40])
    assert "damaged" in run() and run() == ""


@pytest.mark.parametrize("trouble", [FULL_DISK, NO_FOLDER], ids=["full disk", "no folder"])
def test_a_cache_that_cannot_be_written_is_passed_over(run, trouble):
    assert "every run will compile" in run(trouble)
