"""A random sample of the unflagged tokens, which tells how many errors the flags miss."""

from collections.abc import Collection, Mapping, Sequence
from hashlib import sha256

import numpy as np
from scipy import special

from ..support.arrays import Bools, Ints
from ..support.wording import counted


class Sampler:
    """Draws from the tokens with these `names`. Its masks have a value for each.

    One that was `relabelled` and has therefore left the table keeps its turn, as an error that was found.
    `drawn_first` has, by the seed, the names in a sample that an earlier release drew in another way.
    """

    def __init__(
        self,
        names: Sequence[str],
        relabelled: Collection[str] = (),
        drawn_first: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        self._count, self._names = len(names), [*names, *sorted(set(relabelled).difference(names))]
        self._drawn_first, self._orders = drawn_first or {}, dict[int, Ints]()

    def rows(self, is_wanted: Bools, size: int, seed: int) -> Ints:
        """The numbers of the tokens in the sample, in the order of checking."""
        drawn = self._drawn(is_wanted, size, seed)
        return drawn[drawn < self._count]

    def checked(
        self, is_wanted: Bools, is_checked: Bools, is_wrong: Bools, size: int, seed: int
    ) -> dict[str, bool]:
        """`is_wrong` by name, up to the first unchecked token. Any later ones were not met by chance."""
        drawn, is_wrong = self._drawn(is_wanted, size, seed), self._with_gone(is_wrong)
        done = drawn[: np.append(self._with_gone(is_checked)[drawn], False).argmin()]
        return {self._names[row]: bool(is_wrong[row]) for row in done}

    def _drawn(self, is_wanted: Bools, size: int, seed: int) -> Ints:
        if seed not in self._orders:
            self._orders[seed] = _random_order(self._names, seed, self._drawn_first.get(str(seed), ()))
        order = self._orders[seed]
        return order[self._with_gone(is_wanted)[order]][:size]

    def _with_gone(self, mask: Bools) -> Bools:
        return np.pad(mask, (0, len(self._names) - self._count), constant_values=True)


def _random_order(names: Sequence[str], seed: int, first: Sequence[str]) -> Ints:
    """Order by a hash of the seed and each token's name, so that no token's turn depends on the others."""
    hashes = b"".join(sha256(f"{seed} {name}".encode(errors="replace")).digest()[:8] for name in names)
    turns = {name: turn for turn, name in enumerate(first)}
    leading = np.array([turns.get(name, len(turns)) for name in names], int)
    return np.lexsort([np.frombuffer(hashes, ">u8").astype(np.uint64), leading])


def error_rate_in_words(wrong: int, checked: int, seed: int) -> str:
    """With the exact binomial interval of Clopper and Pearson."""
    low = special.betaincinv(wrong, checked - wrong + 1, 0.025) if wrong else 0
    high = special.betaincinv(wrong + 1, checked - wrong, 0.975) if wrong < checked else 1
    return (
        f"In a random sample of {counted(checked, 'unflagged token')} (seed {seed}), {wrong} had to be "
        f"corrected or excluded: {100 * wrong / checked:.0f} % (95 % interval {100 * low:.0f} to "
        f"{100 * high:.0f} %)."
    )
