"""The Bark scale of Traunmüller (1990), on which equal steps sound about equally large."""

from ..support.arrays import Floats

_TOP, _KNEE, _OFFSET = 26.81, 1960.0, 0.53


def hertz_to_bark(hertz: Floats) -> Floats:
    """Bark for frequencies in Hz."""
    return _TOP * hertz / (_KNEE + hertz) - _OFFSET


def bark_to_hertz(bark: Floats) -> Floats:
    """Hz for frequencies in Bark."""
    return _KNEE * (bark + _OFFSET) / (_TOP - _OFFSET - bark)


def bark_per_hertz(hertz: Floats) -> Floats:
    """The slope of the scale at these frequencies."""
    return _TOP * _KNEE / (_KNEE + hertz) ** 2
