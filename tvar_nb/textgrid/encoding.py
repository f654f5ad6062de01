"""Telling a text file's encoding."""

import codecs
import re

from ..support.errors import TvarError, warn

_LEGACY = {"cp1252": "Windows-1252", "mac-roman": "MacRoman", "iso8859-1": "Latin-1"}
_COMMON_LETTERS = "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœ"


def unicode_form(data: bytes) -> str:
    """The codec that the first bytes point to. A TextGrid starts in ASCII, so its zeros tell."""
    if data.startswith(codecs.BOM_UTF16_LE) or data[1:2] == b"\0":
        return "utf-16-le"
    if data.startswith((codecs.BOM_UTF16_BE, b"\0")):
        return "utf-16-be"
    return "utf-8"


def decode(data: bytes, name: str, encoding: str | None) -> tuple[str, str]:
    """The text, with any byte-order mark, and the codec that gives back the same bytes.

    As in Praat, valid Unicode is taken as that; `encoding` settles the rest.
    """
    encoding = None if encoding is None else checked_encoding(encoding)
    form = unicode_form(data)
    if form != "utf-8" or data.startswith(codecs.BOM_UTF8):
        return _decode_as(data, name, form), form
    try:
        return data.decode(form), form
    except UnicodeDecodeError as error:
        first = error.start
    if encoding is not None:
        return _decode_as(data, name, encoding), encoding
    # Windows-1252 and Latin-1 differ only where Latin-1 has control codes.
    codec = max(_LEGACY, key=lambda codec: _plausibility(data, codec))
    if codec == "cp1252" and not re.search(b"[\x80-\x9f]", data):
        codec = "iso8859-1"
    text = data.decode(codec)
    sample = re.findall(r'[^\s"]*$', text[max(first - 20, 0) : first])[0]
    sample += re.split(r'[ \t\r\n"]', text[first : first + 20])[0]
    warn(
        f"{name} does not say its encoding; {_LEGACY[codec]} is assumed, which gives {sample!r} in line "
        f"{line_of(text, first)}. If that is wrong, name the encoding, such as mac-roman or cp1250."
    )
    return text, codec


def checked_encoding(encoding: str) -> str:
    """Python's own name for an encoding."""
    try:
        name = codecs.lookup(encoding).name
        "a".encode(name)
    except (LookupError, TypeError, ValueError):
        raise TvarError(f"Unknown encoding {encoding!r}. Try utf-8, cp1252, latin-1 or mac-roman.") from None
    return name


def line_of(text: str, position: int) -> int:
    """The line, from 1, in which a position lies, whatever the line ends."""
    return 1 + text.count("\n", 0, position) + text.count("\r", 0, position) - text.count("\r\n", 0, position)


def _decode_as(data: bytes, name: str, codec: str) -> str:
    try:
        return data.decode(codec)
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(codec, "replace")
        raise TvarError(
            f"{name}, line {line_of(before, len(before))}: the bytes there are not valid {codec}. "
            "The file is damaged or in another encoding."
        ) from None


def _plausibility(data: bytes, codec: str) -> float:
    """How much the characters beyond ASCII look like the letters and punctuation of words."""
    try:
        text = data.decode(codec)
    except UnicodeDecodeError:
        return -float("inf")
    score = 0.0
    for match in re.finditer(r"[^\0-\x7f]", text):
        character, before, after = match[0], text[match.start() - 1], text[match.end() : match.end() + 1]
        if character in _COMMON_LETTERS:
            score += 1
        elif character.isupper():
            score += -1 if before.islower() else 0.6 * (character.lower() in _COMMON_LETTERS)
        elif character in "’–—":
            score += 1.1 if character == "’" and before.isalpha() and after.isalpha() else 0.5
        elif character in "‘“”«»…¿¡°€£":
            score += -1 if before.isalpha() and after.isalpha() else 0.8
        elif not character.isalpha():
            score -= 1
    return score
