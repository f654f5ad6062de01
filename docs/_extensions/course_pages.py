"""The course as pages of the site: the students' copy, without solutions or the cell that installs."""

from pathlib import Path

from sphinx.application import Sphinx

from tvar_nb.course.copies import GLOSSARY, SOLUTION, as_text, course_file, lessons, without


def write_pages(app: Sphinx) -> None:
    folder = Path(app.srcdir, "course")
    folder.mkdir(exist_ok=True)
    (folder / GLOSSARY).write_text(course_file(GLOSSARY), encoding="utf-8")
    for name, lesson in lessons().items():
        _, *cells = without(lesson, SOLUTION)["cells"]
        metadata = lesson["metadata"] | {"language_info": {"name": "python", "pygments_lexer": "ipython3"}}
        (folder / name).write_text(as_text(lesson | {"cells": cells, "metadata": metadata}), encoding="utf-8")


def link_to_pages(app: Sphinx, name: str, source: list[str]) -> None:
    """The manual's own files link to the notebooks where they lie in the repository."""
    source[0] = source[0].replace("](../notebooks/", "](course/")


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", write_pages)
    app.connect("source-read", link_to_pages)
