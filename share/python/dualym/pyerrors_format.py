"""The JSON format of fjosw/pyerrors, version 1.1."""

from __future__ import annotations

import gzip
import json
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .ensemble import Ensemble
from .resampling import Resampling
from .schema import Array

if TYPE_CHECKING:
    from .result import Result

_FEWEST_BINS = 5
_STEP = 1e-6  # of the differences that stand for derivatives


def _equal_bins(ensemble: Ensemble, path: str) -> list[Array]:
    """For each replica, bins of the ensemble's longest length, without what is left over at the end."""
    replicas = []
    for values, sweeps in zip(ensemble.series(path), ensemble.series("count")):
        count, joined = int(sweeps.sum() // ensemble.bin_sweeps), max(1, int(ensemble.bin_sweeps // sweeps[0]))
        if count < _FEWEST_BINS:
            raise ValueError(f"pyerrors needs {_FEWEST_BINS} whole bins of each replica, and one has {count}")
        replicas.append(values[:count * joined].reshape(count, joined, -1).sum(axis=1))
    return replicas


def _deltas(resampling: Resampling, name: str, ensemble: Ensemble) -> list[Array]:
    """How far each bin pulls the value, to first order. They add up to zero over all the replicas."""
    lengths = [len(bins) for bins in _equal_bins(ensemble, "count")]

    def nudged(observable: str) -> Array:
        top, bottom = (np.concatenate(_equal_bins(ensemble, path)) for path in ensemble.paths(observable))
        pull = (top - bottom * top.sum(axis=0) / bottom.sum()) / bottom.mean()
        return np.asarray(ensemble.mean(observable) + _STEP * pull)

    deltas = resampling.shifts(name, nudged, sum(lengths)) * resampling.unit / _STEP
    return np.split(deltas - deltas.mean(axis=0), np.cumsum(lengths)[:-1])


def _structures(run: Result, point: int, name: str) -> list[dict[str, Any]]:
    """One structure for an observable, or one for each of its defined entries if some are withheld."""
    mean = run[name].mean[point]
    defined = np.flatnonzero(np.isfinite(mean))
    if len(defined) < mean.size:
        warnings.warn(f"{name} at beta {run.beta[point]} has withheld entries, which are left out", stacklevel=4)
    if len(defined) == 0:
        return []
    resampling, ensembles = run.resampling(name, point), run.ensembles(point)
    # pyerrors takes equal names for the same data, so the name tells this run from any other.
    stem = "{algorithm}_{lattice}_{action}_cutoff{cutoff:g}".format(**run.parameters) + f"_beta{run.beta[point]}"
    data = {f"{stem}_seed{ensembles[own].seed}_{own}": _deltas(resampling, own, ensembles[own])
            for own in sorted(resampling.used)}

    def structure(entries: Any, shape: tuple[int, ...], tag: str) -> dict[str, Any]:
        return {
            "type": ("Obs", "List", "Array")[min(len(shape), 2)],
            "layout": ", ".join(map(str, shape or (1,))),
            "tag": [tag] * len(entries),
            "value": mean.ravel()[entries].tolist(),
            "data": [{"id": key, "replica": [
                {"name": f"{key}|r{number}",
                 "deltas": [[k + 1, *row] for k, row in enumerate(rows[:, entries].tolist())]}
                for number, rows in enumerate(replicas)]} for key, replicas in data.items()],
        }

    tag = f"{name} beta={run.beta[point]}"
    if len(defined) == mean.size:
        return [structure(defined, mean.shape, tag)]
    return [structure([entry], (), f"{tag} entry={entry}") for entry in defined]


def write_pyerrors(run: Result, path: str, names: list[str]) -> None:
    with np.errstate(all="ignore"):
        structures = [one for point in range(len(run.beta)) for name in names for one in _structures(run, point, name)]
    description = {"file": run.path, "beta": run.beta.tolist(), "warnings": run.warnings}
    document = {"program": f"dualym {run.parameters['version']}", "version": "1.1", "description": description,
                "obsdata": structures}
    text = json.dumps(document, allow_nan=False).encode()
    Path(path).write_bytes(gzip.compress(text, 6) if path.endswith(".gz") else text)
