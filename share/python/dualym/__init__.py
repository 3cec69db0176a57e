"""Load a dualym result file into NumPy arrays, and redo its error analysis from the bins.

    import dualym
    run = dualym.load("scan.h5")
    print(run.beta, run["spin"].mean, run["spin"].error, run.warnings)
    mean, sigma = run.jackknife("spin", point=0)
"""

from .fit import FitWarning, PotentialFit
from .result import Estimates, Result, load
from .schema import Array
from .storage import FORMAT_VERSION, ResultError
from .string_fit import StringFit

__all__ = ["Array", "Estimates", "FORMAT_VERSION", "FitWarning", "PotentialFit", "Result", "ResultError", "StringFit",
           "load"]
