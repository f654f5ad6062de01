from .errors import TvarError as TvarError
from .errors import TvarWarning as TvarWarning

__version__: str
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
from .praat.textgrid import TextGrid as TextGrid
from .praat.textgrid import read_textgrid as read_textgrid
