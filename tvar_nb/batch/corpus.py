"""A corpus run: its recordings, then its tables and its record."""

import platform
from collections.abc import Iterable, Sequence
from contextlib import closing, suppress
from importlib import metadata
from pathlib import Path
from typing import Any

from .. import __version__
from ..support.errors import TvarError, warn
from ..support.files import UNFINISHED, back_up, replacing
from .bars import bar
from .folder import holds_another_corpus, locked, note_corpus, receipt_paths
from .leftovers import give_up_old_names, out_of_date
from .outcomes import Outcome, Report
from .planning import RecordingPlan
from .settings import differences
from .stored import checksum, load, store
from .tables import join_tables, write_table
from .workbook import write_workbook
from .workers import run_locally, run_on_cluster

RECORD = "record.json"
WORKBOOK = "tables.xlsx"
LIBRARIES = ("numpy", "scipy", "numba", "pandas", "soundfile", "soxr", "praat-parselmouth")


def run_corpus(
    plans: Sequence[RecordingPlan], processes: int | None, scheduler: str | None, *, progress: bool
) -> Report:
    """Do the recordings that are not yet done, and bring the tables and the record up to date."""
    folder, root = plans[0].folder, plans[0].root
    assert folder is not None and root is not None
    with locked(folder):
        if not plans[0].replace and holds_another_corpus(folder, root, {p.name: p.sound for p in plans}):
            raise TvarError(
                f"{folder} holds the results of other recordings. Choose another output, or add --replace."
            )
        listed = [
            entry["file"] for entry in load(folder / RECORD).get("recordings", []) if "error" not in entry
        ]
        record = _begin(folder, plans[0])
        note_corpus(folder, root, plans[0].textgrid_root or root)
        for plan in plans:
            give_up_old_names(plan)
        outcomes = _analyse_all(folder, plans, processes, scheduler, progress=progress)
        tables, written = _write_tables(folder, outcomes, record["tables"])
        record |= {
            "finished": True,
            "tables": written,
            "recordings": [_entry(outcome) for outcome in outcomes],
        }
        store(folder / RECORD, {**record, "out_of_date": out_of_date(folder, outcomes, listed)})
    return Report(tuple(outcomes), folder, tables)


def _analyse_all(
    folder: Path,
    plans: Sequence[RecordingPlan],
    processes: int | None,
    scheduler: str | None,
    *,
    progress: bool,
) -> list[Outcome]:
    # The longest go first, so that no core is left with one of them at the end.
    queue = sorted(plans, key=lambda plan: -plan.sound.stat().st_size if plan.sound.is_file() else 0)
    coming = (
        run_on_cluster(queue, scheduler) if scheduler else run_locally(queue, processes, quiet=not progress)
    )
    outcomes = []
    try:
        with bar("Recordings", len(plans), shown=progress, counted=True) as meter, closing(coming):
            for outcome in coming:
                outcomes.append(outcome)
                _tell(outcome)
                meter.update()
    finally:
        _sweep({folder, *(path.parent for plan in plans for path in (plan.target, plan.stem, plan.receipt))})
    return sorted(outcomes, key=lambda outcome: outcome.name)


def _begin(folder: Path, plan: RecordingPlan) -> dict[str, Any]:
    """Write the record of a run that has started, unless the folder holds a different one."""
    old, settings = load(folder / RECORD), plan.settings.stored()
    if not old and (folder / RECORD).exists():
        back_up(folder / RECORD)
    # Settings under which nothing succeeded, such as a mistyped tier, have left nothing to protect.
    has_results = bool(receipt_paths(folder))
    if old and has_results and not plan.replace and (names := differences(old["settings"], plan.settings)):
        raise TvarError(
            f"{folder} holds a run with other settings ({', '.join(names)}). "
            "Choose another output, or add --replace."
        )
    versions = {"tvar-nb": __version__, "python": platform.python_version()}
    versions |= {name: metadata.version(name) for name in LIBRARIES}
    record = {"finished": False, "versions": versions, "settings": settings, "tables": old.get("tables", {})}
    store(folder / RECORD, record)
    return record


def _tell(outcome: Outcome) -> None:
    if outcome.error:
        warn(f"Skipped {outcome.name}: {outcome.error}")
    for message in () if outcome.resumed else outcome.warnings:
        before, _, rest = message.partition(Path(outcome.name).name)
        warn(f"{outcome.name}: {message}" if before else outcome.name + rest)


def _sweep(folders: Iterable[Path]) -> None:
    """Remove the hidden scratch files of processes that were killed while writing."""
    for folder in folders:
        for leftover in folder.glob(UNFINISHED):
            with suppress(OSError):
                leftover.unlink()


def _write_tables(
    folder: Path, outcomes: Sequence[Outcome], earlier: dict[str, str]
) -> tuple[dict[str, Path], dict[str, str | None]]:
    """The tables by name, and the checksums by file name. `earlier` has those of the last run."""
    names = dict.fromkeys(name for outcome in outcomes for name in outcome.tables)
    tables = {name: folder / f"{name}.tsv" for name in ("recordings", *names)}
    written: dict[str, str | None] = {}

    def write(path: Path, writer: Any, *content: Any) -> None:
        with replacing(path) as scratch:
            writer(scratch, *content)
            written[path.name] = checksum(scratch)
            if checksum(path) not in (None, written[path.name], earlier.get(path.name)):
                warn(f"{path} was not as we left it, and is kept as {back_up(path).name}.")

    rows = [(o.name, o.duration, o.channel, " ".join(o.warnings), o.error or "") for o in outcomes]
    write(tables["recordings"], write_table, ["file", "duration", "channel", "warnings", "error"], rows)
    for name in names:
        write(tables[name], join_tables, [o.tables[name] for o in outcomes if name in o.tables])
    write(folder / WORKBOOK, write_workbook, tables)
    for stale in folder.glob("*.tsv"):
        if stale.name not in written and checksum(stale) == earlier.get(stale.name):
            stale.unlink()
    return tables, written


def _entry(outcome: Outcome) -> dict[str, Any]:
    if outcome.error:
        return {"file": outcome.name, "error": outcome.error}
    return {
        "file": outcome.name,
        "sha256": outcome.checksums,
        "channel": outcome.channel,
        "used": outcome.used,
        "warnings": outcome.warnings,
    }
