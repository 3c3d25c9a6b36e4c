"""Structure-function and cut-set analysis: minimal path and cut sets, exact reliability, bounds and lifetimes.

>>> import pathcut
>>> system = pathcut.from_formula("A & (B | C)", p=0.9)
>>> system.reliability().reliability
0.891
>>> list(system.cuts())
[['A'], ['B', 'C']]
"""

from . import _native
from ._arguments import Conditions
from ._errors import Error, InputError, LimitError, ModelWarning
from ._reading import compare, from_formula, from_networkx, from_pandas, load, loads
from ._record import ByName, Result, Rows, Skipped
from ._spread import Sweep
from ._system import System
from .life_data import Fit, fit
from .lifetimes import Availability, Curve, Lifetime
from .results import (
    Bounds,
    Comparison,
    Document,
    Importance,
    Inventory,
    Overview,
    Pairs,
    Reliability,
    Sets,
    Signature,
    Solution,
    Supply,
)

__version__ = _native.VERSION
__all__ = [
    "Availability",
    "Bounds",
    "ByName",
    "Comparison",
    "Conditions",
    "Curve",
    "Document",
    "Error",
    "Fit",
    "Importance",
    "InputError",
    "Inventory",
    "Lifetime",
    "LimitError",
    "ModelWarning",
    "Overview",
    "Pairs",
    "Reliability",
    "Result",
    "Rows",
    "Sets",
    "Signature",
    "Skipped",
    "Solution",
    "Supply",
    "Sweep",
    "System",
    "compare",
    "fit",
    "from_formula",
    "from_networkx",
    "from_pandas",
    "load",
    "loads",
]
