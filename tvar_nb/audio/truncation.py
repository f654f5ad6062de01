"""Whether a file breaks off before the end that it promises. Decoders read what is there, and seldom say."""

import re
import struct
from pathlib import Path

HEAD = 4096  # bytes that hold any ordinary header
_SLACK = 8  # bytes; some writers count the header of the outermost chunk
_NEAR_LIMIT = 1 << 16  # bytes
_OGG_HEADER, _LONGEST_OGG_PAGE = 27, 65307  # bytes (RFC 3533)
_SIZES = re.compile(r"^\s*(?:data|SSND|riff|Riff size|Data Size)\s*: (\d+) \(should be (\d+)\)", re.MULTILINE)


def head_of(path: Path) -> bytes:
    """Its first bytes."""
    with path.open("rb") as file:
        return file.read(HEAD)


def header_promises_more(path: Path, kind: str, log: str, length: int) -> bool:
    """libsndfile shortens most formats to the `length` that is there, and says so only in its `log`."""
    if kind == "NIST":
        stated = re.search(rb"sample_count -i (\d+)", head_of(path))
        return stated is not None and int(stated[1]) > length
    if kind == "OGG":
        return "end-of-stream" in log.lower() or "end of stream flag" in log.lower() or _ogg_is_cut(path)
    sizes = [(int(stated), int(real)) for stated, real in _SIZES.findall(log)]
    return caf_is_cut(path) or any(
        real + _SLACK < stated and not _means_unknown(stated) for stated, real in sizes
    )


def _means_unknown(size: int) -> bool:
    """Programs that write to a pipe put about the largest number that fits in the header."""
    return size >= 1 << 62 or any(abs(size - (1 << bits)) <= _NEAR_LIMIT for bits in (31, 32))


def caf_is_cut(path: Path) -> bool:
    """Whether it is a CAF file in which a chunk reaches beyond the end. A size of -1 means "up to there"."""
    with path.open("rb") as file:
        if file.read(8)[:4] != b"caff":
            return False
        end, reached = path.stat().st_size, 8
        while len(header := file.read(12)) == 12 and (size := struct.unpack(">q", header[4:])[0]) >= 0:
            if (reached := reached + 12 + size) > end:
                return True
            file.seek(reached)
    return False


def _ogg_is_cut(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - _LONGEST_OGG_PAGE, 0))
        _, found, rest = file.read().rpartition(b"OggS\0")
    if len(page := found + rest) < _OGG_HEADER:
        return bool(found)
    segments = page[_OGG_HEADER - 1]
    return bool(found) and len(page) < _OGG_HEADER + segments + sum(page[_OGG_HEADER:][:segments])
