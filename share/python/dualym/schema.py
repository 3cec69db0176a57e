"""What a result file says about its observables and its chains."""

from __future__ import annotations

from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any, Callable, Mapping, TypeVar

import h5py
import numpy as np
from numpy.typing import NDArray

from . import rules
from .storage import texts

Array = NDArray[np.float64]
Value = TypeVar("Value")
VACUUM = "vacuum"
_FORMER_SINGLE_ROUNDING = 5e-7  # for files that do not state their rounding


def look_up(named: Mapping[str, Value], name: str, kind: str = "observable") -> Value:
    try:
        return named[name]
    except KeyError:
        near = get_close_matches(str(name).lower(), list(named), 1)
        hint = f"did you mean {near[0]!r}?" if near else f"there are {', '.join(named)}"
        raise KeyError(f"there is no {kind} {name!r}; {hint}") from None


@dataclass(frozen=True)
class Observable:
    name: str
    meaning: str = ""
    axes: dict[str, NDArray[Any]] = field(default_factory=dict)
    role: str = "result"
    event: float = 0
    resolution: float = 0
    per: str = ""  # the observable whose signed sum is this one's denominator, if not the sign's
    hollow: bool = False  # its first entry is undefined by definition
    shift_of: str = ""  # it is that observable, less its value at the end of a line of points
    shift_along: str = ""  # the coupling that runs along that line
    moment: bool = False  # it enters a covariance, whose terms nearly cancel
    paired: bool = False  # it is only ever divided by its like in another ensemble
    covariance: bool = False  # a derived result that is made of moments

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(labels) for labels in self.axes.values())

    @property
    def width(self) -> int:
        return int(np.prod(self.shape))

    @property
    def scalar(self) -> bool:
        return not self.axes

    @property
    def episodic(self) -> bool:
        return not self.per and self.name != "sign"


@dataclass(frozen=True)
class Family:
    """The chains that share their observables. The first observable is the one that `unsigned_` refers to."""

    observables: dict[str, Observable]
    bins: dict[str, NDArray[Any]]
    chains: dict[str, NDArray[Any]]
    moves: list[str]  # the columns of chains["accepted"]
    target: str = ""  # the name of the result on which the run stops itself

    def with_signs(self) -> list[Observable]:
        first = next(iter(self.observables.values()))
        return [*self.observables.values(), Observable("sign", role="diagnostic"),
                Observable("unsigned_" + first.name, role="diagnostic", resolution=first.resolution)]


def datasets(group: h5py.Group) -> dict[str, NDArray[Any]]:
    found: dict[str, NDArray[Any]] = {}
    group.visititems(lambda path, item: found.update({path: item[()]}) if isinstance(item, h5py.Dataset) else None)
    return found


def _labels(text: str) -> NDArray[Any]:
    """Numbers where they are written as such; the plane 01 is not."""
    labels = text.split(",") if text else []
    for kind in (int, float):
        try:
            if all(label in (f"{kind(label):g}", repr(kind(label))) for label in labels):
                return np.array([kind(label) for label in labels])
        except ValueError:
            pass
    return np.array(labels)


def read_observables(group: h5py.Group) -> dict[str, Observable]:
    columns = [texts(group[name][()]) for name in ("name", "meaning", "axes", "role")]
    in_rung = ["norm" * (group.name == "/schema/rung/observables" and name != "spin") for name in columns[0]]
    columns.append(texts(group["per"][()]) if "per" in group else in_rung)  # as format 2 implies
    numbers = [group[name][()] if name in group else [0] * len(in_rung)
               for name in ("event", "resolution", "hollow", "moment", "paired")]
    shifts = [texts(group[name][()]) if name in group else [""] * len(in_rung) for name in ("shift_of", "shift_along")]
    unmarked = [name in rules.UNMARKED_COVARIANCES.split() for name in columns[0]]
    found = {}
    rows = zip(*columns, *numbers, *shifts, group["covariance"][()] if "covariance" in group else unmarked)
    for name, meaning, axes, role, per, event, resolution, hollow, moment, paired, of, along, covariance in rows:
        labels = {axis.split("=")[0]: _labels(axis.split("=")[1]) for axis in axes.split()}
        found[name] = Observable(name, meaning, labels, role, event, resolution, per, bool(hollow), of, along,
                                 bool(moment), bool(paired), bool(covariance))
    return found


