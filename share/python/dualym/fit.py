"""A correlated fit of the potential between static charges."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .schema import Array


@dataclass(frozen=True)
class PotentialFit:
    """V(r) = constant + string_tension r - coulomb / r."""

    mean: dict[str, float]
    sigma: dict[str, float]  # of the parameters that were free
    covariance: Array  # of those, in the order of `sigma`
    chi_squared: float
    degrees_of_freedom: int
    r: Array  # the distances that were fitted

    def __call__(self, r: Array) -> Array:
        """The potential of one string, without the one that goes round the other way."""
        return np.asarray(self.mean["constant"] + self.mean["string_tension"] * r - self.mean["coulomb"] / r)


def fit_potential(r: Array, potential: Array, covariance: Array, extents: tuple[int, int],
                  coulomb: float | None) -> PotentialFit:
    """`extents` are L0 and L3. The model has both strings: G(r) = exp(-L3 V(r)) + exp(-L3 V(L0 - r))."""
    length, time = extents
    names = ["constant", "string_tension", "coulomb"]
    free = 3 if coulomb is None else 2
    if len(r) < free:
        raise ValueError(f"a fit of {free} parameters needs {free} distances with a signal, and there are {len(r)}")
    try:
        whiten = np.linalg.inv(np.linalg.cholesky(covariance))
    except np.linalg.LinAlgError as error:
        raise ValueError("the covariance of the potential is singular; run longer, or fit fewer distances") from error
    near, far = (np.stack([np.ones(len(r)), d, -1 / d], axis=1) for d in (r, length - r))
    values = np.array([0, 0, coulomb or 0.0])
    values[:free] = np.linalg.lstsq(whiten @ near[:, :free], whiten @ (potential - near @ values), rcond=None)[0]
    for _ in range(200):  # Gauss and Newton's method, from the fit of the near string alone
        model = -np.logaddexp(-time * near @ values, -time * far @ values) / time
        near_share = np.exp(time * (model - near @ values))[:, None]
        slopes = whiten @ (near_share * near + (1 - near_share) * far)[:, :free]
        residuals = whiten @ (potential - model)
        step = np.linalg.lstsq(slopes, residuals, rcond=None)[0]
        if np.abs(slopes @ step).max() < 1e-6:
            errors = np.linalg.inv(slopes.T @ slopes)
            mean, sigma = (dict(zip(names, map(float, part))) for part in (values, np.diag(errors)**0.5))
            return PotentialFit(mean, sigma, errors, float(residuals @ residuals), len(r) - free, r)
        values[:free] += step
    raise ValueError("the fit of the potential does not converge")
