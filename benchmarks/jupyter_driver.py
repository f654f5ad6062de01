"""A real JupyterLab on loopback, driven through Chromium. The browser tests use it too."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat
from board_driver import WATCH, Board
from playwright.sync_api import Page, sync_playwright

LAPTOP = {"width": 1366, "height": 900}
PATIENCE = 120  # Seconds; a first run compiles.
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
_OFFLINE = [
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]
_KERNEL = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"


def chromium() -> str | None:
    """The browser that TVAR_NB_CHROMIUM names, or one on the PATH."""
    return os.environ.get("TVAR_NB_CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")


class Lab:
    """A page of JupyterLab whose working folder is `folder`."""

    def __init__(self, page: Page, url: str, token: str, folder: Path) -> None:
        self.page, self.folder, self._url, self._token = page, folder, url, token

    def open(self, name: str) -> None:
        """Open a notebook of the folder, and wait for its kernel."""
        self.page.goto(f"{self._url}lab/tree/{name}?reset&token={self._token}")
        self.page.wait_for_function(f"{_KERNEL}?.connectionStatus === 'connected'")

    def command(self, name: str, **arguments: Any) -> None:
        """Run one of JupyterLab's commands to its end."""
        self.page.evaluate(
            "async given => { await window.jupyterapp.commands.execute(...given) }", [name, arguments]
        )

    def notebook(self, *cells: str) -> str:
        """Open a new notebook with these cells, and give its name."""
        name = f"{secrets.token_hex(4)}.ipynb"
        notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
        notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
        nbformat.write(notebook, self.folder / name)
        if self.page.evaluate(f"Boolean({_KERNEL})"):
            self.page.evaluate("window.jupyterapp.serviceManager.sessions.shutdownAll()")
        self.open(name)
        return name

    def run(self) -> Board:
        """Run all cells, and wait for the picture of the dashboard that they end in."""
        self.command("notebook:run-all-cells")
        self.page.wait_for_selector(".tvar-dashboard canvas[width], .jp-OutputArea .ansi-red-fg")
        if not self.page.locator(".tvar-dashboard").count():
            raise RuntimeError(self.page.locator(".jp-OutputArea").first.inner_text())
        return Board(self.page)

    def rerun(self, code: str) -> Board:
        """Put other code into the first cell, and run it."""
        first = "window.jupyterapp.shell.currentWidget.model.cells.get(0).sharedModel"
        self.page.evaluate(f"code => {first}.setSource(code)", code)
        return self.run()

    def execute(self, code: str) -> None:
        """Run code in the kernel, outside any cell."""
        self.page.evaluate(f"code => {_KERNEL}.requestExecute({{code}}).done.then(() => 0, () => 0)", code)

    def dashboard(self, code: str) -> Board:
        """Run code that ends in a dashboard, in a new notebook."""
        self.notebook(f"import tvar_nb as tv\n{code}")
        return self.run()

    def restart(self) -> None:
        """Restart the kernel."""
        self.page.evaluate(f"{_KERNEL}.restart()")
        self.page.wait_for_function(f"{_KERNEL}?.connectionStatus === 'connected'")


@contextmanager
def browser_page(*, stays: bool = False, **options: Any) -> Iterator[Page]:
    """A page at a laptop's size, unless `options` of Playwright's `new_page` say otherwise.

    Asked whether to leave, its user does so, unless `stays` is set.
    """
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium(), args=_QUIET)
        page = browser.new_page(**{"viewport": LAPTOP, **options})
        page.set_default_timeout(1000 * PATIENCE)
        page.on("dialog", lambda dialog: dialog.dismiss() if stays else dialog.accept())
        page.add_init_script(WATCH)
        yield page


@contextmanager
def jupyter_lab(folder: Path, **options: Any) -> Iterator[Lab]:
    """Start JupyterLab with settings of its own, and a `browser_page`."""
    token = secrets.token_hex()
    with TemporaryDirectory() as home:
        private = {f"JUPYTER_{kind}_DIR": str(Path(home, kind)) for kind in ("CONFIG", "DATA", "RUNTIME")}
        notices = Path(private["JUPYTER_CONFIG_DIR"], "lab/user-settings/@jupyterlab/apputils-extension")
        notices.mkdir(parents=True)
        (notices / "notification.jupyterlab-settings").write_text('{"fetchNews": "false"}', encoding="utf-8")
        command = [
            sys.executable,
            "-m",
            "jupyterlab",
            "--no-browser",
            "--allow-root",
            "--ip=127.0.0.1",
            *_OFFLINE,
        ]
        command += ["--LabApp.expose_app_in_browser=True", "--log-level=ERROR", "--LabApp.log_level=ERROR"]
        server = subprocess.Popen(command, cwd=folder, env={**os.environ, **private, "JUPYTER_TOKEN": token})
        try:
            url = _address(Path(private["JUPYTER_RUNTIME_DIR"]), server)
            with browser_page(**options) as page:
                yield Lab(page, url, token, folder)
        finally:
            server.terminate()
            try:
                server.wait(20)
            except subprocess.TimeoutExpired:  # It can wait for ever on a kernel that was restarted.
                server.kill()


def _address(runtime: Path, server: subprocess.Popen[bytes]) -> str:
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline and server.poll() is None:
        time.sleep(0.5)
        for record in runtime.glob("jpserver-*.json"):
            time.sleep(0.5)  # The record is written just before the server listens.
            return str(json.loads(record.read_text(encoding="utf-8"))["url"])
    raise RuntimeError("JupyterLab did not start.")


@contextmanager
def opened_page(*arguments: object, **environment: str) -> Iterator[tuple[str, subprocess.Popen[str]]]:
    """Run ``tvar-nb open``, and give the page's address and the process."""
    command = [sys.executable, "-m", "tvar_nb.cli.main", "open", *map(str, arguments), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=os.environ | environment) as server:
        try:
            yield server.stdout.readline().split()[-1], server
        finally:
            server.terminate()
