"""A correlated fit of the potential between static charges."""

from __future__ import annotations

import math
import warnings
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Iterator, Literal

import numpy as np

from .equality import ByValue
from .finding import Notice
from .point import Point
from .schema import Array
from .tables import bracketed

NAMES = ("constant", "string_tension", "coulomb")
BAD_FIT, EXTRAPOLATED = "bad-fit", "extrapolated"
LEAST_P_VALUE = 0.01
GOOD_P_VALUE = 0.05  # of a fit that is advised, which is one of several that were tried
SMOOTH_FORCE = 0.65  # the tension at the roughening transition, near the Wilson beta of 1.9
LEAST_WIDTH = 4  # of a lattice in which a string can wander sideways
MOST_SIGMAS_OF_A_TERM = 2  # that a Coulomb term which may not hold can take off the tension
# The run's other warnings leave the potential right for its model.
HARMLESS_CODES = ("cutoff", "withheld", "underflow", "left-out")


class FitWarning(UserWarning):
    """The fit's parameters, or their errors, may be wrong."""


@dataclass(frozen=True)
class Form:
    """Of the potential."""

    extents: tuple[int, int] = (0, 0)  # L0 and L3, if a second string goes round the other way
    luscher: float = math.pi / 12
    logarithmic: bool = False  # as is Coulomb's law in two dimensions of space
    # Whether a Coulomb term that fits may be taken to hold further out: always, only if a long range has tested it,
    # or never. The gap screens a logarithm, and a string cannot wander in a narrow lattice.
    reach: Literal["always", "if tested", "never"] = "always"

    def __str__(self) -> str:
        return "V(r) = constant + string_tension r " + ("+ coulomb ln r" if self.logarithmic else "- coulomb / r")

    def terms(self, r: Array) -> Array:
        return np.stack([np.ones_like(r), r, np.log(r) if self.logarithmic else -1 / r], axis=-1)


def form_of(parameters: dict[str, Any], luscher: bool) -> Form:
    if parameters.get("theory") != "hamiltonian":
        return Form((int(parameters["extents"][0]), int(parameters["extents"][3])))
    widths = [*map(int, parameters["lattice"].split("x")[1:])]
    logarithmic = len(widths) == 1 and not luscher
    return Form(luscher=math.pi * len(widths) / 24, logarithmic=logarithmic,
                reach="never" if logarithmic or min(widths) < LEAST_WIDTH else "if tested")


@dataclass(frozen=True, eq=False)
class PotentialFit(ByValue):
    """V(r) = constant + string_tension r - coulomb / r, or what `form` says."""

    mean: dict[str, float]
    sigma: dict[str, float]  # of the parameters that were free
    covariance: Array  # of those, in the order of `sigma`
    chi_squared: float
    degrees_of_freedom: int
    r: Array  # the distances that were fitted
    p_value: float = math.nan  # NaN with no degree of freedom
    warnings: list[Notice] = field(default_factory=list)  # each reads "code: explanation"
    extents: tuple[int, int] = (0, 0)  # L0 and L3
    form: Form = Form()

    def __call__(self, r: Array) -> Array:
        """The potential of one string, without the one that goes round the other way."""
        return np.asarray(self.form.terms(np.asarray(r, dtype=float)) @ [self.mean[name] for name in NAMES])

    def periodic(self, r: Array) -> Array:
        """With both strings, as it is measured: G(r) = exp(-L3 V(r)) + exp(-L3 V(L0 - r))."""
        form = replace(self.form, extents=self.extents)
        return _model(np.array([self.mean[name] for name in NAMES]), np.asarray(r, dtype=float), form)[0]


def _model(values: Array, r: Array, form: Form) -> tuple[Array, Array]:
    """The potential of both strings, and its slopes in the parameters."""
    length, time = form.extents
    if length == 0:
        return form.terms(r) @ values, form.terms(r)
    near, far = form.terms(r), form.terms(length - r)
    potential = -np.logaddexp(-time * near @ values, -time * far @ values) / time
    near_share = np.exp(time * (potential - near @ values))[..., None]
    return potential, near_share * near + (1 - near_share) * far


def _solve(r: Array, potential: Array, whiten: Array, form: Form, coulomb: float | None) -> Any:
    """The two strings swap under a change of the tension's sign, so the model has a mirror solution. A bound keeps it
    out, and several starts find the least of the minima that are left."""
    from scipy.optimize import least_squares

    fixed = [] if coulomb is None else [coulomb]
    free = len(NAMES) - len(fixed)

    def model(values: Array) -> tuple[Array, Array]:
        return _model(np.array([*values, *fixed]), r, form)

    slope = max(abs(potential[-1] - potential[0]) / (r[-1] - r[0]), 1e-3)
    starts = [np.array([potential[0] - factor * slope * r[0], factor * slope, 0])[:free] for factor in (1, 0.3, 3)]
    fits = [least_squares(lambda values: whiten @ (model(values)[0] - potential), start,
                          lambda values: whiten @ model(values)[1][:, :free],
                          bounds=([-np.inf, 0, -np.inf][:free], np.inf), x_scale="jac", ftol=1e-13, xtol=1e-15,
                          gtol=None, max_nfev=2000) for start in starts]
    return min(fits, key=lambda fit: float(fit.cost))


