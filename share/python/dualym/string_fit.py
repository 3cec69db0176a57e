"""The tension of a rough string, from the potential. docs/charges.md gives the form and the range."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .equality import ByValue
from .finding import Notice
from .fit import (SMOOTH_FORCE, doubts_of_the_data, issue, p_value_of, parameter_covariance, require_scipy, whitening)
from .point import Point
from .schema import Array

LUSCHER = math.pi / 12


@dataclass(frozen=True, eq=False)
class StringFit(ByValue):
    tension: float
    sigma: float  # the next two, added in squares
    sigma_statistical: float
    sigma_range: float
    chi_squared: float
    degrees_of_freedom: int
    p_value: float
    r: Array  # the distances that were fitted
    warnings: list[Notice]


@lru_cache(None)
def lattice_coulomb(r: int) -> float:
    """What takes the place of 1 / r along an axis: 4 pi times the Green's function of the cubic lattice."""
    from scipy.integrate import quad
    from scipy.special import ive

    def integrand(t: float) -> float:
        return float(ive(r, t) * ive(0, t)**2)

    late = 1e4 * max(r, 1)**2  # from here on the Bessel functions have their limiting form
    near = quad(lambda s: math.exp(s) * integrand(math.exp(s)), -30, math.log(late), limit=200)[0]
    return float(2 * math.pi * (near + 2 * (2 * math.pi)**-1.5 / math.sqrt(late)))


def one_string(r: Array, time: int, tension: float, boundary: float | None) -> Array:
    """-ln G / L3 but for a constant. With no boundary term it is the free string, and with one the next order too."""
    n = np.arange(1, 200)[:, None]
    q = np.exp(-math.pi * time * n / r)
    free = tension * r - LUSCHER * np.array([lattice_coulomb(int(own)) for own in r]) + 2 / time * np.log1p(-q).sum(0)
    if boundary is None:
        return np.asarray(free)
    eisenstein = 1 + 240 * (n**3 * q / (1 - q)).sum(0)
    return np.asarray(free + eisenstein * (boundary / r**4 - math.pi**2 / (288 * tension * r**3)))


def both_strings(r: Array, extents: tuple[int, int], constant: float, tension: float,
                 boundary: float | None = None) -> Array:
    length, time = extents
    near, far = (one_string(distance, time, tension, boundary) for distance in (r, length - r))
    return np.asarray(constant - np.logaddexp(-time * near, -time * far) / time)


class _Range:
    """One fit, with two parameters or three."""

    def __init__(self, point: Point, extents: tuple[int, int], used: Array, parameters: int, guess: float) -> None:
        from scipy.optimize import least_squares

        self.r = point.observables["potential"].axes["r"][used].astype(float)
        if len(self.r) < parameters:
            raise ValueError(f"the string's fit needs {parameters} distances with a signal from r = "
                             f"{math.ceil(guess**-0.5)} on, and there are {len(self.r)}")
        potential = point.estimates("potential")[0][used]
        whiten, self.blocks = whitening(point, used)
        start = [potential[0] - both_strings(self.r[:1], extents, 0, guess)[0], guess, 0][:parameters]
        solution = least_squares(lambda values: whiten @ (both_strings(self.r, extents, *values) - potential), start,
                                 "3-point", bounds=([-np.inf, guess / 4, -np.inf][:parameters], np.inf), x_scale="jac")
        if not solution.success or solution.active_mask.any():
            raise ValueError("the string's fit does not converge")
        self.tension, self.sigma = float(solution.x[1]), math.sqrt(parameter_covariance(solution)[1, 1])
        self.chi_squared, self.freedom = float(2 * solution.cost), len(self.r) - parameters


def fit_string(point: Point, lattice: Array, run_warnings: list[Notice]) -> StringFit:
    require_scipy()
    extents = int(lattice[0]), int(lattice[3])
    r, potential = point.observables["potential"].axes["r"], point.estimates("potential")[0]
    # The range starts at the first r with r^2 tension >= 1, where the tension is that of the force up to the next r.
    tensions = np.diff(potential) + LUSCHER * np.diff([lattice_coulomb(int(own)) for own in r])
    reached = np.flatnonzero((r[:-1]**2 * tensions >= 1) & (r[:-1] > 1))
    if len(reached) == 0:
        raise ValueError("the potential has no signal as far out as a string forms; run with a larger --polyakov")
    first, guess = r[reached[0]], float(tensions[reached[0]])
    known = np.isfinite(potential)
    fit = _Range(point, extents, known & (r >= first), 3, guess)
    others = [_Range(point, extents, known & (r > first), 2, guess)]
    if fit.freedom > 0:
        others.append(_Range(point, extents, known & (r >= first) & (r < fit.r[-1]), 3, guess))
    spread = max(abs(other.tension - fit.tension) for other in others)
    doubts = doubts_of_the_data(fit.r, fit.chi_squared, fit.freedom, fit.blocks)
    if fit.tension > SMOOTH_FORCE:
        doubts.append(Notice(
            "smooth-string", f"this form holds only for a rough string, whose tension is below {SMOOTH_FORCE}"))
    return StringFit(fit.tension, math.hypot(fit.sigma, spread), fit.sigma, spread, fit.chi_squared, fit.freedom,
                     p_value_of(fit.chi_squared, fit.freedom), fit.r, issue(doubts, run_warnings))
