"""Copies of the course for students to work in."""

import json
from importlib.resources import files
from pathlib import Path

from ..support.errors import TvarError
from ..support.files import write_atomically

_SOLUTION = "solution"  # The tag of the cells that a class's copy lacks.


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
        data = notebooks[path].read_bytes()
        write_atomically(path, data if solutions else _without_solutions(data))
    return copied, kept


def _without_solutions(data: bytes) -> bytes:
    notebook = json.loads(data)
    notebook["cells"] = [
        cell for cell in notebook["cells"] if _SOLUTION not in cell["metadata"].get("tags", [])
    ]
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode("utf-8")
