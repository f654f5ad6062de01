"""Bringing a results folder in line with what has happened to the study: a zip, a renaming, a conversion."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..corrections.identity.recognising import recognised
from ..corrections.identity.renamed_recordings import files_to_move, follow_renamed
from ..support.files import move_files, remove_file
from ..support.json_files import checksum, store
from ..support.wording import listed
from .folder import STATE, known_sounds, receipt_path, receipts_in
from .planning import RecordingPlan
from .receipts import stored_name, written_files


def catch_up(plans: Sequence[RecordingPlan]) -> tuple[str, ...]:
    """Returns a line for the user if any recording has another name."""
    folder, root, textgrid_root = plans[0].folder, plans[0].root, plans[0].textgrid_root
    assert folder and root and textgrid_root
    receipts, by_sound = receipts_in(folder), {plan.sound: plan for plan in plans}
    for name, receipt in receipts.items():
        if not receipt_path(folder, name).is_file():
            store(receipt_path(folder, name), receipt)
    earlier_folders = {(top / name).parent for name in receipts for top in (root, textgrid_root)}
    follow_renamed([plan.places(quickly=True) for plan in plans], earlier_folders)
    now = {
        name: by_sound[sound]
        for name, sound in recognised(known_sounds(receipts, root), list(by_sound)).items()
    }
    outdated = {
        name: plan
        for name, plan in now.items()
        if not plan.problem and (name != plan.name or _has_other_outputs(plan, receipts[name]))
    }
    for plan in (each for each in outdated.values() if each.name in receipts and each.name not in now):
        _remove_unedited(plan, receipts[plan.name])  # Those are of a deleted recording that had its name.
        remove_file(plan.receipt.with_suffix(".claim"))
    _rename_results(folder, {name: (plan, receipts[name]) for name, plan in outdated.items()})
    renamed = [f"{name} is now {plan.name}" for name, plan in outdated.items() if name != plan.name]
    return (f"Corrections have followed their recordings: {listed(renamed)}",) if renamed else ()


def _has_other_outputs(plan: RecordingPlan, receipt: dict[str, Any]) -> bool:
    """Their names change when take.wav joins take.mp3, or leaves."""
    assert plan.folder
    outputs = (path for path in written_files(plan, receipt) if path.parent != plan.folder / STATE)
    return any(path != plan.target and not plan.is_named_after_stem(path) for path in outputs)


def _remove_unedited(plan: RecordingPlan, receipt: dict[str, Any]) -> None:
    """All that a run can make again."""
    for path, digest in written_files(plan, receipt).items():
        if path.suffix.lower() != ".textgrid" and checksum(path) == digest:
            remove_file(path)


def _rename_results(folder: Path, by_old_name: dict[str, tuple[RecordingPlan, dict[str, Any]]]) -> None:
    """Each TextGrid gets its recording's new name. All else will be made again, unless it was edited."""
    textgrids, claims, receipts = {}, {}, dict[Path, dict[str, Any]]()
    for name, (plan, receipt) in by_old_name.items():
        old_receipt, files = receipt_path(folder, name), {}
        for path, digest in written_files(plan, receipt).items():
            if path.suffix.lower() == ".textgrid":
                textgrids[path], files = (plan.target, digest), {stored_name(plan, plan.target): digest}
        _remove_unedited(plan, receipt)
        if plan.claim and old_receipt.with_suffix(".claim").is_file():
            claims[old_receipt.with_suffix(".claim")] = plan.claim
        inputs = receipt["inputs"] | {"sound": None, "merged": None}
        receipts[plan.receipt] = receipt | {"name": plan.name, "inputs": inputs, "files": files, "tables": []}
    in_place = any(plan.settings.in_place for plan, _ in by_old_name.values())
    move_files(claims | ({} if in_place else files_to_move(textgrids)))
    for path, receipt in receipts.items():
        store(path, receipt)
    for path in (receipt_path(folder, name) for name in by_old_name):
        remove_file(path.with_suffix(".hints"))
        if path not in receipts:
            remove_file(path)
