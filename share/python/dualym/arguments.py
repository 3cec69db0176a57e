"""Turns Python's values into the words of a command line."""

from __future__ import annotations

import json
import os
import tempfile
from contextlib import contextmanager
from datetime import timedelta
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, Iterable, Iterator, Mapping

import numpy as np

_EXTENTS = ("lattice", "grid", "wilson_loop")
_DISTANCES = ("flux_tube",)
_SITES = ("charges", "region")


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
    if name in _SITES:
        return ":".join(_joined(",", site) for site in items)
    return _joined(",", items if name in _DISTANCES else map(_with_its_point, items))


def given_options(options: dict[str, Any]) -> dict[str, Any]:
    """In plain values, and without those that None or False leaves out."""
    values = {name.replace("-", "_"): plain(value) for name, value in options.items()}
    return {name: value for name, value in values.items() if value is not None and value is not False}


def _for_json(value: Any) -> Any:
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    if isinstance(value, Real):
        return float(value)
    if _is_a_list(value) and not isinstance(value, (set, frozenset)):
        return list(value)
    raise ValueError(f"a graph holds lists of numbers, and not {value!r}")


@contextmanager
def graph_in_a_file(options: dict[str, Any], result: str | None = None) -> Iterator[dict[str, Any]]:
    """A dictionary goes into a file for a while, as it may be too long for a command line.

    That file lies beside the result, where the job can see it. The result keeps the graph, and remedies name that copy.
    """
    graph = options.get("graph")
    if not isinstance(graph, Mapping):
        yield options
        return
    beside = os.path.dirname(os.path.abspath(result)) if result else None
    with tempfile.NamedTemporaryFile("w", prefix=".graph-", suffix=".json",
                                     dir=beside if beside and os.access(beside, os.W_OK) else None) as file:
        json.dump({**graph, **({"file": result} if result else {})}, file, default=_for_json)
        file.flush()
        yield {**options, "graph": file.name}


def arguments_of(options: dict[str, Any]) -> list[str]:
    """True is a switch that is on. None and False leave an option out."""
    return ["--" + name.replace("_", "-") + ("" if value is True else "=" + _text(name, value))
            for name, value in given_options(options).items()]
