"""A detector's result with a person's corrections, and which rows of a table these have changed."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ...corrections.drafts import grid_of
from ...corrections.marks import KeptMarks, MarkRows, differing, tiers_of
from ...labels.detector_tiers import DetectorTiers
from ...support.arrays import Bools, Floats
from ...support.spans import Span, overlapping
from ...textgrid.pairing import NewTier
from ...textgrid.rows import Rows
from ..inputs.selection import Selection
from ..results.findings import Findings

if TYPE_CHECKING:
    import pandas as pd

_TOUCHING = 1e-5  # seconds by which a row may reach into a corrected place without counting


def marks_of(found: Findings, detector: DetectorTiers) -> MarkRows:
    """Those that an analysis has found."""
    rows = {tier.name: Rows.of(tier.starts, tier.ends, tier.labels) for tier in found.tiers}
    return tuple(rows[name] for name in detector.plain_names)


def result_with(result: Any, detector: DetectorTiers, marks: MarkRows, spans: Floats, limits: Span) -> Any:
    """The result with those of the `marks` that reach into the spans. `limits` are the recording's."""
    chosen = tuple(rows[rows.meet(spans)] for rows in marks)
    return result.corrected_from(grid_of(tiers_of(detector.of(""), chosen, limits), limits))


def with_corrections(
    found: Findings, detector: DetectorTiers, kept: KeptMarks | None, selection: Selection
) -> Findings:
    """The findings with the corrected marks. Their tiers keep those outside the selection too.

    If they have a result, its summary and tables are made anew.
    """
    if kept is None:
        return found
    marks = kept.over(detected := marks_of(found, detector))
    if found.result is not None:
        limits = selection.recording.xmin, selection.recording.xmax
        renewed = result_with(found.result, detector, marks, selection.unbroken(), limits).findings()
        summary = [*renewed.summary, *found.summary[len(renewed.summary) :]]
        found = replace(
            renewed,
            summary=summary,
            settings=found.settings,
            tables={**found.tables, **renewed.tables},
            files=found.files,
        )
    own = {
        name: NewTier(name, rows.starts, None if rows.are_points else rows.ends, rows.labels.tolist())
        for name, rows in zip(detector.plain_names, marks, strict=True)
    }
    tiers = [own.get(tier.name, tier) for tier in found.tiers]
    return replace(found, tiers=tiers, corrected=differing(detected, marks))


def rows_within(table: pd.DataFrame, places: Floats) -> Bools | None:
    """Which rows reach into the places; None for a table whose rows have no times."""
    if "start" in table:
        starts, ends = table["start"].to_numpy() + _TOUCHING, table["end"].to_numpy() - _TOUCHING
    elif "closure" in table:
        starts = table["closure"].to_numpy()
        ends = starts + np.nan_to_num(table["period"].to_numpy())
    elif "time" in table:
        starts = ends = table["time"].to_numpy()
    else:
        return None
    return overlapping(places, starts, ends)
