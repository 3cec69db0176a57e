"""The peak of the heat capacity, and the scaling of the two-dimensional Ising model: nu = 1, and a logarithm."""

from __future__ import annotations

import math

import numpy as np
from dualym.figures.style import flagged
from dualym.reproduce.polynomial import weighted_fit
from dualym.result import Result
from dualym.schema import Array

_WINDOW = 0.9  # over L: the parabola is fitted to the temperatures this near to the peak


class Peak:
    """`place` and `height` are each a mean and a sigma, or NaN if there is no peak."""

    def __init__(self, run: Result) -> None:
        self.size, self.doubtful = int(run.parameters["lattice"].split("x")[0]), flagged(run)
        self.temperature = run.couplings["temperature"]
        self.mean, self.sigma = run["heat_capacity"].mean / self.size**2, run["heat_capacity"].sigma / self.size**2
        self.place = self.height = (math.nan, math.nan)
        x = self.temperature - np.average(self.temperature, weights=self.mean**6)
        near = abs(x) <= max(_WINDOW / self.size, np.sort(abs(x))[3])
        (a, b, c), covariance, _ = weighted_fit(x[near], self.mean[near], self.sigma[near], 2)
        top = -b / (2 * a)
        if a < 0 and x[0] < top < x[-1]:
            of_place, of_height = np.array([-top / a, -0.5 / a, 0]), np.array([top**2, top, 1])
            self.place = self.temperature[0] - x[0] + top, math.sqrt(of_place @ covariance @ of_place)
            self.height = c + b * top / 2, math.sqrt(of_height @ covariance @ of_height)


def _line(x: list[float], values: list[tuple[float, float]]) -> tuple[Array, Array, float]:
    y, sigma = np.array(values).T
    known = np.isfinite(y)
    if known.sum() < 3:
        return np.full(2, np.nan), np.full((2, 2), np.nan), math.nan
    return weighted_fit(np.array(x)[known], y[known], sigma[known], 1)


def critical_temperature(peaks: list[Peak]) -> tuple[float, float]:
    terms, covariance, _ = _line([1 / peak.size for peak in peaks], [peak.place for peak in peaks])
    return terms[1], math.sqrt(covariance[1, 1])


def logarithmic_growth(peaks: list[Peak]) -> tuple[float, float, float]:
    """The slope of the height in ln L, its sigma, and chi^2."""
    terms, covariance, chi_squared = _line([math.log(peak.size) for peak in peaks], [peak.height for peak in peaks])
    return terms[0], math.sqrt(covariance[0, 0]), chi_squared
