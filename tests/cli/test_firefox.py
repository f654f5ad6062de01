"""The page of ``tvar-nb open`` in Firefox, through Mozilla's driver: Playwright needs a build of its own."""

import shutil

import pytest
from board_driver import WATCH
from jupyter_driver import opened_page

import tvar_nb as tv

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
PLACE = """const canvas = document.querySelector(".tvar-picture canvas").getBoundingClientRect();
    const {plot} = window.drawn.zones.find(({tier}) => tier?.name === "phones");
    return [canvas.left + plot.across(arguments[0]), canvas.top + plot.bottom - 9].map(Math.round);"""


@pytest.mark.skipif(FIREFOX is None, reason="Firefox is not installed")
def test_a_label_and_a_boundary_are_corrected_and_saved(tmp_path, save_take):
    driver = pytest.importorskip("marionette_driver")
    take, keys = save_take(tmp_path / "take.wav", ["a", "i", "u"]), driver.keys.Keys
    browser = driver.marionette.Marionette(
        bin=FIREFOX, headless=True, workspace=str(tmp_path), gecko_log=str(tmp_path)
    )

    def run(script, *arguments):
        return browser.execute_script(script, arguments, sandbox=None)

    def wait_for(condition):
        driver.Wait(browser, timeout=120).until(lambda _: run(f"return Boolean({condition})"))

    try:
        with opened_page(take) as (address, _):
            browser.start_session()
            browser.set_window_rect(width=1366, height=900)
            browser.navigate(address)
            run(WATCH)
            wait_for("dispatchEvent(new Event('resize')) && window.drawn")
            mouse = browser.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
            mouse.pointer_move(*run(PLACE, 0.6)).pointer_down().pointer_move(*run(PLACE, 0.7)).pointer_up()
            mouse.pointer_move(*run(PLACE, 0.15)).click().perform()
            wait_for("document.querySelector('.tvar-status').textContent.includes('draft')")
            typing = browser.actions.sequence("key", "keys").send_keys(f"x{keys.ENTER}")
            typing.key_down(keys.CONTROL).send_keys("s").key_up(keys.CONTROL).perform()
            wait_for("document.querySelector('.tvar-status').textContent === 'Saved'")
    finally:
        browser.cleanup()
    phones = tv.read_textgrid(tmp_path / "take_tvar.TextGrid").tier("phones")
    assert phones.labels == ("ax", "i", "u") and phones.starts[2] == pytest.approx(0.7, abs=0.003)
