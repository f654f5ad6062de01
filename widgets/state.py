"""What a dashboard knows, apart from its widgets: settings, and results that are computed once."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from time import perf_counter
from typing import Any, TypeVar

import numpy as np

from tvar_nb.support import checks
from tvar_nb.support.errors import TvarError
from tvar_nb.support.progress import tell_progress

Value = TypeVar("Value")
_NOTICEABLE = 0.03  # Seconds. Announcing quicker work would only slow it down.
_REMEMBERED = 6  # Results of each kind, so that going back to a setting is instant.


@dataclass(frozen=True)
class Setting:
    """One control. It has `options` (captions by value), or else a range; the default's type is its type."""

    name: str
    label: str
    help: str
    default: Any
    low: float = 0
    high: float = 1
    step: float = 1
    options: Mapping[Any, str] | None = None
    logarithmic: bool = False
    applies: Callable[[Mapping[str, Any]], bool] = lambda values: True

    def checked(self, value: Any, low: float, high: float) -> Any:
        """The value in its plain type, if the control can take it."""
        if self.options is not None:
            options = list(self.options)
            value = tuple(value) if isinstance(value, list | np.ndarray) else value
            if value not in options:
                raise TvarError(f"{self.name} must be one of {options}, not {value!r}.")
            return options[options.index(value)]
        if isinstance(self.default, int):
            return checks.whole(self.name, value, int(low), high)
        return checks.number(self.name, value, low, high)


def false_alarm_setting(default: float, help: str, **more: Any) -> Setting:
    """The control of a CFAR threshold."""
    return Setting("false_alarm", "False alarm rate", help, default, 0.001, 0.5, logarithmic=True, **more)


def call(function: str, *positional: str, **keywords: Any) -> str:
    """The Python for a call to one of our functions."""
    return f"tv.{function}({', '.join([*positional, *(f'{k}={v!r}' for k, v in keywords.items())])})"


class State(ABC):
    """The settings of a dashboard, and what follows from them."""

    settings: tuple[Setting, ...]

    def __init__(self) -> None:
        self.values = {setting.name: setting.default for setting in self.settings}
        self._cache: dict[str, dict[Hashable, Any]] = {}
        self._seconds: dict[str, float] = {}  # What each task took last time.

    def set(self, **values: Any) -> None:
        """Change settings: all of them, or none if one is wrong."""
        known = {setting.name: setting for setting in self.settings}
        for name in values.keys() - known.keys():
            raise TvarError(f"This dashboard has no setting {name!r}. It has {', '.join(known)}.")
        self.values |= {name: known[name].checked(v, *self.limits(known[name])) for name, v in values.items()}

    def limits(self, setting: Setting) -> tuple[float, float]:
        """A setting's range, which may depend on the recording."""
        return setting.low, setting.high

    def pick(self, *names: str) -> dict[str, Any]:
        """Some of the settings."""
        return {name: self.values[name] for name in names}

    def cached(self, task: str, key: Hashable, compute: Callable[[], Value]) -> Value:
        """`compute()`, unless it was lately done for this key. `task` tells the user what takes time."""
        results = self._cache.setdefault(task, {})
        if key in results:
            value = results.pop(key)
        else:
            if self._seconds.get(task, _NOTICEABLE) >= _NOTICEABLE:
                tell_progress(task, 0, 2)
            start = perf_counter()
            value = compute()
            self._seconds[task] = perf_counter() - start
        results[key] = value
        for old in list(results)[:-_REMEMBERED]:
            results.pop(old, None)
        return value

    def unfinished(self) -> Callable[[], object] | None:
        """Slow work that the picture did not wait for, safe to do on another thread."""
        return None

    @property
    @abstractmethod
    def result(self) -> Any:
        """What the picture shows, as the function of the toolkit returns it."""

    @abstractmethod
    def summary(self) -> str:
        """The result in words."""

    @abstractmethod
    def code(self) -> str:
        """Python that gives `result`."""
