"""Reading a run's tokens, with the formants and doubts that the review shows."""

from pathlib import Path

import pandas as pd

from tvar_nb.batch.tables import BOOLEAN, TEXT, headings_of, read_table
from tvar_nb.study.normalising import FORMANTS
from tvar_nb.study.old_tables import with_token_and_flags
from tvar_nb.study.queue import ERRORS, middle_share, with_doubts
from tvar_nb.study.tokens import TOKENS
from tvar_nb.support.errors import TvarError

VOWELS = "vowels.tsv"
_TEXTS = ("token", "file", "tier", "speaker", "label", "word", "flags", "note", "review")
_KINDS = dict.fromkeys(_TEXTS, TEXT) | {"corrected": BOOLEAN}
_OF_TOKENS, _OF_POINTS = [*_KINDS, "start", "end"], ["token", "share", *FORMANTS, *ERRORS]


def read_tokens(folder: Path) -> tuple[pd.DataFrame, float]:
    """A row for each token of the results in a folder, and the share at which its formants were read."""
    path = folder / VOWELS
    try:
        if "token" in headings_of(path):
            vowels = read_table(path, _KINDS, _OF_POINTS)[_OF_POINTS]
            tokens = read_table(path := folder / f"{TOKENS}.tsv", _KINDS, _OF_TOKENS)[_OF_TOKENS]
        else:  # Releases up to 0.3.0 wrote no table of tokens.
            rows = with_token_and_flags(read_table(path, _KINDS, [*_OF_TOKENS, *_OF_POINTS]))
            vowels, tokens = rows[_OF_POINTS], rows.drop_duplicates("token")[_OF_TOKENS]
        tokens = tokens.astype({"corrected": bool})
    except (KeyError, ValueError, OSError) as error:
        raise TvarError(
            f"{path} is not as annotate wrote it: {error}. Run the same annotate command again, which keeps "
            "your version as a backup."
        ) from None
    if vowels.empty:
        raise TvarError(f"{folder / VOWELS} has no tokens. Check the run's --tier and --label.")
    return with_doubts(tokens, vowels), middle_share(vowels)
