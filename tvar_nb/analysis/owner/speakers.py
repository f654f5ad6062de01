"""Who speaks in a recording: each speaker's channel and tier, under a run's settings."""

import re
import warnings
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import Any

from ...audio.recording import Recording
from ...labels.matching import plain
from ...labels.speakers import UNITS, speaker_and_kind
from ...support.errors import TvarError, warn
from ...textgrid.grid import TextGrid
from ...textgrid.pairing import check_belongs
from ..inputs.opening import open_recording
from .settings import Settings
from .tiers_and_labels import chosen_tiers, labels_in, tied_channels


@dataclass(frozen=True, eq=False)
class Speaker:
    """`recording` is on this speaker's channel."""

    recording: Recording
    name: str
    chosen: dict[str, Any]
    """The keywords that choose its time range, and any tier and labels."""
    tier: str | None = None
    """The name that its rows get."""
    tier_speaker: str = ""
    """Who the tier's name says it is, if it says."""
    is_one_of_several: bool = False
    """Whether its marks and files need names of their own."""


def opened(sound: Path, settings: Settings) -> Recording:
    """The recording. Where tiers are tied to channels, it is no news that these hold different speech."""
    with warnings.catch_warnings():
        if "tier_channels" in settings.options:
            warnings.filterwarnings("ignore", ".* has different speech on channels")
        return open_recording(sound, channel=settings.options.get("channel"))


def speakers_in(recording: Recording, grid: TextGrid, settings: Settings, name: str) -> list[Speaker]:
    """`name` is the recording's path within the corpus."""
    check_belongs(grid, recording)
    limits = {key: settings.options.get(key) for key in ("from_time", "to_time")}
    if "tier" not in settings.options:
        return [Speaker(recording, _speaker("", "", name, settings), limits)]
    if not grid.tiers:
        raise TvarError(f"The analysis needs a tier, but {recording.name} has no TextGrid to take it from.")
    asked, speakers = settings.options["tier"], []
    # Tiers such as "anna" and "ben" are speakers, but "phones" and "tones" are not.
    are_speakers = len(asked) > 1 and not any(
        str(key).isdigit() or speaker_and_kind(key)[1] in UNITS for key in asked
    )
    for tier, number in chosen_tiers(grid, settings).items():
        own_name = grid.tier(number).name
        named = speaker_and_kind(own_name)[0]
        said = named or (plain(tier) if are_speakers else "")
        labels = labels_in(grid, number, settings)
        if labels == [] and "labels" not in settings.options:
            warn(f"Tier {own_name!r} has none of the labels asked for, so it gives no rows.")
        speakers.append(
            Speaker(
                _on_own_channel(recording, own_name, settings),
                _speaker(said, tier, name, settings),
                {**limits, "textgrid": grid, "tier": number, "labels": labels},
                tier,
                said,
                len(asked) > 1 or (asked[0] not in (own_name, number, str(number)) and bool(named)),
            )
        )
    if len({speaker.name for speaker in speakers}) < len(
        {speaker.tier_speaker for speaker in speakers} - {""}
    ):
        tiers = ", ".join(str(speaker.tier) for speaker in speakers)
        warn(
            f"--speaker gives one name to tiers of different speakers: {tiers}. "
            "To keep them apart put {tier} in it, and to analyse only one of them use --tier."
        )
    return (
        [replace(speaker, is_one_of_several=True) for speaker in speakers] if len(speakers) > 1 else speakers
    )


def _on_own_channel(recording: Recording, tier: str, settings: Settings) -> Recording:
    channels = tied_channels(settings)
    channel = channels.get(plain(tier), channels.get(speaker_and_kind(tier)[0]))
    if channels and "channel" not in settings.options and channel is None and recording.n_channels > 1:
        warn(f"Tier {tier!r} is tied to no channel, so channel {recording.channel} is used for it.")
    if recording.n_channels == 1 and channel not in (None, 1):
        warn(f"{recording.name} has one channel, which is used for tier {tier!r} too.")
        return recording
    return open_recording(recording, channel=channel)


def _speaker(said: str, tier: str, name: str, settings: Settings) -> str:
    path = PurePosixPath(plain(name))
    if (template := settings.options.get("speaker")) is None:
        return said or (path.parent.as_posix() if path.parent.name else path.stem)
    prefix = re.split(r"[-_. ]", path.stem)[0]
    speaker = template.format(tier=said or tier, folder=path.parent.name, file=path.stem, prefix=prefix)
    if not speaker.strip():
        raise TvarError(
            f"--speaker {template} gives {name} no name. {{folder}} needs a folder within the corpus, and "
            "{tier} needs --tier."
        )
    return plain(speaker)
