"""What the tables with a row for each labelled interval have in common."""

from typing import Any

import numpy as np

from ..support.arrays import Floats
from .selection import Selection


def interval_columns(selection: Selection) -> dict[str, Any]:
    """The columns that say which interval a row is about."""
    return {"label": np.array(selection.labels, object), "start": selection.starts, "end": selection.ends}


def adjusted_for_number(pvalues: Floats) -> Floats:
    """By Benjamini and Hochberg's rule. A missing p-value stays missing, and does not count."""
    from scipy.stats import false_discovery_control

    tested, adjusted = np.isfinite(pvalues), pvalues.copy()
    adjusted[tested] = false_discovery_control(pvalues[tested])
    return adjusted
