"""A result file in NumPy arrays."""

from __future__ import annotations

import os
import tempfile
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Iterable, Iterator, Mapping, Union

import h5py
import numpy as np
from numpy.typing import NDArray

from . import checkpoint, rules
from .analysis import SIGN
from .couplings import NO_LIMIT, Couplings, coupling_value, point_name, same_coupling
from .ensemble import Ensemble, at_point
from .equality import ByValue
from .finding import Notice, codes_of, has_code
from .fit import FitChoice, PotentialFit, fit_potential
from .joint import Argument, JointResampling, Source
from .merging import as_joined, merge, shown_name
from .point import Point
from .pyerrors_format import write_pyerrors
from .remedies import renamed, shell_word
from .resampling import Function, Propagation
from .schema import (VACUUM, Array, Family, Observable, datasets, format_1_family, look_up, read_families,
                     read_observables)
from .shifts import reference_points, reference_values, shift_of
from .storage import check_not_an_input, read_result, texts
from .stored_findings import StoredFindings, read_findings, read_notices
from .string_fit import StringFit, fit_string
from .tables import html_of, latex_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Path = Union[str, "os.PathLike[str]"]
same_beta = same_coupling  # its released name


@dataclass(frozen=True, eq=False)
class Estimates(ByValue):
    """One observable at every point: shape [P], and then its axes. NaN marks an undefined value."""

    mean: Array
    sigma: Array
    error: Array  # 3 sigma
    tau_int: Array
    axes: dict[str, NDArray[Any]] = field(default_factory=dict)  # the labels of each, such as {"r": [1, 2, 3]}
    meaning: str = ""
    reference: Array | None = None  # of a shift: at each point the cut-off that it is taken from, or NaN


