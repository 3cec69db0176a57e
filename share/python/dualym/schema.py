"""What a result file says about its observables and its chains."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from .storage import texts

Array = NDArray[np.float64]
VACUUM = "vacuum"


@dataclass(frozen=True)
class Observable:
    name: str
    meaning: str = ""
    axes: dict[str, NDArray[Any]] = field(default_factory=dict)
    role: str = "result"
    event: float = 0
    resolution: float = 0

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(labels) for labels in self.axes.values())


@dataclass(frozen=True)
class Family:
    """The chains that share their observables. The first observable is the one that `unsigned_` refers to."""

    observables: dict[str, Observable]
    bins: dict[str, NDArray[Any]]
    chains: dict[str, NDArray[Any]]


def datasets(group: h5py.Group) -> dict[str, NDArray[Any]]:
    found: dict[str, NDArray[Any]] = {}
    group.visititems(lambda path, item: found.update({path: item[()]}) if isinstance(item, h5py.Dataset) else None)
    return found


def _labels(text: str) -> NDArray[Any]:
    """Numbers where they are written as such; the plane 01 is not."""
    labels = text.split(",") if text else []
    for kind in (int, float):
        try:
            if all(f"{kind(label):g}" == label for label in labels):
                return np.array([kind(label) for label in labels])
        except ValueError:
            pass
    return np.array(labels)


def read_observables(group: h5py.Group) -> dict[str, Observable]:
    columns = [texts(group[name][()]) for name in ("name", "meaning", "axes", "role")]
    found = {}
    for name, meaning, axes, role, event, resolution in zip(*columns, group["event"][()], group["resolution"][()]):
        labels = {axis.split("=")[0]: _labels(axis.split("=")[1]) for axis in axes.split()}
        found[name] = Observable(name, meaning, labels, role, event, resolution)
    return found


def family_path(group: str, family: str) -> str:
    return group if family == VACUUM else f"{group}/ensembles/{family}"


def read_families(file: h5py.File, bins: dict[str, NDArray[Any]]) -> dict[str, Family]:
    families = {}
    for name in texts(file["schema/families"][()]):
        prefix = family_path("", name).lstrip("/") + "/" * (name != VACUUM)
        chains = file[family_path("chains", name)]
        columns = {key: chains[key][()] for key in ("signed_weights", "block_sweeps", "slowest_tau")}
        families[name] = Family(
            read_observables(file[f"schema/{name}/observables"]),
            {path[len(prefix):]: values for path, values in bins.items() if path.startswith(prefix)},
            {**columns, "ensemble": np.array(texts(chains["ensemble"][()]))},
        )
    return families


def format_1_family(file: h5py.File, bins: dict[str, NDArray[Any]]) -> Family:
    """Format 1 has no schema, and no allowance for few events."""
    axes = {
        "spin_distribution": {"j": np.arange(bins["spin_distribution/sum"].shape[2]) / 2},
        "twist_by_plane": {"plane": np.array(["01", "02", "03", "12", "13", "23"])},
    }
    names = ("spin", "plaquette", "spin_distribution", "plain_plaquette", "twist", "twist_by_plane")
    blocks = file["diagnostics/block_sweeps"][()][np.searchsorted(file["results/beta"][()], bins["beta"])]
    observables = {name: Observable(name, axes=axes.get(name, {})) for name in names if f"{name}/sum" in bins}
    return Family(observables, bins, {"ensemble": np.full(len(blocks), VACUUM), "block_sweeps": blocks})
