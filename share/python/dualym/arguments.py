"""Turns Python's values into the words of a command line."""

from __future__ import annotations

import os
from datetime import timedelta
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, Iterable

import numpy as np

_EXTENTS = ("lattice", "grid", "wilson_loop")
_DISTANCES = ("flux_tube",)


def plain(value: Any) -> Any:
    """Python's own value for a NumPy scalar or an array, also one of no dimensions, and text for a path."""
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, timedelta):
        return f"{value.total_seconds()}s"
    if isinstance(value, Decimal):
        return float(value)
    return os.fsdecode(value) if isinstance(value, (bytes, os.PathLike)) else value


def _word(value: Any) -> str:
    return repr(float(value)) if isinstance(value, Real) and not isinstance(value, Integral) else str(value)


def _is_a_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def _joined(separator: str, value: Any) -> str:
    return separator.join(_word(plain(one)) for one in value) if _is_a_list(value) else _word(value)


def _with_its_point(value: Any) -> Any:
    """So that no list of two whole numbers looks like one number with a decimal comma."""
    return float(value) if isinstance(value, Real) or (isinstance(value, str) and value.isdecimal()) else value


def _text(name: str, value: Any) -> str:
    if not _is_a_list(value):
        return _word(value)
    items = [plain(one) for one in value]
    if name in _EXTENTS:
        return _joined("x", items)
    if name == "charges":
        return ":".join(_joined(",", site) for site in items)
    return _joined(",", items if name in _DISTANCES else map(_with_its_point, items))


def given_options(options: dict[str, Any]) -> dict[str, Any]:
    """In plain values, and without those that None or False leaves out."""
    values = {name.replace("-", "_"): plain(value) for name, value in options.items()}
    return {name: value for name, value in values.items() if value is not None and value is not False}


def arguments_of(options: dict[str, Any]) -> list[str]:
    """True is a switch that is on. None and False leave an option out."""
    return ["--" + name.replace("_", "-") + ("" if value is True else "=" + _text(name, value))
            for name, value in given_options(options).items()]
