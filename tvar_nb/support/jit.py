"""The one way to compile a hot loop.

Importing this module imports numba, which takes half a second. So kernels live in modules of
their own, which their callers import inside the function that needs them.

numba notices changes to a kernel's own file only: after editing a kernel that one in another
file calls, delete ``__pycache__``.
"""

import multiprocessing
import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])

# Fast arithmetic, less the assumption that NaN and infinity never occur.
_FAST = {"contract", "reassoc", "arcp", "nsz", "afn"}


def kernel(function: F) -> F:
    """Compile on first call, release the GIL, and cache on disk wherever a folder can be written."""
    options: dict[str, Any] = {"nogil": True, "fastmath": _FAST, "error_model": "numpy"}
    try:
        return cast(F, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # Neither the installation nor the user's cache folder is writable.
        return cast(F, numba.njit(**options)(function))


class _Notice(event.Listener):
    """Explains the pause, once, when one of our kernels is not in the cache."""

    given = False

    def on_start(self, event: Any) -> None:
        ours = str(event.data["dispatcher"].py_func.__module__).startswith("tvar_nb")
        if ours and not self.given and multiprocessing.parent_process() is None:
            self.given = True
            print("tvar-nb is compiling its fast loops; later runs skip this wait.", file=sys.stderr)

    def on_end(self, event: Any) -> None:
        pass


event.register("numba:compile", _Notice())
