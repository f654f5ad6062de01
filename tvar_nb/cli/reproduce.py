"""``tvar-nb reproduce``."""

from pathlib import Path

import click

from ..support.files import unused_folder
from .parsing import Command


@click.command(cls=Command)
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), metavar="DIR", help="[default: tvar-nb-paper]"
)
@click.option(
    "--corpus",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    metavar="DIR",
    help="Recordings with an EGG channel or with TIMIT's phone labels, in place of synthetic speech.",
)
@click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="Seeds the simulations.")
def reproduce(output: Path | None, corpus: Path | None, seed: int) -> None:
    """Redraw every figure and table of the paper."""
    from ..paper.page import write_page

    folder = unused_folder(output, "tvar-nb-paper", ["results.md", "figure_??.png"])
    for name in write_page(folder, corpus, seed):
        click.echo(f"{name} done")
    click.echo(f"See {folder / 'results.md'} and the pictures beside it.")
