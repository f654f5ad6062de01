"""The course as nbgrader's source notebooks: an assignment for each lesson."""

import re
import tomllib
from itertools import pairwise
from pathlib import Path

from .copies import (
    GLOSSARY,
    SOLUTION,
    Cell,
    Notebook,
    as_text,
    course_file,
    has_tag,
    lessons,
    new_cell,
    write_missing,
)

FUNCTION_POINTS, TASK_POINTS = 5, 10
_HIDDEN_SEED = 271828  # Any but 0, which draws the inputs that students can try.
_CONFIG = """c = get_config()  # noqa: F821
c.CourseDirectory.course_id = "tvar-nb"
# The first run on a computer compiles, which can take a cell past nbgrader's limit of 30 s.
c.Execute.timeout = 600
"""
_FUNCTION_CHECK = re.compile(r'check\("(\d\.[A-Z])", (\w+)\)$')


def write_assignments(folder: Path) -> tuple[list[Path], list[Path]]:
    """Write the source notebooks that `folder` lacks. Returns those written and those left as they were."""
    schemes = tomllib.loads(course_file("mark_schemes.toml"))
    texts = {
        folder / "source" / Path(name).stem / name: as_text(
            _assignment(lesson, schemes[name.partition("_")[0]])
        )
        for name, lesson in lessons().items()
    }
    kept = [path for path in texts if path.exists()]
    write_missing({path.with_name(GLOSSARY): course_file(GLOSSARY) for path in texts})
    write_missing({folder / "nbgrader_config.py": _CONFIG})
    return write_missing(texts), kept


def _assignment(lesson: Notebook, scheme: str) -> Notebook:
    """The short exercises stay as practice: `check` would give their answers away by saying "too high"."""
    cells = []
    for cell, following in pairwise(lesson["cells"]):
        if has_tag(cell, "exercise") and (asked := _FUNCTION_CHECK.search(_text(cell))):
            cells += _function_cells(asked[1], asked[2], _text(cell), _text(following))
        elif not has_tag(cell, SOLUTION):
            cells.append(cell | ({"outputs": [], "execution_count": None} if "outputs" in cell else {}))
    cells += _task_cells(_text(lesson["cells"][-1]), scheme)
    for cell in cells:  # Each of the other lessons lies in a folder of its own.
        cell["source"] = [
            re.sub(r"\]\((\d_\w+)\.ipynb\)", r"](../\1/\1.ipynb)", line) for line in cell["source"]
        ]
    return lesson | {"cells": cells}


def _function_cells(number: str, name: str, exercise: str, solution: str) -> list[Cell]:
    """The answer, which keeps the lines that the exercise gives before its three dots, and its tests."""
    given = exercise[: exercise.index("...")].rstrip().splitlines()
    body = (
        solution[solution.index("def solution") : solution.rindex("check(")]
        .rstrip()
        .splitlines()[len(given) :]
    )
    indent = body[0].removesuffix(body[0].lstrip())
    answer = [*given, f"{indent}### BEGIN SOLUTION", *body, f"{indent}### END SOLUTION"]
    tests = [
        f"# {FUNCTION_POINTS} points, if it passes on other inputs too, and does not call the toolkit.",
        "from tvar_nb.notebooks import grade",
        "",
        f'grade("{number}", {name})',
        "### BEGIN HIDDEN TESTS",
        f'grade("{number}", {name}, seed={_HIDDEN_SEED})',
        "### END HIDDEN TESTS",
    ]
    return [
        _marked("code", name, "\n".join([*answer, "", "", f'check("{number}", {name})']), solution=True),
        _marked("code", f"{name}-tests", "\n".join(tests), locked=True, points=FUNCTION_POINTS),
    ]


def _task_cells(text: str, scheme: str) -> list[Cell]:
    """The task, room for its code, and the written answer that a person marks."""
    task, _, onwards = text.partition("\n\nNext: ")
    handing_in = (
        f"**{TASK_POINTS} points.** Put your code in the next cell, and your findings in the one after it. "
        "Keep your recordings in this notebook's folder, so that they are handed in with it."
    )
    return [
        _marked("markdown", "task", f"{task}\n\n{handing_in}", locked=True),
        new_cell("code", "task-code", "# Your code for the task"),
        _marked("markdown", "task-answer", f"**Mark scheme.** {scheme}", solution=True, points=TASK_POINTS),
        *([new_cell("markdown", "onwards", f"Next: {onwards}")] if onwards else []),
    ]


def _marked(
    kind: str, name: str, source: str, *, solution: bool = False, locked: bool = False, points: int = 0
) -> Cell:
    """A cell with nbgrader's metadata. It replaces a `solution` when it releases the assignment."""
    kinds = {"grade": bool(points), "solution": solution, "locked": locked, "task": False}
    metadata = {"schema_version": 3, "grade_id": name, **kinds, **({"points": points} if points else {})}
    return new_cell(kind, name, source) | {"metadata": {"nbgrader": metadata}}


def _text(cell: Cell) -> str:
    return "".join(cell["source"])
