"""The analyses of one recording. On a long one, the part in view comes first and the whole soon after."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from math import ceil, floor
from typing import Any

from tvar_nb.analysis.results.findings import Findings
from tvar_nb.audio.recording import Recording
from tvar_nb.support.arrays import Floats
from tvar_nb.support.spans import Span, union
from tvar_nb.textgrid.rows import Rows

from ..work import Work
from .marking import Marking, Tiers

_QUICK = 8.0  # seconds of sound that take no longer than a preview would
_LONGEST_PREVIEW = 30.0  # seconds


@dataclass(frozen=True, eq=False)
class Call:
    """One of the toolkit's analyses with its keywords. `task` tells the user what it does."""

    task: str
    function: Callable[..., Any]
    arguments: Mapping[str, Any]
    preview: Callable[..., Any] | None = None
    """Stands in for `function` on a time range."""
    judging: str = ""
    """The argument that only judges the evidence, so that another value of it needs no new analysis."""

    @property
    def key(self) -> Hashable:
        """Equal for calls that give the same result."""
        return tuple(self.arguments.items())


@dataclass(frozen=True, eq=False)
class Found:
    """What an analysis found, with whatever is slow to work out from it remembered."""

    findings: Findings

    @property
    def result(self) -> Any:
        """As the toolkit's function returns it."""
        return self.findings.result

    @cached_property
    def doubts(self) -> Floats:
        """Where to look first."""
        return union(self.findings.doubts())

    @cached_property
    def _rows(self) -> dict[str, Rows]:
        return {tier.name: Rows.of(tier.starts, tier.ends, tier.labels) for tier in self.findings.tiers}

    def tiers(self, marking: Marking) -> Tiers:
        """The detector's marks."""
        return tuple(self._rows[name] for name in marking.tiers)


class Analyses:
    """Runs each call once."""

    def __init__(self, recording: Recording, work: Work) -> None:
        self._recording, self._work = recording, work
        self.is_long = recording.xmax - recording.xmin > _QUICK

    def whole(self, call: Call) -> Found:
        """In the whole recording, however long that takes."""
        return self._work.now(call.task, call.key, partial(self._run, call))

    def if_done(self, call: Call) -> Found | None:
        """In the whole recording if that is done or quick. Else None, and it is done in the background."""
        return (
            self._work.soon(call.task, call.key, partial(self._run, call))
            if self.is_long
            else self.whole(call)
        )

    def around(self, call: Call, span: Span) -> Found:
        """At least in a span."""
        if found := self.if_done(call):
            return found
        if span[1] - span[0] > _LONGEST_PREVIEW:
            return self.whole(call)
        times = {"from_time": floor(span[0]), "to_time": ceil(span[1])}
        part = replace(
            call,
            task=f"{call.task} in view",
            function=call.preview or call.function,
            arguments={**call.arguments, **times},
        )
        return self.whole(part)

    def _run(self, call: Call) -> Found:
        if not call.judging:
            return Found(call.function(self._recording, **call.arguments).findings())
        others = {name: value for name, value in call.arguments.items() if name != call.judging}
        rejudged = self.whole(Call(f"{call.task}: evidence", call.function, others)).findings.rejudged
        assert rejudged is not None
        return Found(rejudged(call.arguments[call.judging]).findings())
