"""Run dualym, load its result files into NumPy arrays, and redo their error analysis from the bins.

    import dualym
    run = dualym.load("scan.h5")
    print(run.beta, run["spin"].mean, run["spin"].error, run.warnings)
    mean, sigma = run.jackknife("spin", point=0)
"""

from .crossings import Crossing, crossing
from .deriving import CorrelationWarning, derive
from .fit import FitWarning, PotentialFit
from .matrix import Matrix, load_matrix
from .merging import MergeWarning
from .result import Estimates, Result, load
from .running import RunWarning, exact, run
from .schema import Array
from .storage import FORMAT_VERSION, ResultError
from .string_fit import StringFit

__all__ = ["Array", "CorrelationWarning", "Crossing", "Estimates", "FORMAT_VERSION", "FitWarning", "Matrix",
           "MergeWarning", "PotentialFit", "Result", "ResultError", "RunWarning", "StringFit", "crossing", "derive",
           "exact", "load", "load_matrix", "run"]
