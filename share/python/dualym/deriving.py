"""Carries errors through a function of several points, which may be in different files."""

from __future__ import annotations

import os
from typing import Any, Callable, Mapping

import numpy as np

from .result import Result
from .schema import Array

Values = Mapping[str, Array]


def _identity(result: Result, index: int) -> tuple[Any, ...]:
    """Points of one identity rest on the same bins."""
    return *(os.path.realpath(path) for path in result.sources), *result.parameters_of(index).values()


def derive(function: Callable[..., Any], *points: tuple[Result, int]) -> tuple[Array, Array]:
    """The mean and sigma of function(observables of the first point, of the second, ...).

    Different points are independent. One that is given twice is fully correlated with itself.
    """
    if not points or not all(isinstance(point, tuple) and isinstance(point[0], Result) for point in points):
        raise TypeError("derive takes a function, and then points such as (result, 0)")
    identities = [_identity(*point) for point in points]
    central = [{name: estimates.mean[index] for name, estimates in result.items()} for result, index in points]
    mean = np.asarray(function(*central), dtype=float)
    variance: Array = 0.0 * mean
    for identity, (result, index) in dict(zip(identities, points)).items():
        def varied(values: Values) -> Any:
            return function(*(values if own == identity else fixed for own, fixed in zip(identities, central)))

        variance = variance + result.resampling(varied, index).variance()
    return mean + 0 * variance, np.sqrt(variance)
