"""A recording's result files, written to a scratch folder until all of them are ready."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import soundfile

from ..core.blocks import report
from ..praat.recording import Recording
from ..praat.textgrid import read_textgrid
from ..speech.glottal.detector import RATE
from .analyses import analyse
from .planning import FLOW, Job
from .tables import write_table
from .workbook import write_workbook

_FLOW_SECONDS = 60.0  # of glottal flow that are computed at a time
_FLOW_PEAK = 0.99


@dataclass
class Draft:
    """What a job has made. `files` maps each file's final path to its scratch copy."""

    recording: Recording
    summary: list[str]
    used: dict[str, dict[str, Any]]
    tiers: list[str] = field(default_factory=list)  # the names of those that were added
    files: dict[Path, Path] = field(default_factory=dict)
    tables: dict[str, Path] = field(default_factory=dict)  # final paths, by name


def make_draft(job: Job, recording: Recording, scratch: Path, *, replace_tiers: bool) -> Draft:
    """Analyse, and write the results into `scratch`."""
    settings = job.settings
    grid = read_textgrid(job.textgrid, encoding=settings.encoding) if job.textgrid else None
    found = analyse(recording, grid, settings, replace=replace_tiers)
    draft = Draft(recording, [_describe(job, recording), *found.summary], found.used)

    def place(final: Path) -> Path:
        return draft.files.setdefault(final, scratch / str(len(draft.files)))

    if found.grid is not None:
        draft.tiers = [tier.name for tier in found.grid.tiers if grid is None or tier not in grid.tiers]
        found.grid.save(place(job.target))
    if "formants" in settings.find:
        found.results["formants"].to_formant().save_as_binary_file(str(place(job.beside(".Formant"))))
    if "flow" in settings.find:
        _write_flow(place(job.beside(FLOW)), found.results["glottal"], recording)
    if settings.figure:
        from ..analysis.figures import overview

        figure = overview(recording, list(found.results.values()), grid)
        figure.savefig(place(job.beside(".png")), format="png", dpi=150)
    if settings.tables or job.folder:
        for name, make in found.tables.items():
            table, draft.tables[name] = make(), job.table(name)
            rows = ((job.name, *row) for row in table.itertuples(index=False, name=None))
            write_table(place(job.table(name)), ["file", *table.columns], rows)
    if draft.tables and not job.folder:
        write_workbook(place(job.beside(".xlsx")), {name: place(path) for name, path in draft.tables.items()})
    return draft


def _describe(job: Job, recording: Recording) -> str:
    facts = [f"{recording.xmax - recording.xmin:.2f} s at {recording.sampling_frequency:g} Hz"]
    if recording.n_channels > 1:
        facts.append(f"channel {recording.channel} of {recording.n_channels}")
    if recording.egg_channel not in (None, recording.channel):
        facts.append(f"EGG on channel {recording.egg_channel}")
    if job.textgrid:
        facts.append(f"with {job.textgrid.name}")
    return f"{job.name}: {', '.join(facts)}"


def _write_flow(path: Path, instants: Any, recording: Recording) -> None:
    """The glottal flow as a WAV file on the recording's time axis."""
    flow = np.zeros(round(recording.xmax * RATE) + 1, np.float32)
    starts = np.arange(0, recording.xmax, _FLOW_SECONDS).tolist()
    for done, start in enumerate(starts, 1):
        part = instants.flow(from_time=start, to_time=start + _FLOW_SECONDS)
        flow[np.rint((part.times - recording.x1) * RATE).astype(int)] = part.flow
        report("Glottal flow", done, len(starts))
    flow *= _FLOW_PEAK / (max(flow.max(), -flow.min()) or 1)
    soundfile.write(path, flow[:-1], RATE, "PCM_24", format="WAV")
