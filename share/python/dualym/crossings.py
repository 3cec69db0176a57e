"""Where the curves of several sizes cross. docs/transitions.md gives the method."""

from __future__ import annotations

import math
import os
import warnings
from dataclasses import dataclass, field
from typing import Iterable

import numpy as np
from numpy.polynomial import Polynomial

from .couplings import coupling_value, same_coupling
from .finding import Notice, codes_of
from .fit import FitWarning
from .result import Path, Result, load
from .schema import Array
from .size_curves import Curve, Points, curves_by_size, doubts_about

_MOST_POINTS, _DEGREE = 6, 3  # of the polynomial through a curve near a crossing
_LEAST_SIGMAS = 4  # by which two curves must differ somewhere on each side
_SURE_SIGMAS = 3  # of a difference that bounds the crossing
_SIGMAS_OF_A_SLOPE = 2
_MOST_CHANGE_OF_SLOPE = 4  # within three steps of a scan that is fine enough
_DRIFT_EXPONENT = 2  # crossings near their limit as a power of the size, which is 2.4 or more in Ising's classes


@dataclass(frozen=True)
class PairCrossing:
    sizes: tuple[float, float]
    mean: float  # the coupling
    sigma: float
    value: float  # of the observable there
    is_coarse: bool = False  # the scan tells only the range in which it lies, and this is the middle of that


@dataclass(frozen=True)
class Crossing:
    """That of the two largest sizes. With three or more, `sigma` holds the drift that is still to come."""

    coupling: str  # its name
    mean: float
    sigma: float
    value: float  # of the observable there
    drift: float  # that part of sigma, or NaN with two sizes
    pairs: list[PairCrossing]  # of each size and the next
    warnings: list[Notice]
    curves: list[Curve] = field(default_factory=list, repr=False, compare=False)

    @property
    def error(self) -> float:
        return 3 * self.sigma


class _LocalFit:
    """A polynomial through the points of a curve that are nearest to a place."""

    def __init__(self, curve: Curve, place: float, count: int, degree: int) -> None:
        near = np.argsort(abs(curve.x - place))[:count]
        self._place, self._degree = place, min(degree, len(near) - 1)
        self._width = np.ptp(curve.x[near])
        sigma = curve.sigma[near] if curve.sigma[near].all() else np.full(len(near), 1e-12)  # exact values have none
        terms = self._powers(curve.x[near]) / sigma[:, None]
        self._inverse = np.linalg.pinv(terms)
        coefficients = self._inverse @ (curve.mean[near] / sigma)
        self.polynomial = Polynomial(coefficients)(Polynomial([-place, 1]) / self._width)
        spare = len(near) - self._degree - 1
        misfit = np.sum((terms @ coefficients - curve.mean[near] / sigma)**2)
        self._inflation = max(1, misfit / spare) if spare else 1

    def _powers(self, x: Array) -> Array:
        return np.vander((x - self._place) / self._width, self._degree + 1, increasing=True)

    def variance(self, x: Array) -> Array:
        return np.asarray(np.sum((self._powers(x) @ self._inverse)**2, axis=1) * self._inflation)


@dataclass(frozen=True)
class _Bracket:
    """What the points alone tell: the curves surely differ one way at `low`, and the other way at `high`."""

    low: float
    high: float
    place: float  # where straight lines between the points cross
    is_resolved: bool  # whether the points follow the curves closely enough for a polynomial


def _is_resolved(curve: Curve, place: float) -> bool:
    """The steps on both sides of the one that holds this place must have about its slope."""
    step = int(np.searchsorted(curve.x, place)) - 1
    if not 1 <= step < len(curve.x) - 2:
        return False
    near = slice(step - 1, step + 2)
    slopes = (np.diff(curve.mean) / np.diff(curve.x))[near]
    noise = _SIGMAS_OF_A_SLOPE * (np.hypot(curve.sigma[1:], curve.sigma[:-1]) / np.diff(curve.x))[near]
    slopes = slopes * np.sign(slopes.sum())
    return bool(max(slopes - noise) <= _MOST_CHANGE_OF_SLOPE * min(slopes + noise))


def _bracket(small: Curve, large: Curve) -> _Bracket:
    """Far from a transition both curves level off, and noise may make them cross. This parts the two sides best."""
    x = np.union1d(small.x, large.x)
    x = x[(x >= max(small.x[0], large.x[0])) & (x <= min(small.x[-1], large.x[-1]))]
    gaps = np.interp(x, large.x, large.mean) - np.interp(x, small.x, small.mean)
    pulls = gaps / np.hypot(*(np.interp(x, curve.x, curve.sigma) for curve in (small, large))).clip(1e-12)
    splits = [(k, side) for k in range(1, len(x)) for side in (1, -1) if side * gaps[k - 1] >= 0 > side * gaps[k]
              and min(max(side * pulls[:k]), max(-side * pulls[k:])) > _LEAST_SIGMAS]
    if not splits:
        raise ValueError(f"the curves of the sizes {small.size:g} and {large.size:g} do not cross by over "
                         f"{_LEAST_SIGMAS} sigma on each side; scan further, or run longer")
    k, side = max(splits, key=lambda split: float(abs(gaps[:split[0]].sum() - gaps[split[0]:].sum())))
    place = float(x[k - 1] + (x[k] - x[k - 1]) * gaps[k - 1] / (gaps[k - 1] - gaps[k]))
    return _Bracket(x[:k][side * pulls[:k] > _SURE_SIGMAS][-1], x[k:][-side * pulls[k:] > _SURE_SIGMAS][0], place,
                    _is_resolved(small, place) and _is_resolved(large, place))


