"""How a corpus run's TextGrid began, by its receipt, for when the recording's memory lacks it."""

from functools import partial

from ..analysis.catalogue import ANALYSES
from ..corrections.groups import TierGroup, groups_in
from ..corrections.marks import MarkRows, differing, marks_in, tiers_of, widened
from ..corrections.origins import Origin, OriginFinder, digest_of
from ..corrections.version import Tiers
from ..labels.detector_tiers import DetectorTiers
from ..support.arrays import Floats
from ..support.json_files import checksum
from ..support.spans import NO_SPANS, union
from ..textgrid.rows import Rows
from .receipts import Earlier
from .tables import TEXT, read_table


def origin_by_receipt(earlier: Earlier) -> OriginFinder | None:
    """None if the receipt does not list the TextGrid."""
    return partial(_origin, earlier) if earlier.plan.target in earlier.files else None


def _origin(earlier: Earlier, tiers: Tiers, own: Tiers) -> Origin:
    """A receipt that was restored from the record has only an "origin". Up to 0.3.0, none had that."""
    plan, receipt = earlier.plan, earlier.receipt
    origin = Origin(**{name: dict(part) for name, part in receipt.get("origin", {}).items()})
    if receipt.get("is_restored"):
        return origin
    own_is_unchanged = checksum(plan.textgrid) == receipt["inputs"]["textgrid"]
    # Release 0.2.0 noted "renews_tiers" before it replaced its own unedited marks in place.
    is_unedited = checksum(plan.target) == earlier.files[plan.target] or (
        own_is_unchanged and receipt.get("renews_tiers")
    )
    for group in groups_in(tiers):
        now = digest_of(group, tiers)
        if group.detector:
            changed = NO_SPANS if is_unedited else _changed_since_table(earlier, group, tiers)
            if changed is not None:
                origin.corrected[now] = union(
                    changed, receipt.get("corrected", {}).get(group.name, [])
                ).tolist()
        elif is_unedited and not ("origin" in receipt or receipt.get("has_other_labels")):
            origin.made_from.setdefault(now, now)
        elif own_is_unchanged and group.key in own:
            origin.made_from.setdefault(now, digest_of(group, own))
    return origin


def _changed_since_table(earlier: Earlier, group: TierGroup, tiers: Tiers) -> Floats | None:
    marks, first = group.rows(tiers), tiers[group.key]
    assert group.detector and marks
    if (written := _marks_in_table(earlier, group.detector)) is None:
        return None
    written = marks_in(tiers_of(group.detector, written, (first.xmin, first.xmax)))
    return widened(differing(written, marks), group.detector)


def _marks_in_table(earlier: Earlier, detector: DetectorTiers) -> MarkRows | None:
    entry = ANALYSES[detector.analysis]
    if not all(tier.columns for tier in entry.tiers):
        return None
    path, columns_by_tier = earlier.plan.table(entry.tables[0]), [list(tier.columns) for tier in entry.tiers]
    if path not in earlier.files or checksum(path) != earlier.files[path]:
        return None
    table = read_table(path, {"tier": TEXT, "label": TEXT}, {"tier"}.union(*columns_by_tier))
    if "tier" in table and detector.speaker_tier in set(table["tier"]):
        table = table[table["tier"] == detector.speaker_tier]
    elif "tier" in table and table["tier"].nunique() > 1:
        table = table[:0]
    return tuple(Rows.of(*table[columns].dropna().to_numpy().T) for columns in columns_by_tier)
