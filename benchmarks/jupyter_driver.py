"""A real JupyterLab on loopback, driven through Chromium. The browser tests use it too."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from playwright.sync_api import Locator, Page, sync_playwright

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

    def command(self, name: str) -> None:
        """Run one of JupyterLab's commands to its end."""
        self.page.evaluate("async name => { await window.jupyterapp.commands.execute(name) }", name)

    def dashboard(self, code: str) -> Locator:
        """Run code that ends in a dashboard, in a new notebook, and wait for its picture."""
        name = f"{secrets.token_hex(4)}.ipynb"
        notebook = nbformat.v4.new_notebook(
            cells=[nbformat.v4.new_code_cell(f"import tvar_nb as tv\n{code}")]
        )
        notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
        nbformat.write(notebook, self.folder / name)
        self.open(name)
        self.command("notebook:run-all-cells")
        self.page.wait_for_selector(
            ".tvar-picture img, [data-mime-type='application/vnd.jupyter.stderr'] .ansi-red-fg"
        )
        board = self.page.locator(".tvar-dashboard")
        if not board.count():
            raise RuntimeError(self.page.locator(".jp-OutputArea").first.inner_text())
        self.page.wait_for_function("document.querySelector('.tvar-picture img').naturalWidth > 0")
        return board

    def redraw(self, action: Callable[[], object]) -> float:
        """Do something, and give the milliseconds from its last input until the next picture shows."""
        self.page.evaluate("""() => {
            window.delay = null;
            let start = performance.now();
            const restart = () => start = performance.now();
            for (const kind of ["keydown", "pointerup"]) addEventListener(kind, restart, true);
            const shown = () => requestAnimationFrame(() => window.delay = performance.now() - start);
            document.querySelector(".tvar-picture img").addEventListener("load", shown, {once: true});
        }""")
        action()
        return float(self.page.wait_for_function("window.delay", polling=100).json_value())


def slider(board: Locator, label: str) -> Locator:
    """The handle of the slider with this label."""
    return board.locator(".widget-slider", has_text=label).locator(".noUi-handle")


@contextmanager
def jupyter_lab(folder: Path) -> Iterator[Lab]:
    """Start JupyterLab with settings of its own, and a browser at a laptop's width."""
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
        command += ["--LabApp.expose_app_in_browser=True", "--log-level=ERROR"]
        server = subprocess.Popen(command, cwd=folder, env={**os.environ, **private, "JUPYTER_TOKEN": token})
        try:
            url = _address(Path(private["JUPYTER_RUNTIME_DIR"]), server)
            with sync_playwright() as playwright:
                browser = playwright.chromium.launch(executable_path=chromium(), args=_QUIET)
                page = browser.new_page(viewport=LAPTOP)
                page.set_default_timeout(1000 * PATIENCE)
                page.on("dialog", lambda dialog: dialog.accept())
                yield Lab(page, url, token, folder)
        finally:
            server.terminate()
            server.wait()


def _address(runtime: Path, server: subprocess.Popen[bytes]) -> str:
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline and server.poll() is None:
        time.sleep(0.5)
        for record in runtime.glob("jpserver-*.json"):
            time.sleep(0.5)  # The record is written just before the server listens.
            return str(json.loads(record.read_text(encoding="utf-8"))["url"])
    raise RuntimeError("JupyterLab did not start.")
