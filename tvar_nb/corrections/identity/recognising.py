"""Telling which of today's sound files are recordings that we knew under other names, or in other formats."""

import os
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypeVar

from ...audio.identity import SoundIdentity, file_signature
from ...audio.opening import from_file
from ...support.errors import TvarError, collecting_warnings
from ...textgrid.pairing import folded

Key = TypeVar("Key", bound=Hashable)


class KnownSound(NamedTuple):
    """Where a recording was. Releases up to 0.3.0 noted no `identity`."""

    path: Path
    identity: SoundIdentity | None


def recognised(
    known: Mapping[Key, KnownSound], sounds: Sequence[Path], *, by_name: bool = True
) -> dict[Key, Path]:
    """Which of the `sounds` each known recording now is, for those that are among them.

    The sound decides. Failing that, and if `by_name`, a file is the recording whose name it has.
    """
    given = {_real(sound): sound for sound in sounds}
    sounds, spellings = list(given), {folded(str(sound)): sound for sound in given}
    found, missing = dict[Key, Path](), dict[Key, KnownSound]()
    for key, (path, identity) in known.items():
        if (path := _real(path)) not in given:
            path = _same_file(path, spellings.get(folded(str(path))))
        if not _is_unchanged(path, identity):
            missing[key] = KnownSound(path, identity)
        elif path in given and (by_name or identity):
            found[key] = path
    by_stem = defaultdict(list)
    for key, each in missing.items():
        by_stem[_stem(each.path)].append(key)
    taken = set(found.values())
    for rule in (_by_sound, _by_name)[: 1 + by_name]:
        for sound in [each for each in sounds if each not in taken]:
            namesakes = [key for key in by_stem[_stem(sound)] if key in missing]
            if missing and (match := next(rule(sound, namesakes, missing), None)) is not None:
                found[match] = sound
                taken.add(sound)
                del missing[match]
    return {key: given[sound] for key, sound in found.items()}


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path.parent), path.name)


def _same_file(path: Path, other: Path | None) -> Path:
    """Some file systems take one spelling for another."""
    return other if other and path.exists() and path.samefile(other) else path


def _is_unchanged(path: Path, identity: SoundIdentity | None) -> bool:
    return path.is_file() and (identity is None or file_signature(path) == identity.signature)


def _stem(path: Path) -> str:
    return folded(str(path.with_suffix("")))


def _by_sound(sound: Path, namesakes: list[Key], missing: Mapping[Key, KnownSound]) -> Iterator[Key]:
    signature, recording = file_signature(sound), None
    for keys in namesakes, missing:
        identities = {key: identity for key in keys if (identity := missing[key].identity)}
        yield from (key for key, each in identities.items() if each.signature == signature)
        with suppress(TvarError), collecting_warnings():  # Its analysis will tell.
            recording = recording or (from_file(sound) if identities else None)
        if recording:
            yield from (key for key, each in identities.items() if each.sounds_like(recording))


def _by_name(sound: Path, namesakes: list[Key], missing: Mapping[Key, KnownSound]) -> Iterator[Key]:
    yield from (key for key in namesakes if missing[key].path == sound)
    yield from (key for key in namesakes if not missing[key].path.exists())
