"""How quickly the dashboards answer, in JupyterLab and Chromium.

python benchmarks/dashboards.py RECORDING [--width 1920] [--only frames|controls|hour]

The recording is repeated to fill ten minutes at 44.1 kHz, and an hour for the first view.
"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import soundfile
from board_driver import Board
from jupyter_driver import Lab, jupyter_lab

import tvar_nb as tv

RATE, MOVES, STEPS = 44100, 7, 120
CONTROLS = {
    'ModelDashboard("long.wav")': ["Moment", "Start", "Order p"],
    "CfarDashboard(false_alarm=0.005)": ["False alarm", "Change", "Length N"],
    'FormantDashboard("long.wav")': ["Tolerance", "Formant ceiling", "Window (s)"],
    'FormantDashboard("long.wav", false_alarm=0.002)': ["False alarm", "Segment", "Step through"],
    'FormantDashboard("long.wav", detector="boundaries")': ["Sensitivity"],
    'GlottalDashboard("long.wav", false_alarm=0.002)': ["False alarm", "Slide", "Window (samples)"],
}
VIEWS = [
    ('FormantDashboard("long.wav")', 3),
    ('FormantDashboard("long.wav", detector="boundaries")', 3),
    ('GlottalDashboard("long.wav")', 3),
    ('GlottalDashboard("long.wav")', 0.2),
]
# One event before each refresh of the screen, as a mouse gives them. Gives the times between refreshes.
EVENTS = """async (canvas, [kind, events]) => {
    const times = [];
    for (const details of events) {
        times.push(await new Promise(requestAnimationFrame));
        const event = {bubbles: true, cancelable: true, ...details};
        canvas.dispatchEvent(kind === "wheel" ? new WheelEvent(kind, event) : new PointerEvent(kind, event));
    }
    return times.slice(1).map((time, k) => time - times[k]);
}"""


def finished(board: Board) -> None:
    """Wait for the work in the background."""
    board.page.wait_for_timeout(500)
    board(".tvar-progress").wait_for(state="hidden", timeout=600_000)
    board.settle()


def controls(lab: Lab) -> None:
    """Median milliseconds from a step of a control to the new picture."""
    for code, labels in CONTROLS.items():
        board = lab.dashboard(f"d = tv.widgets.{code}\n{'d.show(100, 103)' if 'Formant' in code else ''}\nd")
        finished(board)
        for label in labels:
            is_menu = board.setting(label, "select").count()
            control = board.setting(label, "select" if is_menu else "range")
            if not control.is_visible():
                board.node.get_by_text("More settings").click()
            first, answer = np.median([board.delays(control) for _ in range(MOVES)], axis=0)
            print(f"{code}, {label}: picture {first:.0f} ms, answer {answer:.0f} ms", flush=True)
            finished(board)


def frames(lab: Lab) -> None:
    """Milliseconds between the screen's refreshes, each of which draws the picture anew."""
    for code, width in VIEWS:
        board = lab.dashboard(f"d = tv.widgets.{code}\nd.show(0.5, {0.5 + width})\nd")
        finished(board)
        report, tier = partial(_report, board, f"{code}, {width} s in view"), board.timeline("active.name")
        x, y = board.place("wave", 0.5 + width / 2)
        at = {"clientX": x, "clientY": y}
        marks = [mark for mark in board.marks(tier) if mark > 0.5 + width / 3]
        lab.page.mouse.move(*(grip := board.place(tier, marks[0])))
        lab.page.mouse.down()
        report(
            "dragging", "pointermove", lambda k: {"clientX": grip[0] + 30 * np.sin(k / 9), "clientY": grip[1]}
        )
        lab.page.mouse.up()
        report("zooming", "wheel", lambda k: at | {"deltaY": 12 if k % 60 < 30 else -12})  # noqa: B023
        report("panning", "wheel", lambda _: at | {"deltaX": 12})  # noqa: B023


def _report(board: Board, title: str, name: str, kind: str, event: Callable[[int], dict[str, float]]) -> None:
    board.page.evaluate("window.count = 0; window.ondrawn = () => window.count++")
    times = board(".tvar-picture canvas").evaluate(EVENTS, [kind, [event(k) for k in range(STEPS)]])
    drawn = board.page.evaluate("window.count")
    print(
        f"{title}, {name}: median {np.median(times):.1f} ms, 90 % under {np.quantile(times, 0.9):.1f}; "
        f"{drawn} pictures for {STEPS} events",
        flush=True,
    )
    board.settle()


def hour(lab: Lab) -> None:
    """Seconds from running the cell, in a kernel that has imported nothing, to the picture."""
    for name in "Formant", "Glottal":
        lab.notebook(f'import tvar_nb as tv\ntv.widgets.{name}Dashboard("hour.wav")')
        lab.page.wait_for_timeout(3000)  # JupyterLab has work of its own after loading.
        start = time.perf_counter()
        lab.page.evaluate(
            "window.began = performance.now();"
            "window.ondrawn = () => window.drawn && (window.first ??= performance.now()); 0"
        )
        board = lab.run()
        first = lab.page.wait_for_function("(window.first - window.began) / 1000").json_value()
        lab.page.wait_for_function("drawn.timeline.active.starts.length")
        marks = time.perf_counter() - start
        finished(board)
        print(
            f"{name}Dashboard, an hour: first view {first:.1f} s, its marks {marks:.1f} s, "
            f"all {time.perf_counter() - start:.0f} s",
            flush=True,
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recording")
    parser.add_argument("--width", type=int, default=1366, help="of the window, in pixels")
    parser.add_argument("--only", choices=["frames", "controls", "hour"])
    options = parser.parse_args()
    viewport = {"width": options.width, "height": 900}
    with TemporaryDirectory() as folder, jupyter_lab(Path(folder), viewport=viewport) as lab:
        minutes = np.resize(tv.read_samples(options.recording, rate=RATE), 600 * RATE)
        for name, repeats in ("long.wav", 1), ("hour.wav", 6):
            with soundfile.SoundFile(Path(folder, name), "w", RATE, 1) as file:
                for _ in range(repeats):
                    file.write(minutes)
        for measure in frames, controls, hour:
            if options.only in (None, measure.__name__):
                measure(lab)
