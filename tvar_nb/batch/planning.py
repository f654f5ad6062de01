"""From the user's paths to one plan for each recording: its TextGrid, and where its results go."""

import os
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from ..analysis.catalogue import FLOW_ENDING
from ..analysis.owner.settings import Settings
from ..audio.formats import SOUND_SUFFIXES, SUFFIXES, looks_like_a_recording
from ..audio.recording import Recording
from ..corrections.files import RecordingFiles
from ..corrections.identity.namesakes import namesakes_of, places_of
from ..corrections.identity.opening import make_ready
from ..corrections.places import ENDING, Places, absolute, claim_beside, marked_copy
from ..support.errors import TvarError, warn
from ..support.files import PathLike, as_path, existing_file, numbered
from ..textgrid.pairing import folded, partner, textgrids_in
from .folder import holds_another_corpus, part_path, receipt_path


@dataclass(frozen=True)
class RecordingPlan:
    """One recording's work. Paths in a corpus are absolute, since other machines may do it."""

    name: str  # in tables and messages: the path within the corpus
    sound: Path
    textgrid: Path | None
    target: Path  # the TextGrid to write
    stem: Path  # other results add their endings to this
    settings: Settings
    replace: bool
    folder: Path | None = None  # of a corpus run's results
    root: Path | None = None  # of a corpus's recordings
    textgrid_root: Path | None = None  # of a corpus's TextGrids
    problem: str | None = None  # why it cannot be done, if that is known beforehand
    namesakes: Sequence[Path] = ()  # recordings beside it whose names differ only in their ending
    is_first_pass: bool = False  # which only gathers evidence for the speakers' ceilings
    ceilings: Mapping[str, float] = field(default_factory=dict)  # by speaker, from that pass
    words: Path | None = None  # the user's table of words or labels

    def beside(self, ending: str) -> Path:
        return self.stem.with_name(self.stem.name + ending)

    def is_named_after_stem(self, path: Path) -> bool:
        return path.name.startswith(f"{self.stem.name}.")

    def places(self, recording: Recording | None = None, *, quickly: bool = False) -> Places:
        """Where its files lie. `quickly`, namesakes are not opened unless they have a copy to share."""
        has_copy = marked_copy(self.textgrid or self.sound).exists()
        namesakes = self.namesakes if has_copy or not quickly else ()
        return places_of(self.sound, self.textgrid, namesakes, recording.n_channels if recording else 0)

    def files(self, recording: Recording | None = None) -> RecordingFiles:
        """All its TextGrids. With the `recording`, to work on them; without, only to look."""
        places = self.places(recording, quickly=recording is None)
        if recording:
            make_ready(places, self.namesakes)
        limits = None if recording is None else (recording.xmin, recording.xmax)
        return RecordingFiles(places, self.textgrid, None, limits, self.settings.options.get("encoding"))

    @property
    def claim(self) -> Path | None:
        """Where to note that the target is this recording's. One beside the recording needs no such note."""
        if self.settings.in_place or (not self.folder and absolute(self.target) == self.places().copy()):
            return None
        return self.receipt.with_suffix(".claim") if self.folder else claim_beside(self.target)

    @property
    def receipt(self) -> Path:
        """Where a corpus run notes that this recording is done."""
        assert self.folder is not None
        return receipt_path(self.folder, self.name)

    def table(self, name: str) -> Path:
        """Where this recording's rows of a table go."""
        return part_path(self.receipt, name) if self.folder else self.beside(f".{name}.tsv")


def plan_run(
    sounds: Sequence[PathLike],
    output: PathLike | None,
    textgrid: PathLike | None,
    settings: Settings,
    replace: bool,
) -> list[RecordingPlan]:
    """One plan without a `folder` for a lone recording; otherwise those of a corpus run, by name."""
    paths = [as_path(sound) for sound in sounds]
    if not paths:
        raise TvarError("No recordings were given. Name a recording or a folder of them.")
    out, grids = (None if path is None else as_path(path) for path in (output, textgrid))
    if len(paths) == 1 and not paths[0].is_dir():
        is_folder = out is not None and (out.is_dir() or str(output).endswith(("/", os.sep)))
        return [_lone_plan(existing_file(paths[0]), out, is_folder, grids, settings, replace)]
    return _corpus_plans([absolute(path) for path in paths], out, grids, settings, replace)


def _lone_plan(
    sound: Path, out: Path | None, is_folder: bool, grid: Path | None, settings: Settings, replace: bool
) -> RecordingPlan:
    if grid is None or grid.is_dir():
        grid = partner(textgrids_in(grid or sound.parent), sound, required_in=grid)
    else:
        existing_file(grid)
    namesakes = namesakes_of(sound)
    if out is None or is_folder:
        out = (out or sound.parent) / marked_copy(sound, places_of(sound, grid, namesakes).tag).name
    elif out.suffix.lower() in SUFFIXES or _same(out, sound):
        raise TvarError(f"The output {out} is the name of a recording. Give one that ends in .TextGrid.")
    elif settings.in_place and settings.adds_tiers:
        raise TvarError(f"Both --in-place and the output {out} say where the TextGrid goes. Leave one out.")
    if settings.in_place:
        target = grid or sound.with_suffix(".TextGrid")
    elif grid is not None and _same(out, grid) and settings.adds_tiers:
        raise TvarError(f"The output {out} is the TextGrid that is read. Choose another name, or --in-place.")
    else:
        target = out
    stem = out.with_suffix("") if out.suffix.lower() == ".textgrid" else out
    return RecordingPlan(sound.name, sound, grid, target, stem, settings, replace, namesakes=namesakes)


