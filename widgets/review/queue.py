"""A run's tokens in the order of checking, and the progress that outlasts the page."""

from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from tvar_nb.analysis.vowels.doubt import NUMBERS, TEXTS, middle_share, tokens_with_doubts
from tvar_nb.batch.finished_run import FinishedRun
from tvar_nb.batch.folder import RECORD, STATE
from tvar_nb.batch.tables import read_table
from tvar_nb.corrections.places import stamp
from tvar_nb.labels.decision_tiers import EXCLUDE
from tvar_nb.support import checks
from tvar_nb.support.errors import TvarError, warn
from tvar_nb.support.json_files import checksum, load, store
from tvar_nb.support.wording import counted, in_natural_order

ORDERS = {
    "flagged": "Flagged, worst first",
    "all": "All, worst first",
    "sample": "Random sample of the unflagged",
}
NARROWING = ("speaker", "label", "word")
_PROGRESS = "review"  # the file, among those that let a run resume
_FEWEST_SAMPLED = 5  # tokens from which the account tells of a sample
_CHANGING = ["start", "end", "label", "review", "corrected", "F1", "F2"]


@dataclass(frozen=True)
class Choice:
    """Which tokens the queue holds. An empty speaker, label or word stands for all."""

    order: str = "flagged"
    speaker: str = ""
    label: str = ""
    word: str = ""
    size: int = 100
    seed: int = 1


