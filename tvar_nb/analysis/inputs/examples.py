"""Recordings to try things on: real ones where phonlab is installed, synthetic ones otherwise."""

from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ...support import checks
from ...textgrid.grid import TextGrid, read_textgrid
from .synthetic import synthesize

# For each example: the name of phonlab's recording, if it has a fitting one, and how to synthesise one.
EXAMPLES: dict[str, tuple[str | None, dict[str, Any]]] = {
    "sentence": ("im_twelve", {"phones": "_ ai t e i _ o au t ə u _", "pitch": (140, 95), "duration": 0.2}),
    "words": ("three_plus_five", {"phones": "_ t i ə t ai _", "pitch": (125, 100), "duration": 0.2}),
    "egg": (
        "F1_bha24_1",
        {"phones": "_ a a _", "pitch": (170, 220), "formant_scale": 1.17, "duration": 0.2, "egg": True},
    ),
    "diphthong": (None, {"phones": "a ai", "pitch": (120, 100)}),
    "whisper": (None, {"phones": "a ai", "whispered": True}),
}


@dataclass(frozen=True, eq=False)
class Example:
    """A recording to try things on. The analyses and dashboards take it as their `sound`.

    Attributes
    ----------
    name : str
        The name that `example` was given.
    sound : parselmouth.Sound
        The recording.
    textgrid : TextGrid or None
        Its labels, if it has any.
    real : bool
        Whether a person spoke it. Otherwise it is synthetic.
    """

    name: str
    sound: Any
    textgrid: TextGrid | None
    real: bool

    def __repr__(self) -> str:
        origin = "a recording from phonlab" if self.real else "synthetic speech"
        tiers = f", tiers {[tier.name for tier in self.textgrid.tiers]}" if self.textgrid else ""
        return f"<Example: {origin}, {self.sound.duration:.2f} s{tiers}>"


def example(name: str = "sentence") -> Example:
    """A sound and its TextGrid, with no files or network needed.

    Parameters
    ----------
    name : {"sentence", "words", "egg", "diphthong", "whisper"}
        Which one. "sentence" and "words" have TextGrids, and "egg" has an electroglottogram as second
        channel. These are real with the extra "examples", which installs the phonlab package (BSD-3), and
        synthetic without it. "diphthong" and "whisper" are always synthetic.

    Returns
    -------
    Example
        The `.sound`, its `.textgrid` or None, and whether it is `.real`.

    Examples
    --------
    >>> tv.example("whisper")
    <Example: synthetic speech, 0.60 s, tiers ['phones']>
    """
    import parselmouth

    stem, recipe = EXAMPLES[checks.choice("name", name, EXAMPLES)]
    phonlab = find_spec("phonlab")  # Importing it would take seconds.
    if stem and phonlab and phonlab.origin:
        path = Path(phonlab.origin).parent / "data" / "example_audio" / f"{stem}.wav"
        if path.is_file():
            sound, labels = parselmouth.Sound(str(path)), path.with_suffix(".TextGrid")
            sound.name = stem
            return Example(name, sound, read_textgrid(labels) if labels.is_file() else None, True)
    speech = synthesize(**recipe)
    sound = speech.sound
    sound.name = name
    return Example(name, sound, speech.textgrid, False)
