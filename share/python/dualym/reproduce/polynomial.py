"""The weighted fit that the reproductions share."""

from __future__ import annotations

import numpy as np
from dualym.schema import Array


def weighted_fit(x: Array, y: Array, sigma: Array, degree: int) -> tuple[Array, Array, float]:
    """A polynomial's terms, their covariance and chi^2. A poor fit's covariance grows with its chi^2."""
    terms, covariance = np.polyfit(x, y, degree, w=1 / sigma, cov="unscaled")
    chi_squared = float((((np.polyval(terms, x) - y) / sigma)**2).sum())
    return terms, covariance * max(1, chi_squared / max(1, len(x) - degree - 1)), chi_squared
