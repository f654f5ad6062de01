"""Time-varying autoregressive (TVAR) speech analysis for notebooks and Praat.

The public names are those of ``__init__.pyi``. Each is imported when first used.
"""

import sys
from importlib import import_module
from pathlib import Path

import lazy_loader

__version__ = "0.4.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

# In a clone, widgets/ and notebooks/ lie beside this folder, and only installing moves them into it.
_clone = Path(__file__).resolve().parent.parent
if (_clone / "pyproject.toml").is_file() and (_clone / "widgets").is_dir():
    sys.modules[__name__].__path__.append(str(_clone))

# The catalogue tells the layers below it which tiers are ours, so it is loaded before any of them is used.
import_module(".analysis.catalogue", __name__)
