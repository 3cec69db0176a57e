"""A result file in NumPy arrays."""

from __future__ import annotations

import os
from dataclasses import dataclass, field, replace
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from .ensemble import Ensemble
from .fit import PotentialFit, fit_potential
from .formulas import Formulas
from .pyerrors_format import write_pyerrors
from .resampling import Function, Resampling
from .schema import VACUUM, Array, Family, Observable, datasets, format_1_family, read_families, read_observables
from .storage import open_result, texts


def same_beta(a: Any, b: Any) -> Any:
    """Couplings that differ only by rounding are one."""
    return np.isclose(a, b, rtol=1e-12, atol=0)


@dataclass(frozen=True)
class Estimates:
    """One observable at every beta: shape [P], and then its axes. NaN marks an undefined value."""

    mean: Array
    sigma: Array
    error: Array  # 3 sigma
    tau_int: Array
    axes: dict[str, NDArray[Any]] = field(default_factory=dict)  # the labels of each, such as {"r": [1, 2, 3]}
    meaning: str = ""


@dataclass(frozen=True)
class Result:
    path: str
    parameters: dict[str, Any]  # the attributes of the file
    beta: Array
    observables: dict[str, Estimates]
    warnings: list[list[str]]  # for each beta
    diagnostics: dict[str, NDArray[Any]]  # the other datasets under /diagnostics
    bins: dict[str, NDArray[Any]]  # the datasets under /bins, such as "sign" and "spin/signed_sum"
    families: dict[str, Family] = field(default_factory=dict, repr=False)
    formulas: list[str] = field(default_factory=list, repr=False)
    discarded: int = 0

    def __getitem__(self, name: str) -> Estimates:
        return self.observables[name]

    def point(self, beta: float) -> int:
        """The position of a beta, whatever its rounding."""
        found = np.flatnonzero(same_beta(self.beta, beta))
        if len(found) == 0:
            raise ValueError(f"{self.path!r} has no beta {beta:.12g}; it has {', '.join(map(str, self.beta))}")
        return int(found[0])

    def series(self, name: str, point: int) -> list[tuple[Array, Array, Array]]:
        """For each replica at beta[point], bin by bin: the ratio's numerator, its denominator, and the sweeps."""
        vacuum = self.ensembles(point)[VACUUM]
        top, bottom = vacuum.paths(name)
        return list(zip(vacuum.series(top), vacuum.series(bottom), vacuum.series("count")))

    def ensembles(self, point: int, block_sweeps: float | None = None) -> dict[str, Ensemble]:
        beta = self.beta[point]
        return {str(name): Ensemble(family, beta, name, self.discarded, block_sweeps)
                for family in self.families.values()
                for name in np.unique(family.chains["ensemble"][family.bins["beta"] == beta])}

    def resampling(self, what: str | Function, point: int, block_sweeps: float | None = None) -> Resampling:
        observables = {name: Observable(name, axes=estimates.axes) for name, estimates in self.observables.items()}
        function: Function = (lambda values: values[str(what)]) if isinstance(what, str) else what
        return Resampling(function, self.ensembles(point, block_sweeps), observables, Formulas(self.formulas[point]))

    def jackknife(self, name: str | Function, point: int, block_sweeps: float | None = None) -> tuple[Array, Array]:
        """The mean and sigma at beta[point] of an observable, or of a function such as lambda o: o["force"][0]**0.5.

        Blocks are as long as the file's own unless `block_sweeps` is given. For the vacuum's observables this gives
        numbers even where the file withholds them for want of a signal, so look at the warnings.
        """
        with np.errstate(all="ignore"):
            if isinstance(name, str) and name not in Formulas(self.formulas[point]).ensembles:
                vacuum, shape = self.ensembles(point, block_sweeps)[VACUUM], self[name].mean.shape[1:]
                return vacuum.mean(name).reshape(shape), vacuum.sigma(name).reshape(shape)
            resampling = self.resampling(name, point, block_sweeps)
            return resampling.mean, resampling.sigma()

    def covariance(self, name: str | Function, point: int, block_sweeps: float | None = None) -> Array:
        """Between the entries of an observable or a function, with each axis twice. Its diagonal is sigma squared."""
        with np.errstate(all="ignore"):
            return self.resampling(name, point, block_sweeps).covariance()

    def fit_potential(self, point: int = 0, r_min: int = 1, r_max: int | None = None,
                      coulomb: float | None = None) -> PotentialFit:
        """Fit V(r) = constant + string_tension r - coulomb / r, with the correlations between the distances.

        Give `coulomb` to hold it fixed, such as Lüscher's pi / 12. Withheld distances are left out.
        """
        if "potential" not in self.observables:
            raise ValueError(f"{self.path!r} has no potential; run with --polyakov")
        r, potential = self["potential"].axes["r"].astype(float), self["potential"].mean[point]
        used = (r >= r_min) & (r <= (r_max or np.inf)) & np.isfinite(potential)
        covariance = self.covariance("potential", point)[np.ix_(used, used)]
        extents = self.parameters["extents"]
        return fit_potential(r[used], potential[used], covariance, (extents[0], extents[3]), coulomb)

    def write_pyerrors(self, path: str | os.PathLike[str], observables: list[str] | None = None) -> None:
        """Write the observables, or the named ones, at every beta in the JSON format of pyerrors."""
        write_pyerrors(self, os.fspath(path), observables or list(self.observables))

    def discard(self, sweeps: int) -> Result:
        """The result without each replica's first measured sweeps, rounded up to whole bins.

        The block lengths and the warnings stay those of the whole run, and tau_int is not worked out again.
        """
        rest = replace(self, discarded=sweeps)
        points = range(len(self.beta))
        vacua = [rest.ensembles(point)[VACUUM] for point in points]
        if sweeps < 0 or not any(vacuum.spans for vacuum in vacua):
            raise ValueError(f"discarding {sweeps} sweeps leaves none of {self.path!r}")
        with np.errstate(all="ignore"):
            lost = [not vacuum.has_sign() for vacuum in vacua]
        observables = {}
        for name, whole in self.observables.items():
            mean, sigma = (np.array(part) for part in zip(*(rest.jackknife(name, point) for point in points)))
            if name in self.families[VACUUM].observables:
                mean[lost] = sigma[lost] = np.nan
            observables[name] = replace(whole, mean=mean, sigma=sigma, error=3 * sigma, tau_int=np.nan * mean)
        return replace(rest, observables=observables)


