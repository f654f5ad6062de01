"""Users' own words in figures, in whichever of the computer's fonts has their letters."""

import unicodedata
from contextlib import suppress
from functools import cache
from typing import Any

from matplotlib import font_manager, rcParams

from ..support.errors import warn

_MISSING = "□"
_lacking: list[str] = []  # The letters that no font has, so that only the first draws a warning.


def lettered(text: str) -> tuple[str, dict[str, Any]]:
    """The text to draw, and the properties that draw it as it is. A letter that no font has becomes a box."""
    usual = str(font_manager.findfont(font_manager.FontProperties()))
    families, shown = list(rcParams["font.family"]), []
    for letter in text:
        if not letter.isascii() and ord(letter) not in _letters(usual):
            if family := _family_with(letter):
                families += [family] * (family not in families)
            else:
                letter = _stand_in(letter, text)
        shown.append(letter)
    return "".join(shown), {"fontfamily": families, "parse_math": False}


def width(text: str) -> int:
    """In Latin letters: a Chinese or Korean one counts as two, and an accent as none."""
    return sum(
        0
        if unicodedata.category(letter) in ("Mn", "Cf")
        else 1 + (unicodedata.east_asian_width(letter) in "WF")
        for letter in text
    )


def shortened(text: str, room: int) -> str:
    """As much of the text as has this `width`, or nothing if that is too little to read."""
    if width(text[: 4 * room + 4]) <= room:
        return text
    kept = [text[:count] for count in range(4 * room) if width(text[:count]) < room]
    return kept[-1] + "…" if room > 2 else ""


def _stand_in(letter: str, text: str) -> str:
    if unicodedata.category(letter) == "Cf":  # It has no shape of its own.
        return ""
    if not _lacking:
        warn(
            f"No font on this computer has the {letter!r} of {text!r}, so figures show such letters as "
            f"{_MISSING}. Install a font for that script, such as Noto, and start Python again."
        )
    _lacking.append(letter)
    return _MISSING


@cache
def _letters(path: str) -> frozenset[int]:
    try:
        font = font_manager.get_font(path)
        return frozenset(font.get_charmap() if font.scalable else ())
    except (OSError, RuntimeError):
        return frozenset()


@cache
def _family_with(letter: str) -> str | None:
    return next((font.name for font in _fonts() if ord(letter) in _letters(font.fname)), None)


@cache
def _fonts() -> list[font_manager.FontEntry]:
    """One plain face of each family, sans-serif first. matplotlib's list lacks those installed lately."""
    manager = font_manager.fontManager
    for path in set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}:
        with suppress(Exception):  # A font that it cannot read is one fewer to choose from.
            manager.addfont(path)
    plain = [font for font in manager.ttflist if font.style == "normal" and font.weight in (400, "normal")]
    # A "Last Resort" font has a box for every letter.
    families = {font.name: font for font in plain if "lastresort" not in font.name.lower().replace(" ", "")}
    return sorted(families.values(), key=lambda font: ("Sans" not in font.name, font.name))
