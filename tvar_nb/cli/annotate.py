"""The command ``tvar-nb annotate``."""

from typing import TYPE_CHECKING, Any

import click
from click import option

if TYPE_CHECKING:
    from .report import Report


@click.command(short_help="Mark formant changes and glottal instants in a TextGrid.")
@click.argument("sounds", nargs=-1, required=True, metavar="SOUND_OR_FOLDER...")
@option("-o", "--output", metavar="OUT", help="A file for one sound, else a folder.  [default: NAME_tvar]")
@option("--textgrid", metavar="FILE", help="A TextGrid, or a folder of them.  [default: NAME.TextGrid]")
@option("--find", multiple=True, metavar="LIST", help="Analyses, with commas.  [default: changes,glottal]")
@option("--figure", is_flag=True, help="Also draw the first ten seconds as a PNG.")
@option("--tables", is_flag=True, help="Also write tables for one sound. A corpus always gets them.")
@option("--in-place", is_flag=True, help="Add the tiers to the TextGrid itself, and keep a backup.")
@option("--replace", is_flag=True, help="Let tiers and outputs of an earlier run give way.")
@option("--channel", type=int, metavar="N", help="From 1.  [default: the one with speech]")
@option("--tier", metavar="NAME", help="Analyse only this tier's labelled intervals; or its number.")
@option("--label", "labels", multiple=True, metavar="TEXT", help="Only those with this label; repeatable.")
@option("--from-time", type=float, metavar="S", help="Start here.")
@option("--to-time", type=float, metavar="S", help="Stop here.")
@option("--encoding", metavar="NAME", help="Of TextGrids that are not Unicode, such as mac-roman.")
@option("--false-alarm", type=float, metavar="RATE", help="changes: the chance of a false mark.")
@option("--per", metavar="test|second", help="changes: what that chance applies to.")
@option("--window-length", type=float, metavar="S", help="changes: the length of one segment.")
@option("--band", type=float, nargs=2, metavar="LOW HIGH", help="changes, intervals: the band in Hz.")
@option("-p", type=int, metavar="N", help="changes, intervals: the order of prediction.")
@option("-q", type=int, metavar="N", help="changes, intervals: the order of variation in time.")
@option("--sensitivity", type=float, metavar="0..1", help="boundaries: higher marks more.")
@option("--method", metavar="NAME", help="glottal: default, published, wmg, lred or dypsa.")
@option("--pitch-floor", type=float, metavar="HZ", help="glottal: the lowest pitch.")
@option("--pitch-ceiling", type=float, metavar="HZ", help="glottal: the highest pitch.")
@option("--egg-channel", type=int, metavar="N", help="egg: its channel, if that is not found.")
@option("--ceiling", type=float, metavar="HZ", help="formants: as in Praat.  [default: suits the speaker]")
@option("--share", "shares", type=float, multiple=True, metavar="0..1", help="formants: where to measure.")
@option("--jobs", type=int, metavar="N", help="Processes for a corpus.  [default: one for each core]")
@option("--scheduler", metavar="ADDRESS", help="Send a corpus to this Dask cluster.")
@option("--quiet", is_flag=True, help="Print only warnings and errors.")
def annotate(sounds: tuple[str, ...], find: tuple[str, ...], quiet: bool, **options: Any) -> None:
    """Write a TextGrid with formant changes and glottal instants for each recording.

    If a TextGrid has the recording's name, the tiers are added to a copy of it. A folder is searched
    at every depth; run the same command again to resume.

    \b
      tvar-nb annotate take.wav --figure
      tvar-nb annotate corpus -o results
      tvar-nb annotate corpus --find formants --tier phones --label i --label u

    \b
    --find takes:
      changes     formant changes, by the paper's Algorithm 1
      boundaries  boundaries between sounds
      glottal     closures, openings and phases of the glottis
      egg         the same from an EGG channel, and scores against it
      flow        the glottal flow, as a WAV file
      formants    formant tracks; with --tier, a table of the vowels
      intervals   a test of stationarity for each interval of --tier
    """
    from .run import annotate as run

    given = {name: value for name, value in options.items() if value != ()}
    if find:
        given["find"] = ",".join(find)
    report = run(sounds, progress=not quiet, **given)
    if not quiet:
        click.echo(_summary(report))
    if report.failed:
        raise click.ClickException(
            f"{len(report.failed)} of {len(report.outcomes)} recordings were skipped. "
            f"{report.tables['recordings']} says why."
        )


def _summary(report: "Report") -> str:
    if report.folder is None:
        (outcome,) = report.outcomes
        return "\n  ".join(outcome.summary) + "".join(f"\nWrote {path}" for path in outcome.files)
    done = [outcome for outcome in report.outcomes if not outcome.error]
    minutes = sum(outcome.duration or 0 for outcome in done) / 60
    resumed = sum(outcome.resumed for outcome in done)
    return (
        f"Annotated {len(done)} of {len(report.outcomes)} recordings ({minutes:.1f} minutes)"
        + (f", {resumed} of them in an earlier run" if resumed else "")
        + f".\nResults are in {report.folder}; for Excel, open tables.xlsx there."
    )
