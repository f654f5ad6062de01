"""Glottal closures and openings from an electroglottograph, and the microphone's scored against them."""

from dataclasses import asdict, replace
from functools import partial
from typing import Any

from ..labels.matching import Labels
from ..speech import egg
from ..speech.scoring import score_instants
from ..support.errors import TvarError
from ..support.wording import counted
from .catalogue import ANALYSES
from .description import UsedSettings
from .docstrings import shared_parameters
from .inputs.selection import Selection
from .owner.corrected import with_corrections
from .owner.part import Part, part_of
from .results.findings import Findings
from .results.instants import GlottalInstants, pitch_range

_FLOOR, _CEILING = 50.0, 1200.0  # Hz


@shared_parameters
def detect_egg_instants(
    sound: Any,
    *,
    egg_channel: int | None = None,
    pitch_floor: float = _FLOOR,
    pitch_ceiling: float = _CEILING,
    sampling_frequency: float | None = None,
    channel: int | None = None,
    from_time: float | None = None,
    to_time: float | None = None,
    textgrid: Any = None,
    tier: str | int | None = None,
    labels: Labels = None,
) -> GlottalInstants:
    """Find closures and openings in an electroglottogram (EGG), as a reference for `score_instants`.

    Where another channel holds speech, the marks are moved by the time that sound takes from the
    larynx to the microphone.

    Parameters
    ----------
    $sound
    egg_channel : int, optional
        The channel of the EGG, from 1. By default the one that looks like an EGG.
    pitch_floor, pitch_ceiling : float
        The range of pitch in Hz: the floor from 20 to 500, and the ceiling from 1.25 times that to 1200.
    $selection

    Returns
    -------
    $cycles
        `.settings` gives the "delay" to the microphone in seconds, and the EGG's "polarity": 1 where
        contact is upward, else -1.

    Examples
    --------
    >>> speech = tv.synthesize("a", egg=True)
    >>> reference = tv.detect_egg_instants(speech.sound)
    >>> tv.score_instants(speech.closures, reference.closures).identification_rate
    1.0
    """
    floor, ceiling = pitch_range(pitch_floor, pitch_ceiling)
    part = part_of(sound, sampling_frequency, channel, from_time, to_time, textgrid, tier, labels)
    return _detect(part.selection, egg_channel, floor, ceiling)


def _detect(
    selection: Selection,
    egg_channel: int | None = None,
    pitch_floor: float = _FLOOR,
    pitch_ceiling: float = _CEILING,
) -> GlottalInstants:
    recording, (floor, ceiling) = selection.recording, pitch_range(pitch_floor, pitch_ceiling)
    egg_channel = recording.egg_channel if egg_channel is None else egg_channel
    if egg_channel is None:
        raise TvarError(
            f"{recording.name} has no channel that looks like an EGG beside the speech. "
            "If it holds one, name it with egg_channel=."
        )
    signal, origin = selection.read(egg.RATE, egg_channel)
    speech = None if egg_channel == recording.channel else selection.read(egg.RATE)[0]
    cycles, polarity, delay = egg.egg_cycles(signal, speech, pitch_floor=floor, pitch_ceiling=ceiling)
    settings = {
        "method": "egg",
        "egg_channel": int(egg_channel),
        "pitch_floor": floor,
        "pitch_ceiling": ceiling,
        "polarity": int(polarity),
        "delay": float(delay),
    }
    return GlottalInstants._of(selection, settings, cycles, origin)


def description(used: UsedSettings) -> str:
    """For a run's methods paragraph."""
    return (
        "In the electroglottogram, closures were placed where contact grows fastest and openings where it "
        f"falls fastest ({used.pitch_range}), and moved by the estimated delay from larynx to microphone."
    )


def findings(part: Part, *, glottal: GlottalInstants, **options: Any) -> Findings:
    """For ``--find egg``: the EGG's instants, and how well the `glottal` ones match them."""
    import pandas as pd

    found = _detect(part.selection, **options).findings()
    reference = with_corrections(
        found, ANALYSES["egg"].detector, part.marks.get("egg"), part.selection
    ).result
    rows, summary = [], list(found.summary)
    for kind in ("closures", "openings"):
        score = score_instants(getattr(reference, kind), getattr(glottal, kind))
        rows.append({"instants": kind, **{k: value for k, value in asdict(score).items() if k != "errors"}})
        if len(score.errors):
            summary.append(
                f"{kind} against the EGG: {100 * score.identification_rate:.1f} % of "
                f"{counted(score.cycles, 'cycle')} identified, RMSE {1000 * score.rmse:.2f} ms"
            )
    return replace(found, summary=summary, tables={**found.tables, "egg_scores": partial(pd.DataFrame, rows)})
