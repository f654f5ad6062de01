"""Judging a student's function: on inputs that they have not seen, and against the usual slips."""

import inspect
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

import numpy as np

UNWRITTEN = "The function returns nothing yet. Replace the three dots, and end it with a return."


@dataclass(frozen=True)
class Function:
    """`slips` has a hint for each `slip` of the `model`. `hint` is for any other mistake."""

    model: Callable[..., Any]
    cases: Callable[[], Sequence[tuple[Any, ...]]]
    slips: Mapping[str, str]
    hint: str
    within: float = 1e-6
    """The share by which a result may be off."""
    margin: float = 1e-9
    """What it may be off by besides."""

    @property
    def name(self) -> str:
        """The name that the exercise gives the function."""
        return self.model.__name__

    def __call__(self, function: Any) -> str | None:
        if not callable(function):
            return f"Give the function itself, without brackets: {self.name}."
        runs, failure = [], None
        for case in self.cases():
            try:
                runs.append((case, function(*deepcopy(case))))
            except Exception as error:
                failure = f"For {self._described(case)}, {_failure(function, error)}. {self.hint}"
                break
        for case, result in runs:
            if result is None or result is Ellipsis:
                return UNWRITTEN
            if not self._agree(result, wanted := self.model(*case)):
                described = f"For {self._described(case)}, {_difference(result, wanted)} {self.hint}"
                return next(self._explaining(runs), described)
        return failure

    def _explaining(self, runs: Sequence[tuple[Any, Any]]) -> Iterator[str]:
        """The hints of the slips that would give all these results."""
        for slip, words in self.slips.items():
            if all(self._agree(result, self.model(*case, slip)) for case, result in runs):
                yield words

    def _agree(self, result: Any, wanted: Any) -> bool:
        if isinstance(wanted, tuple):
            is_pair = isinstance(result, tuple | list) and len(result) == len(wanted)
            return is_pair and all(map(self._agree, result, wanted))
        got = _numbers(result)
        return (
            got is not None
            and got.shape == np.shape(wanted)
            and np.allclose(got, wanted, self.within, self.margin)
        )

    def _described(self, case: tuple[Any, ...]) -> str:
        pairs = zip(inspect.signature(self.model).parameters, case, strict=False)
        return ", ".join(
            f"{name} of {len(value)} samples" if np.ndim(value) else f"{name} = {value:g}"
            for name, value in pairs
        )


def _numbers(value: Any) -> Any:
    try:
        return np.asarray(value, float)
    except (TypeError, ValueError):
        return None


def _failure(function: Any, error: Exception) -> str:
    """Where in the student's own lines it happened, if it did there."""
    own = getattr(getattr(function, "__code__", None), "co_filename", None)
    lines = [
        frame.line
        for frame in traceback.extract_tb(error.__traceback__)
        if frame.filename == own and frame.line
    ]
    return f"it stopped{f' at “{lines[-1]}”' if lines else ''} with {type(error).__name__}: {error}"


def _difference(result: Any, wanted: Any) -> str:
    if isinstance(wanted, tuple):
        return f"it does not return the right {len(wanted)} things."
    if (got := _numbers(result)) is None:
        return f"it returns {result!r:.40}, which is not made of numbers."
    if got.shape != np.shape(wanted):
        return f"it returns {_size(got.shape)} in place of {_size(np.shape(wanted))}."
    return (
        f"it returns {float(got):.4g} in place of {wanted:.4g}." if not got.ndim else "some values are wrong."
    )


def _size(shape: tuple[int, ...]) -> str:
    return f"{' × '.join(map(str, shape))} numbers" if shape else "one number"
