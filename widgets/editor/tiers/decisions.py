"""Writing a person's verdicts, ceilings and hints into their tiers."""

import numpy as np

from tvar_nb.analysis.owner.overrides import labelled_ceiling
from tvar_nb.corrections.version import Version
from tvar_nb.labels.decision_tiers import (
    CEILINGS,
    HINTS,
    REVIEW,
    decision_tiers,
    is_decision_tier,
    labelled_hint,
)
from tvar_nb.support.errors import TvarError
from tvar_nb.support.spans import Span
from tvar_nb.textgrid.rows import APART, Rows
from tvar_nb.textgrid.tiers import IntervalTier, PointTier, Tier, new_interval_tier

from ..files.document import Document

_SAME_PLACE = 0.04  # seconds within which a hint takes the place of an earlier one for its formant


def check_decision(tier: str, label: str) -> None:
    """Refuse a typed label that a tier of ceilings or hints could not use."""
    for kind, read in (CEILINGS, labelled_ceiling), (HINTS, labelled_hint):
        if is_decision_tier(tier, kind) and label.strip():
            read(label, "that you typed")


def decide(document: Document, name: str, span: Span, label: str, action: str) -> None:
    """Give a span this label in the interval tier of this name; or with "", none."""
    document.check_covered((sum(span) / 2,) * 2)
    document.history.do(_with_label(document.now, name, span, label), action, span)


def add_hint(document: Document, name: str, time: float, number: int, hertz: float) -> None:
    """Say in the point tier of this name that a formant lies near `hertz`."""
    document.check_covered((time, time))
    (index, old), grid, label = (
        _rows(document.now, name, PointTier),
        document.now.grid,
        f"F{number} {hertz:.0f}",
    )
    labelled_hint(label, "where you pointed")
    is_same = np.array([each.strip().upper().startswith(f"F{number}") for each in old.labels], bool)
    old = old[~(is_same & (abs(old.starts - time) < _SAME_PLACE))]
    while np.any(abs(old.starts - time) < APART):  # Praat holds one point at a time.
        time += 2 * APART
    tier = (old + Rows.of([time], None, [label])).as_tier(name, grid.xmin, grid.xmax)
    document.history.do(document.now.with_tier(index, tier), f"pointing at F{number}", (time, time))


def with_decisions_moved(version: Version, tier: Tier, mark: float, to: float) -> Version:
    """The verdicts and ceilings of the two tokens at a boundary of this `tier` follow it."""
    if is_decision_tier(tier.name) or not isinstance(tier, IntervalTier):
        return version
    beside = (tier.starts == mark) | (tier.ends == mark)
    tokens = list(zip(tier.starts[beside].tolist(), tier.ends[beside].tolist(), strict=True))
    names = {name for kind in (CEILINGS, REVIEW) for name in decision_tiers(version.grid, kind, tier.name)}
    for own in (each for each in version.grid.tiers if each.name in names and isinstance(each, IntervalTier)):
        rows = Rows.of_tier(own).labelled
        moving = [
            (span, label)
            for span in tokens
            for label in rows.labels[
                (abs(rows.starts - span[0]) < APART) & (abs(rows.ends - span[1]) < APART)
            ]
        ]
        for span, _ in moving:
            version = _with_label(version, own.name, span, "")
        for (start, end), label in moving:
            version = _with_label(version, own.name, (to, end) if start == mark else (start, to), label)
    return version


def _rows(version: Version, name: str, kind: type[Tier]) -> tuple[int, Rows]:
    """The tier's index and its labelled rows. One that is missing comes after the last."""
    for index, tier in enumerate(version.grid.tiers):
        if tier.name == name and not isinstance(tier, kind):
            has = "points" if kind is IntervalTier else "intervals"
            raise TvarError(f"The tier {name!r} holds {has}. Rename it in Praat, so that this can be saved.")
        if tier.name == name:
            return index, Rows.of_tier(tier).labelled
    return len(version.grid.tiers), Rows.of([], [] if kind is IntervalTier else None)


def _with_label(version: Version, name: str, span: Span, label: str) -> Version:
    (index, old), grid = _rows(version, name, IntervalTier), version.grid
    start, end = np.clip(span, grid.xmin, grid.xmax)
    rows = Rows.of([start], [end], [label])
    rows += Rows(old.starts, old.ends.clip(max=start), old.labels, False)
    rows += Rows(old.starts.clip(min=end), old.ends, old.labels, False)
    rows = rows[rows.ends > rows.starts + APART].labelled
    return version.with_tier(
        index, new_interval_tier(name, grid.xmin, grid.xmax, rows.starts, rows.ends, rows.labels)
    )
