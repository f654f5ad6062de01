"""Messages between the page and its server, as browser/connection.js reads and writes them.

A message is the length of its JSON in four bytes, that JSON, and then raw bytes. In the JSON,
``{"$bytes": [offset, length]}`` stands for a part of those.
"""

import json
import struct
from typing import Any

import numpy as np

_LENGTH = struct.Struct("<I")


def encoded(message: dict[str, Any]) -> bytes:
    """It may hold bytes and numpy's numbers anywhere. NaN and infinity become null."""
    raw = bytearray()

    def as_json(value: Any) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        offset = len(raw)
        raw.extend(memoryview(value).tobytes())
        return {"$bytes": [offset, len(raw) - offset]}

    lenient = json.dumps(message, default=as_json)
    text = json.dumps(json.loads(lenient, parse_constant=lambda _: None)).encode()
    return _LENGTH.pack(len(text)) + text + raw


def decoded(data: bytes) -> dict[str, Any]:
    """The reverse of `encoded`."""
    start = _LENGTH.size + _LENGTH.unpack_from(data)[0]

    def with_bytes(value: dict[str, Any]) -> Any:
        if "$bytes" not in value:
            return value
        offset, length = value["$bytes"]
        return data[start + offset : start + offset + length]

    return json.loads(data[_LENGTH.size : start], object_hook=with_bytes)