def family_path(group: str, family: str) -> str:
    return group if family == VACUUM else f"{group}/ensembles/{family}"


def _read_chains(group: h5py.Group, bins: h5py.Group) -> dict[str, NDArray[Any]]:
    """With what an older format implies for the datasets that it lacks."""
    count = len(group["sweeps_done"])
    found = {"ensemble": np.full(count, VACUUM), "definition": np.full(count, ""), "discard": np.zeros(count, int),
             "revision": np.ones(count, int), "start": np.full(count, group.file.attrs.get("start", "cold"))}
    for name in ("ensemble", "definition", "estimator", "multilevel", "start"):
        found.update({name: np.array(texts(group[name][()]))} if name in group else {})
    numbers = ("discard", "signed_weights", "thermalization", "overrelaxation", "accepted", "sweeps_done",
               "block_sweeps", "slowest_tau", "revision", "rounding", "stored_start", "missed_excitations")
    single = group.file.attrs.get("arithmetic") == "single"
    found["rounding"] = _FORMER_SINGLE_ROUNDING * (1 + bins["beta"][()]) if single else np.zeros(count)
    found["stored_start"] = found["start"] == "file"
    return {**found, **{name: group[name][()] for name in numbers if name in group}}


def _stopping_target(file: h5py.File) -> str:
    stops = file.attrs.get("target_error", "none") != "none"
    return str(file.attrs["target"]).partition(":")[0] if stops else ""


def read_families(file: h5py.File, bins: dict[str, NDArray[Any]]) -> dict[str, Family]:
    families = {}
    for name in texts(file["schema/families"][()]):
        prefix = family_path("", name).lstrip("/") + "/" * (name != VACUUM)
        families[name] = Family(
            read_observables(file[f"schema/{name}/observables"]),
            {path[len(prefix):]: values for path, values in bins.items() if path.startswith(prefix)},
            _read_chains(file[family_path("chains", name)], file[family_path("bins", name)]),
            texts(file[f"schema/{name}/move_columns"][()]),
            _stopping_target(file),
        )
    return families


def format_1_family(file: h5py.File, bins: dict[str, NDArray[Any]], signed: Callable[[float], bool]) -> Family:
    """Format 1 has no schema, so this is the one that the program gives it. `signed` tells of the weights at a beta."""
    sites, links = int(np.prod(file.attrs["extents"])), file.attrs["algorithm"] == "conventional"
    axes = {
        "spin_distribution": {"j": np.arange(bins["spin_distribution/sum"].shape[2]) / 2},
        "twist_by_plane": {"plane": np.array(["01", "02", "03", "12", "13", "23"])},
    }
    events = {} if links else {"spin_distribution": min(1, 20 / sites), "twist": 2 / 6, "twist_by_plane": 2}
    resolution = links * 0.5 / (6 * 2.0**min(26, 52 - sites.bit_length()))
    names = ("spin", "plaquette", "spin_distribution", "plain_plaquette", "twist", "twist_by_plane")
    observables = {name: Observable(name, "", axes.get(name, {}), "result", events.get(name, 0), resolution)
                   for name in names if f"{name}/sum" in bins}
    chains = _read_chains(file["chains"], file["bins"])
    chains["thermalization"] = chains["sweeps_done"] - bins["count"].sum(axis=1)
    chains["signed_weights"] = np.array([not links or signed(beta) for beta in bins["beta"]])
    return Family(observables, bins, chains, ["cube", "edge", "homology", "heat_bath", "metropolis", "overrelaxation"])