def whitening(point: Point, used: Array) -> tuple[Array, int]:
    """The matrix that makes the residuals independent, and the number of blocks that it rests on."""
    resampling, count = point.resampling("potential"), int(used.sum())
    analyses = [point.analyses[name] for name in resampling.used]
    blocks = [len(analysis.blocks) for analysis in analyses]
    sweeps = min(max(analysis.ensemble.lengths) for analysis in analyses)
    if min(blocks) < count + 3 or sweeps <= count:
        raise ValueError(f"{min(blocks)} blocks from {sweeps} sweeps a replica cannot give the covariance of {count} "
                         "distances; run longer, or fit fewer")
    covariance = resampling.covariance()[np.ix_(used, used)]
    sigma = np.sqrt(np.diag(covariance))
    sizes, directions = np.linalg.eigh(covariance / np.outer(sigma, sigma))
    if not sizes[0] > 1e-10:
        raise ValueError("the covariance of the potential is singular; run longer, or fit fewer distances")
    return (directions / np.sqrt(sizes)).T / sigma, sum(blocks)


def _last_force(r: Array, potential: Array, length: int) -> float:
    """The other string bends the one that ends half way round."""
    forces = np.diff(potential) / np.diff(r)
    return float(forces[-2 if 2 * r[-1] == length and len(forces) > 1 else -1])


def doubts_of_the_data(r: Array, chi_squared: float, freedom: int, blocks: int) -> list[Notice]:
    found, p_value = [], p_value_of(chi_squared, freedom)
    if freedom == 0:
        found.append(Notice(
            "untested-fit", "there are as many parameters as distances, so nothing tests the form"))
    elif not p_value >= LEAST_P_VALUE:
        found.append(Notice(
            BAD_FIT, f"chi^2 = {chi_squared:.4g} for {freedom} degrees of freedom has a p-value of "
            f"{p_value:.1g}, so the form does not hold from r = {r[0]:g}, and the errors are too small"))
    # A covariance from few blocks makes the parameters scatter more than their errors say: arXiv:1304.2593.
    rest = blocks - freedom
    widening = math.sqrt((blocks - 1) * (blocks - 2) / ((rest - 1) * (rest - 2)))
    if widening > 1.3:
        found.append(Notice(
            "few-blocks", f"the covariance of {len(r)} distances rests on {blocks} blocks, so the errors "
            f"may be {widening:.1f} times too small; run longer, or fit fewer"))
    return found


def _doubts_of_the_form(fit: PotentialFit, force: float) -> list[Notice]:
    found = []
    luscher = "coulomb" not in fit.sigma and abs(fit.mean["coulomb"] / (math.pi / 12) - 1) < 0.1
    if fit.form.logarithmic and "coulomb" not in fit.sigma and fit.mean["coulomb"] != 0:
        found.append(Notice(
            "logarithm", "in two dimensions the Coulomb term multiplies ln r; for -pi / (24 r), use --luscher"))
    if luscher and force > SMOOTH_FORCE and fit.extents[0] > 0:
        found.append(Notice(
            "smooth-string", f"a Coulomb term of pi / 12 holds only for a rough string, whose tension is below "
            f"{SMOOTH_FORCE}, and the force is {force:.5g}; hold that term at 0, or leave it free"))
    if not fit.mean["string_tension"] > 3 * fit.sigma["string_tension"]:
        found.append(Notice(
            "no-tension", "the string tension cannot be told from zero, where its error is not Gaussian"))
    return found


def _doubts_of_the_reach(fit: PotentialFit) -> list[Notice]:
    """The tension is the last force less the Coulomb term's, so that term must hold beyond the data."""
    if fit.form.reach == "always" or (fit.form.reach == "if tested" and fit.r[-1] >= 2 * fit.r[0]):
        return []
    rest = float(fit(fit.r[-1]) - fit(fit.r[-1] - 1)) - fit.mean["string_tension"]
    if abs(rest) <= MOST_SIGMAS_OF_A_TERM * fit.sigma["string_tension"]:
        return []
    return [Notice(EXTRAPOLATED, f"the Coulomb term still makes {rest:.2g} of the force at r = {fit.r[-1]:g}, and "
                   "nothing shows that it holds further out, so the tension may be off by that much")]


def require_scipy() -> None:
    try:
        import scipy  # noqa: F401
    except ImportError as error:
        raise ImportError("a fit needs SciPy; on Debian, install python3-scipy") from error


def p_value_of(chi_squared: float, freedom: int) -> float:
    from scipy.stats import chi2

    return float(chi2.sf(chi_squared, freedom))


