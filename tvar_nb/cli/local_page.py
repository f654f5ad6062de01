"""Starting and ending the process that serves the page of ``tvar-nb open``."""

import json
import subprocess
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from ..support.child_process import start_child
from ..support.errors import TvarError

_WAKE_EVERY = 0.25  # seconds; on Windows, Ctrl+C does not interrupt a wait


def serve(contents: dict[str, Any], announce: Callable[[str], None]) -> None:
    """Serve until Ctrl+C. `contents` has the fields of the server's `Contents`."""
    server = start_child("tvar_nb.widgets.standalone.server", {})
    assert server.stdin and server.stdout
    try:
        server.stdin.write(json.dumps(contents).encode() + b"\n")
        server.stdin.flush()
        if address := server.stdout.readline().decode().strip():
            announce(address)
        while server.poll() is None:
            with suppress(subprocess.TimeoutExpired):
                server.wait(_WAKE_EVERY)
    finally:
        server.communicate()  # Its pipe closes, so it finishes any draft and ends.
    raise TvarError(
        f"The editor's process has died (exit code {server.returncode}), perhaps for want of memory. Run the "
        "same command again, which resumes the corrections in your drafts."
    )
