"""Fast redrawing with Agg alone. pyplot's global state is unsafe on the threads that widgets use."""

from collections.abc import Callable, Hashable, Sequence
from io import BytesIO
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.text import Text
from PIL import Image

from . import lettering

WIDTH, DPI = 940, 90  # Pixels: a notebook's width on a laptop.


class Canvas:
    """A figure whose frame (axes, labels, legends) is drawn once, and its data over a copy of that."""

    def __init__(self) -> None:
        self.figure = Figure(dpi=DPI)
        self.axes: dict[str, Axes] = {}
        self._agg = FigureCanvasAgg(self.figure)
        self._key: Hashable = object()
        self._live: Sequence[Axis] = ()
        self._frame: Any = None
        self._image = Image.new("RGB", (1, 1))

    def frame(self, key: Hashable, height: int, build: Callable[[], Sequence[Axis]]) -> None:
        """If `key` has changed, have `build` make new axes and return the axis objects whose ticks vary."""
        if key == self._key:
            return
        self.figure.clear()
        self.axes.clear()
        self.figure.set_size_inches(WIDTH / DPI, height / DPI)
        self._live = build()
        for axis in self._live:
            axis.set_tick_params(color="none", labelcolor="none")
        self._agg.draw()
        self._key, self._frame = key, self._agg.copy_from_bbox(self.figure.bbox)

    def add(self, name: str, left: float, top: float, width: float, height: float, **properties: Any) -> Axes:
        """Add axes at a place given in pixels from the top left."""
        across, down = self.figure.bbox.size
        ax = self.figure.add_axes((left / across, 1 - (top + height) / down, width / across, height / down))
        ax.set(autoscale_on=False, **properties)
        ax.tick_params(labelsize=9)
        ax.title.set_fontsize(10)
        self.axes[name] = ax
        return ax

    def paint(self, draw: Callable[[], None]) -> None:
        """Render what `draw` adds to the axes over the frame, then take it off again."""
        fixed = {child for ax in self.axes.values() for child in ax.get_children()}
        try:
            draw()
            self._agg.restore_region(self._frame)
            renderer = self._agg.get_renderer()
            texts = []
            for ax in self.axes.values():
                for artist in sorted((a for a in ax.get_children() if a not in fixed), key=Artist.get_zorder):
                    if isinstance(artist, Text):
                        texts.append(artist)
                    elif isinstance(artist, AxesImage):
                        self._paste(ax, artist)
                    else:
                        artist.draw(renderer)
                for spine in ax.spines.values() if ax.images else ():
                    spine.draw(renderer)
            self._image = Image.fromarray(np.asarray(self._agg.buffer_rgba())).convert("RGB")
            for text in texts:
                lettering.write(self._image, text)
            for axis in self._live:
                lettering.rule(self._image, axis)
        finally:
            for ax in self.axes.values():
                for child in set(ax.get_children()) - fixed:
                    child.remove()

    def _paste(self, ax: Axes, image: AxesImage) -> None:
        """Stretch an opaque RGBA image over its axes, in a tenth of the time that matplotlib takes."""
        pixels = np.asarray(image.get_array()).view(np.uint32)[..., 0]
        corners = ax.transData.transform(np.reshape(image.get_extent(), (2, 2)).T)
        box = np.rint(ax.bbox.get_points()).astype(int)
        columns, rows = (
            np.interp(np.arange(*box[:, k]) + 0.5, corners[:, k], (0, size)).astype(int).clip(max=size - 1)
            for k, size in enumerate(pixels.shape[::-1])
        )
        screen = np.asarray(self._agg.buffer_rgba()).view(np.uint32)[::-1, :, 0]
        screen[slice(*box[:, 1]), slice(*box[:, 0])] = pixels[rows][:, columns]

    def encoded(self, form: str) -> bytes:
        """The picture as "jpeg", which is quick to make, or as a small "png" for a saved notebook."""
        data = BytesIO()
        if form == "png":
            self._image.quantize(256, Image.Quantize.FASTOCTREE).save(data, "png")
        else:
            self._image.save(data, "jpeg", quality=90, subsampling=0)
        return data.getvalue()


def key(ax: Axes, entries: dict[str, dict[str, Any]], below: bool = False) -> None:
    """A legend of line styles, above the axes on the right or in columns below them."""
    handles = [Line2D([], [], label=label, **style) for label, style in entries.items()]
    place: dict[str, Any] = {"loc": "lower right", "bbox_to_anchor": (1, 1), "ncols": len(handles)}
    if below:
        place = {"loc": "upper left", "bbox_to_anchor": (0, -44 / ax.bbox.height)}
    ax.legend(handles=handles, frameon=False, fontsize=9, borderaxespad=0, borderpad=0.2, **place)
