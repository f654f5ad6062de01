"""Running every experiment, and writing the pictures and the page that shows them."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import matplotlib
from cycler import cycler

from ..core.calibration import ShortSegmentWarning
from ..plot.colours import SERIES
from ..support.files import replacing, write_atomically
from . import diphthongs, glottal, segmental, simulations
from .sheet import Sheet
from .takes import read_corpus, synthetic_takes

_STYLE = {"axes.prop_cycle": cycler(color=SERIES), "axes.titlesize": 10, "legend.fontsize": 8}


def experiments(corpus: Path | None, seed: int) -> dict[str, Callable[[], Sheet]]:
    """Each figure and table by its name in the paper. What the corpus lacks is synthesised."""
    groups, labelled = read_corpus(corpus) if corpus else ({}, [])
    groups = groups or synthetic_takes(seed)
    take = next(iter(groups.values()))[0]
    seeded = simulations.figure_1, simulations.figure_2, simulations.figure_3, simulations.figure_4
    figures: list[Callable[[], Sheet]] = [
        partial(figure, seed)
        for figure in (
            *seeded,
            simulations.figure_5,
            segmental.figure_6,
            segmental.figure_7,
            segmental.figure_8,
            glottal.figure_9,
        )
    ]
    figures += [partial(figure, take) for figure in (glottal.figure_10, glottal.figure_11, glottal.figure_12)]
    return {f"Figure {number}": figure for number, figure in enumerate(figures, 1)} | {
        "Table I": partial(diphthongs.table_1, labelled, seed),
        "Table II": partial(glottal.table_2, groups),
        "Table III": partial(glottal.table_3, groups),
    }


def write_page(folder: Path, corpus: Path | None, seed: int) -> Iterator[str]:
    """Write the pictures and ``results.md``, and give each experiment's name once it is done."""
    lines = ["# The paper, redrawn", "", f"Made by `tvar-nb reproduce` with seed {seed}.", ""]
    for name, experiment in experiments(corpus, seed).items():
        with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
            # The paper uses χ² on short windows, and here that is the point.
            warnings.simplefilter("ignore", ShortSegmentWarning)
            sheet = experiment()
            lines += [f"## {name}", "", sheet.caption, ""]
            if sheet.figure is not None:
                picture = f"figure_{int(name.split()[1]):02}.png"
                with replacing(folder / picture) as scratch:
                    sheet.figure.savefig(scratch, format="png", dpi=110)
                lines += [f"![{name}]({picture})", ""]
        if sheet.table:
            rows = [sheet.table[0], ["---"] * len(sheet.table[0]), *sheet.table[1:]]
            lines += [*(f"| {' | '.join(row)} |" for row in rows), ""]
        yield name
    write_atomically(folder / "results.md", "\n".join(lines).encode("utf-8"))
