"""Chooses the kind of figure that suits an observable."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
from matplotlib.figure import Figure

from ..result import Result
from ..selection import Points, chosen_points
from . import charges, extrapolation, hamiltonian, maps, scan, spectra

MOST_POINTS = 36
_MOST_MAPS_UNASKED = 2
_EXTENSIVE = ("heat_capacity", "energy")


@dataclass(frozen=True)
class Request:
    """Its texts are ready for Matplotlib."""

    observable: str | None = None
    index: int | None = None
    against: str | None = None
    couplings: dict[str, list[float]] = field(default_factory=dict)  # only the points that have these values
    labels: list[str] | None = None  # one for each file
    title: str | None = None
    log_y: bool = False
    per_plaquette: bool = False


def _check_observable(run: Result, name: str, index: int | None, whole: bool) -> None:
    if name not in run.observables:
        raise ValueError(f"{run.path!r} has no observable {name!r}; it has {', '.join(run.observables)}")
    entries = run[name].mean[0].size
    if entries == 0:
        raise ValueError(f"{name} has no entry in {run.path!r}; it needs --polyakov 2 or more")
    if not run[name].axes and index is not None:
        raise ValueError(f"{name} has no index")
    if run[name].axes and not whole and index not in range(entries):
        raise ValueError(f"{name} needs --index from 0 to {entries - 1} for {run.path!r}")


def _curves(runs: list[Result], request: Request) -> list[scan.Curve]:
    names = list(runs[0].couplings)
    if any(list(run.couplings) != names for run in runs):
        raise ValueError("these files are of different theories, so they share no axis")
    points = chosen_points(runs, request.couplings)
    against = request.against or max(names, key=lambda name: (
        name not in request.couplings, len({run.couplings[name][k] for run, k in points}), name != "cutoff"))
    if against not in names:
        raise ValueError(f"--against takes {', '.join(names)}")
    if against in request.couplings:
        raise ValueError(f"--{against} goes with --history, or with a figure against the distance")
    return scan.curves_of(points, against)


def _has_its_own_pair(run: Result) -> bool:
    return bool(run.parameters.get("charges", "none") != "none")


def plain_observable(run: Result) -> str:
    return "plaquette" if run.is_hamiltonian else next(iter(run.schema))


def _default_observable(runs: list[Result], points: Points) -> str:
    names: tuple[str, ...] = ("potential", "potential_map", "wilson_loop", "flux_tube")
    if _has_its_own_pair(runs[0]):
        names = ("potential",) if len(points) > _MOST_MAPS_UNASKED else ("flux_tube", "electric_map")
    for name in names:
        if all(name in run for run in runs) and any(np.isfinite(run[name].mean).any() for run in runs):
            return name
    return plain_observable(runs[0])


def _per_plaquette(run: Result, name: str) -> Result:
    """With NAME_per_plaquette as one more observable."""
    if name not in _EXTENSIVE or not run.is_hamiltonian:
        raise ValueError(f"--per-plaquette is for the Hamiltonian's {' and '.join(_EXTENSIVE)}")
    count = np.round(np.nanmedian(run["energy"].mean / run["energy_density"].mean))
    whole, own = run[name], name + "_per_plaquette"
    shared = replace(whole, mean=whole.mean / count, sigma=whole.sigma / count, error=whole.error / count)
    return replace(run, observables={**run.observables, own: shared}, schema={**run.schema, own: run.schema[name]})


def _hamiltonian_figure(points: Points, name: str, request: Request) -> Figure | None:
    """For the observables that this theory draws in its own way."""
    if not all(run.is_hamiltonian and name in run for run, _ in points):
        return None
    if name in ("flux_tube", "electric_map", "plaquette_map"):
        return hamiltonian.field_figure(points, name, request.labels, request.title)
    one_point = len({tuple(run.parameters_of(point).values()) for run, point in points}) == 1
    has_correlators = all(np.isfinite(run.couplings["cutoff"][point]) for run, point in points)
    if name in ("electric_correlator", "gap_correlator") or (name == "gap" and one_point and has_correlators):
        return hamiltonian.gap_figure(points, name, request.labels, request.title)
    return spectra.spectral_figure(points, name, request.labels, request.title)


def _figure_of_all_entries(points: Points, name: str, request: Request) -> Figure:
    labels, title = request.labels, request.title
    if name == "flux_tube":
        return charges.flux_figure(points, labels, title, request.log_y)
    if name.endswith("_map"):
        return maps.map_figure(points, name, labels, title, request.log_y or name == "polyakov_map")
    return charges.distance_figure(points, name, labels, title,
                                   request.log_y or name in ("polyakov_correlator", "wilson_loop"))


def figure_of(runs: list[Result], request: Request) -> Figure:
    points = chosen_points(runs, request.couplings)
    name, index = request.observable or _default_observable(runs, points), request.index
    if request.per_plaquette:
        runs, name = [_per_plaquette(run, name) for run in runs], name + "_per_plaquette"
    if name == "potential" and index is None and _has_its_own_pair(runs[0]):
        index = 0
    if name.endswith(extrapolation.SUFFIX) and all(name in run for run in runs):
        return extrapolation.extrapolation_figure(chosen_points(runs, request.couplings, MOST_POINTS), name, index,
                                                  request.labels, request.title)
    if index is None and (drawn := _hamiltonian_figure(points, name, request)):
        return drawn
    axes = list(runs[0][name].axes) if name in runs[0].observables else []
    whole = index is None and (name == "flux_tube" or axes in (["r"], ["r", "t"], ["x0", "x1", "x2"]))
    for run in runs:
        _check_observable(run, name, index, whole)
    if whole:
        return _figure_of_all_entries(chosen_points(runs, request.couplings, MOST_POINTS), name, request)
    return scan.scan_figure(_curves(runs, request), name, index, request.labels, request.title, request.log_y)
