"""The two widgets that need code in the browser: the picture, and uploads of any size."""

from io import BytesIO
from pathlib import Path

import anywidget
import soundfile
import traitlets

from tvar_nb.support.arrays import Floats

_HERE = Path(__file__).parent


class Picture(anywidget.AnyWidget):
    """Shows a JPEG with its caption and any progress, plays sound, hands out files, reports the mouse.

    Its messages are ``{"kind": "drag" | "click" | "double", "from": x, "to": x}``, with x as a
    share of the picture's width.
    """

    _esm = (_HERE / "picture.js").read_text(encoding="utf-8")
    _css = (_HERE / "dashboard.css").read_text(encoding="utf-8")
    image = traitlets.Bytes().tag(sync=True)
    description = traitlets.Unicode().tag(sync=True)
    busy = traitlets.Unicode().tag(sync=True)
    pointer = traitlets.Enum(["none", "select", "edit"], "none").tag(sync=True)

    def play(self, samples: Floats, rate: float) -> None:
        """Play samples at a comfortable level."""
        data = BytesIO()
        soundfile.write(data, 0.7 * samples / (abs(samples).max(initial=0) or 1), round(rate), format="WAV")
        self.send({"kind": "play"}, [data.getvalue()])

    def download(self, name: str, data: bytes) -> None:
        """Have the browser save a file."""
        self.send({"kind": "download", "name": name}, [data])


class Uploader(anywidget.AnyWidget):
    """Sends the chosen files in pieces, since Jupyter drops the connection on a message over 10 MB.

    Its messages are ``{"kind": "piece", "name": name}`` with a buffer, each of which waits for an
    answer, between ``{"kind": "start"}`` and ``{"kind": "done"}``.
    """

    _esm = (_HERE / "uploader.js").read_text(encoding="utf-8")
