"""Running the chosen analyses on one recording."""

from collections.abc import Callable, Collection
from dataclasses import asdict, dataclass, field
from functools import partial
from typing import Any

import tvar_nb as tv  # Through the lazy namespace, only the analyses that run are imported.

from ..analysis.result import Marks, counted
from ..errors import TvarError
from ..praat.pairing import check_belongs
from ..praat.recording import Recording
from ..praat.textgrid import TextGrid
from .settings import Settings

_DETECTORS = {  # the function, and the name of its table
    "changes": ("detect_formant_changes", "formant_changes"),
    "boundaries": ("detect_boundaries", "boundaries"),
    "glottal": ("detect_glottal_instants", "glottal_cycles"),
    "egg": ("detect_egg_instants", "egg_cycles"),
    "formants": ("track_formants", "formant_tracks"),
}


@dataclass
class Findings:
    """Everything that was found in one recording."""

    grid: TextGrid | None = None  # with the new tiers, if there are any
    results: dict[str, Any] = field(default_factory=dict)  # by analysis
    tables: dict[str, Callable[[], Any]] = field(default_factory=dict)  # each makes a DataFrame
    used: dict[str, dict[str, Any]] = field(default_factory=dict)  # settings, with defaults filled in
    summary: list[str] = field(default_factory=list)


def analyse(
    recording: Recording,
    grid: TextGrid | None,
    settings: Settings,
    *,
    replace: bool,
    without_tiers: Collection[str] = (),
) -> Findings:
    """Run the chosen analyses, and add the marks of all but `without_tiers` to a copy of `grid`."""
    where: dict[str, Any] = {"from_time": settings.from_time, "to_time": settings.to_time}
    if grid is not None:
        check_belongs(grid, recording)
    if settings.tier is not None:
        if grid is None:
            raise TvarError(f"A tier is named, but {recording.name} has no TextGrid to take it from.")
        where |= {"textgrid": grid, "tier": settings.tier, "labels": settings.labels}
    found = Findings()
    for name in (name for name in settings.find if name in _DETECTORS):
        (function, table), options = _DETECTORS[name], settings.of(name)
        options.pop("shares", None)
        found.results[name] = result = getattr(tv, function)(recording, **options, **where)
        found.tables[table], found.used[name] = result.to_dataframe, result.settings
        found.summary.append(f"{table.replace('_', ' ').replace('egg', 'EGG')}: {result._summary()}")
        if isinstance(result, Marks) and name not in without_tiers:
            found.grid = result.add_to(found.grid or grid, replace=replace)
    if "egg" in settings.find:
        _score(found)
    if "formants" in settings.find and settings.tier is not None:
        shares = {"shares": settings.shares} if settings.shares else {}
        sample = found.results["formants"].sample
        found.tables["vowels"] = partial(sample, grid, settings.tier, labels=settings.labels, **shares)
    if "intervals" in settings.find:
        tests = tv.glrt_intervals(recording, **settings.of("intervals"), **where)
        found.tables["intervals"], found.used["intervals"] = lambda: tests, tests.attrs
        changing = int((tests["pvalue_fdr"] < 0.05).sum())
        found.summary.append(f"intervals: {changing} of {len(tests)} not stationary (5 % false discoveries)")
    return found


def _score(found: Findings) -> None:
    """Score the microphone's instants against the EGG's."""
    import pandas as pd

    rows = []
    for kind in ("closures", "openings"):
        score = tv.score_instants(*(getattr(found.results[name], kind) for name in ("egg", "glottal")))
        rows.append({"instants": kind, **{k: value for k, value in asdict(score).items() if k != "errors"}})
        if len(score.errors):
            found.summary.append(
                f"{kind} against the EGG: {100 * score.identification_rate:.1f} % of "
                f"{counted(score.cycles, 'cycle')} identified, RMSE {1000 * score.rmse:.2f} ms"
            )
    found.tables["egg_scores"] = partial(pd.DataFrame, rows)
