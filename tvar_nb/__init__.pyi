from .errors import TvarError as TvarError
from .errors import TvarWarning as TvarWarning

__version__: str
