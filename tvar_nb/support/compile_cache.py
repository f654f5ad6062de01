"""Where compiled kernels are kept: in the user's cache folder, and never in the installation.

pip leaves behind files that it did not install, and such a leftover folder hides a later installation.
"""

import os
import shutil
import sys
from functools import cache
from hashlib import sha256
from pathlib import Path

import numba
from platformdirs import user_cache_path

from .. import __version__

_PACKAGE = Path(__file__).parent.parent
_WITH_KERNELS = ("support", "core", "speech")
_MOST_KEPT = 6  # folders, so that several installations can take turns


@cache
def code_key() -> str:
    """Changes with any file that a kernel can draw on.

    A kernel is compiled together with the kernels and constants that it takes from other files, but numba
    watches only its own.
    """
    content = sha256(f"{numba.__version__} {sys.version}".encode())
    for folder in _WITH_KERNELS:
        for path in sorted((_PACKAGE / folder).rglob("*.py")):
            content.update(path.read_bytes())
    return f"{__version__}-{content.hexdigest()[:16]}"


@cache
def cache_folder() -> Path:
    """That of this very code. Making a new one removes those that have not been used for longest."""
    base = os.environ.get("NUMBA_CACHE_DIR")
    parent = Path(base, "tvar-nb") if base else user_cache_path("tvar-nb", appauthor=False) / "compiled"
    folder = parent / code_key()
    is_new = not folder.is_dir()
    folder.mkdir(parents=True, exist_ok=True)
    if is_new:
        # numba tries a folder by writing in it, so its date is that of its last use.
        for old in sorted(parent.iterdir(), key=os.path.getmtime)[:-_MOST_KEPT]:
            shutil.rmtree(old, ignore_errors=True)
    return folder