def _fitted(small: Curve, large: Curve, bracket: _Bracket, count: int, degree: int) -> PairCrossing:
    """Its 3 sigma reach every place in the bracket at which the fits differ by less. This is Fieller's interval."""
    fits = [_LocalFit(curve, bracket.place, count, degree) for curve in (small, large)]
    gap = fits[1].polynomial - fits[0].polynomial
    roots = [float(root.real) for root in gap.roots() if root.imag == 0]
    mean = min(roots, key=lambda root: abs(root - bracket.place), default=math.inf)
    if not bracket.low <= mean <= bracket.high:
        return _anywhere_within(bracket, small, large)
    x = np.append(np.linspace(bracket.low, bracket.high, 1000), mean)
    noise = np.sqrt(fits[0].variance(x) + fits[1].variance(x))
    reach = np.max(abs(x - mean)[abs(gap(x)) <= _SURE_SIGMAS * noise], initial=0)
    sigma = max(reach / _SURE_SIGMAS, noise[-1] / abs(gap.deriv()(mean)))
    return PairCrossing((small.size, large.size), mean, float(sigma), float(fits[1].polynomial(mean)))


def _anywhere_within(bracket: _Bracket, small: Curve, large: Curve) -> PairCrossing:
    return PairCrossing((small.size, large.size), float(bracket.low + bracket.high) / 2,
                        float(bracket.high - bracket.low) / math.sqrt(12),
                        float(np.interp(bracket.place, large.x, large.mean)), is_coarse=True)


def _pair_crossing(small: Curve, large: Curve) -> PairCrossing:
    """How far a lower polynomial through fewer points would move it is part of its sigma."""
    bracket = _bracket(small, large)
    if not bracket.is_resolved:
        return _anywhere_within(bracket, small, large)
    count = min(_MOST_POINTS, len(small.x), len(large.x))
    best = _fitted(small, large, bracket, count, _DEGREE)
    if best.is_coarse:
        return best
    doubt = abs(_fitted(small, large, bracket, min(count - 1, _DEGREE + 1), _DEGREE - 1).mean - best.mean)
    return PairCrossing(best.sizes, best.mean, math.hypot(best.sigma, doubt), best.value)


def _drift_to_come(before: PairCrossing, last: PairCrossing) -> float:
    growth = math.sqrt(math.prod(last.sizes) / math.prod(before.sizes))
    step = math.hypot(last.mean - before.mean, before.sigma if before.is_coarse else 0)
    return float(step / (growth**_DRIFT_EXPONENT - 1))


def _warnings_near(curves: list[Curve], place: float) -> list[Notice]:
    near = [curve.points[k] for curve in curves for k in np.argsort(abs(curve.x - place))[:_MOST_POINTS]]
    codes = codes_of(notice for run, point in near for notice in run.warnings[point])
    return [Notice("doubtful-points", f"points near the crossing have the warnings {', '.join(codes)}")] * bool(codes)


def crossing_of(points: Points, name: str) -> Crossing:
    coupling, curves = curves_by_size(points, name)
    notices = doubts_about(curves, coupling)
    pairs = [_pair_crossing(small, large) for small, large in zip(curves, curves[1:])]
    last = pairs[-1]
    drift = _drift_to_come(*pairs[-2:]) if len(pairs) > 1 else math.nan
    if len(pairs) == 1:
        notices.append(Notice("finite-size", "a crossing drifts with the sizes, and two cannot tell by how much, so "
                                             "the error leaves that out; add a third size"))
    if last.is_coarse:
        reach = last.sigma * math.sqrt(3)
        notices.append(Notice("coarse-scan", "the points tell only that the curves cross between "
                                             f"{last.mean - reach:g} and {last.mean + reach:g}; scan that range more "
                                             "finely, with two points or more on each side of the crossing"))
    return Crossing(coupling, last.mean, math.hypot(last.sigma, np.nan_to_num(drift)), last.value, drift, pairs,
                    notices + _warnings_near(curves[-3:], last.mean), curves)


def crossing(results: Iterable[Result | Path], name: str = "binder_cumulant", **couplings: float | str) -> Crossing:
    """Where an observable's curves cross, from runs of several sizes that scan one coupling.

    Further couplings pick the points, as in crossing(runs, "binder_cumulant", g2=2). Each warning is also issued as a
    FitWarning.
    """
    if isinstance(results, (Result, str, os.PathLike)):
        raise ValueError("a crossing needs a list of runs, of two sizes or more")
    runs = [one if isinstance(one, Result) else load(one) for one in results]
    for run in runs:
        if unknown := couplings.keys() - run.couplings.keys():
            raise ValueError(f"{run.path!r} has no coupling {unknown.pop()}; it has {', '.join(run.couplings)}")
    found = crossing_of([(run, point) for run in runs for point in run.points if all(
        same_coupling(run.couplings[key][point], coupling_value(value)) for key, value in couplings.items())], name)
    for notice in found.warnings:
        warnings.warn(notice, FitWarning, stacklevel=2)
    return found
