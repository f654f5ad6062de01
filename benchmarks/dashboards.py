"""Milliseconds from a key press to the new picture, in JupyterLab and Chromium.

python benchmarks/dashboards.py RECORDING [SCREENSHOT_FOLDER]

The recording is repeated to fill ten minutes at 44.1 kHz.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import soundfile
from jupyter_driver import jupyter_lab, slider

import tvar_nb as tv

PRESSES = 11
SLIDERS = {
    'ModelDashboard("long.wav")': ["Moment", "Start"],
    "CfarDashboard(false_alarm=0.005)": ["False alarm", "Change"],
    'FormantDashboard("long.wav", false_alarm=0.002)': ["False alarm", "Position"],
    'FormantDashboard("long.wav", detector="boundaries")': ["Sensitivity"],
    'GlottalDashboard("long.wav", false_alarm=0.002)': ["False alarm", "Slide", "Position"],
}

if __name__ == "__main__":
    with TemporaryDirectory() as folder, jupyter_lab(Path(folder)) as lab:
        soundfile.write(
            Path(folder, "long.wav"), np.resize(tv.read_samples(sys.argv[1], rate=44100), 600 * 44100), 44100
        )
        for code, labels in SLIDERS.items():
            board = lab.dashboard(f"tv.widgets.{code}")
            for label in labels:
                handle = slider(board, label)
                delays = [lab.redraw(lambda: handle.press("ArrowRight")) for _ in range(PRESSES)]  # noqa: B023
                print(f"{code}, {label}: median {np.median(delays):.0f} ms", flush=True)
                lab.page.wait_for_timeout(4000)  # Lets work on the whole recording end.
            if sys.argv[2:]:
                lab.page.screenshot(path=Path(sys.argv[2], f"{code.partition('(')[0]}.png"))
