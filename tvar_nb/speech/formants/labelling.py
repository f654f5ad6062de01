"""Which pole is which formant.

Frequencies here are those of a speaker with a ceiling of 5000 Hz; the tracker scales others to it.
"""

from collections.abc import Iterable, Mapping
from functools import cache
from itertools import combinations

import numpy as np

from ...support.arrays import Floats, Ints
from .expectations import Expectations
from .poles import Poles

NEUTRAL = np.array([510.0, 1530.0, 2500.0, 3500.0])  # Hz: F1 to F4 of a plain tube
RANGES = np.array([0.55, 0.4, 0.22, 0.18])  # standard deviations of their logarithms in speech

# Costs are for one loud frame, on the scale of a negative log probability.
WIDE = 400.0  # Hz: taking a pole costs the logarithm of its bandwidth over this, at 0 Hz
WIDE_RISE = 0.15  # its rise with frequency
NARROW = 0.1  # the share of it below which a narrower pole gains little
PASSED_OVER = 5.0  # for a sharp pole below F4 that is not taken
SHARP = 200.0  # Hz: the bandwidth at which that cost is halved, at 0 Hz
SHARP_RISE = 0.05  # its rise with frequency
UNSEEN = 2.0  # for taking a pole that the smaller model lacks; passing over one costs half as much
NEAR = 200.0  # Hz from the smaller model's nearest pole at which a pole counts as half seen
ABSENT = 5.0  # for a formant without a pole
JUMP = 55.0  # for each factor e by which a formant's frequency, plus KNEE, leaves its course
KNEE = 500.0  # Hz: moves are weighed in hertz below this and in octaves above it
LONGEST_JUMP = 0.6  # longer ones cost no more
LEAST_CHANCE = 1e-4  # added to the network's chance of a formant's bin, since it can be wrong
USUAL_CHANCE = 0.1  # the chance at which taking a pole costs nothing
OVERRULED = 1.0  # beside a given formant, for going by the plain tube and not by the network
SAME = 80.0  # Hz within which a pole is that of a given formant
GAP = np.array([0.15, 0.03])  # the jumps that it equals to enter or leave a gap, and to stay in one


@cache
def _labellings(poles: int) -> Ints:
    """Every way to give rising poles to some of the formants. The number `poles` stands for none."""
    rows = []
    for present in range(len(NEUTRAL) + 1):
        for formants in combinations(range(len(NEUTRAL)), present):
            for chosen in combinations(range(poles), present):
                rows.append(np.full(len(NEUTRAL), poles))
                rows[-1][list(formants)] = chosen
    return np.array(rows[::-1], np.uint8)


def sharpness(poles: Poles) -> Floats:
    """From 1 for a narrow pole to 0 for a wide one, or none."""
    return np.nan_to_num(1 / (1 + (poles.bandwidths / (SHARP + SHARP_RISE * poles.frequencies)) ** 2))


def unseen_by(smaller_model: Poles, poles: Poles) -> Floats:
    """From 0 for a pole that the smaller model has too, or none, to 1 for one that it lacks."""
    apart = np.fmin.reduce(abs(poles.frequencies - smaller_model.frequencies.T[:, :, None]), axis=0)
    return np.nan_to_num(1 - 1 / (1 + (apart / NEAR) ** 2))


def label(
    poles: Poles,
    smaller_model: Poles,
    trust: Floats,
    expected: Expectations | None = None,
    given: Mapping[int, Poles] | None = None,
) -> Poles:
    """The poles that are F1 to F4, frames × 4, NaN where a formant has none.

    The `smaller_model` has no poles to spare for a strong harmonic or a
    nasal resonance. `trust`, from 0 to 1, says how much each frame counts. Without the
    network's expectations, each formant is looked for around that of a plain tube. `given` has the
    poles of any formants that are known already, by their column; the others must keep to their sides.
    """
    from .path_kernels import best_path

    frequencies, bandwidths = poles.frequencies, poles.bandwidths
    frames, count = frequencies.shape
    unseen = unseen_by(smaller_model, poles)
    passing = PASSED_OVER * sharpness(poles) * (1 - unseen / 2)
    taking = UNSEEN * unseen + np.log(bandwidths / (WIDE + WIDE_RISE * frequencies) + NARROW)
    if expected is None:
        unlikely = _far_from_a_tube(frequencies)
    else:
        unlikely = -np.log((expected.at(frequencies[:, None]) + LEAST_CHANCE) / USUAL_CHANCE)
    if given:  # The network may be wrong about the others too.
        unlikely = np.minimum(unlikely, _far_from_a_tube(frequencies) + OVERRULED)

    # F4 pays for passing over every pole up to its own, and each pole that is taken is refunded.
    costs = np.full((frames, len(NEUTRAL), count + 1), ABSENT * (1 + bool(given)))
    costs[:, :, :count] = unlikely + (taking - passing)[:, None]
    costs[:, -1, :count] += np.cumsum(passing, axis=1)
    costs[:, -1, count] += (passing * (frequencies < NEUTRAL[-1])).sum(axis=1)
    costs *= trust[:, None, None]
    for column, known in (given or {}).items():
        above = (frequencies - known.frequencies)[:, None]
        costs[:, :column, :count] += np.where(above > -SAME, np.inf, 0)
        costs[:, column + 1 :, :count] += np.where(above < SAME, np.inf, 0)
        costs[:, column, :count] += np.where(abs(above[:, 0]) > SAME, np.inf, 0)
    costs[np.isnan(costs)] = np.inf

    place, half_step = np.log(frequencies + KNEE), poles.slopes / (frequencies + KNEE) / 2
    ends, starts = np.nan_to_num(place + half_step), np.nan_to_num(place - half_step)
    ties = JUMP * np.minimum(trust, np.r_[0, trust[:-1]])
    chosen = poles.pick(best_path(_labellings(count), costs, GAP, ends, starts, ties, LONGEST_JUMP))
    for column, known in (given or {}).items():
        for values, own in zip(chosen, known, strict=True):
            values[:, column] = own[:, 0]
    return chosen


def _far_from_a_tube(frequencies: Floats) -> Floats:
    """Frames × formants × poles."""
    return ((np.log(frequencies)[:, None] - np.log(NEUTRAL)[:, None]) / RANGES[:, None]) ** 2 / 2


def without(poles: Poles, given: Iterable[Poles]) -> Poles:
    """Less those that are a given formant's."""
    is_taken = np.any([abs(poles.frequencies - each.frequencies) < SAME for each in given], axis=0)
    return Poles._make(np.where(is_taken, np.nan, values) for values in poles)
