"""Checks of arguments at the public edge. Each returns the value in its plain type.

Only the checks of arrays import numpy, so that the command can use the others and still start at once.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from math import inf, isfinite
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from .errors import TvarError

if TYPE_CHECKING:
    from .arrays import Floats


def numbers(name: str, values: Any) -> Floats:
    """An array of finite real numbers, of any shape."""
    import numpy as np

    try:
        array = np.asarray(values)
        if array.dtype.kind not in "biuf":
            raise TypeError
    except (TypeError, ValueError):
        raise TvarError(f"{name} must be an array of real numbers, not {values!r:.60}.") from None
    array = array.astype(float, copy=False)
    if not np.isfinite(array).all():
        bad = np.flatnonzero(~np.isfinite(array))
        raise TvarError(
            f"{name} holds {len(bad)} NaN or infinite value(s), the first at index {bad[0]}. "
            "Remove or replace them."
        )
    return array


def vector(name: str, values: Any) -> Floats:
    """A one-dimensional array of finite real numbers."""
    array = numbers(name, values)
    if array.ndim != 1:
        raise TvarError(
            f"{name} must be one-dimensional, but has shape {array.shape}. Pass one row or column."
        )
    return array


def whole(name: str, value: Any, least: int = 0, most: float = inf) -> int:
    """A whole number from `least` to `most`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        span = f"of at least {least}" if most == inf else f"from {least} to {most}"
        raise TvarError(f"{name} must be a whole number {span}, not {value!r}.")
    return int(value)


def number(name: str, value: Any, least: float = -inf, most: float = inf) -> float:
    """A finite number from `least` to `most`."""
    if isinstance(value, bool) or not isinstance(value, Real) or not isfinite(value):
        raise TvarError(f"{name} must be a finite number, not {value!r}.")
    if not least <= float(value) <= most:
        span = f"at least {least:g}" if most == inf else f"from {least:g} to {most:g}"
        raise TvarError(f"{name} must be {span}, not {float(value):g}.")
    return float(value)


def positive(name: str, value: Any) -> float:
    """A finite number above zero."""
    if number(name, value) <= 0:
        raise TvarError(f"{name} must be above 0, not {float(value):g}.")
    return float(value)


def probability(name: str, value: Any) -> float:
    """A number strictly between 0 and 1."""
    if not 0 < number(name, value) < 1:
        raise TvarError(f"{name} must lie between 0 and 1 (0.05 is 5 %), not {float(value):g}.")
    return float(value)


def choice(name: str, value: Any, options: Collection[str]) -> str:
    """One of a few words."""
    if not isinstance(value, str) or value not in options:
        raise TvarError(f"{name} must be one of {', '.join(map(repr, options))}, not {value!r:.60}.")
    return value


def several(name: str, values: Any) -> list[Any]:
    """A list that is not empty. A lone text counts as a list of one."""
    values = [values] if isinstance(values, str) else values
    if not isinstance(values, Iterable) or not (listed := list(values)):
        raise TvarError(f"{name} must be a list with at least one item, not {values!r:.60}.")
    return listed


def switch(name: str, value: Any) -> bool:
    """True or False. A word such as "no" would otherwise count as true."""
    if value not in (True, False):
        raise TvarError(f"{name} must be True or False, not {value!r:.60}.")
    return bool(value)
