"""The model dashboard."""

from typing import Any, ClassVar

from tvar_nb.analysis.inputs.examples import example
from tvar_nb.analysis.inputs.opening import open_recording

from ..dashboard import Action
from ..docstrings import explaining
from ..source import open_source
from .dashboard import TeachingDashboard
from .model_state import ModelState

_PLAYBACK = 16000  # Some browsers play nothing under 8 kHz.


@explaining(
    ModelState.settings,
    start="By default at the loudest stretch of the first half minute, or 0.28 in the default example.",
)
class ModelDashboard(TeachingDashboard[ModelState]):
    """Fit a TVAR model to an excerpt, and see and hear what it captures.

    Parameters
    ----------
    $optional_sound
        By default the example "diphthong".
    $reading
    $settings

    Attributes
    ----------
    result : Fit
        The model of the excerpt, which `fit` gives.
    $attributes

    Examples
    --------
    >>> tv.widgets.ModelDashboard(p=8, q=2).result.coefficients.shape
    (3, 8)
    """

    _columns = 2
    _sounds: ClassVar = {
        "Original": "Play the excerpt",
        "AR resynthesis": "Play the model that holds still",
        "TVAR resynthesis": "Play the model that moves",
    }

    def __init__(
        self,
        sound: Any = None,
        *,
        sampling_frequency: float | None = None,
        channel: int | None = None,
        **settings: Any,
    ) -> None:
        if sound is None:
            sound, settings = example("diphthong"), {"start": 0.28, **settings}
        super().__init__(lambda: ModelState(open_source(sound, None, sampling_frequency, channel)), settings)

    def _actions(self) -> dict[str, Action]:
        return super()._actions() | {"play": self._play}

    def _play(self, caption: str) -> None:
        state = self._state
        x = state.excerpt()[0] if caption == "Original" else state.resynthesis(caption.startswith("TVAR"))
        sound = open_recording(x, sampling_frequency=state.values["rate"])
        self._page.play(sound.read(_PLAYBACK)[0], _PLAYBACK)
