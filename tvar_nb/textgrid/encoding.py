"""Telling a text file's encoding."""

import codecs
import re
from typing import NamedTuple

from ..support.errors import TvarError, TvarWarning, warn

KEEP_BYTES = "surrogateescape"
_STRAY, _PROPER = re.compile("[\udc80-\udcff]+"), re.compile("[^\0-\x7f\udc80-\udcff]")
_LEGACY = {"cp1252": "Windows-1252", "mac-roman": "MacRoman", "iso8859-1": "Latin-1"}
_COMMON_LETTERS = "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœ"


def unicode_form(data: bytes) -> str:
    """The codec that the first bytes point to. A TextGrid starts in ASCII, so its zeros tell."""
    if data.startswith(codecs.BOM_UTF16_LE) or data[1:2] == b"\0":
        return "utf-16-le"
    if data.startswith((codecs.BOM_UTF16_BE, b"\0")):
        return "utf-16-be"
    return "utf-8"


class EncodingGuessWarning(TvarWarning):
    """Its two `args` are a sentence on what was assumed, and one of advice."""

    def __str__(self) -> str:
        return " ".join(self.args)


class Decoded(NamedTuple):
    """A file's text, with any byte-order mark, and the codec that gives back the same bytes."""

    text: str
    codec: str
    strays: str | None = None
    """The codec of the bytes in a UTF-8 file that are not UTF-8. The text holds them as surrogates."""

    def readable(self, text: str) -> str:
        """A piece of the text, with its stray bytes as letters."""
        codec = self.strays or self.codec
        return _STRAY.sub(lambda run: run[0].encode("utf-8", KEEP_BYTES).decode(codec, "replace"), text)


def decode(data: bytes, name: str, encoding: str | None) -> Decoded:
    """As in Praat, valid Unicode is taken as that; `encoding` settles the rest."""
    encoding = None if encoding is None else checked_encoding(encoding)
    form = unicode_form(data)
    if form != "utf-8":
        return Decoded(_decode_as(data, name, form), form)
    text = data.decode(form, KEEP_BYTES)
    if not (stray := _STRAY.search(text)):
        return Decoded(text, form)
    if _is_mostly_utf_8(text, encoding) and encoding != form:
        codec = encoding or _likeliest(_PROPER.sub("x", text).encode("utf-8", KEEP_BYTES))
        decoded = Decoded(text, form, codec)
        word = decoded.readable(_word_at(text, stray.start()))
        guess = (
            f"{name} is UTF-8 apart from a few bytes, which are read as {_LEGACY.get(codec, codec)} and kept "
            f"as they are: {word!r} in line {line_of(text, stray.start())} is the first."
        )
        warn(
            EncodingGuessWarning(
                guess, "Type those labels again, or Praat will misread the other special letters."
            )
        )
        return decoded
    if encoding is not None:
        return Decoded(_decode_as(data, name, encoding), encoding)
    codec, first = _likeliest(data), len(text[: stray.start()].encode())
    text = data.decode(codec)
    guess = (
        f"{name} does not say its encoding; {_LEGACY[codec]} is assumed, which gives "
        f"{_word_at(text, first)!r} in line {line_of(text, first)}."
    )
    warn(EncodingGuessWarning(guess, "If that is wrong, name the encoding, such as mac-roman or cp1250."))
    return Decoded(text, codec)


def _is_mostly_utf_8(text: str, encoding: str | None) -> bool:
    """Whether its valid letters beyond ASCII are more than chance, which an East Asian codec often gives."""
    proper, strays = len(_PROPER.findall(text)), sum(map(len, _STRAY.findall(text)))
    if text.startswith("\ufeff"):
        return True
    if encoding is None:
        return 20 * proper >= strays
    is_eight_bit = len(bytes(range(128, 256)).decode(encoding, "replace")) == 128
    return is_eight_bit and proper >= strays


def _likeliest(data: bytes) -> str:
    """Windows-1252 and Latin-1 differ only where Latin-1 has control codes."""
    codec = max(_LEGACY, key=lambda codec: _plausibility(data, codec))
    return "iso8859-1" if codec == "cp1252" and not re.search(b"[\x80-\x9f]", data) else codec


def _word_at(text: str, place: int) -> str:
    before = re.findall(r'[^\s"]*$', text[max(place - 20, 0) : place])[0]
    return before + re.split(r'[ \t\r\n"]', text[place : place + 20])[0]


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
