"""A point of a run is a value for each of its theory's couplings."""

from __future__ import annotations

from typing import Any

import numpy as np

Couplings = dict[str, float]


def same_coupling(a: Any, b: Any) -> Any:
    """Values that differ only by rounding are one."""
    return np.isclose(a, b, rtol=1e-12, atol=0)


def point_name(point: Couplings) -> str:
    return ", ".join(f"{name} {value:.12g}" for name, value in point.items())


def point_options(point: Couplings) -> str:
    return " ".join(f"--{name} {value:.12g}" for name, value in point.items())
