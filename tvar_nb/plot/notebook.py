"""A figure that a function may return in a notebook."""

from typing import Any

from matplotlib import get_backend, pyplot
from matplotlib.figure import Figure


class FigureShownOnce(Figure):
    """A notebook shows a cell's value, and then all that pyplot holds. As a value, this leaves pyplot."""

    def _repr_html_(self) -> Any:
        if "inline" in get_backend():
            pyplot.close(self)
        return super()._repr_html_()
