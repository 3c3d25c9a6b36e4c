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
    Exercise,
    Gates,
    Importance,
    Inventory,
    Modules,
    Overview,
    Pairs,
    Reliability,
    Sequences,
    Sets,
    Signature,
    Solution,
    Supply,
    Uncertainty,
    exercise,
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
    "Exercise",
    "Fit",
    "Gates",
    "Importance",
    "InputError",
    "Inventory",
    "Lifetime",
    "LimitError",
    "ModelWarning",
    "Modules",
    "Overview",
    "Pairs",
    "Reliability",
    "Result",
    "Rows",
    "Sequences",
    "Sets",
    "Signature",
    "Skipped",
    "Solution",
    "Supply",
    "Sweep",
    "System",
    "Uncertainty",
    "compare",
    "exercise",
    "fit",
    "from_formula",
    "from_networkx",
    "from_pandas",
    "load",
    "loads",
]
