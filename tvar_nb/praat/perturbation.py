"""Jitter and shimmer, computed by Praat itself from the pulses that it is given."""

from ..support.arrays import Floats

# The standard settings of Praat's voice report.
SHORTEST_PERIOD, LONGEST_PERIOD = 0.0001, 0.02
PERIOD_FACTOR, AMPLITUDE_FACTOR = 1.3, 1.6


def jitter_and_shimmer(x: Floats, rate: float, pulses: Floats) -> tuple[float, float]:
    """Local jitter and shimmer as shares, or NaN where too few periods are regular enough.

    `pulses` are in seconds from sample 0 of `x`.
    """
    import parselmouth
    from parselmouth.praat import call

    sound = parselmouth.Sound(x - x.mean(), rate, start_time=-0.5 / rate)
    points = call("Create empty PointProcess", "pulses", sound.xmin, sound.xmax)
    call(points, "Add points", pulses.astype(float))
    settings = 0.0, 0.0, SHORTEST_PERIOD, LONGEST_PERIOD, PERIOD_FACTOR
    return (
        call(points, "Get jitter (local)", *settings),
        call([sound, points], "Get shimmer (local)", *settings, AMPLITUDE_FACTOR),
    )
