"""Checks of the options whose values have a small language of their own. They import nothing slow."""

import re
from typing import Any

from ..support.errors import TvarError

_PARTS = ("tier", "folder", "file", "prefix")
SPEAKER_PARTS = ", ".join(f"{{{part}}}" for part in _PARTS)


def regular_expression(name: str, pattern: Any) -> str:
    """As text."""
    if isinstance(pattern, re.Pattern):  # It is stored as text, so its flags go into that.
        flags = "".join(letter for letter in "aimsx" if pattern.flags & getattr(re, letter.upper()))
        pattern = f"(?{flags}){pattern.pattern}" if flags else pattern.pattern
    try:
        return re.compile(pattern + "").pattern
    except (re.error, TypeError) as error:
        raise TvarError(
            f"{name} must be a regular expression, such as '[aeiou]+', not {pattern!r:.60} ({error})."
        ) from None


def speaker_template(name: str, template: Any) -> str:
    """A name with any of SPEAKER_PARTS in it."""
    try:
        if template.format_map(dict.fromkeys(_PARTS, "x")).strip():
            return str(template)
    except (AttributeError, LookupError, TypeError, ValueError):
        pass
    raise TvarError(
        f"{name} must be a name, which may hold {SPEAKER_PARTS} "
        f"or the start of one, such as {{file:.3}}; not {template!r:.60}."
    )


def name_and_channel(name: str, pair: Any) -> str:
    """As NAME=N, without spaces around the sign."""
    if not (match := re.fullmatch(r"\s*(.*\S)\s*=\s*0*([1-9][0-9]*)\s*", str(pair))):
        raise TvarError(
            f"{name} needs a tier or speaker and a channel from 1, such as anna=1, not {pair!r:.60}."
        )
    return f"{match[1]}={match[2]}"
