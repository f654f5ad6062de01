"""A recording's result files, written to a scratch folder until all of them are ready."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..analysis.owner.ceilings import TIER as CEILINGS
from ..analysis.owner.parts import parts_of
from ..analysis.owner.recording import analyse, tables_of
from ..audio.recording import Recording
from ..support.errors import TvarError, warn
from ..textgrid.grid import TextGrid, read_textgrid, tier_of
from ..textgrid.pairing import with_tiers
from ..textgrid.tiers import IntervalTier
from .charts import chart_writers
from .planning import RecordingPlan
from .tables import write_table
from .workbook import write_workbook


@dataclass
class Staged:
    """What was made of one recording. `files` maps each file's final path to its scratch copy."""

    summary: list[str]
    used: dict[str, Any]  # the settings of each analysis
    tiers: list[str]  # the names of those that were added
    files: dict[Path, Path] = field(default_factory=dict)
    tables: dict[str, Path] = field(default_factory=dict)  # final paths, by name


def stage(
    plan: RecordingPlan,
    recording: Recording,
    scratch: Path,
    *,
    replace_tiers: bool,
    with_textgrid: bool = True,
) -> Staged:
    """Analyse, and write the results into `scratch`."""
    settings = plan.settings
    encoding = settings.options.get("encoding")
    grid = read_textgrid(plan.textgrid, encoding=encoding) if plan.textgrid else None
    picked_in = _with_latest_ceilings(plan, grid)
    found = analyse(parts_of(recording, grid, settings, plan.name), settings, plan.ceilings, picked_in)
    tiers = [tier for each in found.values() for tier in each.tiers]
    staged = Staged(
        summary=[_describe(plan, recording), *(line for each in found.values() for line in each.summary)],
        used={name: each.settings for name, each in found.items() if each.settings},
        tiers=[tier.name for tier in tiers],
    )

    def place(final: Path) -> Path:
        return staged.files.setdefault(final, scratch / str(len(staged.files)))

    if tiers and with_textgrid:
        marked = with_tiers(grid, tiers, recording, replace=replace_tiers)
        if picked_in and picked_in is not grid and plan.target == plan.editors_copy:  # It must keep them.
            picks = tier_of(picked_in, CEILINGS, IntervalTier)
            marked = marked.with_intervals(CEILINGS, picks.starts, picks.ends, picks.labels, replace=True)
        marked.save(place(plan.target))
    for each in found.values():
        for ending, write in each.files.items():
            write(place(plan.beside(ending)))
    if settings.figure:
        from ..analysis.results.figures import overview

        figure = overview(recording, [each.result for each in found.values() if each.result], grid)
        figure.savefig(place(plan.beside(".png")), format="png", dpi=150)
    for name, table in tables_of(found.values(), settings).items() if settings.tables or plan.folder else ():
        staged.tables[name] = plan.table(name)
        rows = ((plan.name, *row) for row in table.itertuples(index=False, name=None))
        write_table(place(plan.table(name)), ["file", *table.columns], rows)
        for ending, draw in () if plan.folder else chart_writers(name, table, settings):
            draw(place(plan.beside(f".{ending}")))
    if staged.tables and not plan.folder:
        write_workbook(
            place(plan.beside(".xlsx")), {name: place(path) for name, path in staged.tables.items()}
        )
    return staged


def _with_latest_ceilings(plan: RecordingPlan, grid: TextGrid | None) -> TextGrid | None:
    """Of the TextGrid that is read and the editor's copy, the newest that has picked ceilings."""

    def has_some(each: TextGrid | None) -> bool:
        return each is not None and any(tier.name == CEILINGS for tier in each.tiers)

    copy = plan.editors_copy
    if copy is None or (
        plan.textgrid and has_some(grid) and plan.textgrid.stat().st_mtime > copy.stat().st_mtime
    ):
        return grid
    try:
        saved = read_textgrid(copy, encoding=plan.settings.options.get("encoding"))
    except TvarError as error:
        warn(f"{error} Any formant ceilings that were picked in it are not used.")
        return grid
    return saved if has_some(saved) else grid


def _describe(plan: RecordingPlan, recording: Recording) -> str:
    facts = [f"{recording.xmax - recording.xmin:.2f} s at {recording.sampling_frequency:g} Hz"]
    if recording.n_channels > 1 and "tier_channels" in plan.settings.options:
        facts.append(f"{recording.n_channels} channels")
    elif recording.n_channels > 1:
        facts.append(f"channel {recording.channel} of {recording.n_channels}")
    if recording.egg_channel not in (None, recording.channel):
        facts.append(f"EGG on channel {recording.egg_channel}")
    if plan.textgrid:
        facts.append(f"with {plan.textgrid.name}")
    return f"{plan.name}: {', '.join(facts)}"