class Queue:
    """`tokens` has a row for each, with what has changed since the run. `rows` are those in line."""

    def __init__(self, run: FinishedRun) -> None:
        self._table, self._file = run.folder / "vowels.tsv", run.folder / STATE / _PROGRESS
        self._stamps = {path: stamp(path) for path in (self._table, run.folder / RECORD)}
        stored = load(self._file)
        table = self._read()
        self.as_run = tokens_with_doubts(table)
        self.tokens, self.share = self.as_run.copy(), middle_share(table)
        self._by_file, self._by_speaker = (self.tokens.groupby(name).indices for name in ("file", "speaker"))
        self.options = {
            name: sorted(set(self.tokens[name]) - {""}, key=in_natural_order) for name in NARROWING
        }
        self._table_id = checksum(self._table)
        # The rows that differ from the table. A run takes them in, and its table has another checksum.
        self.is_checked = (self.tokens["review"] != "").to_numpy(copy=True)
        self._sizes = [self.tokens[name].nunique() for name in ("speaker", "file")]
        self._lots: tuple[int, Any] = (-1, None)
        self.unreadable: set[str] = set()  # recordings that are passed over
        self._changes: dict[int, list[Any]] = {}
        if stored.get("table") == self._table_id:
            for row, values in stored["changes"].items():
                self.change(int(row), **dict(zip(_CHANGING, values, strict=True)))
        # A token that was put right loses its flag in the next table, but must not then pass for unflagged.
        for row, key in self._handled().items():
            self.tokens.at[row, "is_flagged"] = stored.get("flagged", {}).get(
                key, self.tokens.at[row, "is_flagged"]
            )
        choice = Choice(
            **stored.get("choice", {"order": "flagged" if self.tokens["is_flagged"].any() else "all"})
        )
        gone: dict[str, Any] = {
            name: "" for name in NARROWING if getattr(choice, name) not in self.options[name]
        }
        self.choose(replace(choice, **gone))
        self.current = self.nearest(*stored["place"]) if stored.get("place") else self.next_unchecked(None)
        self._has_warned = False

    def _read(self) -> pd.DataFrame:
        try:
            table = read_table(self._table, TEXTS, NUMBERS)[[*TEXTS, *NUMBERS]]
        except (KeyError, ValueError, OSError) as error:
            raise TvarError(
                f"{self._table} is not as annotate wrote it: {error}. Run the same annotate command again, "
                "which "
                "keeps your version as a backup."
            ) from None
        if table.empty:
            raise TvarError(f"{self._table} has no tokens. Check the run's --tier and --labels.")
        return table

    def _handled(self) -> dict[int, str]:
        """The tokens that have a verdict or a correction, each with a key that outlasts a rerun."""
        own = self.tokens.loc[
            self.is_checked | self.tokens["corrected"].to_numpy(), ["file", "tier", "start", "end"]
        ]
        return {
            row: f"{file}\t{tier}\t{(start + end) / 2:.3f}"
            for row, file, tier, start, end in own.itertuples()
        }

    @property
    def is_out_of_date(self) -> bool:
        """Whether a run has started or ended meanwhile."""
        return any(stamp(path) != was for path, was in self._stamps.items())

    @property
    def has_changes(self) -> bool:
        """Whether the tables lack something that was done here."""
        return bool(self._changes)

    def choose(self, choice: Choice) -> None:
        """Line up other tokens."""
        checks.choice("order", choice.order, ORDERS)
        size, seed = checks.whole("size", choice.size, 1), checks.whole("seed", choice.seed, 0)
        tokens, is_wanted = self.tokens, np.ones(len(self.tokens), bool)
        for name in NARROWING:
            if value := getattr(choice, name):
                if value not in self.options[name]:
                    raise TvarError(
                        f"No token has the {name} {value!r}. Choose one from the list, or leave it empty."
                    )
                is_wanted &= (tokens[name] == value).to_numpy()
        if choice.order == "sample":
            self.rows = self._sample(is_wanted, size, seed)
        else:
            rows = np.flatnonzero(is_wanted & (tokens["is_flagged"].to_numpy() | (choice.order == "all")))
            self.rows = rows[np.argsort(-tokens["doubt"].to_numpy()[rows], kind="stable")]
        self.choice = choice

    def _sample(self, is_wanted: Any, size: int, seed: int) -> Any:
        """Each token draws its lot from the seed and its own place, so new tables keep the sample."""
        if self._lots[0] != seed:
            places = self.tokens[["file", "tier"]]
            places = places.assign(number=places.groupby(["file", "tier"]).cumcount(), seed=seed)
            self._lots = seed, np.argsort(pd.util.hash_pandas_object(places, index=False).to_numpy())
        drawn = self._lots[1]
        return drawn[(is_wanted & ~self.tokens["is_flagged"].to_numpy())[drawn]][:size]

    def nearest(self, file: str, tier: str, time: float) -> int | None:
        """The token at a place."""
        own = self.tokens_in(file).query("tier == @tier") if file in self._by_file else self.tokens[:0]
        return int((own["start"] + own["end"] - 2 * time).abs().idxmin()) if len(own) else None

    def tokens_in(self, file: str) -> pd.DataFrame:
        """Those of one recording."""
        return self.tokens.iloc[self._by_file[file]]

    def tokens_of(self, speaker: str) -> pd.DataFrame:
        """Those of one speaker."""
        return self.tokens.iloc[self._by_speaker[speaker]]

    def place_of(self, row: int | None) -> int | None:
        """Its index in the line, if it stands there."""
        found = np.flatnonzero(self.rows == row)
        return int(found[0]) if len(found) else None

    def next_unchecked(self, row: int | None) -> int | None:
        """The first without a verdict after this one, going round to the start."""
        place = self.place_of(row)
        rows = np.roll(self.rows, -1 - place)[:-1] if place is not None else self.rows[self.rows != row]
        rows = map(int, rows[~self.is_checked[rows]])
        return next((each for each in rows if self.tokens.at[each, "file"] not in self.unreadable), None)

    def change(self, row: int, **values: Any) -> None:
        """Note what a token is like now."""
        for name, value in values.items():
            self.tokens.at[row, name] = value
        self.is_checked[row] = self.tokens.at[row, "review"] != ""
        now, was = (each.loc[row, _CHANGING] for each in (self.tokens, self.as_run))
        self._changes[row] = now.tolist()
        if now.drop(["F1", "F2"]).equals(was.drop(["F1", "F2"])) and not now["corrected"]:
            self.tokens.loc[row, ["F1", "F2"]] = was[["F1", "F2"]].tolist()
            del self._changes[row]

    def keep(self) -> None:
        """Store the progress. The verdicts themselves are in the recordings' TextGrids."""
        token = None if self.current is None else self.tokens.loc[self.current]
        place = None if token is None else [token.file, token.tier, (token.start + token.end) / 2]
        flags = self.tokens["is_flagged"].to_numpy()
        try:
            store(
                self._file,
                {
                    "choice": asdict(self.choice),
                    "place": place,
                    "table": self._table_id,
                    "changes": self._changes,
                    "flagged": {key: flags[row] for row, key in self._handled().items()},
                },
            )
        except TvarError as error:
            if not self._has_warned:
                warn(f"{error} So your place in the review cannot be kept, though your verdicts are.")
            self._has_warned = True

    def account(self) -> str:
        """What was done, for a paper."""
        tokens = self.tokens
        is_checked, is_excluded = self.is_checked, self.is_checked.copy()
        is_excluded[is_checked] = tokens["review"][is_checked] == EXCLUDE
        is_flagged, is_corrected = (
            tokens["is_flagged"].to_numpy(),
            tokens["corrected"].to_numpy() & ~is_excluded,
        )
        text = (
            f"{counted(len(tokens), 'token')} of {counted(self._sizes[0], 'speaker')} in "
            f"{counted(self._sizes[1], 'recording')} were measured. {is_checked.sum()} were "
            "checked by hand, "
            f"{is_corrected.sum()} corrected and {is_excluded.sum()} excluded, which leaves "
            f"{(~is_excluded).sum()}. "
            f"{(is_flagged & ~is_checked).sum()} flagged tokens are unchecked."
        )
        rows = self._sample(np.ones(len(tokens), bool), self.choice.size, self.choice.seed)
        done = rows[: np.append(is_checked[rows], False).argmin()]  # Further ones were not met by chance.
        if len(done) < min(_FEWEST_SAMPLED, len(rows)) or not len(done):
            return text
        wrong = int((is_excluded | is_corrected)[done].sum())
        low = special.betaincinv(wrong, len(done) - wrong + 1, 0.025) if wrong else 0
        high = special.betaincinv(wrong + 1, len(done) - wrong, 0.975) if wrong < len(done) else 1
        return (
            f"{text} In a random sample of {counted(len(done), 'unflagged token')} (seed "
            f"{self.choice.seed}), {wrong} had to be "
            f"corrected or excluded: {100 * wrong / len(done):.0f} % (95 % interval {100 * low:.0f} to "
            f"{100 * high:.0f} %)."
        )
