"""What a corpus run remembers of each recording, and what that leaves for a later run to do.

A receipt says what went in, and gives the checksum of each file that came out. It is written after the
TextGrid and just before the other files. So wherever a run is killed, the next one can tell our files from
the user's, and a recording is finished exactly when all that its receipt lists is there.
"""

import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from ..audio.identity import SoundIdentity
from ..support.json_files import checksum
from .folder import load_receipt
from .outcomes import Outcome
from .planning import RecordingPlan


@dataclass(frozen=True)
class Earlier:
    """What an earlier run has left of a recording."""

    plan: RecordingPlan

    @cached_property
    def receipt(self) -> dict[str, Any]:
        """Empty if there is none."""
        return load_receipt(self.plan.receipt)

    @property
    def files(self) -> dict[Path, str]:
        """The checksum that each file had when it was written."""
        return written_files(self.plan, self.receipt)

    @property
    def identity(self) -> SoundIdentity | None:
        """That of the sound which was analysed. Releases up to 0.3.0 noted only its checksum."""
        return SoundIdentity.from_stored(self.receipt.get("identity"))

    def has_all_outputs(self) -> bool:
        """The user may have edited any of them, but the hidden tables must be as they were written."""
        tables = set(map(self.plan.table, self.receipt["tables"]))
        return all(
            checksum(path) == digest if path in tables else path.is_file()
            for path, digest in self.files.items()
        )


def stored_name(plan: RecordingPlan, path: Path) -> str:
    """A path as a receipt gives it, so that folders can be moved. A TextGrid in place has none."""
    assert plan.folder is not None
    is_in_place = plan.settings.in_place and path == plan.target
    return "" if is_in_place else Path(os.path.relpath(path, plan.folder)).as_posix()


def written_files(plan: RecordingPlan, receipt: dict[str, Any]) -> dict[Path, str]:
    """The paths that a receipt lists, and their checksums."""
    assert plan.folder is not None
    return {
        Path(os.path.normpath(plan.folder / name)) if name else plan.target: digest
        for name, digest in receipt.get("files", {}).items()
    }


def outcome_of(plan: RecordingPlan, receipt: dict[str, Any], *, resumed: bool) -> Outcome:
    """What a receipt tells the caller."""
    tables = {name: plan.table(name) for name in receipt["tables"]}
    return Outcome(
        plan.name,
        duration=receipt["duration"],
        channel=receipt["channel"],
        files=tuple(path for path in written_files(plan, receipt) if path not in tables.values()),
        summary=tuple(receipt["summary"]),
        warnings=tuple(receipt["warnings"]),
        resumed=resumed,
        checksums=receipt["inputs"],
        used=receipt["used"],
        tables={name: path for name, path in tables.items() if plan.settings.is_for_users(name)},
        conditions=receipt.get("conditions", {}),
    )
