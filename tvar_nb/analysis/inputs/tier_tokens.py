"""The intervals of one tier as tokens: the one place where their names, context and verdicts come from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ...audio.opening import has_different_speech
from ...audio.recording import Recording
from ...labels.context import context_of, other_tiers
from ...labels.decision_tiers import REVIEW, is_decision_tier, verdicts_on
from ...labels.matching import plain
from ...labels.roles import Role, Roles
from ...labels.token_names import token_names
from ...study.flags import COPY, OVERLAPPED, PAUSE, Flag
from ...support.arrays import Bools, Ints
from ...support.spans import overlapping, union
from ...textgrid.grid import TextGrid
from ...textgrid.tiers import IntervalTier

_TOUCHING = 0.001  # seconds by which two speakers' intervals may overlap without counting


@dataclass(frozen=True, eq=False)
class TierTokens:
    """Its methods take the indices of the intervals that were chosen. A run fills in the later fields."""

    recording: Recording
    grid: TextGrid
    roles: Roles
    role: Role
    file: str
    speaker: str
    channels: Mapping[str, int] = field(default_factory=dict)
    """Those that tiers or speakers are tied to, by name."""
    copy_of: str = ""
    """The recording in which these tokens are counted already."""
    speakers_columns: Mapping[str, Any] = field(default_factory=dict)
    """From the user's table of speakers."""
    original: IntervalTier | None = None
    """The tier before any correction."""

    def columns(self, chosen: Ints) -> dict[str, Any]:
        """Those that all tables of intervals have."""
        return {
            "speaker": np.full(len(chosen), self.speaker, object),
            **context_of(self.roles, self.role, chosen),
            "overlap": self._meets(self.roles.others(self.role), chosen),
            "review": self.verdicts(chosen),
            "token": self.names(chosen),
        }

    def tier_columns(self, chosen: Ints) -> list[tuple[str, Any]]:
        """The name and the labels of each of the user's further tiers."""
        return other_tiers(self.grid, self.roles, self.role, chosen)

    def flags(self, chosen: Ints) -> dict[Flag, Any]:
        """Those that the TextGrid and the corpus give, whatever is measured."""
        return {
            PAUSE: self.is_pause(chosen),
            OVERLAPPED: self.is_overlapped(chosen),
            COPY: bool(self.copy_of),
        }

    def names(self, chosen: Ints) -> Any:
        """Those of the column `token`."""
        return self._names[chosen]

    def verdicts(self, chosen: Ints) -> Any:
        """A person's, or "" for a token without one."""
        tier = self.role.tier
        if is_decision_tier(tier.name, REVIEW):  # A tier of that name may hold the user's own tokens.
            return np.full(len(chosen), "", object)
        return verdicts_on(self.grid, tier.name, tier.starts[chosen], tier.ends[chosen])

    def is_pause(self, chosen: Ints) -> Bools:
        """By its label."""
        labels, pauses = self.role.tier.labels, self.role.content.pauses
        return np.array([plain(labels[index]) in pauses for index in chosen], bool)

    def is_overlapped(self, chosen: Ints) -> Bools:
        """Whether someone else speaks into the same microphone meanwhile."""
        others = (each for each in self.roles.others(self.role) if self._meets([each], chosen).any())
        return self._meets(list(filter(self._shares_microphone, others)), chosen)

    def _shares_microphone(self, other: Role) -> bool:
        own, theirs = tied_channel(self.role, self.channels), tied_channel(other, self.channels)
        if own and theirs and self.recording.n_channels > 1:
            return own == theirs
        return not self._has_different_speech

    def _meets(self, others: list[Role], chosen: Ints) -> Bools:
        speech, tier = union(*(each.content.speech for each in others)), self.role.tier
        return overlapping(speech, tier.starts[chosen] + _TOUCHING, tier.ends[chosen] - _TOUCHING)

    @cached_property
    def _has_different_speech(self) -> bool:
        return has_different_speech(self.recording)

    @cached_property
    def _names(self) -> Any:
        return np.array(token_names(self.file, self.role.name, self.role.tier, self.original), object)


def tied_channel(role: Role, channels: Mapping[str, int]) -> int | None:
    """That of a tier or of its speaker, if the user has named one."""
    return next((channels[name] for name in role.names if name in channels), None)
