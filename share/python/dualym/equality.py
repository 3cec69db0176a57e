"""Equality for the dataclasses that hold arrays."""

from __future__ import annotations

from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np


def _same(a: Any, b: Any) -> bool:
    if is_dataclass(a):
        return type(a) is type(b) and all(_same(getattr(a, one.name), getattr(b, one.name))
                                          for one in fields(a) if one.compare)
    if isinstance(a, dict):
        return isinstance(b, dict) and a.keys() == b.keys() and all(_same(a[key], b[key]) for key in a)
    if isinstance(a, (list, tuple)):
        return isinstance(b, (list, tuple)) and len(a) == len(b) and all(map(_same, a, b))
    if hasattr(a, "nnz"):  # a sparse matrix
        return bool(a.shape == b.shape and (a != b).nnz == 0)
    a, b = np.asarray(a), np.asarray(b)
    return np.array_equal(a, b, equal_nan=a.dtype.kind in "fc" and b.dtype.kind in "fc")


class ByValue:
    """For a dataclass with eq=False. Two are equal if their fields are, where NaN is equal to NaN."""

    def __eq__(self, other: object) -> bool:
        return _same(self, other)
