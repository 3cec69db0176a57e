"""A point of a run is a value for each of its theory's couplings."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np

Couplings = dict[str, float]
NO_LIMIT = "none"  # the word for an infinite coupling, such as a cut-off that is not there
COUPLING_SYMBOLS = {"beta": r"\beta", "g2": "g^2", "temperature": "T", "cutoff": r"j_\mathrm{max}"}  # in LaTeX


def same_coupling(a: Any, b: Any) -> Any:
    """Values that differ only by rounding are one."""
    return np.isclose(a, b, rtol=1e-12, atol=0)


def coupling_value(value: Any) -> float:
    """Of any number, or of text as the program takes it, such as "1/2"."""
    if isinstance(value, str) and value.strip().lower() == NO_LIMIT:
        return np.inf
    try:
        return float(Fraction(value) if isinstance(value, str) and "/" in value else value)
    except (TypeError, ValueError, ZeroDivisionError):
        raise ValueError(f"a coupling is one number, such as 0.5 or '1/2', not {value!r}") from None


def format_coupling(value: float) -> str:
    return NO_LIMIT if np.isinf(value) else f"{value:.12g}"


def point_name(point: Couplings) -> str:
    return ", ".join(f"{name} {format_coupling(value)}" for name, value in point.items())


def point_options(point: Couplings) -> str:
    return " ".join(f"--{name} {format_coupling(value)}" for name, value in point.items())