def _read(file: h5py.File, path: str) -> Result:
    beta, bins = file["results/beta"][()], datasets(file["bins"])
    if file.attrs["format_version"] == 1:
        families, derived, formulas = {VACUUM: format_1_family(file, bins)}, {}, [""] * len(beta)
    else:
        families, derived = read_families(file, bins), read_observables(file["schema/derived"])
        formulas = texts(file["schema/formulas"][()])
    measured = families[VACUUM].observables
    reported = [*(one for one in measured.values() if one.role != "ingredient"), Observable("sign"),
                Observable("unsigned_" + next(iter(measured))), *derived.values()]
    observables = {}
    for one in sorted(reported, key=lambda one: one.name):
        mean, sigma, error, tau = (file["results"][one.name][key][()] for key in ("mean", "sigma", "error", "tau_int"))
        observables[one.name] = Estimates(mean, sigma, error, tau, one.axes, one.meaning)
    diagnostics = datasets(file["diagnostics"])
    warnings = [text.splitlines() for text in texts(diagnostics.pop("warnings"))]
    return Result(path, dict(file.attrs), beta, observables, warnings, diagnostics, bins, families, formulas)


def load(path: str | os.PathLike[str], verify: bool = True) -> Result:
    """Read a result file, also that of a run still going. `verify=False` skips the checksums."""
    name = os.fspath(path)
    with open_result(name, verify) as file:
        return _read(file, name)
