"""A widget as a page of its own, served by Voilà to this computer alone."""

import asyncio
import json
import os
import secrets
import sys
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path
from typing import Any

import nbformat
from tornado.ioloop import PeriodicCallback
from voila.app import Voila
from voila.shutdown_kernel_handler import VoilaShutdownKernelHandler

from ..support.files import scratch_folder, write_atomically

_NAME = "tvar-nb"  # of the notebook, its kernel and its template
_WAKE_EVERY = 250  # ms
_LAST_WORDS = 10  # seconds for which a kernel outlives its page


class _LateShutdown(VoilaShutdownKernelHandler):
    """Gives the kernel time to put what the page sent last into the draft."""

    async def post(self, kernel_id: str) -> None:
        await asyncio.sleep(_LAST_WORDS)
        await super().post(kernel_id)


def serve(code: str, announce: Callable[[str], None]) -> None:
    """Show what `code` ends in, until Ctrl+C. `announce` gets the address, which holds a secret.

    Without that secret, another user of the computer or a web site could run Python here.
    """
    token = secrets.token_urlsafe(24)

    class Server(Voila):
        def init_handlers(self) -> list[Any]:
            return [
                (path, _LateShutdown if handler is VoilaShutdownKernelHandler else handler, *more)
                for path, handler, *more in super().init_handlers()
            ]

        def launch_browser(self) -> None:
            # On Windows, a server that waits for a request notices Ctrl+C only when something wakes it.
            PeriodicCallback(lambda: None, _WAKE_EVERY).start()
            announce(f"{self.connection_url}?token={token}")

    with scratch_folder() as scratch:
        notebook = _prepare(scratch, code)
        os.environ["JUPYTER_PATH"] = os.pathsep.join(
            filter(None, [str(scratch), os.environ.get("JUPYTER_PATH")])
        )
        options = ["--Voila.ip=127.0.0.1", "--Voila.open_browser=True", "--Voila.log_level=ERROR"]
        server = Server.instance(token=token, tornado_settings={"ws_ping_timeout": 30000})  # or it complains
        server.initialize([str(notebook), f"--template={_NAME}", "--show_tracebacks=True", *options])
        server.voila_configuration.prelaunch_hook = _set_cookie
        server.start()


def _set_cookie(request: Any, **_: Any) -> None:
    """Asking for it sets it. Without it, a page that is closed may not end its kernel."""
    request.xsrf_token  # noqa: B018


def _prepare(scratch: Path, code: str) -> Path:
    """A kernel that is this Python, a template that asks no other computer for anything, and the notebook."""
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}", "--log-level=ERROR"]
    kernel = {"display_name": _NAME, "language": "python"}
    notebook = nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_code_cell(code)],
        metadata={"kernelspec": {**kernel, "name": _NAME}, "title": _NAME},
    )
    contents = {
        f"kernels/{_NAME}/kernel.json": json.dumps({**kernel, "argv": command}),
        f"voila/templates/{_NAME}/conf.json": json.dumps({"base_template": "lab"}),
        f"voila/templates/{_NAME}/index.html.j2": files(__package__)
        .joinpath("page.html.j2")
        .read_text("utf-8"),
        f"page/{_NAME}.ipynb": nbformat.writes(notebook),
    }
    for name, text in contents.items():
        write_atomically(scratch / name, text.encode("utf-8"))
    return scratch / "page" / f"{_NAME}.ipynb"
