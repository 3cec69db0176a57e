"""The plaquette's weight, as docs/model.md defines it."""

from __future__ import annotations

import numpy as np

from . import rules
from .schema import Array


def coefficients(action: str, beta: float, top: int) -> Array:
    """c_j, by twice-spin up to `top`."""
    n = np.arange(top + 1)
    if action == "heat-kernel":
        return np.asarray(np.exp(-n * (n + 2) / (2 * beta)))
    ratios = [0.0]  # of neighbouring Bessel functions, from their continued fraction
    for k in range(top + 30 + int(np.sqrt(60 * beta)), 0, -1):
        ratios.append(beta / (2 * (k + 1) + beta * ratios[-1]))
    return np.asarray(np.cumprod([1.0, *ratios[:0:-1]])[n])


def tension_series(u: float) -> float:
    """The string tension at strong coupling, to the order u^14, where u = c_1/2."""
    return float(-np.log(u) - sum(getattr(rules, f"SERIES_{n}") * u**n for n in (4, 8, 10, 12, 14)))


def can_be_negative(action: str, beta: float, cutoff: float) -> bool:
    if np.isinf(cutoff):
        return False
    sizes, angles = np.arange(1, int(2 * cutoff) + 2), np.linspace(1e-9, np.pi - 1e-7, 2049)
    characters = np.sin(np.outer(angles, sizes)) / np.sin(angles)[:, None]
    return bool((characters @ (sizes * coefficients(action, beta, len(sizes) - 1))).min() < 0)
