"""Results that are remembered, and slow ones that are made while the user goes on."""

import threading
from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, TypeVar

Value = TypeVar("Value")
_REMEMBERED = 4  # results of each task, so that going back to a setting is instant


class Job(NamedTuple):
    """A result that the picture is waiting for. `task` tells the user what takes the time."""

    task: str
    key: Hashable
    compute: Callable[[], Any]


class Work:
    """Any thread may use it. A result is made once, and whoever else wants it meanwhile waits."""

    def __init__(self) -> None:
        self._results: dict[str, dict[Hashable, Any]] = defaultdict(dict)
        self._turns: dict[str, threading.RLock] = {}
        self._wanted: dict[tuple[str, Hashable], Job] = {}

    def known(self, task: str, key: Hashable) -> Any:
        """The result if it is there, else None."""
        return self._results[task].get(key)

    def now(self, task: str, key: Hashable, compute: Callable[[], Value]) -> Value:
        """`compute()`, unless that was lately done for this key."""
        if (value := self.known(task, key)) is not None:
            return value
        with self._turns.setdefault(task, threading.RLock()):
            if (value := self.known(task, key)) is None:
                value = compute()
                self._results[task] = dict([*self._results[task].items(), (key, value)][-_REMEMBERED:])
            return value

    def soon(self, task: str, key: Hashable, compute: Callable[[], Value]) -> Value | None:
        """The result if it is there. Else None, and it is noted as wanted."""
        if (value := self.known(task, key)) is None:
            self._wanted[task, key] = Job(task, key, compute)
        return value

    def wanted(self) -> list[Job]:
        """What `soon` has lacked since this was last asked."""
        jobs, self._wanted = list(self._wanted.values()), {}
        return jobs
