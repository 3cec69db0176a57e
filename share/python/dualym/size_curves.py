"""One curve for each size of a lattice: an observable against the one coupling that its runs scan."""

from __future__ import annotations

import json
import math
from dataclasses import dataclass
from typing import Iterable

import numpy as np

from .finding import Notice
from .result import Result
from .schema import Array

Points = list[tuple[Result, int]]
# Runs whose curves may cross must agree in these, which a file too old to have them has at their defaults.
_OF_THE_MODEL = {"theory": "euclidean", "action": None, "geometry": "square", "q_level": 0, "coefficients": "0.5,2,2",
                 "boundary": None, "charges": None, "winding": None}


@dataclass(frozen=True)
class Curve:
    size: float  # the geometric mean of the extents of space, or for a graph the root of its number of plaquettes
    x: Array  # in rising order
    mean: Array
    sigma: Array
    points: Points


def _extents(run: Result) -> list[float]:
    if not run.is_hamiltonian:
        return [float(extent) for extent in run.parameters["extents"][:3]]
    if run.parameters["lattice"] == "none":
        return [math.sqrt(len(json.loads(run.parameters["graph"])["plaquettes"]))]
    return [float(extent) for extent in run.parameters["lattice"].split("x")]


def size_of(run: Result) -> float:
    extents = _extents(run)
    return round(float(math.prod(extents)**(1 / len(extents))), 9)


def _model_of(run: Result) -> dict[str, object]:
    model = {name: run.parameters.get(name, default) for name, default in _OF_THE_MODEL.items()}
    model["number of dimensions"] = len(_extents(run))
    if not run.is_hamiltonian:
        model |= {"cutoff": run.parameters["cutoff"], "extent of time": int(run.parameters["extents"][3])}
    return model


def _check_one_model(points: Points) -> None:
    first, place = points[0]
    for run, point in points:
        models = [_model_of(one) | {"cutoff": one.parameters_of(k).get("cutoff", _model_of(one).get("cutoff"))}
                  for one, k in ((first, place), (run, point))]
        for name, value in models[0].items():
            if models[1].get(name) != value:
                raise ValueError(f"{first.path!r} has the {name} {value}, and {run.path!r} has {models[1].get(name)}; "
                                 "only the size may differ")


def _values_of(points: Iterable[tuple[Result, int]], coupling: str) -> list[float]:
    return [run.parameters_of(point)[coupling] for run, point in points]


def _scanned_coupling(by_size: Iterable[Points]) -> str:
    varied = {name for points in by_size for name in points[0][0].couplings if len(set(_values_of(points, name))) > 1}
    if len(varied) != 1:
        raise ValueError("the runs must scan one coupling, and these scan " +
                         (f"{' and '.join(sorted(varied))}; choose one value of all but one" if varied else "none"))
    return varied.pop()


def _curve(size: float, points: Points, name: str, coupling: str) -> Curve:
    for run, _ in points:
        if run[name].mean.ndim > 1:
            raise ValueError(f"{name} has several entries, and a crossing needs a single number")
    known = [(run, k) for run, k in points if np.isfinite(run[name].mean[k] + run[name].sigma[k])]
    known.sort(key=lambda one: one[0].parameters_of(one[1])[coupling])
    x = np.array(_values_of(known, coupling))
    if len(x) < 2:
        raise ValueError(f"{points[0][0].path!r} has {name} at fewer than two values of {coupling}")
    if len(np.unique(x)) < len(x):
        raise ValueError(f"two files have the size {size:g} at the same {coupling}; pool them with dualym merge")
    return Curve(size, x, np.array([run[name].mean[k] for run, k in known]),
                 np.array([run[name].sigma[k] for run, k in known]), known)


def curves_by_size(points: Points, name: str) -> tuple[str, list[Curve]]:
    """The coupling, and the curves from the smallest size to the largest. Files of one size join in one curve."""
    by_size: dict[float, Points] = {}
    for run, point in points:
        if name not in run:
            raise ValueError(f"{run.path!r} has no {name}; it has {', '.join(run)}")
        by_size.setdefault(size_of(run), []).append((run, point))
    if len(by_size) < 2:
        raise ValueError("a crossing needs runs of two sizes or more")
    _check_one_model(points)
    coupling = _scanned_coupling(by_size.values())
    return coupling, [_curve(size, by_size[size], name, coupling) for size in sorted(by_size)]


def _time_of(curve: Curve) -> float:
    """Over which M is a mean, in the units of the size where the run chose it."""
    run, point = curve.points[0]
    temperature, projection = run.parameters_of(point)["temperature"], run.parameters["projection"]
    if temperature > 0:
        return 1 / temperature
    if projection != "none":
        return float(projection)
    return curve.size if run.parameters.get("q_level") else math.nan


def doubts_about(curves: list[Curve], coupling: str) -> list[Notice]:
    """What keeps these sizes from being scaled copies of one another."""
    doubts = []
    shapes = np.array([np.divide(_extents(curve.points[0][0]), curve.size) for curve in curves])
    if not np.allclose(shapes, shapes[0], rtol=0.01):
        doubts.append(Notice("shapes", "the lattices differ in the ratios of their extents, which moves the crossing"))
    if coupling != "g2":
        others = {value for curve in curves for name in curve.points[0][0].couplings if name != coupling
                  for value in [(name, _values_of(curve.points, name)[0])]}
        if len(others) > len(dict(others)):
            raise ValueError(f"the sizes differ in another coupling than {coupling}")
        return doubts
    times, sizes = np.array([_time_of(curve) for curve in curves]), np.array([curve.size for curve in curves])
    is_thermal = all(_values_of(curve.points, "temperature")[0] > 0 for curve in curves) and np.ptp(times) == 0
    if not is_thermal and not np.allclose(times / sizes, times[0] / sizes[0], rtol=0.01):
        doubts.append(Notice("times", "the runs' lengths of time are not in proportion to their sizes, so this is no "
                                      "critical point of the ground state; give each a --projection of that kind"))
    return doubts
