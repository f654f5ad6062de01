"""``tvar-nb lab``."""

import subprocess
import sys
from pathlib import Path

import click

from .parsing import Command


@click.command(cls=Command)
@click.argument("folder", metavar="[DIR]", type=click.Path(path_type=Path), default="tvar-nb-course")
@click.option("--no-solutions", is_flag=True, help="Leave the solutions out, for handing to a class.")
@click.option("--copy-only", is_flag=True, help="Copy the course without opening JupyterLab.")
def lab(folder: Path, no_solutions: bool, copy_only: bool) -> None:
    """Copy the course to DIR and open it in JupyterLab.

    DIR is tvar-nb-course unless named. Notebooks that are already there stay as they are.
    """
    from .course import copy_course

    copied, kept = copy_course(folder, solutions=not no_solutions)
    click.echo(f"Copied {len(copied)} notebooks to {folder}.")
    if kept:
        click.echo(
            f"Kept {len(kept)} that were there. For a fresh copy of one, rename it and run this again."
        )
    if not copy_only:
        click.echo("Opening JupyterLab in your browser. To stop it, choose File > Shut Down there.")
        first = min(copied + kept).name
        sys.exit(subprocess.call([sys.executable, "-m", "jupyterlab", first], cwd=folder))
