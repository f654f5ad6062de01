"""Takes in places, drawn from numbered seeds on all cores."""

from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np
import soxr
from threadpoolctl import threadpool_limits

from ...support.arrays import Floats
from ..glottal.features import RATE
from ..glottal.fitting.voices import Random
from .places import PLACES, direct_share, recorded, response
from .takes import Take, made_take, real_take

Example = TypeVar("Example")
DrawTake = Callable[..., Take]  # with the arguments of `usual_take`
REAL_SHARE = 0.3


class Heard(NamedTuple):
    """A take as one microphone has recorded it."""

    take: Take
    samples: Floats
    place: str
    direct: float
    """The room's `direct_share`."""
    ceiling: float
    """As it might be chosen, which is often a little off."""

    def under_ceiling(self) -> Floats:
        """The samples at twice the ceiling."""
        return soxr.resample(self.samples, RATE, 2 * self.ceiling)


def usual_take(rng: Random, corpora: Path, *, unseen: bool) -> Take:
    """Made vowels, or real speech from the corpora that have an EGG."""
    return (real_take if rng.random() < REAL_SHARE else made_take)(rng, corpora, unseen=unseen)


def heard_takes(corpora: Path, seed: int, unseen: bool, draw: DrawTake) -> Iterator[Heard]:
    """One take in each kind of place. With `unseen`, its talker, rooms and noises are not used in fitting."""
    rng = np.random.default_rng([seed, unseen])
    take = draw(rng, corpora, unseen=unseen)
    for place in PLACES:
        room = response(rng, corpora, place, unseen=unseen)
        ceiling = 100.0 * round(
            np.clip(take.ceiling * rng.lognormal(0.01, rng.choice([0.05, 0.09])), 4400, 7900) / 100
        )
        yield Heard(
            take,
            recorded(rng, corpora, take.samples, room, unseen=unseen),
            place,
            direct_share(room),
            ceiling,
        )


def examples_of(
    make: Callable[[Heard], Example],
    corpora: Path,
    seeds: range,
    *,
    unseen: bool = False,
    draw: DrawTake = usual_take,
) -> list[Example]:
    """What `make` makes of each."""
    with ProcessPoolExecutor(initializer=threadpool_limits, initargs=(1,)) as pool:
        made = pool.map(partial(_examples, make, corpora, unseen, draw), seeds, chunksize=20)
        return [example for examples in made for example in examples]


def _examples(
    make: Callable[[Heard], Example], corpora: Path, unseen: bool, draw: DrawTake, seed: int
) -> list[Example]:
    return [make(heard) for heard in heard_takes(corpora, seed, unseen, draw)]
