"""What a dashboard knows, apart from any widget: its settings, and what follows from them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from tvar_nb.support import checks
from tvar_nb.support.errors import TvarError

from .scene import Panel
from .work import Work

_RATES = (
    0.001,
    0.002,
    0.003,
    0.005,
    0.007,
    0.01,
    0.015,
    0.02,
    0.03,
    0.05,
    0.07,
    0.1,
    0.15,
    0.2,
    0.3,
    0.4,
    0.5,
)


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
    folded: bool = False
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

    def control(self, value: Any, low: float, high: float) -> dict[str, Any]:
        """What the browser needs to show it. A menu counts its options from 0."""
        shown = {"name": self.name, "label": self.label, "help": self.help, "folded": self.folded}
        if self.options is not None:
            return shown | {"options": list(self.options.values()), "value": list(self.options).index(value)}
        stops = _RATES if self.logarithmic else None
        return shown | {"value": value, "low": low, "high": high, "step": self.step, "stops": stops}

    def entered(self, value: Any, low: float, high: float) -> Any:
        """The value that the browser's control stands for. A number comes as it was typed."""
        if self.options is not None:
            return list(self.options)[value]
        try:
            number = float(str(value).replace(",", ".").replace("−", "-"))
        except ValueError:
            number = np.nan
        is_whole = isinstance(self.default, int)
        if not low <= number <= high or (is_whole and not number.is_integer()):
            kind = "whole number" if is_whole else "number"
            raise TvarError(f"“{self.label}” takes a {kind} from {low:g} to {high:g}, not “{value}”.")
        return int(number) if is_whole else number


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
        self.work = Work()

    def start(self, **values: Any) -> None:
        """Take the settings that the dashboard was opened with."""
        self.set(**values)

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

    def controls(self) -> list[dict[str, Any]]:
        """Those of the settings that now have an effect."""
        applying = (setting for setting in self.settings if setting.applies(self.values))
        return [setting.control(self.values[setting.name], *self.limits(setting)) for setting in applying]

    def enter(self, name: str, value: Any) -> None:
        """Change a setting as its control in the browser asks."""
        (setting,) = (setting for setting in self.settings if setting.name == name)
        self.set(**{name: setting.entered(value, *self.limits(setting))})

    @abstractmethod
    def panels(self) -> list[Panel]:
        """The picture."""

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
