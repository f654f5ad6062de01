"""Kinds of answer. A judge gives a hint for a wrong answer and None for a right one."""

from collections.abc import Callable, Mapping
from math import isclose
from typing import Any, TypeAlias

from tvar_nb.support import checks

Judge: TypeAlias = Callable[[Any], str | None]


def number(
    truth: Callable[[], float], hint: str, within: float = 0.01, slips: Mapping[float, str] | None = None
) -> Judge:
    """A number within a share of the truth. `slips` has hints for answers that are off by a factor."""

    def judge(answer: Any) -> str | None:
        value, wanted = checks.number("The answer", answer), truth()
        if isclose(value, wanted, rel_tol=within):
            return None
        for factor, words in (slips or {}).items():
            if isclose(value, factor * wanted, rel_tol=within):
                return words
        return f"{value:g} is too {'high' if value > wanted else 'low'}. {hint}"

    return judge


def count(truth: Callable[[], float], hint: str, slips: Mapping[float, str] | None = None) -> Judge:
    """A whole number, which must be exact."""
    return number(truth, hint, 1e-9, slips)


def option(right: str, **wrong: str) -> Judge:
    """One of a few words, with a hint for each wrong one."""

    def judge(answer: Any) -> str | None:
        return wrong.get(checks.choice("The answer", str(answer).strip().lower(), sorted([right, *wrong])))

    return judge
