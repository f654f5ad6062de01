import numpy as np
import pytest
import soundfile

import tvar_nb as tv
from tvar_nb.widgets import CfarDashboard, FormantDashboard, GlottalDashboard, ModelDashboard

SPEECH = tv.synthesize("_ a t i ai _", egg=True, duration=0.15)
BOARDS = [ModelDashboard, CfarDashboard, FormantDashboard, GlottalDashboard]


@pytest.fixture(autouse=True)
def take(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    soundfile.write("take.wav", np.c_[SPEECH.samples, SPEECH.egg], 16000)
    SPEECH.textgrid.save("take.TextGrid")


def opened(board):
    return board() if board is CfarDashboard else board("take.wav")


def numbers(result):
    if hasattr(result, "to_dataframe"):
        return result.to_dataframe().to_numpy()
    return result.coefficients if hasattr(result, "coefficients") else result.alternative


def press(board, tooltip):
    def walk(widget):
        yield widget
        for child in getattr(widget, "children", ()):
            yield from walk(child)

    next(w for w in walk(board.widget) if hasattr(w, "click") and w.tooltip.startswith(tooltip)).click()


@pytest.mark.parametrize("board", BOARDS)
def test_every_choice_draws_and_its_python_gives_the_result(board):
    dashboard = opened(board)
    for setting in dashboard._state.settings:
        control, before = dashboard._controls[setting.name], dashboard.settings[setting.name]
        if setting.options:
            values = control.options
        elif hasattr(control, "options"):
            values = control.options[0][1], control.options[len(control.options) // 2][1]
        else:
            values = control.min, (control.min + control.max) / 2
        for value in values:
            control.value = value
            if "too short" not in dashboard._messages.value:
                assert "tvar-error" not in dashboard._messages.value
                names = {}
                exec(dashboard.code, names)
                np.testing.assert_allclose(numbers(names["result"]), numbers(dashboard.result), atol=1e-6)
        dashboard.set(**{setting.name: before})


@pytest.mark.parametrize("board", [ModelDashboard, FormantDashboard, GlottalDashboard])
def test_silence_opens(board):
    dashboard = board(np.zeros(4000), sampling_frequency=8000)
    assert not np.nansum(numbers(dashboard.result))


def test_errors_show_in_words_and_set_raises_them_too(monkeypatch):
    dashboard = ModelDashboard("take.wav", duration=0.02, rate=4000)
    dashboard._controls["q"].value = 10
    assert "too short for p = 10 and q = 10" in dashboard._messages.value
    dashboard.set(q=1)
    assert dashboard._messages.value == "" and dashboard._controls["q"].value == 1
    with pytest.raises(tv.TvarError, match="from 1 to 20, not 99"):
        dashboard.set(q=2, p=99)
    assert dashboard.settings["q"] == 1
    monkeypatch.setattr(dashboard, "_draw", lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        dashboard.set(q=2)
    assert "ZeroDivisionError" in dashboard._messages.value


def test_only_the_tvar_resynthesis_keeps_the_glide():
    state = ModelDashboard()._state
    slopes = [
        np.nanmedian(
            tv.track_formants(state.resynthesis(varying), sampling_frequency=8000, ceiling=4000).slopes[:, 1]
        )
        for varying in (False, True)
    ]
    assert abs(slopes[0]) < 400 and slopes[1] == pytest.approx(1150 / 0.27, rel=0.25)


def test_buttons_move_the_view_and_play_the_selection(monkeypatch):
    dashboard, played = FormantDashboard("take.wav"), []
    timeline = dashboard._state.timeline
    monkeypatch.setattr(dashboard._picture, "play", lambda x, rate: played.append(len(x) / rate))
    for tooltip in "Next labelled", "Next labelled", "Next labelled", "Previous labelled", "Play":
        press(dashboard, tooltip)
    assert timeline.selection == pytest.approx((0.3, 0.45)) and played == pytest.approx([0.15], abs=1e-3)
    for tooltip in "Zoom to", "Scroll right", "Zoom in":
        press(dashboard, tooltip)
    assert timeline.view == pytest.approx((0.4125, 0.4875))
    press(dashboard, "Zoom to")
    assert "Nothing is selected" in dashboard._messages.value


def test_stepping_through_follows_the_tests():
    dashboard = FormantDashboard("take.wav")
    first = int(np.argmax(dashboard.result.statistic > dashboard.result.threshold))
    dashboard.set(step=first + 1)
    assert "start again" in repr(dashboard) and f"{dashboard.result.strengths[0]:.1f}" in repr(dashboard)


def test_a_long_recording_previews_the_view_and_then_agrees_with_the_whole():
    x = np.tile(SPEECH.samples, 12)
    dashboard = FormantDashboard(x, sampling_frequency=16000)
    state = dashboard._state
    dashboard.show(7, 9)
    state.set(false_alarm=0.2)
    preview = state.shown().times
    assert "preview" in state.summary()
    dashboard._finish(state.unfinished())
    whole = tv.detect_formant_changes(x, sampling_frequency=16000, false_alarm=0.2).times
    assert repr(dashboard).startswith(f"<FormantDashboard: {len(whole)} changes")
    np.testing.assert_allclose(preview[(preview > 7) & (preview < 9)], whole[(whole > 7) & (whole < 9)])


def test_the_glottal_comparison_near_the_view_is_that_of_the_whole():
    dashboard = GlottalDashboard(np.tile(SPEECH.samples, 4), sampling_frequency=16000)
    dashboard.show(2.3, 2.4)
    names = {"sound": np.tile(SPEECH.samples, 4)}
    exec(dashboard.code, names)
    near, whole = dashboard._state.comparison().closures, names["comparison"].closures
    np.testing.assert_allclose(near[(near > 2.3) & (near < 2.4)], whole[(whole > 2.3) & (whole < 2.4)])


def test_the_formant_dashboard_tracks_under_its_ceiling():
    dashboard = FormantDashboard("take.wav")
    for ceiling in 4500, 7000, None:
        dashboard.set(ceiling=ceiling)
        expected, names = tv.track_formants("take.wav", ceiling=ceiling), {}
        exec(dashboard.code, names)
        for tracks in dashboard.tracks, names["tracks"]:
            np.testing.assert_array_equal(numbers(tracks), numbers(expected))
        assert f"{expected.settings['ceiling']:g} Hz" in repr(dashboard)


@pytest.mark.parametrize("board", BOARDS)
def test_every_control_changes_the_picture_or_the_sound(board):
    dashboard = opened(board)
    state = dashboard._state

    def shown():
        return dashboard._picture.image, board is ModelDashboard and state.resynthesis(True).tobytes()

    for setting in state.settings:
        mode = {"sensitivity": {"detector": "boundaries"}, "threshold": {"compare": "wmg"}}
        dashboard.set(**mode.get(setting.name, {}))
        now, before = state.values[setting.name], shown()
        low, high = state.limits(setting)
        others = [value for value in setting.options or (low, type(now)((low + high) / 2)) if value != now]
        dashboard.set(**{setting.name: others[-1 if board is not ModelDashboard else 0]})
        assert shown() != before, setting.name
        dashboard.set(**{each.name: each.default for each in state.settings if each.name != "start"})
