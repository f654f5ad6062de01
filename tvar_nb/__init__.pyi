from .support.errors import TvarError as TvarError
from .support.errors import TvarWarning as TvarWarning

__version__: str
from . import widgets as widgets  # type: ignore[attr-defined]
from .analysis.boundaries import detect_boundaries as detect_boundaries
from .analysis.changes import detect_formant_changes as detect_formant_changes
from .analysis.egg import detect_egg_instants as detect_egg_instants
from .analysis.examples import example as example
from .analysis.formants import track_formants as track_formants
from .analysis.glottal import detect_glottal_instants as detect_glottal_instants
from .analysis.intervals import glrt_intervals as glrt_intervals
from .analysis.movement import detect_movement as detect_movement
from .analysis.movement import measure_movement as measure_movement
from .analysis.samples import read_samples as read_samples
from .analysis.synthetic import synthesize as synthesize
from .analysis.voice import measure_voice as measure_voice
from .batch.annotate import annotate as annotate
from .core.basis import basis_functions as basis_functions
from .core.brandt import brandt as brandt
from .core.calibration import cfar_threshold as cfar_threshold
from .core.fit import fit as fit
from .core.glrt import glrt as glrt
from .core.order import rule_of_thumb as rule_of_thumb
from .core.order import select_order as select_order
from .core.power import noncentrality as noncentrality
from .core.power import power as power
from .core.power import required_length as required_length
from .core.process import ar_autocorrelation as ar_autocorrelation
from .core.process import resonator as resonator
from .core.process import simulate as simulate
from .core.roc import roc as roc
from .core.sliding import sliding_glrt as sliding_glrt
from .speech.scoring import score_boundaries as score_boundaries
from .speech.scoring import score_instants as score_instants
from .textgrid.grid import TextGrid as TextGrid
from .textgrid.grid import read_textgrid as read_textgrid