@dataclass(frozen=True, repr=False, eq=False)
class Result(ByValue, Mapping[str, Estimates]):
    """A mapping from the observables' names to their estimates. `point` is always a position in the couplings."""

    path: str = field(compare=False)
    parameters: dict[str, Any]  # the attributes of the file
    beta: Array  # NaN in a theory that has none
    observables: dict[str, Estimates]
    warnings: list[list[Notice]] = field(compare=False)  # for each point; their remedies name the path
    diagnostics: dict[str, NDArray[Any]]  # the other datasets under /diagnostics
    bins: dict[str, NDArray[Any]]  # the datasets under /bins, such as "sign" and "spin/signed_sum"
    families: dict[str, Family] = field(default_factory=dict)
    formulas: list[str] = field(default_factory=list)
    discarded: int = 0  # what discard() was given
    own_discards: bool = True  # each chain's stored discard holds, in place of that
    schema: dict[str, Observable] = field(default_factory=dict)  # in the order of the program's output
    couplings: dict[str, Array] = field(default_factory=dict)  # by name, the value at each point
    stored_findings: list[StoredFindings] = field(default_factory=list, compare=False)
    joined: tuple[str, ...] = field(default=(), compare=False)  # the files, if there are several

    @property
    def sources(self) -> tuple[str, ...]:
        return self.joined or (self.path,)

    @property
    def is_exact(self) -> bool:
        return "states" in self.observables

    @property
    def is_hamiltonian(self) -> bool:
        return bool(self.parameters.get("theory") == "hamiltonian")

    def __getitem__(self, name: str) -> Estimates:
        return look_up(self.observables, name)

    def __iter__(self) -> Iterator[str]:
        return iter(self.observables)

    def __len__(self) -> int:
        return len(self.observables)

    def __repr__(self) -> str:
        def listed(values: Array) -> str:
            words = [NO_LIMIT if np.isinf(value) else f"{value:g}" for value in np.unique(values)]
            return ", ".join(words if len(words) < 9 else [*words[:2], "...", words[-1]])

        couplings = "; ".join(f"{name} {listed(values)}" for name, values in self.couplings.items())
        codes = codes_of(notice for own in self.warnings for notice in own)
        return (f"<dualym.Result {self._heading}, {couplings}; {self._state}\n"
                f" observables: {', '.join(self)}\n warnings: {', '.join(codes) or 'none'}>")

    def _repr_html_(self) -> str:
        return html_of(self, f"{self._heading}; {self._state}")

    @property
    def _heading(self) -> str:
        model = self.parameters.get("description") or "{lattice}, {action} action".format(**self.parameters)
        return f"{self.path!r}: {self.parameters['algorithm']} on {model}"

    @property
    def _state(self) -> str:
        return "complete" if self.parameters["complete"] else "incomplete"

    def to_latex(self, *names: str) -> str:
        """A tabular of these observables, or of those in the result table, with 1 sigma in brackets."""
        return latex_of(self, list(names))

    def plot(self, name: str | None = None, ax: Axes | None = None, **options: Any) -> Axes:
        """Draws an observable on these Matplotlib axes, or on new ones, and returns them.

        The options are those of dualym-plot, such as index=2, against="g2", label="4 x 4" or sigmas=1. A coupling, as
        in cutoff="1/2", chooses points.
        """
        from .figures.own_axes import draw_on

        return draw_on(ax, self, name, options)

    @property
    def points(self) -> range:
        return range(len(self.warnings))

    def parameters_of(self, index: int) -> Couplings:
        """A point's couplings by name."""
        return {name: float(values[index]) for name, values in self.couplings.items()}

    def table(self, *names: str) -> dict[str, list[Any]]:
        """Columns for pandas.DataFrame, with a row for each point and entry of these observables, or of all."""
        chosen = {name: self[name] for name in names or self}
        axes = dict.fromkeys(axis for estimates in chosen.values() for axis in estimates.axes)
        fields = ("mean", "sigma", "error", "tau_int")
        shifts = any(estimates.reference is not None for estimates in chosen.values())
        rows = []
        for name, estimates in chosen.items():
            for index in np.ndindex(*estimates.mean.shape):
                labels = {axis: own[k].item() for (axis, own), k in zip(estimates.axes.items(), index[1:])}
                codes = codes_of(self.warnings[index[0]])
                rows.append([*self.parameters_of(index[0]).values(), name, *map(labels.get, axes),
                             *(float(getattr(estimates, key)[index]) for key in fields), " ".join(codes),
                             np.nan if estimates.reference is None else float(estimates.reference[index[0]])])
        headings = [*self.couplings, "observable", *axes, *fields, "warnings", *["reference"] * shifts]
        return {heading: [row[k] for row in rows] for k, heading in enumerate(headings)}

    def point(self, beta: float | str | None = None, **couplings: float | str) -> int:
        """The position of the one point that has these couplings, whatever their rounding."""
        given = couplings if beta is None else {"beta": beta, **couplings}
        wanted = {name: coupling_value(value) for name, value in given.items()}
        chosen = np.ones(len(self.points), bool)
        for name, value in wanted.items():
            values = look_up(self.couplings, name, "coupling")
            chosen &= same_coupling(values, value)
            if not chosen.any():
                raise ValueError(f"{self.path!r} has no {point_name(wanted)}; it has "
                                 f"{', '.join(map(str, np.unique(values)))}")
        if chosen.sum() > 1:
            raise ValueError(f"{self.path!r} has {chosen.sum()} such points; give {' and '.join(self.couplings)}")
        return int(chosen.argmax())

    def least_sign(self, point: int) -> tuple[float, float]:
        """The mean and sigma of the sign, in the ensemble where it is least."""
        if len(self.ensembles(point)) == 1:
            return float(self["sign"].mean[point]), float(self["sign"].sigma[point])
        worst = min(self._analysed(point).analyses.values(), key=lambda one: float(np.nan_to_num(one.mean[SIGN])))
        return float(worst.mean[SIGN]), float(worst.sigma[SIGN])

    def series(self, name: str, point: int) -> list[tuple[Array, Array, Array]]:
        """For each replica at a point, bin by bin: the ratio's numerator, its denominator, and the sweeps."""
        vacuum = self.ensembles(point)[VACUUM]
        top, bottom = vacuum.paths(name)
        return list(zip(vacuum.series(top), vacuum.series(bottom), vacuum.series("count")))

    def ensembles(self, point: int, block_sweeps: float | None = None) -> dict[str, Ensemble]:
        """By name. Their bins do not depend on `block_sweeps`."""
        if not isinstance(point, (int, np.integer)):
            raise TypeError(f"point is a position in beta, not {point!r}; point(beta) gives it")
        couplings = self.parameters_of(point)
        return {str(name): Ensemble(family, couplings, str(name), None if self.own_discards else self.discarded)
                for family in self.families.values()
                for name in np.unique(family.chains["ensemble"][at_point(family.bins, couplings)])}

    @cached_property
    def _last_points(self) -> dict[tuple[int, float | None], Point]:
        return {}

    def _analysed(self, point: int, block_sweeps: float | None = None) -> Point:
        """The last two are kept, as a shift rests on two."""
        if block_sweeps is not None and not block_sweeps >= 1:
            raise ValueError(f"block_sweeps must be 1 or more, not {block_sweeps!r}")
        found = self._last_points.pop((point, block_sweeps), None) or Point(
            self.ensembles(point), self.schema, self.formulas[point], block_sweeps, self._keyed_by)
        for older in list(self._last_points)[:-1]:
            self._last_points.pop(older, None)
        self._last_points[point, block_sweeps] = found
        return found

    @property
    def _keyed_by(self) -> str:
        """The algorithm and the model, which enter the key of every chain's random numbers."""
        model = self.parameters.get("description") or "{lattice}, {action}, {cutoff}".format(**self.parameters)
        return f"{self.parameters['algorithm']} on {model}"

    @property
    def _shifts(self) -> dict[str, Observable]:
        return {name: one for name, one in self.schema.items() if one.shift_of}

    def as_argument(self, point: int, block_sweeps: float | None = None) -> Argument:
        """All that a function of this point's observables may rest on."""
        def source(own: int) -> Source:
            return Source(self._analysed(own, block_sweeps), {name: one.mean[own] for name, one in self.items()})

        argument, place = Argument(source(point), {}), self.points[point]
        for name, shift in self._shifts.items():
            reference = reference_points(shift, self[shift.shift_of].sigma, self.couplings).get(place, place)
            if reference != place:
                argument.references[name] = source(reference)
        return argument

    def resampling(self, what: str | Function, point: int, block_sweeps: float | None = None) -> Propagation:
        if what == "sign":
            return self._analysed(point, block_sweeps).resampling(what)
        function = (lambda values: values[str(what)]) if isinstance(what, str) else what
        if self._shifts and (callable(what) or what in self._shifts):
            return JointResampling(function, [self.as_argument(point, block_sweeps)])
        return self._analysed(point, block_sweeps).resampling(function)

    def jackknife(self, name: str | Function, point: int, block_sweeps: float | None = None) -> tuple[Array, Array]:
        """The mean and sigma at a point of an observable, or of a function such as lambda o: o["force"][0]**0.5.

        Blocks are as long as the file's own unless `block_sweeps` is given. What the file withholds is NaN.
        """
        if isinstance(name, str) and name not in self._shifts:
            mean, sigma, _ = self._analysed(point, block_sweeps).estimates(name)
            return mean.reshape(self[name].mean.shape[1:]).copy(), sigma.reshape(self[name].mean.shape[1:]).copy()
        resampling = self.resampling(name, point, block_sweeps)
        return np.asarray(resampling.mean), resampling.sigma()

    def covariance(self, name: str | Function, point: int, block_sweeps: float | None = None) -> Array:
        """Between the entries of an observable or a function, with each axis twice. Its diagonal is sigma squared."""
        return self.resampling(name, point, block_sweeps).covariance()

    def fit_potential(self, point: int = 0, r_min: int = 1, r_max: int | None = None,
                      coulomb: float | None = None, luscher: bool = False) -> PotentialFit:
        """Fit V(r) = constant + string_tension r - coulomb / r, with the correlations between the distances.

        In two dimensions of space the last term is + coulomb ln r. Give `coulomb` to hold it fixed, or `luscher` to
        have Lüscher's term in its place. Withheld distances are left out.
        """
        return fit_potential(self._with_potential(point), self.parameters, self.warnings[point],
                             FitChoice(r_min, r_max or np.inf, coulomb, luscher))

    def fit_string(self, point: int = 0) -> StringFit:
        """The tension of a rough string, by the effective string theory and a fixed rule for the range."""
        if self.is_hamiltonian:
            raise ValueError("the effective string is fitted in the four-dimensional theory alone; try --luscher")
        return fit_string(self._with_potential(point), self.parameters["extents"], self.warnings[point])

    def _with_potential(self, point: int) -> Point:
        if "potential" not in self:
            raise ValueError(f"{self.path!r} has no potential; run with --polyakov")
        if self.is_exact:
            raise ValueError(f"{self.path!r} is exact, so it has no errors to weigh a fit with; read its force")
        return self._analysed(point)

    def links(self, point: int = 0, replica: int = 0) -> NDArray[np.complex128]:
        """A chain's links in the checkpoint, as matrices: [x0, x1, x2, x3, direction, row, column]."""
        if self.parameters["merged"] or self.parameters["algorithm"] != "conventional":
            raise ValueError(f"{self.path!r} holds no links; that needs a conventional run that was not merged")
        return checkpoint.matrices(self._sites(point, replica, VACUUM))

    def spins(self, point: int = 0, replica: int = 0, ensemble: str = VACUUM) -> Array:
        """A chain's foam in the checkpoint, as spins j: [x0, x1, x2, x3, plane], from the plane 01 to 23."""
        if self.parameters["merged"] or self.parameters["algorithm"] == "conventional":
            raise ValueError(f"{self.path!r} holds no foam; that needs a dual run that was not merged")
        return np.asarray(checkpoint.twice_spins(self._sites(point, replica, ensemble)) / 2)

    def _sites(self, point: int, replica: int, ensemble: str) -> NDArray[np.uint8]:
        if self.parameters.get("theory", "euclidean") != "euclidean":
            raise ValueError(f"{self.path!r} is not of the four-dimensional theory, whose states alone can be read")
        ensembles = self.ensembles(point)
        if ensemble not in ensembles:
            raise ValueError(f"{self.path!r} has no ensemble {ensemble!r}; it has {', '.join(ensembles)}")
        family = next(name for name, own in self.families.items() if own is ensembles[ensemble].family)
        return checkpoint.read_sites(self.path, family, ensembles[ensemble], replica)

    def write_pyerrors(self, path: str | os.PathLike[str], observables: list[str] | None = None) -> None:
        """Write the observables, or the named ones, at every point in the JSON format of pyerrors."""
        check_not_an_input(path, list(self.sources))
        if self.is_exact:
            raise ValueError(f"{self.path!r} is exact, so it has no samples for pyerrors")
        couplings = {name: [None if np.isinf(value) else value for value in values.tolist()]
                     for name, values in self.couplings.items()}
        description: dict[str, Any] = {"file": self.path, **couplings, "warnings": self.warnings}
        write_pyerrors(os.fspath(path), map(self._analysed, self.points), observables or list(self),
                       self.parameters, description)

    def discard(self, sweeps: float) -> Result:
        """What `dualym summary --discard` gives: the result without each replica's first measured sweeps.

        They are rounded up to whole bins, and take the place of any discard that the run chose. The warnings that
        follow from the bins are found anew, and all others stay as the file has them.
        """
        if not (sweeps >= 0 and float(sweeps).is_integer()):
            raise ValueError(f"a discard is a whole number of sweeps from 0 up, not {sweeps!r}")
        if self.is_exact:
            return self
        rest = replace(self, discarded=int(sweeps), own_discards=False)
        if sweeps > 0 and not any(rest.ensembles(point)[VACUUM].spans for point in self.points):
            raise ValueError(f"discarding {int(sweeps)} sweeps leaves none of {self.path!r}")
        return rest._reanalysed()

    def _reanalysed(self) -> Result:
        estimates, warnings, blocks, sweeps = [], [], [], []
        for number, stored in enumerate(self.stored_findings):
            point = self._analysed(number)
            estimates.append({name: point.estimates(name) for name in self})
            warnings.append(point.warnings(self.path, self.parameters, stored))
            blocks.append(int(point.analyses[VACUUM].block_sweeps))
            sweeps.append(min(one.ensemble.fewest_sweeps for one in point.analyses.values()))
        observables = {}
        for name, whole in self.items():
            mean, sigma, tau = (np.reshape(part, whole.mean.shape) for part in zip(*(own[name] for own in estimates)))
            observables[name] = replace(whole, mean=mean, sigma=sigma, error=3 * sigma, tau_int=tau)
        for shift in self._shifts.values():
            whole = observables[shift.shift_of]
            mean, sigma = shift_of(shift, whole.mean, whole.sigma, self.couplings, warnings)
            observables[shift.name] = replace(observables[shift.name], mean=mean, sigma=sigma, error=3 * sigma)
        observables = _with_references(observables, self.schema.values(), self.couplings)
        diagnostics = {**self.diagnostics, "block_sweeps": np.array(blocks), "sweeps": np.array(sweeps)}
        return replace(self, observables=observables, warnings=warnings, diagnostics=diagnostics)


