"""The plugin's forms, and the Praat scripts that show them.

Users' scripts give a form's fields by position, so a form that has been released never changes. The
button's form follows the catalogue, and gets a new file name when it differs from a released one.
"""

import os
import sys
from importlib.resources import files
from typing import NamedTuple

from ..analysis.catalogue import LISTING, OPTIONS, SELECTION
from ..analysis.declaration import Option
from ..support.wording import quoted


class Field(NamedTuple):
    """A line of a form. Its `key` names its value in the request; a comment has none."""

    label: str
    key: str | None = None
    ticked: bool | None = None
    """How a box starts out; None for a field to type in."""


RELEASED_FORMS = {
    "annotate.praat": [
        Field("Formant changes", "changes", True),
        Field("Glottal instants", "glottal", True),
        Field("Boundaries", "boundaries", False),
        Field("Replace earlier tiers", "replace", False),
        Field("Formant", "formants", False),
        Field("PointProcess of closures", "closures", False),
        Field("False alarm rate", "false_alarm"),
        Field("Formant ceiling (Hz)", "ceiling"),
        Field("Channel", "channel"),
        Field("Tier", "tier"),
        Field("Labels", "labels"),
    ]
}
BUTTON_SCRIPT = "annotate_2.praat"


def button_form() -> list[Field]:
    """A box for each analysis, and a field for each option that asks for one."""

    def typed(options: list[Option]) -> list[Field]:
        return [
            Field(option.field, option.name, False if option.kind is bool else None)
            for option in options
            if option.field
        ]

    return [
        Field("What to find (tiers go into a copy of the TextGrid, if one is selected):"),
        *(Field(analysis.box, analysis.name, analysis.by_default) for analysis in LISTING),
        Field("What else to do:"),
        Field("PointProcess of closures", "closures", False),
        Field("Tables", "tables", False),
        Field("Replace earlier tiers", "replace", False),
        Field("Settings (leave a field empty for the default; put commas between labels):"),
        *typed([option for option in OPTIONS.values() if option not in SELECTION]),
        *typed(list(SELECTION)),
    ]


def scripts() -> dict[str, str]:
    """The text of each file of the plugin by its name, tied to this Python."""
    setup, template = (
        files(__package__).joinpath(name).read_text(encoding="utf-8")
        for name in ("setup.praat", "annotate.praat")
    )
    made = {"setup.praat": setup.replace("@SCRIPT@", BUTTON_SCRIPT)}
    for name, form in {**RELEASED_FORMS, BUTTON_SCRIPT: button_form()}.items():
        lines = "\n".join(f"    {_declaration(field)}" for field in form)
        values = ",\n".join(
            f'... "{field.key}=", {_variable(field)}, newline$' for field in form if field.key
        )
        text = template.replace("@FORM@", lines).replace("@VALUES@", values)
        made[name] = text.replace("@PYTHON@", quoted(os.fsdecode(sys.executable)))
    return made


def _declaration(field: Field) -> str:
    if field.key is None:
        return f"comment {field.label}"
    name = field.label.replace(" ", "_")
    return f"sentence {name}" if field.ticked is None else f"boolean {name} {int(field.ticked)}"


def _variable(field: Field) -> str:
    """Praat names it after the label, less any unit and with the first letter in lower case."""
    name = field.label.partition(" (")[0].replace(" ", "_")
    return name[0].lower() + name[1:] + ("$" if field.ticked is None else "")


def for_praat(text: str) -> bytes:
    """Text in a form that Praat reads the same way whatever its reading preferences."""
    return text.encode("ascii" if text.isascii() else "utf-16", "backslashreplace")
