"""Carries errors through a function of several points, which may be in different files."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import Any, Callable

import numpy as np

from .couplings import point_name
from .joint import JointResampling
from .result import Result
from .schema import Array


class CorrelationWarning(UserWarning):
    """Some points share a part of their data, so the error of a function of them is only an upper bound."""


@dataclass
class _Cluster:
    """Points that are linked by the chains that they share."""

    streams: set[Any]
    sigmas: list[Array]  # what each adds to the function's
    name: str


def _clusters(joint: JointResampling) -> list[_Cluster]:
    clusters: list[_Cluster] = []
    for point, part in joint.parts:
        new = _Cluster(point.streams(part.used), [np.sqrt(part.variance())], point_name(point.couplings))
        linked = [old for old in clusters if old.streams & new.streams]
        clusters = [*(old for old in clusters if not old.streams & new.streams), new]
        for old in linked:
            new.streams |= old.streams
            new.sigmas += old.sigmas
    return clusters


def derive(function: Callable[..., Any], *points: tuple[Result, int]) -> tuple[Array, Array]:
    """The mean and sigma of function(observables of the first point, of the second, ...).

    Points with the same bins are fully correlated, whatever their files, and those with no chain in common are
    independent. For any others, sigma is the largest that a correlation could give, with a CorrelationWarning.
    """
    if not points or not all(isinstance(point, tuple) and isinstance(point[0], Result) for point in points):
        raise TypeError("derive takes a function, and then points such as (result, 0)")
    joint = JointResampling(lambda *values: np.asarray(function(*values), dtype=float),
                            [result.as_argument(index) for result, index in points])
    variance: Array = 0.0 * joint.mean
    for cluster in _clusters(joint):
        variance = variance + np.sum(cluster.sigmas, axis=0)**2
        if len(cluster.sigmas) > 1:
            warnings.warn(f"{len(cluster.sigmas)} points at {cluster.name} share chains but differ in their bins, as a "
                          "merged or resumed run does from its part, so sigma is only an upper bound; runs with "
                          "different seeds are independent", CorrelationWarning, stacklevel=2)
    return joint.mean + 0 * variance, np.sqrt(variance)
