"""Parameters that several docstrings explain in the same words."""

from collections.abc import Callable, Mapping
from inspect import cleandoc
from string import Template
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])


def sharing(passages: Mapping[str, str]) -> Callable[[F], F]:
    """A decorator that puts each passage where the docstring has ``$`` and its name."""

    def fill(function: F) -> F:
        if function.__doc__:  # python -OO leaves none.
            texts = {name: passage.strip() for name, passage in passages.items()}
            function.__doc__ = Template(cleandoc(function.__doc__)).substitute(texts)
        return function

    return fill
