"""The glottal dashboard."""

from typing import Any

from tvar_nb.analysis.inputs.examples import example

from ...docstrings import explaining
from ...source import open_source
from ..dashboard import EditorDashboard
from .state import GlottalState


@explaining(GlottalState.settings)
class GlottalDashboard(EditorDashboard[GlottalState]):
    """Look at single glottal cycles, correct the marks, and save them.

    The pitch range acts on `result`. The other settings act on the curves and on the method that is
    compared, at 16 kHz. Only "published" uses `false_alarm`, and only "wmg" uses `threshold`. Marks that
    were saved or left in a draft are resumed.

    Parameters
    ----------
    $optional_sound
        By default the example "egg".
    $textgrid
    $reading
    $settings

    Attributes
    ----------
    result : GlottalInstants
        The default method's instants in the whole recording, with your corrections.
    $attributes

    Examples
    --------
    >>> dashboard = tv.widgets.GlottalDashboard(tv.synthesize("a", pitch=100))
    >>> round(1 / np.nanmedian(dashboard.result.periods))
    100
    """

    def __init__(
        self,
        sound: Any = None,
        textgrid: Any = None,
        *,
        sampling_frequency: float | None = None,
        channel: int | None = None,
        **settings: Any,
    ) -> None:
        sound = example("egg") if sound is None else sound
        super().__init__(
            lambda: GlottalState(open_source(sound, textgrid, sampling_frequency, channel)), settings
        )