def _with_references(observables: dict[str, Estimates], schema: Iterable[Observable],
                     couplings: dict[str, Array]) -> dict[str, Estimates]:
    references = {one.name: reference_values(one, observables[one.shift_of].sigma, couplings)
                  for one in schema if one.shift_of}
    return {name: replace(estimates, reference=references.get(name)) for name, estimates in observables.items()}


def _read(file: h5py.File, path: str) -> Result:
    parameters, bins = dict(file.attrs), datasets(file["bins"])
    couplings = {name: file["results"][name][()] for name in texts(parameters.get("couplings", ["beta"]))}
    warnings = [[renamed(notice, parameters.get("output", path), path) for notice in read_notices(lines)]
                for lines in texts(file["diagnostics/warnings"][()])]
    beta = couplings.get("beta", np.full(len(warnings), np.nan))
    if parameters["format_version"] == 1:
        signed = beta[[has_code(own, "heavy-tails") for own in warnings]]
        family = format_1_family(file, bins, lambda own: bool(same_coupling(signed, own).any()))
        families, derived, formulas = {VACUUM: family}, {}, [""] * len(beta)
    else:
        families, derived = read_families(file, bins), read_observables(file["schema/derived"])
        formulas = texts(file["schema/formulas"][()])
    measured = [] if "states" in derived else families[VACUUM].with_signs()  # an exact file has no samples
    reported = [*(one for one in measured if one.role != "ingredient"), *derived.values()]
    observables = {}
    for one in sorted(reported, key=lambda one: one.name):
        mean, sigma, error, tau = (file["results"][one.name][key][()] for key in ("mean", "sigma", "error", "tau_int"))
        observables[one.name] = Estimates(mean, sigma, error, tau, one.axes, one.meaning)
    observables = _with_references(observables, reported, couplings)
    diagnostics = datasets(file["diagnostics"])
    del diagnostics["warnings"]
    return Result(path, parameters, beta, observables, warnings, diagnostics, bins, families, formulas,
                  schema={one.name: one for one in reported}, couplings=couplings,
                  stored_findings=read_findings(file, warnings, shell_word(path)))


