"""What a run tells its caller."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..support.wording import counted

_MOST_NAMED = 20  # files in one line


@dataclass(frozen=True)
class Outcome:
    """What became of one recording.

    Attributes
    ----------
    name : str
        Its path within the corpus; for a lone recording, the name of its file.
    error : str or None
        Why it was skipped, or None.
    duration : float or None
        Its length in seconds; None if it was skipped.
    channel : int or None
        The channel that was taken as speech, from 1; None if it was skipped.
    files : tuple of pathlib.Path
        What was written for it, any TextGrid first.
    summary : tuple of str
        A line on the recording and on each analysis.
    warnings : tuple of str
        The warnings that it drew in a corpus. Those of a lone recording are issued but not kept.
    resumed : bool
        Whether an earlier run had already done it.
    checksums : dict
        The SHA-256 of its "sound" and of its "textgrid" (None without one). Empty for a lone recording.
    used : dict
        The settings that were used, by analysis. Empty for a lone recording.
    tables : dict of pathlib.Path
        The file that holds its rows of each table, by the table's name.
    corrections : dict
        How many corrections this run took in for it, by the path of the TextGrid that brought them.
    conditions : dict
        Its background, echo, usable band and clipping, under the names that recordings.tsv has for them.
    backups : tuple of str
        A sentence on each backup that this run made of what corrections have replaced.
    """

    name: str
    error: str | None = None
    duration: float | None = None
    channel: int | None = None
    files: tuple[Path, ...] = ()
    summary: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    resumed: bool = False
    checksums: dict[str, str | None] = field(default_factory=dict, repr=False)
    used: dict[str, Any] = field(default_factory=dict, repr=False)
    tables: dict[str, Path] = field(default_factory=dict, repr=False)
    corrections: dict[Path, int] = field(default_factory=dict, repr=False)
    conditions: dict[str, Any] = field(default_factory=dict, repr=False)
    backups: tuple[str, ...] = field(default=(), repr=False)


def failure(name: str, error: str) -> Outcome:
    """The outcome of a recording that was skipped."""
    return Outcome(name, " ".join(error.splitlines()))


def correction_lines(outcomes: Sequence[Outcome]) -> tuple[str, ...]:
    """How many corrections were taken in and from which files, and where what they replaced is kept."""
    counts = [pair for outcome in outcomes for pair in outcome.corrections.items()]
    named = [f"{count} from {_from_here(path)}" for path, count in counts[:_MOST_NAMED]]
    if rest := counts[_MOST_NAMED:]:
        named.append(f"and {sum(count for _, count in rest)} from {counted(len(rest), 'more file')}")
    took_in = f"Took in {counted(sum(count for _, count in counts), 'correction')}: {', '.join(named)}"
    backups = [sentence for outcome in outcomes for sentence in outcome.backups]
    if more := len(backups[_MOST_NAMED:]):
        backups[_MOST_NAMED:] = [f"{counted(more, 'more backup')}: see .tvar-nb-drafts beside each TextGrid."]
    return (*[took_in] * bool(counts), *backups)


def _from_here(path: Path) -> Path:
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path


@dataclass(frozen=True, repr=False)
class Report:
    """The result of `annotate`.

    Attributes
    ----------
    outcomes : tuple of Outcome
        One for each recording, in order of name; none after a dry run.
    folder : pathlib.Path or None
        Where a corpus's results are; None for a lone recording.
    tables : dict of pathlib.Path
        The path of each table, by name.
    summary : tuple of str
        Lines on the whole run: the labels that were taken and left, the speakers, the corrections that
        were taken in, the recordings' conditions, the notes on tokens, any chart, and how each tier was read.
    """

    outcomes: tuple[Outcome, ...]
    folder: Path | None
    tables: dict[str, Path]
    summary: tuple[str, ...] = ()

    @property
    def failed(self) -> tuple[Outcome, ...]:
        """The outcomes that have an error."""
        return tuple(outcome for outcome in self.outcomes if outcome.error)

    def __repr__(self) -> str:
        if not self.outcomes:
            return "\n".join(["<Report: a dry run>", *self.summary])
        total, where = len(self.outcomes), self.folder or self.outcomes[0].files[0]
        head = f"<Report: {total - len(self.failed)} of {total} recording(s) annotated, in {where}>"
        return "\n".join([head, *self.summary])
