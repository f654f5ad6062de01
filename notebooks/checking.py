"""Telling a student whether an answer is right, and if not, what to look at."""

from dataclasses import dataclass
from html import escape
from typing import Any

from tvar_nb.support import checks
from tvar_nb.support.errors import TvarError

from .exercises import EXERCISES
from .function_judge import UNWRITTEN, Function
from .own_functions import keep


@dataclass(frozen=True)
class Verdict:
    """True if the answer is right. Shows itself as the last line of a cell.

    Attributes
    ----------
    right : bool
        Whether the answer is right.
    words : str
        What the exercise teaches if it is, and otherwise a hint.
    """

    right: bool
    words: str

    def __bool__(self) -> bool:
        return self.right

    def __repr__(self) -> str:
        return self.words

    def _repr_html_(self) -> str:
        edge = "#009E73" if self.right else "#E69F00"
        return f'<div style="border-left: 4px solid {edge}; padding: 4px 8px">{escape(self.words)}</div>'


def check(exercise: str, answer: Any) -> Verdict:
    """Check the answer to an exercise of the course.

    Parameters
    ----------
    exercise : str
        Its number, in quotes, such as "1.2".
    answer : object
        What the exercise asks for. Three dots (``...``) count as not yet answered. A function is run on
        hidden inputs. If it passes and has the name that the exercise gave it, it is kept for `mine`.

    Returns
    -------
    Verdict
        Whether it is `.right`, and `.words` that say so or give a hint.
    """
    judge, lesson = EXERCISES[checks.choice("exercise", exercise, EXERCISES)]
    if answer is Ellipsis:
        return Verdict(False, "Not answered yet: put your answer in place of the three dots.")
    try:
        hint = judge(answer)
    except TvarError as error:
        hint = str(error)
    if hint is not None:
        return Verdict(False, hint if hint is UNWRITTEN else f"Not yet. {hint}")
    if isinstance(judge, Function) and getattr(answer, "__name__", "") == judge.name:
        lesson = f"{lesson} {keep(judge, answer)}"
    return Verdict(True, f"Right. {lesson}")
