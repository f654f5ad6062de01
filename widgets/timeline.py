"""The part of a recording that is in view, and the part that is selected."""

import numpy as np

from tvar_nb.support.errors import TvarError
from tvar_nb.textgrid.tiers import IntervalTier

WIDEST, NARROWEST = 10.0, 0.005  # Seconds. Praat also stops analysing beyond ten.
Span = tuple[float, float]


class Timeline:
    """`view` and `selection` (None for none) in seconds, within `xmin` to `xmax`."""

    def __init__(self, xmin: float, xmax: float) -> None:
        self.xmin, self.xmax = xmin, xmax
        self.view: Span = (xmin, min(xmax, xmin + 3))
        self.selection: Span | None = None

    @property
    def width(self) -> float:
        """Seconds in view."""
        return self.view[1] - self.view[0]

    def show(self, start: float, end: float) -> None:
        """Bring a stretch into view, as far as the recording and the limits allow."""
        width = min(max(end - start, NARROWEST), WIDEST, self.xmax - self.xmin)
        start = min(max(start, self.xmin), self.xmax - width)
        self.view = (start, start + width)

    def zoom(self, factor: float) -> None:
        """Widen the view by a factor, around the selection if that is in view."""
        middle = sum(self.selection or self.view) / 2
        middle = middle if self.view[0] <= middle <= self.view[1] else sum(self.view) / 2
        half = min(max(factor * self.width, NARROWEST), WIDEST) / 2
        self.show(middle - half, middle + half)

    def scroll(self, share: float) -> None:
        """Move the view by a share of its width."""
        self.show(self.view[0] + share * self.width, self.view[1] + share * self.width)

    def select(self, one: float, other: float) -> None:
        """Select between two times, within the view."""
        start, end = np.clip(sorted((one, other)), *self.view).tolist()
        self.selection = (start, end) if end > start else None

    def zoom_to_selection(self) -> None:
        """Fill the view with the selection."""
        if self.selection is None:
            raise TvarError("Nothing is selected. Drag across the picture first.")
        self.show(*self.selection)
        self.selection = None

    def jump(self, tier: IntervalTier, forwards: bool) -> str:
        """Select and show the next or the previous labelled interval, and say which it is."""
        labelled = np.flatnonzero([bool(label.strip()) for label in tier.labels] & (tier.ends > tier.starts))
        here = self.selection[0] if self.selection else self.view[0] - 2e-9 if forwards else self.view[1]
        beyond = labelled[
            tier.starts[labelled] > here + 1e-9 if forwards else tier.starts[labelled] < here - 1e-9
        ]
        if not len(beyond):
            return f"Tier {tier.name!r} has no {'later' if forwards else 'earlier'} labelled interval."
        k = beyond[0 if forwards else -1]
        start, end = self.selection = float(tier.starts[k]), float(tier.ends[k])
        self.show(start - (end - start) / 2, end + (end - start) / 2)
        return f"{tier.labels[k]!r}, {start:.3f} to {end:.3f} s."
