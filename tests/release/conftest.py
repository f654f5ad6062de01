"""Released notebooks run as they are, but for their checks of results that have since been corrected."""

import pytest

CORRECTED = {
    "assert 0.7 < sizes.movement.iloc[2] < 1.3": "It demands that a fixed tract reads as moving by a Bark.",
    "assert spoken.movement[is_diphthong].min() >": "It holds only while short vowels go unmeasured.",
}


def pytest_collection_modifyitems(items):
    for item in items:
        source = item.cell.source if "release" in item.path.parts and hasattr(item, "cell") else ""
        for reason in (reason for check, reason in CORRECTED.items() if check in source):
            item.add_marker(pytest.mark.xfail(reason=reason, strict=True))
