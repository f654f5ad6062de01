"""Each detector's marks as the editor shows them: with the user's corrections in their place."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from tvar_nb.analysis.owner.corrected import result_with
from tvar_nb.corrections.marks import KeptMarks, MarkRows, no_marks
from tvar_nb.labels.detector_tiers import DetectorTiers
from tvar_nb.support.errors import warn
from tvar_nb.support.spans import EVERYWHERE, Span

from ..files.document import Detected, Document
from .results_cache import Call, Found, ResultsCache


class Marks:
    """`call_for` gives a detector's call under the present settings."""

    def __init__(
        self, document: Document, cache: ResultsCache, call_for: Callable[[DetectorTiers], Call]
    ) -> None:
        self.document, self._cache, self._call_for = document, cache, call_for
        self._spliced: dict[DetectorTiers, tuple[Any, ...]] = {}

    def rows(self, detector: DetectorTiers, span: Span, *, wait: bool = True) -> MarkRows:
        """At least those in a span. Without `wait`, only those that are known."""
        kept = self.document.now.kept(detector)
        if kept.covers(span):
            return kept.rows
        call = self._call_for(detector)
        found = self._cache.around(call, span) if wait else self._cache.if_done(call)
        return self._over(detector, found) if found else kept.rows

    def _over(self, detector: DetectorTiers, found: Found) -> MarkRows:
        key = self.document.now.marks.get(detector), found
        if self._spliced.get(detector, ())[:2] != key:  # An hour has half a million marks.
            self._spliced[detector] = *key, self.document.now.kept(detector).over(found.marks(detector))
        return self._spliced[detector][2]

    def result(self, detector: DetectorTiers, span: Span | None = None, rows: MarkRows | None = None) -> Any:
        """As the detector returns it, with the corrections or other `rows`; at least within a span."""
        call = self._call_for(detector)
        found = self._cache.whole(call) if span is None else self._cache.around(call, span)
        if found.result is None or (rows is None and not len(self.document.now.kept(detector).spans)):
            return found.result
        rows = rows or tuple(each.near(span or self.document.limits) for each in self._over(detector, found))
        return result_with(found.result, detector, rows, EVERYWHERE, self.document.limits)

    def detected(self, detectors: list[DetectorTiers]) -> Detected:
        """The marks of those among them that are done, unless the user's replace them all."""
        wanted = (each for each in detectors if not self.document.now.kept(each).covers(self.document.limits))
        done = ((each, self._cache.if_done(self._call_for(each))) for each in wanted)
        return {each: (found, partial(found.marks, each)) for each, found in done if found}

    def follow_settings(self, detector: DetectorTiers, before: Call) -> bool:
        """Let new settings act wherever the user has not corrected what the detector gave `before`.

        Returns whether saved marks have given way.
        """
        now = self.document.now
        kept = was = now.kept(detector)
        if kept.are_of_unknown_origin:
            kept = kept.narrowed(detector, self._cache.whole(before).marks(detector))
            if len(kept.corrected):
                warn(
                    f"Where the resumed {detector.name!r} differ from the detector's, "
                    "they count as corrected: they are underlined in green, and settings leave them alone. "
                    "Detect afresh gives them up."
                )
        if gives_way := kept is not was or not np.array_equal(kept.spans, kept.corrected):
            self.document.history.do(
                now.with_kept(detector, kept.only_corrected()), "the new settings' marks"
            )
        return gives_way

    def detect_afresh(self, detectors: list[DetectorTiers], span: Span | None) -> bool:
        """Give up the corrections in a span, or everywhere. Returns whether there were any."""
        document, now = self.document, self.document.now
        for detector in (each for each in detectors if len(document.now.kept(each).spans)):
            if span is None:
                now = now.with_kept(detector, KeptMarks(no_marks(detector)))
            else:
                detected = self._cache.around(self._call_for(detector), span).marks(detector)
                now = now.with_kept(detector, now.kept(detector).without(span, detected))
        if now is document.now:
            return False
        if not (span or document.is_saved):
            document.storage.set_draft_aside()
        document.history.do(now, "detecting afresh", span)
        return True