def parameter_covariance(solution: Any) -> Array:
    _, sizes, directions = np.linalg.svd(solution.jac, full_matrices=False)
    return np.asarray((directions.T / np.maximum(sizes, 1e-100)**2) @ directions)


def issue(doubts: list[Notice], run_warnings: list[Notice]) -> list[Notice]:
    """A fit's own warnings and those of its run that bear on it. They go through Python's `warnings` too."""
    texts = doubts + [text for text in run_warnings if text.code not in HARMLESS_CODES]
    for text in texts:
        warnings.warn(text, FitWarning, stacklevel=4)
    return texts


@dataclass(frozen=True)
class FitChoice:
    """The arguments of Result.fit_potential."""

    r_min: float
    r_max: float
    coulomb: float | None
    luscher: bool

    def __str__(self) -> str:
        """For the command and for Python."""
        options = {"r_min": self.r_min, **({"r_max": self.r_max} if math.isfinite(self.r_max) else {}),
                   **({} if self.coulomb is None else {"coulomb": self.coulomb})}
        flags = [f"--{name.replace('_', '-')} {value:g}" for name, value in options.items()]
        keywords = [f"{name}={value:g}" for name, value in options.items()]
        return (" ".join(flags + ["--luscher"] * self.luscher)
                + f" (in Python, {', '.join(keywords + ['luscher=True'] * self.luscher)})")


def _fit(point: Point, parameters: dict[str, Any], choice: FitChoice) -> PotentialFit:
    """With its own warnings alone."""
    form = form_of(parameters, choice.luscher)
    coulomb = form.luscher if choice.luscher else choice.coulomb
    r, potential = point.observables["potential"].axes["r"].astype(float), point.estimates("potential")[0]
    used = (r >= choice.r_min) & (r <= choice.r_max) & np.isfinite(potential)
    r, potential, extents = r[used], potential[used], form.extents
    free = 3 if coulomb is None else 2
    if len(r) < free:
        raise ValueError(f"a fit of {free} parameters needs {free} distances with a signal, and there are {len(r)}")
    whiten, blocks = whitening(point, used)
    solution = _solve(r, potential, whiten, form, coulomb)
    if not solution.success:
        raise ValueError("the fit of the potential does not converge")
    errors = parameter_covariance(solution)
    mean = dict(zip(NAMES, [*solution.x.tolist(), float(coulomb or 0)]))
    sigma = dict(zip(NAMES, np.sqrt(np.diag(errors)).tolist()))
    chi_squared, freedom = float(2 * solution.cost), len(r) - free
    fit = PotentialFit(mean, sigma, errors, chi_squared, freedom, r, p_value_of(chi_squared, freedom), [], extents,
                       form)
    force = max(fit.mean["string_tension"], _last_force(r, potential, extents[0]))
    fit.warnings.extend(doubts_of_the_data(fit.r, fit.chi_squared, freedom, blocks) + _doubts_of_the_form(fit, force)
                        + _doubts_of_the_reach(fit))
    return fit


def _other_choices(choice: FitChoice, distances: Array) -> Iterator[FitChoice]:
    """From the longest range to the shortest."""
    for r_min in distances:
        for coulomb, luscher in ((None, True), (0.0, False), (None, False)):
            yield FitChoice(float(r_min), choice.r_max, coulomb, luscher)


def _what_to_drop(choice: FitChoice, other: FitChoice) -> str:
    if choice.luscher and not other.luscher:
        return " if you leave out --luscher"
    return " if you leave out --coulomb" if choice.coulomb is not None and other.coulomb is None else ""


def _advice(point: Point, parameters: dict[str, Any], choice: FitChoice, bad: PotentialFit) -> str:
    for other in _other_choices(choice, bad.r):
        with suppress(ValueError):
            fit = _fit(point, parameters, other)
            if fit.p_value >= GOOD_P_VALUE and not fit.warnings:
                tension = bracketed(fit.mean["string_tension"], fit.sigma["string_tension"])
                return (f"; {other} fits{_what_to_drop(choice, other)}, with the p-value {fit.p_value:.1g} and the "
                        f"tension {tension}")
    return "; no other form or range fits either, so read the force at the largest distance, or run to a larger one"


def fit_potential(point: Point, parameters: dict[str, Any], run_warnings: list[Notice],
                  choice: FitChoice) -> PotentialFit:
    require_scipy()
    if choice.luscher and choice.coulomb is not None:
        raise ValueError("Lüscher's term takes the place of the Coulomb term, so give only one of them")
    if choice.coulomb is not None and not math.isfinite(choice.coulomb):
        raise ValueError(f"the Coulomb term must be a finite number, not {choice.coulomb!r}")
    fit = _fit(point, parameters, choice)
    advised = next((one for one in fit.warnings if one.code in (BAD_FIT, EXTRAPOLATED)), None)
    doubts = [Notice(one.code, one.rest + _advice(point, parameters, choice, fit)) if one is advised else one
              for one in fit.warnings]
    return replace(fit, warnings=issue(doubts, run_warnings))
