"""The course, and the few helpers that its notebooks import."""

from .checking import check
from .helpers import listen, look, panels, workspace

__all__ = ["check", "listen", "look", "panels", "workspace"]