def _joined(names: list[str], verify: bool) -> Result:
    """By `dualym merge`, which knows what may be pooled."""
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "joined.h5")
        merge(names, path)
        result = load(path, verify)
    warnings = [[as_joined(notice, names, path) for notice in own] for own in result.warnings]
    return replace(result, path=shown_name(names), joined=tuple(names), warnings=warnings,
                   parameters={**result.parameters, "output": shown_name(names)})


def load(path: Path | Iterable[Path], verify: bool = True) -> Result:
    """Read a result file, also that of a run still going. `verify=False` skips the checksums.

    A file from a release with an older analysis is analysed anew, as `dualym summary` does. A list of files of one
    model gives what `dualym merge` would, and needs that program. Each warning that it logs is a MergeWarning.
    """
    if not isinstance(path, (str, bytes, os.PathLike)):
        names = [os.fsdecode(one) for one in path]
        if not names:
            raise ValueError("there is no file to load, as the list is empty")
        return load(names[0], verify) if len(names) == 1 else _joined(names, verify)
    name = os.fspath(path)
    result = read_result(name, verify, lambda file: _read(file, name))
    current = result.parameters["format_version"] >= 3 and result.parameters["analysis"] >= rules.REVISION
    return result if current or result.is_exact else result._reanalysed()
