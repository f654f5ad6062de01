"""Reading a command line the same way on every system, and dropping nothing from it in silence."""

import glob
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import click

from ..support.errors import warn


class Command(click.Command):
    """A command that says when it passes over the earlier value of a repeated option."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        values, _, order = self.make_parser(ctx).parse_args(list(args))
        for option, count in Counter(order).items():
            if count > 1 and isinstance(option, click.Option) and not (option.multiple or option.is_flag):
                last = values[option.name]
                last = " ".join(last) if isinstance(last, tuple) else last
                warn(f"{option.opts[-1]} is given {count} times, but takes one value. Only {last} is used.")
        return super().parse_args(ctx, args)


def numbers_with_commas(
    context: click.Context, option: click.Parameter, lists: Iterable[str]
) -> tuple[float, ...]:
    """Those of a repeated option, each of whose values may be a list such as 0.2,0.5."""
    return tuple(click.FLOAT(word, option, context) for each in lists for word in each.split(","))


def expanded(paths: Iterable[str]) -> list[str]:
    """Paths with any wildcards filled in, since the shells of Windows leave that to the program.

    click would fill in every argument there, and so turn the label ``H*`` into the names of files.
    """
    found = []
    for path in paths:
        pattern = str(Path(path).expanduser()) if path.startswith(("~/", "~\\")) else path
        matches = [] if Path(pattern).exists() else sorted(glob.glob(pattern, recursive=True))  # noqa: PTH207
        found += matches or [path]
    return found


def as_argument(path: Path) -> str:
    """A path as it must be typed in a command that a message suggests."""
    return f'"{path}"' if " " in str(path) else str(path)
