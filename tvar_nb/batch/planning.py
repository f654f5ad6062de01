"""From the user's paths to one plan for each recording: its TextGrid, and where its results go."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from hashlib import sha256
from pathlib import Path

from ..analysis.catalogue import FLOW_ENDING
from ..audio.audio_file import SUFFIXES
from ..support.errors import TvarError, warn
from ..support.files import PathLike, as_path, existing_file
from ..textgrid.pairing import folded, partner, textgrids_in
from .settings import Settings

ENDING = "_tvar"  # of the names that we choose
STATE = ".tvar-nb"  # the folder of a corpus's results that lets a run resume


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
    problem: str | None = None  # why it cannot be done, if that is known beforehand

    def beside(self, ending: str) -> Path:
        return self.stem.with_name(self.stem.name + ending)

    @property
    def receipt(self) -> Path:
        """Where a corpus run notes that this plan is done."""
        assert self.folder is not None
        return self.folder / STATE / f"{sha256(os.fsencode(self.name)).hexdigest()[:20]}.json"

    def table(self, name: str) -> Path:
        """Where this recording's rows of a table go."""
        return self.receipt.with_suffix(f".{name}.tsv") if self.folder else self.beside(f".{name}.tsv")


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
    return _corpus_plans([_absolute(path) for path in paths], out, grids, settings, replace)


def _lone_plan(
    sound: Path, out: Path | None, is_folder: bool, grid: Path | None, settings: Settings, replace: bool
) -> RecordingPlan:
    if grid is None or grid.is_dir():
        grid = partner(textgrids_in(grid or sound.parent), sound, required_in=grid)
    else:
        existing_file(grid)
    if out is None or is_folder:
        out = (out or sound.parent) / f"{sound.stem}{ENDING}.TextGrid"
    elif out.suffix.lower() in SUFFIXES or _same(out, sound):
        raise TvarError(f"The output {out} is the name of a recording. Give one that ends in .TextGrid.")
    elif settings.in_place:
        raise TvarError(f"Both --in-place and the output {out} say where the TextGrid goes. Leave one out.")
    if settings.in_place:
        target = grid or sound.with_suffix(".TextGrid")
    elif grid is not None and _same(out, grid):
        raise TvarError(f"The output {out} is the TextGrid that is read. Choose another name, or --in-place.")
    else:
        target = out
    stem = out.with_suffix("") if out.suffix.lower() == ".textgrid" else out
    return RecordingPlan(sound.name, sound, grid, target, stem, settings, replace)


def _corpus_plans(
    paths: list[Path], out: Path | None, grids: Path | None, settings: Settings, replace: bool
) -> list[RecordingPlan]:
    if grids is not None and not grids.is_dir():
        raise TvarError(f"With several recordings, --textgrid names a folder of TextGrids; {grids} is none.")
    try:
        root = Path(os.path.commonpath([path if path.is_dir() else path.parent for path in paths]))
    except ValueError:
        raise TvarError("The recordings lie on different drives. Run each drive on its own.") from None
    default = root.parent / (root.name + ENDING) if len(paths) == 1 else Path("corpus" + ENDING)
    folder, grid_root = _absolute(out or default), _absolute(grids or root)
    if folder.exists() and not folder.is_dir():
        raise TvarError(f"With several recordings the output is a folder, but {folder} is a file.")
    if not settings.in_place and (_same(folder, root) or _same(folder, grid_root)):
        raise TvarError(
            f"The output {folder} is the corpus's own folder. Choose another, or --in-place to add the "
            "tiers to the TextGrids there."
        )
    sounds = sorted({sound for path in paths for sound in _recordings(path, set())})
    if not sounds:
        raise TvarError(f"{paths[0]} holds no recordings. Looked for: {' '.join(sorted(SUFFIXES))}.")

    listing = cache(textgrids_in)
    sharing = Counter((sound.parent, folded(sound.stem)) for sound in sounds)
    plans = []
    for sound in sounds:
        within = sound.relative_to(root)
        grid, problem = None, None
        try:
            grid = partner(listing(grid_root / within.parent), sound, required_in=grids)
        except TvarError as error:
            problem = str(error)
        has_twin = sharing[sound.parent, folded(sound.stem)] > 1  # such as take.wav and take.mp3
        if has_twin and settings.in_place:
            problem = f"Another recording is also named {sound.stem}, and both would write one TextGrid."
        stem = folder / within.parent / (sound.stem + (f"_{sound.suffix[1:]}" if has_twin else ""))
        target = stem.with_name(f"{stem.name}.TextGrid")
        if settings.in_place:
            target = grid or sound.with_suffix(".TextGrid")
        plans.append(
            RecordingPlan(within.as_posix(), sound, grid, target, stem, settings, replace, folder, problem)
        )
    _check_targets(plans)
    return plans


def _check_targets(plans: list[RecordingPlan]) -> None:
    """No plan may write another's result, nor (unless in place) a TextGrid that is read."""
    taken = {plan.textgrid.resolve(): plan for plan in plans if plan.textgrid and not plan.settings.in_place}
    for plan in plans:
        if not plan.problem and (other := taken.setdefault(plan.target.resolve(), plan)) is not plan:
            raise TvarError(
                f"{plan.name} would write over {plan.target}, which is {other.name}'s. Rename one."
            )


def _recordings(path: Path, above: set[Path]) -> Iterator[Path]:
    """A file as it is, or a folder's recordings at any depth. Hidden names are passed over."""
    if not path.is_dir():
        yield path
    elif (real := path.resolve()) not in above:  # A link may lead back up.
        try:
            entries = [entry for entry in path.iterdir() if not entry.name.startswith(".")]
        except OSError as error:
            warn(f"Cannot look into {path}: {error.strerror}. It is left out.")
            return
        for entry in entries:
            if entry.is_dir() or (entry.suffix.lower() in SUFFIXES and not entry.name.endswith(FLOW_ENDING)):
                yield from _recordings(entry, above | {real})


def _absolute(path: Path) -> Path:
    return Path(os.path.abspath(path))  # noqa: PTH100 (resolve() would take a link's name away)


def _same(first: Path, second: Path) -> bool:
    return first.exists() and second.exists() and first.samefile(second)
