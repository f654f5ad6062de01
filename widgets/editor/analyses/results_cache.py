"""The analyses of one recording. On a long one, the part in view comes first and the whole soon after."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from math import ceil, floor
from typing import Any

from tvar_nb.analysis.owner.corrected import marks_of
from tvar_nb.analysis.results.findings import Findings
from tvar_nb.audio.recording import Recording
from tvar_nb.corrections.marks import MarkRows
from tvar_nb.labels.detector_tiers import DetectorTiers
from tvar_nb.support.arrays import Floats
from tvar_nb.support.spans import Span, union

from ...work import Work

_QUICK = 8.0  # seconds of sound that take no longer than a preview would
_LONGEST_PREVIEW = 30.0  # seconds


@dataclass(frozen=True, eq=False)
class Call:
    """One of the toolkit's analyses with its options. `task` tells the user what it does."""

    task: str
    arguments: Mapping[str, Any]
    run: Callable[[Span | None], Findings]
    """In a time range, or in the whole recording."""
    inputs: Hashable = None
    """The owner's cache key for all else that the result depends on."""

    @property
    def key(self) -> Hashable:
        """Equal for calls that give the same result."""
        return tuple(self.arguments.items()), self.inputs


@dataclass(frozen=True, eq=False)
class Found:
    """What an analysis found, with whatever is slow to work out from it remembered."""

    findings: Findings
    _marks: dict[DetectorTiers, MarkRows] = field(default_factory=dict)

    @property
    def result(self) -> Any:
        """As the toolkit's function returns it."""
        return self.findings.result

    @cached_property
    def doubts(self) -> Floats:
        """Where to look first."""
        return union(self.findings.doubts())

    def marks(self, detector: DetectorTiers) -> MarkRows:
        """The detector's."""
        if detector not in self._marks:
            self._marks[detector] = marks_of(self.findings, detector)
        return self._marks[detector]


class ResultsCache:
    """Runs each call once."""

    def __init__(self, recording: Recording, work: Work) -> None:
        self._work = work
        self.is_long = recording.xmax - recording.xmin > _QUICK
        self.stays_in_view = (
            False  # Whether a long recording is analysed as a whole only when that is asked for.
        )

    def whole(self, call: Call) -> Found:
        """In the whole recording, however long that takes."""
        return self._work.now(call.task, call.key, partial(self._run, call))

    def if_done(self, call: Call) -> Found | None:
        """In the whole recording if that is done or quick. Else None, and it is done in the background."""
        if self.stays_in_view:
            return self._work.known(call.task, call.key) if self.is_long else self.whole(call)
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
        times = floor(span[0]), ceil(span[1])
        return self._work.now(f"{call.task} in view", (call.key, times), lambda: Found(call.run(times)))

    def _run(self, call: Call) -> Found:
        return Found(call.run(None))
