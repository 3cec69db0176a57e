"""The JSON format of fjosw/pyerrors, version 1.1.

pyerrors takes two deltas with one name and one number for the same configuration. So a name says all that shapes a
chain and its bins, and a number counts bins from the chain's start. Neither depends on what else the file holds.
"""

from __future__ import annotations

import gzip
import json
import warnings
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterable

import numpy as np

from .analysis import Analysis
from .couplings import point_name
from .ensemble import Ensemble
from .jackknife import totals
from .point import Point
from .schema import Array

_FEWEST_BINS = 5


@dataclass(frozen=True)
class _Replica:
    name: str
    first: int  # the number of its first bin
    pulls: Array  # how far each whole bin moves each of the ensemble's means


def _shaping(parameters: dict[str, Any], point: Point, ensemble: Ensemble, chain: int) -> list[Any]:
    """What gives one seed another sequence in the same theory."""
    def own(name: str) -> Any:
        return ensemble.family.chains[name][chain] if name in ensemble.family.chains else parameters.get(name)

    if "description" in parameters:  # from format 4 on
        return [parameters["description"], own("thermalization"), own("definition")]
    if parameters["algorithm"] == "conventional":
        multilevel = parameters.get("polyakov", 0) > 0 and own("multilevel") != "off"
        tuned = multilevel or parameters["action"] != "wilson" or np.isfinite(parameters["cutoff"])
        return [own("overrelaxation"), own("start"), *[own("thermalization")] * bool(tuned),
                *["single"] * (own("arithmetic") == "single"),
                *[parameters.get("start_crc32")] * int(own("start") == "file"),
                *[own("multilevel"), parameters.get("polyakov")] * bool(multilevel)]
    if "round_trip" in ensemble.family.moves and own("definition"):
        return [own("thermalization"), own("definition")]
    if "overlap" in ensemble.columns:
        return [own("thermalization"), *point.formulas.lines_reading(ensemble.name, "overlap")]
    return [parameters["flux_tube"]] if ensemble.name in ("field-near", "field-far") else []


def _replicas(parameters: dict[str, Any], point: Point, analysis: Analysis) -> dict[str, list[_Replica]]:
    """By the name of their ensemble in pyerrors."""
    ensemble, bins = analysis.ensemble, analysis.ensemble.family.bins
    whole = totals(ensemble.signed).sum(axis=0)
    model = "{theory}" if "theory" in parameters else "{lattice}_{action}_cutoff{cutoff:g}"
    stem = ("{algorithm}_" + model).format(**parameters)
    stem += "".join(f"_{name}{value:.12g}" for name, value in point.couplings.items())
    found: dict[str, list[_Replica]] = {}
    for (chain, span), series in zip(ensemble.spans, ensemble.signed):
        length = int(bins["bin_sweeps"][chain])
        full = series[series[:, 2, 0] == length]
        if len(full) < _FEWEST_BINS:
            continue
        before, phase = divmod(int(ensemble.family.chains["thermalization"][chain]), length)
        revision = ensemble.family.chains["revision"][chain]
        shaping = " ".join(map(str, [revision, *_shaping(parameters, point, ensemble, chain)]))
        key = f"{stem}_seed{bins['seed'][chain]}_{ensemble.name}_bins{length}+{phase}"
        key += f"_{zlib.crc32(shaping.encode()):08x}"
        pulls = (full[:, 0] - full[:, 1] * whole[0] / whole[1]) / whole[1]
        found.setdefault(key,
                         []).append(_Replica(f"{key}|r{bins['replica'][chain]}", int(before + span.start) + 1, pulls))
    left_out = len(ensemble.spans) - sum(map(len, found.values()))
    if not found:
        raise ValueError(f"pyerrors needs {_FEWEST_BINS} whole bins of a replica, and none of {ensemble.name} has them")
    if left_out:
        warnings.warn(f"{left_out} chains of {ensemble.name} at {point_name(point.couplings)} have under "
                      f"{_FEWEST_BINS} whole bins, and their deltas are left out", stacklevel=5)
    return found


def _structures(parameters: dict[str, Any], point: Point, name: str) -> list[dict[str, Any]]:
    """One structure for an observable, or one for each of its defined entries if some are withheld."""
    mean, sigma, _ = point.estimates(name)
    defined = np.flatnonzero(np.isfinite(mean + sigma))
    does_not_apply = len(defined) == 0 and point.observables[name].role == "diagnostic"
    if len(defined) < mean.size and not does_not_apply:
        warnings.warn(f"{name} at {point_name(point.couplings)} has withheld entries, which are left out",
                      stacklevel=4)
    if len(defined) == 0:
        return []
    resampling = point.resampling(name)
    data = {}
    for own in sorted(resampling.used):
        columns = point.analyses[own].ensemble.columns
        for key, replicas in _replicas(parameters, point, point.analyses[own]).items():
            pulls = np.concatenate([replica.pulls for replica in replicas])
            deltas = resampling.shifts(own, lambda one: pulls[:, columns[one]]) * resampling.unit * len(pulls)
            ends = np.cumsum([len(replica.pulls) for replica in replicas])
            data[key] = list(zip(replicas, np.split(deltas - deltas.mean(axis=0), ends[:-1])))

    def structure(entries: Any, shape: tuple[int, ...], tag: str) -> dict[str, Any]:
        return {
            "type": ("Obs", "List", "Array")[min(len(shape), 2)],
            "layout": ", ".join(map(str, shape or (1,))),
            "tag": [tag] * len(entries),
            "value": mean[entries].tolist(),
            "data": [{"id": key, "replica": [
                {"name": one.name, "deltas": [[k, *row] for k, row in enumerate(rows[:, entries].tolist(), one.first)]}
                for one, rows in replicas]} for key, replicas in data.items()],
        }

    tag = name + "".join(f" {coupling}={value}" for coupling, value in point.couplings.items())
    if len(defined) == mean.size:
        return [structure(defined, point.observables[name].shape, tag)]
    return [structure([entry], (), f"{tag} entry={entry}") for entry in defined]


def write_pyerrors(path: str, points: Iterable[Point], names: list[str], parameters: dict[str, Any],
                   description: dict[str, Any]) -> None:
    with np.errstate(all="ignore"):
        structures = [one for point in points for name in names for one in _structures(parameters, point, name)]
    document = {"program": f"dualym {parameters['version']}", "version": "1.1", "description": description,
                "obsdata": structures}
    text = json.dumps(document, allow_nan=False).encode()
    Path(path).write_bytes(gzip.compress(text, 6) if path.endswith(".gz") else text)