def _corpus_plans(
    paths: list[Path], out: Path | None, grids: Path | None, settings: Settings, replace: bool
) -> list[RecordingPlan]:
    if grids is not None and not grids.is_dir():
        raise TvarError(f"With several recordings, --textgrid names a folder of TextGrids; {grids} is none.")
    try:
        root = Path(os.path.commonpath([path if path.is_dir() else path.parent for path in paths]))
    except ValueError:
        raise TvarError("The recordings lie on different drives. Run each drive on its own.") from None
    sounds = {
        sound.relative_to(root).as_posix(): sound
        for sound in sorted({sound for path in paths for sound in recordings_in(path)})
    }
    if not sounds:
        raise TvarError(f"{paths[0]} holds no recordings, such as WAV, FLAC, MP3, m4a or video files.")
    default = root.parent / (root.name + ENDING) if len(paths) == 1 else Path("corpus" + ENDING)
    folder, grid_root = (
        absolute(out) if out else _own_folder(absolute(default), root, sounds),
        absolute(grids or root),
    )
    if folder.exists() and not folder.is_dir():
        raise TvarError(f"With several recordings the output is a folder, but {folder} is a file.")
    if not settings.in_place and (_same(folder, root) or _same(folder, grid_root)):
        raise TvarError(
            f"The output {folder} is the corpus's own folder. Choose another, or --in-place to add the "
            "tiers to the TextGrids there."
        )

    listing = cache(textgrids_in)
    namesakes = defaultdict(list)  # such as take.wav and take.mp3
    for sound in sounds.values():
        namesakes[sound.parent, folded(sound.stem)].append(sound)
    plans = []
    for name, sound in sounds.items():
        within = sound.relative_to(root)
        grid, problem = None, None
        try:
            grid = partner(listing(grid_root / within.parent), sound, required_in=grids)
        except TvarError as error:
            problem = str(error)
        others = [each for each in namesakes[sound.parent, folded(sound.stem)] if each != sound]
        rivals = _rivals(sound, others)
        if rivals and settings.in_place and settings.adds_tiers:
            if _gives_way(sound, rivals[0]):
                warn(f"{name} is left out: its TextGrid gets the marks of {rivals[0].name}.")
                continue
            problem = f"Another recording is also named {sound.stem}, and both would write one TextGrid."
        stem = folder / within.parent / (sound.stem + (f"_{sound.suffix[1:]}" if rivals else ""))
        target = stem.with_name(f"{stem.name}.TextGrid")
        if settings.in_place:
            target = grid or sound.with_suffix(".TextGrid")
        plans.append(
            RecordingPlan(
                name, sound, grid, target, stem, settings, replace, folder, root, grid_root, problem, others
            )
        )
    if settings.adds_tiers:
        _check_targets(plans)
    return plans


def _own_folder(default: Path, root: Path, sounds: Mapping[str, Path]) -> Path:
    """The default, or else NAME-2 and so on: the first that holds no other corpus's results."""
    return next(folder for folder in numbered(default) if not holds_another_corpus(folder, root, sounds))


def _rivals(sound: Path, namesakes: list[Path]) -> list[Path]:
    """The other recordings that have as good a claim to its name, the best first."""
    others = [other for other in namesakes if not _gives_way(other, sound)]
    return sorted(others, key=lambda other: other.suffix.lower() not in SOUND_SUFFIXES)


def _gives_way(sound: Path, other: Path) -> bool:
    """A sound file beside a video or a voice memo is the copy that was made for labelling."""
    return sound.suffix.lower() not in SOUND_SUFFIXES and other.suffix.lower() in SOUND_SUFFIXES


def _check_targets(plans: list[RecordingPlan]) -> None:
    """No plan may write another's result, nor (unless in place) a TextGrid that is read."""
    taken = {plan.textgrid.resolve(): plan for plan in plans if plan.textgrid and not plan.settings.in_place}
    for plan in plans:
        if not plan.problem and (other := taken.setdefault(plan.target.resolve(), plan)) is not plan:
            raise TvarError(
                f"{plan.name} would write over {plan.target}, which is {other.name}'s. Rename one."
            )


def recordings_in(path: Path, above: frozenset[Path] = frozenset(), *, deep: bool = True) -> Iterator[Path]:
    """A file as it is, or a folder's recordings, if `deep` at any depth. Hidden names are passed over."""
    if not path.is_dir():
        yield path
    elif (real := path.resolve()) not in above:  # A link may lead back up.
        try:
            entries = [entry for entry in path.iterdir() if not entry.name.startswith(".")]
        except OSError as error:
            warn(f"Cannot look into {path}: {error.strerror}. It is left out.")
            return
        for entry in entries:
            if entry.is_dir():
                yield from recordings_in(entry, above | {real}) if deep else ()
            elif looks_like_a_recording(entry) and not entry.name.endswith(FLOW_ENDING):
                yield entry


def _same(first: Path, second: Path) -> bool:
    return first.exists() and second.exists() and first.samefile(second)
