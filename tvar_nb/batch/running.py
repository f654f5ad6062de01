"""Doing one recording of a corpus, and putting its files in place without harming any of the user's."""

import warnings
from dataclasses import replace

from .. import __version__
from ..analysis.owner.speakers import opened
from ..core.calibration import warn_once
from ..corrections.differences import same_tier
from ..corrections.version import keyed
from ..support.errors import TvarError
from ..support.files import existing_file, remove_file, scratch_folder
from ..support.json_files import checksum, load, store
from .ceilings import store_hints
from .merging import Run, in_the_way
from .outcomes import Outcome, failure
from .outputs import put_in_place, stage
from .planning import RecordingPlan
from .receipts import Earlier, outcome_of, stored_name


def run_in_corpus(plan: RecordingPlan) -> Outcome:
    """Errors and warnings go into the outcome."""
    try:
        if plan.problem:
            raise TvarError(plan.problem)
        existing_file(plan.sound)
        if plan.is_first_pass:
            store_hints(plan)
            return Outcome(plan.name)
        return _run(plan)
    except (TvarError, OSError) as error:
        return failure(plan.name, str(error))
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # Praat's fatal errors are no Exception.
        return failure(plan.name, f"{type(error).__name__}: {error} (run this file alone for details)")


def _run(plan: RecordingPlan) -> Outcome:
    earlier, inputs = Earlier(plan), {"sound": checksum(plan.sound), "textgrid": checksum(plan.textgrid)}
    with scratch_folder() as scratch, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", UserWarning)
        warn_once.cache_clear()  # A receipt must not depend on what this process did before.
        recording = opened(plan.sound, plan.settings)
        run = Run.begin(plan, recording, earlier.origin())
        is_another_sound = earlier.receipt and earlier.receipt["inputs"]["sound"] != inputs["sound"]
        if is_another_sound and run.has_corrected_marks() and not plan.replace:
            raise TvarError(
                f"{plan.name} has changed since its marks were corrected. Put the earlier recording back, "
                "or add --replace, which renews the marks and keeps your labels."
            )
        run.settle_marks()
        staged, marked = stage(plan, run.owner, scratch), run.marked() if plan.settings.adds_tiers else None
        run.check_unchanged()
        unedited = [path for path, digest in earlier.files.items() if checksum(path) == digest]
        for final, copy in staged.files.items():
            is_ours = plan.replace or final in unedited or final in staged.tables.values()
            if not is_ours and checksum(final) not in (None, checksum(copy)):
                raise in_the_way(final)
        if earlier.receipt:  # If the run is stopped from here on, the recording must be done again.
            store(plan.receipt, earlier.receipt | {"inputs": earlier.receipt["inputs"] | {"merged": None}})
        taken = run.taken()
        is_upgrade = earlier.receipt.get("version", __version__) != __version__
        run.finish(marked, plan.receipt, backup=(plan.replace or is_upgrade) and plan.target not in unedited)
        # With these gone, a file that exists under the new receipt is one of its own.
        for path in {*unedited, *staged.files} - {plan.target}:
            remove_file(path)
        files = {plan.target: checksum(plan.target)} if marked else {}
        files |= {final: checksum(copy) for final, copy in staged.files.items()}
        memory, now = run.merged.memory, run.merged.now
        own = memory.files[memory.own].tiers if memory.own in memory.files else {}
        receipt = {
            "name": plan.name,
            "version": __version__,
            "settings": plan.settings.stored(),
            "ceilings": plan.ceilings,
            "known": plan.settings.known.stored(),
            "inputs": inputs | {"merged": now.digest()},
            "duration": recording.xmax,
            "channel": recording.channel,
            "conditions": staged.conditions.by_name(),
            "used": staged.used,
            "summary": staged.summary,
            "warnings": list(dict.fromkeys(str(warning.message) for warning in caught)),
            "files": {stored_name(plan, path): digest for path, digest in files.items()},
            "tables": list(staged.tables),
            "has_other_labels": not all(
                key in own and same_tier(own[key], tier)
                for key, tier in keyed(now.users_tiers.values()).items()
            ),
            "corrected": {
                each.name: spans for each in run.owner.detectors() if len(spans := now.kept(each).corrected)
            },
        }
        store(plan.receipt, receipt)
        for final, copy in staged.files.items():
            put_in_place(copy, final)
    outcome = outcome_of(plan, load(plan.receipt), resumed=False)
    return replace(outcome, warnings=(*outcome.warnings, *run.merged.conflict_warnings()), corrections=taken)
