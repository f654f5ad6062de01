"""`tvar-nb annotate` for Python."""

from collections.abc import Iterable
from dataclasses import replace as changed
from inspect import Parameter, signature
from textwrap import fill, indent
from typing import Any

from ..analysis.catalogue import DEFAULT_ANALYSES, LISTING, OPTIONS, analyses_using
from ..analysis.declaration import Option
from ..analysis.inputs.word_table import read_word_table
from ..analysis.owner.settings import checked_settings
from ..corrections.identity.opening import follow_if_renamed
from ..corrections.places import absolute
from ..support import checks
from ..support.docstrings import sharing
from ..support.errors import TvarError
from ..support.files import PathLike, as_path
from ..support.wording import counted
from .bars import showing_progress
from .outcomes import Report, correction_lines
from .planning import plan_run
from .reading.speaker_table import read_speaker_table
from .survey import survey_all


def _explained(option: Option) -> str:
    users = " and ".join(f'"{name}"' for name in analyses_using(option))
    text = f"For {users}. {option.help}" if users else option.help
    kind = f"{'list of ' if option.is_list else ''}{option.kind.__name__}"
    return f"{option.name} : {kind}, optional\n{indent(fill(text, 100), '    ')}"


@sharing(
    {
        "analyses": "\n".join(f'    - "{each.name}": {each.help}.' for each in LISTING),
        "default": ", ".join(DEFAULT_ANALYSES),
        "options": "\n".join(map(_explained, OPTIONS.values())),
    }
)
def annotate(
    sounds: PathLike | Iterable[PathLike],
    *,
    output: PathLike | None = None,
    textgrid: PathLike | None = None,
    speakers: PathLike | None = None,
    words: PathLike | None = None,
    find: str | Iterable[str] | None = None,
    figure: bool = False,
    tables: bool = False,
    in_place: bool = False,
    replace: bool = False,
    uncorrected: bool = False,
    dry_run: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
    **options: Any,
) -> Report:
    """Annotate a recording or a corpus, and write TextGrids and tables, as ``tvar-nb annotate`` does.

    A problem with a lone recording raises TvarError. In a corpus it draws a warning, the recording is
    skipped, and `.failed` lists it. Calling again resumes a corpus run, and brings what you have corrected
    in Praat or the editor into the tables.

    Parameters
    ----------
    sounds : path or list of paths
        A recording or a folder, or several.
    output : path, optional
        A file for one recording, else a folder. By default the input's name with "_tvar" added.
    textgrid : path, optional
        A TextGrid to add to, or a folder of them. By default the one named like each recording.
    speakers : path, optional
        A table, as Excel saves it, that says who speaks in which `file` or `tier`. Its other columns, such
        as age, are added to the rows of each `speaker`.
    words : path, optional
        Such a table with a column `word` or `label`, or both. Its other columns, such as a lexical set, are
        added to the rows of each token.
    find : str or list of str, optional
        The analyses, as a list or with commas between them. By default $default.

        $analyses
    figure : bool
        Also write a PNG of each recording, and the chart of a vowels table.
    tables : bool
        Also write tables for a lone recording. A corpus always gets them.
    in_place : bool
        Add the tiers to the TextGrid itself, and keep a backup.
    replace : bool
        Renew our marks, corrected ones too, and let the outputs of other settings give way.
    uncorrected : bool
        Also write each table as it is without any correction, as NAME_uncorrected.
    dry_run : bool
        Only say how the TextGrids would be read, in the report's summary and in warnings. Nothing is written.
    jobs : int, optional
        The number of worker processes for a corpus. By default one for each core.
    scheduler : str, optional
        The address of a Dask scheduler whose workers see the same files.
    progress : bool
        Show progress bars.
    $options

    Returns
    -------
    Report
        `.outcomes`, one for each recording; those that `.failed`; the `.folder`; the paths of the
        `.tables`; and a `.summary`.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     tv.synthesize("a i").sound.save(f"{folder}/take.wav", "WAV")
    ...     tv.annotate(f"{folder}/take.wav").outcomes[0].files[0].name
    'take_tvar.TextGrid'
    """
    signature(annotate).bind(sounds, **options)  # Refuses a keyword that the catalogue lacks.
    settings = checked_settings(
        find, figure=figure, tables=tables, in_place=in_place, uncorrected=uncorrected, **options
    )
    processes = None if jobs is None else checks.whole("jobs", jobs, 1)
    if processes and scheduler:
        raise TvarError("jobs counts processes on this machine, and a cluster has its own. Leave one out.")
    paths = [sounds] if isinstance(sounds, str) or not isinstance(sounds, Iterable) else list(sounds)
    plans = plan_run(paths, output, textgrid, settings, replace)
    table = None if speakers is None else read_speaker_table(speakers)
    word_table = None if words is None else read_word_table(words)
    if words is not None:
        if "tier" not in settings.options:
            raise TvarError(f"The columns of {words} go into tables of intervals. Add --vowels or --tier.")
        plans = [changed(plan, words=absolute(as_path(words))) for plan in plans]
    where = "the corpus" if plans[0].folder else str(plans[0].textgrid)
    if dry_run:
        account = survey_all(plans, table, where, in_full=True)[2]
        found = (
            f"Found {counted(len(plans), 'recording')}, {sum(bool(plan.textgrid) for plan in plans)} with "
            "a TextGrid."
        )
        return Report((), None, {}, (*account.tiers, *account.labels, found))
    if plans[0].folder is not None:
        from .corpus import run_corpus
        from .finished_run import note_inputs

        report = run_corpus(plans, table, word_table, processes, scheduler, progress=progress)
        note_inputs(plans[0], paths, textgrid, speakers)
        return report
    if scheduler:
        raise TvarError("A cluster shares out the recordings of a corpus. Give a folder, or no scheduler.")
    from .alone import run_alone

    was = follow_if_renamed(plans[0].places())
    renamed = [f"Corrections have followed their recording: {was.name} is now {plans[0].name}"] if was else []
    plans, _, account = survey_all(plans, table, where)
    with showing_progress(shown=progress):
        outcome = run_alone(plans[0], word_table)
    return Report(
        (outcome,),
        None,
        outcome.tables,
        (*account.labels, *renamed, *correction_lines([outcome]), *account.tiers),
    )


# help() and a notebook's completion show each option of the catalogue in place of **options.
*_own, _ = signature(annotate).parameters.values()
annotate.__signature__ = signature(annotate).replace(  # type: ignore[attr-defined]
    parameters=[*_own, *(Parameter(name, Parameter.KEYWORD_ONLY, default=None) for name in OPTIONS)]
)
