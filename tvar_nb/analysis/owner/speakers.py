"""Who speaks in a recording: each speaker's channel and tier, under a run's settings."""

import re
import warnings
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from ...audio.recording import Recording
from ...labels.matching import plain
from ...labels.roles import Role, Roles
from ...support.errors import TvarError, warn
from ...textgrid.grid import TextGrid
from ...textgrid.pairing import check_belongs
from ..inputs.opening import open_recording
from ..inputs.selection import Selection, select
from .settings import Settings
from .tiers_and_labels import chosen_tiers, labels_among, tied_channels


@dataclass(frozen=True, eq=False)
class Speaker:
    """`recording` is on this speaker's channel."""

    recording: Recording
    name: str
    chosen: dict[str, Any]
    """The keywords that choose its time range, and any tier and labels."""
    tier: str | None = None
    """The name that its rows get."""
    roles: Roles | None = None
    """Those of the tiers in its TextGrid."""
    is_one_of_several: bool = False
    """Whether its marks and files need names of their own."""

    def selection(self) -> Selection:
        """What is `chosen`."""
        return select(self.recording, **self.chosen, roles=self.roles)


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
        return [Speaker(recording, speaker_name("", "", name, settings), limits)]
    if not grid.tiers:
        raise TvarError(f"The analysis needs a tier, but {recording.name} has no TextGrid to take it from.")
    asked, speakers = settings.options["tier"], []
    chosen, roles = chosen_tiers(grid, settings)
    for role in chosen:
        labels = labels_among(role.content.labels, settings)
        if labels == [] and "labels" not in settings.options:
            warn(f"Tier {role.tier.name!r} has none of the labels asked for, so it gives no rows.")
        is_by_kind = asked[0] not in (role.tier.name, role.number, str(role.number))
        speakers.append(
            Speaker(
                _on_own_channel(recording, role, settings),
                speaker_name(role.speaker, role.name, name, settings),
                {**limits, "textgrid": grid, "tier": role.number, "labels": labels},
                role.name,
                roles,
                len(asked) > 1 or len(chosen) > 1 or (is_by_kind and role.parsed.is_explicit),
            )
        )
    if len({speaker.name for speaker in speakers}) < len({role.person for role in chosen}):
        warn(
            "--speaker gives one name to tiers of different speakers: "
            f"{', '.join(role.name for role in chosen)}. "
            "To keep them apart put {tier} in it, and to analyse only one of them use --tier."
        )
    return speakers


def _on_own_channel(recording: Recording, role: Role, settings: Settings) -> Recording:
    channels, tier = tied_channels(settings), role.tier.name
    channel = next((channels[name] for name in role.names if name in channels), None)
    if channels and "channel" not in settings.options and channel is None and recording.n_channels > 1:
        warn(f"Tier {tier!r} is tied to no channel, so channel {recording.channel} is used for it.")
    if recording.n_channels == 1 and channel not in (None, 1):
        warn(f"{recording.name} has one channel, which is used for tier {tier!r} too.")
        return recording
    return open_recording(recording, channel=channel)


def speaker_name(said: str, tier: str, name: str, settings: Settings) -> str:
    """Of a `tier` in the recording of this `name`. The TextGrid has `said` who it is, or that is empty."""
    if tier in settings.known.speakers:
        return settings.known.speakers[tier]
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
