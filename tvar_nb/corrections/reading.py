"""Finding a recording's TextGrids, and taking each one that has changed into the memory."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from hashlib import sha256
from pathlib import Path

from ..support.errors import TvarError, collecting_warnings, warn
from ..support.files import back_up, read_file
from ..support.json_files import load
from ..support.spans import Span
from ..support.wording import counted
from ..textgrid.grid import TextGrid, parse_textgrid, with_only_tiers
from ..textgrid.pairing import SLACK, SLACK_SHARE
from .conflicts import shown
from .deleted_files import forget_file
from .differences import rows_of, tier_from
from .memory import Memory, Seen
from .merged import undoing_in_words
from .merging import FileChange
from .origins import Origin
from .places import FOLDER, Places, claim_beside, stamp
from .version import Tiers, Version, as_filed, as_merged, keyed


@dataclass(frozen=True)
class Copy:
    """A TextGrid to write, or one to read that the memory may lack."""

    path: Path
    channel: int | None = None
    """That of its marks with plain names, if it is not the usual one."""
    claim: Path | None = None
    """For an output of a run: where to note whose it is, since another recording may take it over."""
    origin: Origin | None = None


@dataclass
class FileSet:
    """The user's `own` TextGrid, our copies beside it, the outputs of runs, and the editor's draft.

    Work on a TextGrid that was `given` from memory has a draft, and nothing else is read for it.
    """

    places: Places
    own: Path | None
    given: TextGrid | None = None
    recording: Span | None = None
    """Its start and end, if it has been opened."""
    encoding: str | None = None
    is_on_disk: bool = True


class Reading:
    """Brings a memory up to date with the files."""

    def __init__(self, files: FileSet, memory: Memory, own: TextGrid | None) -> None:
        self._files, self._places, self.memory, self._own = files, files.places, memory, own
        self.stamps: dict[Path, tuple[int, int, int] | None] = {}
        self.unreadable: set[str] = set()
        self.has_news = False
        self._before = dict(memory.files)
        memory.conflicts = [replace(each, is_new=False) for each in memory.conflicts]

    def take_all(self, own_checksum: str, output: Copy | None) -> None:
        memory, files = self.memory, self._files
        own = self._places.name_of(files.own) if files.own else "the TextGrid" if self._own else None
        if own and memory.own in memory.files and own != memory.own:
            memory.files[own] = memory.files.pop(str(memory.own))
        memory.own = own or memory.own
        copies = {name: copy for name, copy in self._copies(output).items() if name != own}
        for name in [name for name in memory.files if name != own and name not in copies]:
            self._forget(name)
        is_own_output = output is not None and self._places.name_of(output.path) == own
        if own and self._own and own not in memory.files:  # The copies are compared with it.
            self._take(own, self._own, own_checksum, output if output and is_own_output else Copy(Path()))
        for name, copy in copies.items():
            self._take_copy(name, copy)
        if own and self._own and memory.files[own].checksum != own_checksum:
            self._take(own, self._own, own_checksum, Copy(Path(), memory.files[own].channel))
        self._fit_limits()

    def _copies(self, output: Copy | None) -> dict[str, Copy]:
        """Those that exist and are this recording's."""
        memory, places, found = self.memory, self._places, {}
        for path, channel in places.copies().items() if self._files.is_on_disk else ():
            if not path.is_file():
                continue
            if _claimant(claim_beside(path)) in (None, memory.id) or not (self._own or self._before):
                found[places.name_of(path)] = Copy(path, channel)
        for name, seen in memory.files.items():
            path = places.path_of(name)
            is_ours = name in found or (seen.claim and _claimant(places.path_of(seen.claim)) == memory.id)
            if is_ours and path.is_file():
                found[name] = Copy(path, seen.channel)
        if output and output.origin and output.path.is_file():
            name = places.name_of(output.path)
            found[name] = found[name] if name in found and name in memory.files else output
        return found

    def _forget(self, name: str) -> None:
        before = dict(self.memory.tiers)
        self.has_news = True
        if dropped := forget_file(self.memory, name):
            kept = self._set_aside(self._places.folder / FOLDER / Path(name).name, before, self._own)
            warn(
                f"{shown(name)} has gone, and with it {counted(dropped, 'correction')} that no other file "
                "holds." + (f" A copy is kept as {kept}." if kept else "")
            )

    def _take_copy(self, name: str, copy: Copy) -> None:
        self.stamps[copy.path], seen = stamp(copy.path), self.memory.files.get(name)
        try:
            data = read_file(copy.path)
            if seen and seen.checksum == sha256(data).hexdigest():
                return
            with collecting_warnings():  # Its flaws are those of the user's own, of which we have told.
                grid = parse_textgrid(data, str(copy.path), encoding=self._files.encoding)
            if seen is None:
                self._check_limits(grid)
        except TvarError as error:
            self.unreadable.add(name)
            warn(f"{error} Its marks and corrections are not resumed.")
            return
        self._take(name, grid, sha256(data).hexdigest(), copy)

    def _check_limits(self, grid: TextGrid) -> None:
        start, end = self._files.recording or self.memory.limits
        slack = max(SLACK, SLACK_SHARE * (end - start))
        is_known = self._own or self._files.recording or self.memory.files
        if is_known and (
            grid.xmin < min(start, self.memory.limits[0]) - slack
            or grid.xmax > max(end, self.memory.limits[1]) + slack
        ):
            raise TvarError(
                f"{grid.name} runs from {grid.xmin:g} to {grid.xmax:g} s, so it is another recording's."
            )
        if not (self._own or self.memory.files):
            self.memory.limits = grid.xmin, grid.xmax

    def _take(self, name: str, grid: TextGrid, checksum: str, copy: Copy) -> None:
        memory, tiers = self.memory, keyed(as_merged(grid.tiers, copy.channel))
        origin, unknown = copy.origin or Origin(), set[str]()
        if (before := memory.files.get(name)) is None:
            before = Seen("", {}, copy.channel, self._places.name_of(copy.claim) if copy.claim else None)
            if name != memory.own:
                origin = copy.origin or self._origin_of(copy.path)
                own = memory.files[memory.own].tiers if memory.own in memory.files else {}
                base, unknown = origin.base(tiers, own)
                before = replace(before, tiers=base)
        after = FileChange(memory, name, before, tiers, unknown).take_in(
            partial(origin.examine, memory.limits)
        )
        memory.files.pop(name, None)
        memory.files[name], self.has_news = replace(after, checksum=checksum, tiers=tiers), True

    def _origin_of(self, copy: Path) -> Origin:
        """With nothing else to go by, a copy that is the newer file holds the changes."""
        digests = {} if self._before else load(self._places.origins(copy)).get("tiers", {})
        own, other = stamp(self._files.own), stamp(copy)
        return Origin(not (own and other and own[0] > other[0]), digests=digests)

    def _fit_limits(self) -> None:
        """The TextGrid or the recording may have got another length."""
        memory, old = self.memory, self.memory.limits
        has_only_marks = (
            sum(len(each.all_names) for each in memory.detectors) >= len(memory.tiers) and not memory.original
        )
        new = (
            (self._own.xmin, self._own.xmax)
            if self._own
            else self._files.recording
            if has_only_marks
            else None
        )
        memory.limits = new = new or old
        for key, tier in memory.tiers.items():
            if (tier.xmin, tier.xmax) != new and (tier.xmin, tier.xmax) == tuple(old):
                rows = rows_of(tier)
                memory.tiers[key] = tier_from(
                    rows[(rows.starts >= new[0]) & (rows.ends <= new[1])], tier.name, *new
                )

    def tell_of_undoing(self, saved: Version, template: TextGrid) -> None:
        new = [each for each in self.memory.conflicts if each.is_undone and each.is_new]
        for name in dict.fromkeys(each.other_in for each in new):
            before = self._before[name]
            tiers = keyed(as_filed(before.tiers.values(), before.channel))
            backup = self._set_aside(self._places.path_of(name), tiers, template)
            warn(undoing_in_words([each for each in new if each.other_in == name], saved, backup))

    def _set_aside(self, path: Path, tiers: Tiers, template: TextGrid | None) -> Path | None:
        """Keep tiers as a backup of a file that no longer holds them."""
        with suppress(TvarError), collecting_warnings():
            grid = with_only_tiers(template or TextGrid.empty(*self.memory.limits), tiers.values())
            return back_up(path, grid.to_bytes())
        return None


def _claimant(claim: Path) -> str | None:
    """The id of the memory that an output belongs to."""
    return read_file(claim).decode("ascii", "replace") if claim.is_file() else None
