"""How many tokens were measured, checked, corrected and excluded. A run and the review both count here."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from ..labels.decision_tiers import ACCEPT, EXCLUDE
from ..support.wording import counted
from .flags import COPY, has_flag

if TYPE_CHECKING:
    import pandas as pd


class Account(NamedTuple):
    """Numbers of tokens."""

    tokens: int
    checked: int
    """Those with a verdict."""
    corrected: int
    """Those that were corrected and kept."""
    excluded: int

    def for_methods(self, speakers: int) -> list[str]:
        """The sentences of a run's methods paragraph."""
        sentences = [f"There were {counted(self.tokens, 'token')} by {counted(speakers, 'speaker')}."]
        if self.checked:
            sentences.append(
                f"We checked {self.checked} of them by hand, corrected {self.corrected} and excluded "
                f"{self.excluded}, which leaves {self.tokens - self.excluded}."
            )
        elif self.corrected:
            sentences.append(f"We corrected {self.corrected} of them by hand.")
        return sentences

    def for_review(self, speakers: int, recordings: int) -> str:
        """The review's, which are given before anything is checked too."""
        return (
            f"{counted(self.tokens, 'token')} of {counted(speakers, 'speaker')} in "
            f"{counted(recordings, 'recording')} were measured. {self.checked} were checked by hand, "
            f"{self.corrected} corrected and {self.excluded} excluded, which leaves "
            f"{self.tokens - self.excluded}."
        )


def without_copies(table: pd.DataFrame) -> pd.DataFrame:
    """Less the rows of recordings that repeat others, whose tokens are counted there."""
    return table[~has_flag(table["flags"], COPY)]


def account_of(tokens: pd.DataFrame) -> Account:
    """From a row for each token, `without_copies`."""
    verdicts, is_corrected = tokens["review"].to_numpy(object), tokens["corrected"].to_numpy(bool)
    is_accepted, is_excluded = verdicts == ACCEPT, verdicts == EXCLUDE
    counts = is_accepted | is_excluded, is_corrected & ~is_excluded, is_excluded
    return Account(len(tokens), *(int(each.sum()) for each in counts))
