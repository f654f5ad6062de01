"""How the docstrings of the analyses explain the parameters that they have in common."""

from ..support.docstrings import sharing

_SOUND = """
sound : parselmouth.Sound, path or array
    The recording. An array needs `sampling_frequency`. What `example` and `synthesize` return will do too.
"""
_READING = """
sampling_frequency : float, optional
    Of an array, in Hz. Other sounds know their own.
channel : int, optional
    The speech channel, from 1. By default the one that holds speech.
"""
_RANGE = """
from_time, to_time : float, optional
    Use only this range, in seconds on the sound's own axis.
"""
_TIER = """
textgrid : TextGrid, parselmouth.TextGrid or path
    The TextGrid that holds the intervals to analyse.
tier : str or int
    The name of an interval tier of `textgrid`, or its number from 1.
"""
_LABELS = """
labels : str, list of str or re.Pattern, optional
    Take only the intervals with these labels, or whose whole label matches. By default all that have one.
"""
_OPTIONAL_TIER = """
textgrid : TextGrid, parselmouth.TextGrid or path, optional
    With `tier`, analyse only labelled intervals of this TextGrid. By default the whole sound.
tier : str or int, optional
    The name of an interval tier of `textgrid`, or its number from 1.
"""
_ADDING = """
textgrid : TextGrid, parselmouth.TextGrid or path, optional
    The recording's TextGrid, which is not changed. By default a new one is started.
replace : bool
    Let tiers of the same names give way. They may hold corrections, so otherwise they raise an error.
"""

shared_parameters = sharing(
    {
        "sound": _SOUND,
        "reading": _READING,
        "range": _RANGE,
        "tier": _TIER,
        "labels": _LABELS,
        "selection": "\n".join(text.strip() for text in (_READING, _RANGE, _OPTIONAL_TIER, _LABELS)),
        "adding": _ADDING,
    }
)
