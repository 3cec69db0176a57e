"""Writes hamiltonian.csv, which has every number of `reproduce hamiltonian`."""

from __future__ import annotations

import csv
import math
from typing import Any, Iterable, Iterator

import numpy as np
from dualym import rules
from dualym.figures.style import flagged
from dualym.finding import codes_of
from dualym.reproduce.hamiltonian_runs import BULK, Runs, Shift, Transition
from dualym.result import Result

CONVENTION = "H = (g2/2) sum j(j+1) + (2/g2) sum (2 - tr U)"
TABULATED = (*BULK, "potential", "force", "spectral_gap", "dispersion", "binder_cumulant")
COLUMNS = ("lattice", "boundary", "cutoff", "g2", "temperature", "observable", "r", "mean", "sigma", "warnings",
           "command", "convention", "reference", "geometry", "q_level", "winding", "momentum", "is_bound")
Row = dict[str, Any]


def _numbers(mean: float, sigma: float) -> Row:
    digits = max(0, 1 - math.floor(math.log10(sigma))) if sigma > 0 else 9
    return {"mean": f"{mean:.{digits}f}", "sigma": f"{sigma:.{digits}f}" if sigma > 0 else "0"}


def _place(run: Result, point: int) -> Row:
    return {**run.parameters, **run.parameters_of(point)}


def _marks(run: Result) -> dict[tuple[float, str], int]:
    name = "dispersion" + rules.BOUND_SUFFIX
    if name not in run:
        return {}
    table = run.table(name)
    return {(g2, momentum): int(mark != 0) for g2, momentum, mark in zip(table["g2"], table["momentum"], table["mean"])}


def rows_of(run: Result, command: str) -> Iterator[Row]:
    table, marks = run.table(*(name for name in TABULATED if name in run)), _marks(run)
    for cells in zip(*table.values()):
        row = dict(zip(table, cells))
        if math.isfinite(row["mean"]) and (row["observable"] != "binder_cumulant" or row["temperature"] > 0):
            yield {**run.parameters, **row, **_numbers(row["mean"], row["sigma"]), "command": command,
                   "is_bound": marks.get((row["g2"], row.get("momentum", "")), "")}


def infinite_volume(smaller: Result, larger: Result) -> Iterator[Row]:
    """The larger lattice's value, where the two agree within 2 sigma. Its sigma is that of their difference."""
    sizes = [run.parameters["lattice"] for run in (smaller, larger)]
    for point in np.flatnonzero(~flagged(smaller) & ~flagged(larger)):
        for name in BULK:
            sigma = math.hypot(smaller[name].sigma[point], larger[name].sigma[point])
            if abs(smaller[name].mean[point] - larger[name].mean[point]) < 2 * sigma:
                yield {**_place(larger, point), "lattice": f"infinite, {len(sizes[0].split('x'))} dimensions",
                       "observable": name, **_numbers(larger[name].mean[point], sigma),
                       "command": f"the rows of {sizes[0]} and {sizes[1]}, which agree"}


def rows_of_a_shift(shift: Shift) -> Iterator[Row]:
    for k, point in enumerate(shift.points):
        for name, column in (("energy_density", "truncation_shift"), ("plaquette", "plaquette_shift")):
            mean, sigma = shift.of(name)
            if math.isfinite(mean[k]):
                yield {**_place(shift.run, point), "observable": column, **_numbers(mean[k], sigma[k]),
                       "warnings": " ".join(shift.codes[k]), "reference": math.inf,
                       "command": f"the row of {name}, less that with no cut-off"}


def rows_of_a_transition(transition: Transition) -> Iterator[Row]:
    if found := transition.crossing:
        sizes = ", ".join(run.parameters["lattice"] for run in transition.runs)
        yield {**_place(transition.runs[0], 0), "lattice": "infinite, 2 dimensions", "temperature": "",
               "observable": "critical_temperature", **_numbers(found.mean, found.sigma),
               "warnings": " ".join(codes_of(found.warnings)),
               "command": f"dualym-fit --crossing binder_cumulant, on the runs of {sizes}"}


def write_csv(runs: Runs) -> None:
    parts: list[Iterable[Row]] = [rows_of(run, runs.commands[name]) for name, run in runs.results.items()]
    parts += [infinite_volume(*sizes[-2:]) for sizes in runs.bulk]
    parts += [rows_of_a_shift(shift) for shifts in runs.shifts.values() for shift in shifts]
    parts += map(rows_of_a_transition, runs.transitions)
    with open("hamiltonian.csv", "w", newline="") as file:
        writer = csv.DictWriter(file, COLUMNS, extrasaction="ignore", lineterminator="\n")
        writer.writeheader()
        writer.writerows({**row, "convention": CONVENTION} for rows in parts for row in rows)
