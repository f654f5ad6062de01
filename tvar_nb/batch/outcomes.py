"""What a run tells its caller."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Outcome:
    """What became of one recording.

    Attributes
    ----------
    name
        Its path within the corpus.
    error
        Why it was skipped, or None.
    files
        What was written for it, any TextGrid first.
    summary
        A line on the recording and on each analysis.
    resumed
        Whether an earlier run had already done it.
    """

    name: str
    error: str | None = None
    duration: float | None = None
    channel: int | None = None
    files: tuple[Path, ...] = ()
    summary: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    resumed: bool = False
    checksums: dict[str, str | None] = field(default_factory=dict, repr=False)  # of the inputs
    used: dict[str, Any] = field(default_factory=dict, repr=False)  # settings, by analysis
    tables: dict[str, Path] = field(default_factory=dict, repr=False)  # its rows of a corpus's tables


def failure(name: str, error: str) -> Outcome:
    """The outcome of a recording that was skipped."""
    return Outcome(name, " ".join(error.splitlines()))


@dataclass(frozen=True, repr=False)
class Report:
    """The result of `annotate`.

    Attributes
    ----------
    outcomes
        One for each recording, in order of name.
    folder
        Where a corpus's results are; None for a lone recording.
    tables
        The path of each table, by name.
    """

    outcomes: tuple[Outcome, ...]
    folder: Path | None
    tables: dict[str, Path]

    @property
    def failed(self) -> tuple[Outcome, ...]:
        """The outcomes that have an error."""
        return tuple(outcome for outcome in self.outcomes if outcome.error)

    def __repr__(self) -> str:
        total, where = len(self.outcomes), self.folder or self.outcomes[0].files[0]
        return f"<Report: {total - len(self.failed)} of {total} recording(s) annotated, in {where}>"
