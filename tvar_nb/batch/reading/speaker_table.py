"""The user's table of speakers: who speaks in which file or tier, and columns to add to their rows."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import PurePosixPath
from typing import Any

from ...analysis.inputs.cells import values_in
from ...analysis.inputs.user_tables import read_user_table
from ...labels.matching import plain
from ...labels.tier_names import PHONES, REMARKS, SPEECH, WORDS, parse_name
from ...support.errors import TvarError, warn
from ...support.files import PathLike
from ...support.wording import listed
from ...textgrid.grid import TextGrid
from .entries import Entry, TierEntry

_HEADINGS = {
    "speaker": ("speaker", "speaker id", "speaker name", "participant", "talker", "subject"),
    "file": ("file", "file name", "recording", "folder"),
    "tier": ("tier", "tier name"),
    "kind": ("kind",),
}


@dataclass(eq=False)
class _Row:
    line: int
    file: str
    tier: str
    speaker: str
    kind: str
    values: dict[str, Any]
    is_used: bool = False


@dataclass
class SpeakerTable:
    """A row holds for whatever fits its file and tier; with neither, its speaker."""

    name: str
    rows: list[_Row]
    blanks: dict[str, Any]
    """The value of each added column where no row gives one."""

    def __post_init__(self) -> None:
        """Each row is filed under what it needs most, so that a recording meets few that do not fit it."""
        self._by_file, self._by_name = defaultdict(list), defaultdict(list)
        for row in self.rows:
            if row.file:
                self._by_file[_longest_plain_part(row.file)].append(row)
            else:
                self._by_name[_key(row.tier or row.speaker)].append(row)
        self._lengths = set(map(len, self._by_file))

    def _rows_for(self, entry: Entry, names: Iterable[str]) -> list[_Row]:
        """Those whose file fits, and those without a file whose tier or speaker has one of these names."""
        path = plain(entry.name).casefold()
        parts = {path[k : k + length] for length in self._lengths for k in range(len(path) + 1)}
        rows = [row for part in parts for row in self._by_file.get(part, ()) if _fits(row.file, entry.name)]
        rows += [row for name in set(map(_key, names)) for row in self._by_name.get(name, ())]
        return sorted(rows, key=lambda row: row.line)

    def overrule(self, entry: Entry, grid: TextGrid | None) -> None:
        """Tell an `entry` that has read its `grid` the kinds and speakers of its tiers."""
        rows = self._rows_for(entry, (name for tier in entry.tiers for name in tier.names))
        for tier in entry.tiers:
            own = [row for row in rows if row.tier and _is_called(row.tier, tier.names)]
            for name, known in ("kind", entry.known.kinds), ("speaker", entry.known.speakers):
                if value := self._agreed(own, name, entry):
                    known[tier.name] = value
        if grid and (entry.known.kinds or entry.known.speakers):
            entry.read(grid)
        # A row with a file and one of its speakers only says more of that speaker.
        speakers = [tier.said for tier in entry.tiers if tier.said]
        whole = [row for row in rows if row.file and not row.tier and not _is_called(row.speaker, speakers)]
        unnamed = [tier for tier in entry.analysed if tier.name not in entry.known.speakers]
        if len({tier.person for tier in unnamed}) > 1 and any(row.speaker for row in whole):
            raise TvarError(
                f"Line {whole[0].line} of {self.name} names a speaker of {entry.name}, which has several: "
                f"{listed(repr(tier.name) for tier in unnamed)}. Add a column `tier` to say which is meant."
            )
        if speaker := self._agreed(whole, "speaker", entry):
            entry.known.speakers.update(
                {tier.name: speaker for tier in unnamed} if entry.tiers else {"": speaker}
            )
            if grid:
                entry.read(grid)

    def add_columns(self, entries: Sequence[Entry]) -> None:
        """Once all speakers have their names. It warns of rows and speakers that are left over."""
        lacking = set()
        for entry in entries:
            for tier in entry.analysed if self.blanks else ():
                rows = list(self._rows_of(entry, tier))
                values = {name: self._agreed(rows, name, entry, is_added=True) for name in self.blanks}
                entry.known.columns[tier.name] = self.blanks | {
                    k: v for k, v in values.items() if v is not None
                }
                lacking |= set() if rows else {entry.speaker(tier)}
        speakers = sorted({entry.speaker(tier) for entry in entries for tier in entry.analysed})
        if self.blanks and not speakers:
            warn(
                f"The columns {listed(self.blanks)} of {self.name} go into tables of intervals. Those "
                "need --tier."
            )
        elif unused := [row for row in self.rows if not row.is_used]:
            lines = (
                f"line {row.line} ({listed(filter(None, [row.file, row.tier, row.speaker]))})"
                for row in unused
            )
            warn(
                f"Nothing that is analysed fits {listed(lines)} of {self.name}. The speakers are "
                f"{listed(speakers, 12)}."
            )
        if lacking:
            warn(f"{self.name} has no row for {listed(sorted(lacking), 12)}, whose added columns are empty.")

    def _rows_of(self, entry: Entry, tier: TierEntry) -> Iterator[_Row]:
        names = [name for each in entry.tiers if each.person == tier.person for name in each.names]
        for row in self._rows_for(entry, [*names, entry.speaker(tier)]):
            if (not row.tier or _is_called(row.tier, names)) and (
                not row.speaker or _is_called(row.speaker, [entry.speaker(tier)])
            ):
                yield row

    def _agreed(self, rows: list[_Row], name: str, entry: Entry, *, is_added: bool = False) -> Any:
        """The value of the most particular rows that have one; None if none has."""
        given = {row: row.values.get(name) if is_added else getattr(row, name) or None for row in rows}
        given = {row: value for row, value in given.items() if value is not None}
        for row in rows if is_added else given:
            row.is_used = True
        most = max(map(_particularity, given), default=None)
        values = {value: row.line for row, value in given.items() if _particularity(row) == most}
        if len(values) > 1:
            (one, first), (other, second), *_ = values.items()
            raise TvarError(
                f"For {entry.name}, line {first} of {self.name} gives `{name}` as {one!r}, and line "
                f"{second} as "
                f"{other!r}. Make them agree, or tell them apart with a column `file` or `tier`."
            )
        return next(iter(values), None)


def read_speaker_table(path: PathLike) -> SpeakerTable:
    """From text or a workbook."""
    table = read_user_table(path, [[*_HEADINGS["speaker"], "file", "tier"]], "speakers")
    found = {name: table.column_named(*spellings) for name, spellings in _HEADINGS.items()}
    keys = {
        name: [plain(cell) if heading else "" for cell in table.columns[heading or next(iter(table.columns))]]
        for name, heading in found.items()
    }
    added = {name: cells for name, cells in table.columns.items() if name not in found.values()}
    if not added and not (found["file"] or found["tier"]):
        raise TvarError(
            f"{table.name} has only speakers. Add a column `file` or `tier`, or one such as `age`."
        )
    values, blanks = {}, dict[str, Any]()
    for name in added:
        values[name], blanks[name] = values_in(table, name)
    rows = []
    for k, line in enumerate(table.lines):
        file, tier, speaker, kind = (keys[name][k] for name in ("file", "tier", "speaker", "kind"))
        if not (file or tier or speaker):
            raise TvarError(
                f"Line {line} of {table.name} names no speaker, file or tier. Fill one in, or delete it."
            )
        own = {name: column[k] for name, column in values.items()}
        rows.append(
            _Row(line, file.replace("\\", "/").strip("/"), tier, speaker, _kind(kind, line, table.name), own)
        )
    return SpeakerTable(table.name, rows, blanks)


def _kind(cell: str, line: int, name: str) -> str:
    kind = {"other": REMARKS, "speech": SPEECH, "": ""}.get(cell.casefold(), parse_name(cell).kind or None)
    if kind is None:
        raise TvarError(
            f"Line {line} of {name} has the kind {cell!r}. Write {PHONES}, {WORDS}, speech or other."
        )
    return kind


def _key(name: str) -> str:
    """Excel drops the zeros before a number."""
    return plain(name).casefold().lstrip("0") if name.isdigit() else plain(name).casefold()


def _longest_plain_part(pattern: str) -> str:
    """What the path of any recording that `_fits` it must contain."""
    key = _key(pattern.removesuffix(".TextGrid"))
    return max(re.split(r"[*?]|\[.*\]", key), key=len) if "*" in pattern else key


def _is_called(name: str, names: Sequence[str]) -> bool:
    return _key(name) in map(_key, names)


def _fits(pattern: str, recording: str) -> bool:
    """By its path or its name, with or without an ending; by a folder; or by wildcards."""
    path = PurePosixPath(recording)
    forms = [
        recording,
        path.with_suffix("").as_posix(),
        path.name,
        path.stem,
        *map(str, path.parents[:-1]),
        *path.parent.parts,
    ]
    if "*" in pattern:
        return any(fnmatchcase(_key(form), _key(pattern)) for form in forms)
    return _is_called(pattern.removesuffix(".TextGrid"), forms)


def _particularity(row: _Row) -> tuple[bool, bool, bool, int]:
    return bool(row.file), bool(row.tier), "*" not in row.file, row.file.count("/") + ("." in row.file)
