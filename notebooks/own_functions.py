"""The functions that a student has written, kept as files so that later notebooks can use them."""

import inspect
import linecache
import math
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from textwrap import dedent
from typing import Any

import numpy as np
import scipy
from scipy import linalg, stats

import tvar_nb as tv
from tvar_nb.support.errors import warn
from tvar_nb.support.files import write_atomically

from .function_exercises import FUNCTIONS
from .function_judge import Function
from .helpers import results_folder

_JUDGES = {judge.name: judge for judge, _ in FUNCTIONS.values()}


class OwnFunctions:
    """The course's functions as attributes: yours once `check` has passed it, until then the course's."""

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name not in _JUDGES:
            raise AttributeError(f"mine has no {name!r}. It has {', '.join(_JUDGES)}.")
        return _kept(name) or _JUDGES[name].model

    def __dir__(self) -> list[str]:
        return list(_JUDGES)

    def __repr__(self) -> str:
        yours = [name for name in _JUDGES if _kept(name)]
        others = [name for name in _JUDGES if name not in yours]
        return f"Yours: {', '.join(yours) or 'none yet'}.\nStill the course's: {', '.join(others) or 'none'}."


mine = OwnFunctions()


def keep(judge: Function, function: Callable[..., Any]) -> str:
    """Store a function that has passed, if it also works away from its notebook. Says what came of it."""
    try:
        source = dedent(inspect.getsource(function))
        hint = judge(_defined(judge.name, source))
    except Exception as error:  # Its text cannot be found, or needs something to be defined at all.
        hint = f"{type(error).__name__}: {error}"
    if hint:
        return (
            "But it cannot be kept for the next notebooks, since it needs something else of this one. "
            f"Use only its arguments, np, math, stats, tv and mine. By itself: {hint}"
        )
    write_atomically(path := _path(judge.name), source.encode("utf-8"))
    return f"It is kept in {path.as_posix()}, and is now mine.{judge.name} in every notebook."


def _path(name: str) -> Path:
    return results_folder() / "my-functions" / f"{name}.py"


def _kept(name: str) -> Callable[..., Any] | None:
    if not (path := _path(name)).is_file():
        return None
    try:
        return _defined(name, path.read_text(encoding="utf-8"))
    except Exception as error:
        warn(f"{path} cannot be run ({error}), so the course's {name} is used. Check your function again.")
        return None


@lru_cache(32)
def _defined(name: str, source: str) -> Callable[..., Any]:
    """The course's other functions may be called without `mine`, as they can in their own notebook."""

    def through_mine(other: str) -> Callable[..., Any]:
        return lambda *arguments, **keywords: getattr(mine, other)(*arguments, **keywords)

    names = {"np": np, "math": math, "scipy": scipy, "linalg": linalg, "stats": stats, "tv": tv, "mine": mine}
    names |= {other: through_mine(other) for other in _JUDGES if other != name}
    label = f"<your {name}>"
    linecache.cache[label] = len(source), None, source.splitlines(keepends=True), label
    exec(compile(source, label, "exec"), names)
    return names[name]
