"""The series that the reproductions draw beside their data."""

from __future__ import annotations

import math

from scipy.special import ive

from . import series


def wilson_tension(beta: float) -> float:
    """To the order u^14, where u = I_2 / I_1."""
    u = float(ive(2, beta) / ive(1, beta))
    return float(-math.log(u) - sum(getattr(series, f"ORDER_{n}") * u**n for n in (4, 8, 10, 12, 14)))
