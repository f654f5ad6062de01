"""Labels and ticks that change with each picture. Pillow draws them ten times as fast as matplotlib."""

from functools import cache

import numpy as np
from matplotlib.axis import Axis, XAxis
from matplotlib.font_manager import findfont
from matplotlib.text import Text
from PIL import Image, ImageDraw, ImageFont

_PIXELS = 12
_TICK = 4


@cache
def _font() -> ImageFont.FreeTypeFont:
    """DejaVu Sans comes with matplotlib on every system, and has the IPA."""
    return ImageFont.truetype(findfont("DejaVu Sans"), _PIXELS)


def write(image: Image.Image, text: Text) -> None:
    """Draw a text centred on its position."""
    x, y = text.get_transform().transform(text.get_position())
    ImageDraw.Draw(image).text((round(x), round(image.height - y)), text.get_text(), "black", _font(), "mm")


def rule(image: Image.Image, axis: Axis) -> None:
    """Draw the ticks of a bottom or left axis, with their numbers."""
    pen, (low, high), box = ImageDraw.Draw(image), axis.get_view_interval(), axis.axes.bbox
    left, bottom = round(box.x0), round(image.height - box.y0)
    for value in np.asarray(axis.get_major_locator()()):
        share, number = (value - low) / (high - low), f"{round(value, 6) + 0:.10g}".replace("-", "−")
        if not -1e-9 <= share <= 1 + 1e-9:
            continue
        if isinstance(axis, XAxis):
            x = round(left + share * box.width)
            pen.line((x, bottom, x, bottom + _TICK), "black")
            x = min(x, image.width - round(_font().getlength(number) / 2))
            pen.text((x, bottom + 2 * _TICK), number, "black", _font(), "mt")
        else:
            y = round(bottom - share * box.height)
            pen.line((left - _TICK, y, left, y), "black")
            pen.text((left - 2 * _TICK, y), number, "black", _font(), "rm")
