"""`tvar-nb annotate` for Python."""

from collections.abc import Iterable, Sequence

from ..core import checks
from ..errors import TvarError
from ..praat.files import PathLike
from .planning import plan
from .progress import showing_progress
from .report import Report
from .settings import checked_settings


def annotate(
    sounds: PathLike | Iterable[PathLike],
    *,
    output: PathLike | None = None,
    textgrid: PathLike | None = None,
    find: str | Iterable[str] = ("changes", "glottal"),
    channel: int | None = None,
    tier: str | int | None = None,
    labels: str | Iterable[str] | None = None,
    from_time: float | None = None,
    to_time: float | None = None,
    encoding: str | None = None,
    false_alarm: float | None = None,
    per: str | None = None,
    band: Sequence[float] | None = None,
    p: int | None = None,
    q: int | None = None,
    window_length: float | None = None,
    sensitivity: float | None = None,
    method: str | None = None,
    pitch_floor: float | None = None,
    pitch_ceiling: float | None = None,
    egg_channel: int | None = None,
    ceiling: float | None = None,
    shares: Sequence[float] | None = None,
    figure: bool = False,
    tables: bool = False,
    in_place: bool = False,
    replace: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> Report:
    """Annotate a recording or a corpus, and write TextGrids and tables, as ``tvar-nb annotate`` does.

    A problem with a lone recording raises TvarError. In a corpus it draws a warning, the recording is
    skipped, and `.failed` lists it. Calling again resumes a corpus run.

    Parameters
    ----------
    sounds : the path of a recording or of a folder, or several.
    output : a file for one recording, else a folder. By default the input's name with "_tvar" added.
    textgrid : a TextGrid to add to, or a folder of them. By default the one named like each recording.
    find : any of "changes", "boundaries", "glottal", "egg", "flow", "formants" and "intervals".
    channel, tier, labels, from_time, to_time : what to analyse, as in `detect_formant_changes`.
    encoding : of TextGrids that are not Unicode.
    false_alarm, per, band, p, q, window_length : for "changes"; band, p and q also for "intervals".
    sensitivity : for "boundaries".
    method, pitch_floor, pitch_ceiling : for "glottal".
    egg_channel : for "egg".
    ceiling, shares : for "formants"; with a tier, they are measured at these shares of each interval.
    figure, tables : also write a PNG of each recording, and tables (a corpus always gets these).
    in_place : add the tiers to the TextGrid itself, and keep a backup.
    replace : let tiers and outputs of an earlier run give way.
    jobs : the number of worker processes for a corpus. By default one for each core.
    scheduler : the address of a Dask scheduler whose workers see the same files.
    progress : show progress bars.

    Returns
    -------
    `.outcomes`, one for each recording; those that `.failed`; the `.folder` and the paths of the `.tables`.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     tv.synthesize("a i").sound.save(f"{folder}/take.wav", "WAV")
    ...     tv.annotate(f"{folder}/take.wav").outcomes[0].files[0].name
    'take_tvar.TextGrid'
    """
    settings = checked_settings(
        find=find or (),
        channel=channel,
        tier=tier,
        labels=labels,
        from_time=from_time,
        to_time=to_time,
        encoding=encoding,
        false_alarm=false_alarm,
        per=per,
        band=band,
        p=p,
        q=q,
        window_length=window_length,
        sensitivity=sensitivity,
        method=method,
        pitch_floor=pitch_floor,
        pitch_ceiling=pitch_ceiling,
        egg_channel=egg_channel,
        ceiling=ceiling,
        shares=shares,
        figure=figure,
        tables=tables,
        in_place=in_place,
    )
    jobs = None if jobs is None else checks.whole("jobs", jobs, 1)
    if jobs and scheduler:
        raise TvarError("jobs counts processes on this machine, and a cluster has its own. Leave one out.")
    paths = [sounds] if isinstance(sounds, str) or not isinstance(sounds, Iterable) else list(sounds)
    work = plan(paths, output, textgrid, settings, replace)
    if work[0].folder is not None:
        from .corpus import run_corpus

        return run_corpus(work, jobs, scheduler, progress=progress)
    if scheduler:
        raise TvarError("A cluster shares out the recordings of a corpus. Give a folder, or no scheduler.")
    from .jobs import run_alone

    with showing_progress(shown=progress):
        outcome = run_alone(work[0])
    return Report((outcome,), None, outcome.tables)
