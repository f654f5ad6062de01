"""Small pieces of text."""

import re
from collections.abc import Iterable


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """Such as "1 change" or "2 changes"."""
    return f"{number} {noun if number == 1 else plural or noun + 's'}"


def quoted(text: str) -> str:
    """Text in double quotes, with those inside it doubled, as Praat and tab-separated tables have it."""
    return '"' + text.replace('"', '""') + '"'


def listed(texts: Iterable[str], most: int = 5) -> str:
    """Such as "a, b and 3 more"."""
    texts = list(texts)
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if len(texts) > most else "")


def in_natural_order(name: object) -> list[str | int]:
    """A key for sorting that puts "s2" before "s10", whatever the case."""
    return [int(part) if k % 2 else part for k, part in enumerate(re.split(r"(\d+)", str(name).casefold()))]
