"""Another Python that works for this one through a pair of pipes.

Every system closes the pipes when the parent ends, however it does. So a child that watches them is never
left running.
"""

import os
import signal
import subprocess
import sys
from collections.abc import Mapping
from typing import BinaryIO


def start_child(
    module: str, environment: Mapping[str, str], *, quiet: bool = False
) -> "subprocess.Popen[bytes]":
    """It runs the function `serve` of a module, and finds the same packages as we do."""
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {module} import serve; serve()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL if quiet else None,
        env={**os.environ, **environment, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
    )


def pipes_to_parent() -> tuple[BinaryIO, BinaryIO]:
    """The child's ends, for reading and for writing. From here on, Ctrl+C is for the parent to act on."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Private copies, so that no stray print spoils a reply. On Windows, too, a library that is being
    # loaded looks at standard input, and would hang while a thread waits on it.
    orders, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return orders, replies
