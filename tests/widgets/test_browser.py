"""The dashboards in real JupyterLab and Chromium."""

import numpy as np
import pytest
import soundfile
from jupyter_driver import chromium, jupyter_lab, slider
from playwright.sync_api import expect

import tvar_nb as tv

pytestmark = pytest.mark.skipif(chromium() is None, reason="Chromium is not installed")
expect.set_options(timeout=120_000)


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    with jupyter_lab(tmp_path_factory.mktemp("lab")) as lab:
        yield lab


@pytest.mark.parametrize(
    ("name", "label"),
    [("Model", "Order p"), ("Cfar", "Length N"), ("Formant", "Basis functions"), ("Glottal", "Window (")],
)
def test_a_control_changes_the_picture(lab, name, label):
    board = lab.dashboard(f"tv.widgets.{name}Dashboard()")
    picture = board.locator(".tvar-picture img")
    before = picture.screenshot()
    lab.redraw(lambda: slider(board, label).press("ArrowRight"))
    assert picture.screenshot() != before
    expect(board.locator(".tvar-error")).to_have_count(0)


def test_an_upload_is_corrected_saved_and_downloaded(lab, tmp_path):
    speech = tv.synthesize("a i u", duration=1, sampling_frequency=96000)
    # Eleven megabytes, which is more than one message to the kernel may hold.
    soundfile.write(tmp_path / "my tåke.wav", np.tile(speech.samples[:, None], 5), 96000, "DOUBLE")
    speech.textgrid.save(tmp_path / "labels.TextGrid")
    (tmp_path / "broken.wav").write_text("no sound", encoding="utf-8")
    board = lab.dashboard("tv.widgets.FormantDashboard(detector='boundaries')")

    board.locator("input[type=file]").set_input_files(tmp_path / "broken.wav")
    expect(board.locator(".tvar-error")).to_contain_text("broken.wav")
    board.locator("input[type=file]").set_input_files(
        [tmp_path / "my tåke.wav", tmp_path / "labels.TextGrid"]
    )
    expect(board.locator(".tvar-note")).to_contain_text("Opened")

    board.locator("select", has_text="edit marks").select_option(label="Mouse: edit marks")
    picture = board.locator(".tvar-picture[data-pointer=edit] img")
    box = picture.bounding_box()
    start, end = ({"x": box["width"] * (84 + 834 * time / 3) / 940, "y": 150} for time in (1, 1.3))
    lab.redraw(lambda: picture.drag_to(picture, source_position=start, target_position=end))

    board.get_by_role("button", name="Save TextGrid").click()
    expect(board.locator(".tvar-note")).to_contain_text("Saved")
    saved = lab.folder / "uploads" / "my tåke_tvar.TextGrid"
    assert tv.read_textgrid(saved).tier("phones").labels == ("a", "i", "u")
    assert tv.read_textgrid(saved).tier("boundaries").times == pytest.approx([1.3, 2], abs=0.025)
    with lab.page.expect_download() as download:
        board.get_by_role("button", name="Download").click()
    assert download.value.path().read_bytes() == saved.read_bytes()


def test_the_browser_does_not_round_settings_or_the_view(lab):
    code = "d = tv.widgets.FormantDashboard(tv.example('whisper'), false_alarm=0.033, window_length=0.015)"
    # Values that Python sets and takes back while the browser is watching must not return.
    later = "import time; time.sleep(3)\nfor s in 0.03, 0.026, 0.015: d.set(window_length=s); time.sleep(0.3)"
    board = lab.dashboard(f"{code}\nd.show(0.1234, 0.4)\ndisplay(d)\n{later}")
    lab.redraw(lambda: slider(board, "Step through").press("ArrowRight"))
    expect(board).to_contain_text("to 0.128 s")  # The first test that ends in view.
    board.get_by_text("Python that gives this result").click()
    expect(board.locator("pre")).to_contain_text("false_alarm=0.033")
    expect(board.locator("pre")).to_contain_text("window_length=0.015")
