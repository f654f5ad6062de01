"""Copies of the course for students to work in."""

import json
from importlib.resources import files
from pathlib import Path

from ..support.errors import TvarError
from ..support.files import write_atomically

_SOLUTION = "solution"  # The tag of the cells that a class's copy lacks.
_TEST = (
    "test"  # That of the assertions for nbval, which no copy has: a student's experiments would trip them.
)


def copy_course(folder: Path, *, solutions: bool) -> tuple[list[Path], list[Path]]:
    """Copy the notebooks that `folder` lacks. Returns those copied and those left as they were."""
    notebooks = {
        folder / item.name: item
        for item in files("tvar_nb.notebooks").iterdir()
        if item.name.endswith(".ipynb")
    }
    kept = sorted(path for path in notebooks if path.exists())
    if not solutions and kept:
        raise TvarError(f"{kept[0]} exists and may hold solutions. Name a new folder for the class's copy.")
    copied = sorted(notebooks.keys() - kept)
    for path in copied:
        write_atomically(
            path, _without(notebooks[path].read_bytes(), {_TEST} if solutions else {_TEST, _SOLUTION})
        )
    return copied, kept


def _without(data: bytes, tags: set[str]) -> bytes:
    notebook = json.loads(data)
    notebook["cells"] = [
        cell for cell in notebook["cells"] if tags.isdisjoint(cell["metadata"].get("tags", []))
    ]
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode("utf-8")
