"""Checks and tabulates the runs of `reproduce hamiltonian`, which are in the current folder."""

from __future__ import annotations

import csv
import math
import sys
from pathlib import Path
from typing import Any, Iterator

import dualym
import matplotlib
import numpy as np
from dualym.figures.style import STYLE, flagged
from dualym.finding import codes_of
from dualym.reproduce import hamiltonian_figures as figures
from dualym.reproduce.heat_capacity import Peak, critical_temperature, logarithmic_growth
from dualym.reproduce.tables import bracketed, print_heading, print_row
from dualym.result import Result

CONVENTION = "H = (g2/2) sum j(j+1) + (2/g2) sum (2 - tr U)"
TABULATED = (*figures.BULK, "heat_capacity", "truncation_shift", "potential", "force", "gap")
COLUMNS = ("lattice", "boundary", "cutoff", "g2", "temperature", "observable", "r", "mean", "sigma", "warnings",
           "command", "convention", "reference")
Runs = dict[str, Result]


def _numbers(mean: float, sigma: float) -> dict[str, str]:
    digits = max(0, 1 - math.floor(math.log10(sigma))) if sigma > 0 else 9
    return {"mean": f"{mean:.{digits}f}", "sigma": f"{sigma:.{digits}f}" if sigma > 0 else "0"}


def rows_of(run: Result, command: str) -> Iterator[dict[str, Any]]:
    table = run.table(*(name for name in TABULATED if name in run))
    for cells in zip(*table.values()):
        row = dict(zip(table, cells))
        reference = row.get("reference", math.nan)
        if math.isfinite(row["mean"]):
            yield {**run.parameters, **row, **_numbers(row["mean"], row["sigma"]), "command": command,
                   "convention": CONVENTION, "reference": reference if math.isfinite(reference) else ""}


def infinite_volume(smaller: Result, larger: Result) -> Iterator[dict[str, Any]]:
    """The larger lattice's value, where the two agree within 2 sigma. Its sigma is that of their difference."""
    sizes = [run.parameters["lattice"] for run in (smaller, larger)]
    for point in np.flatnonzero(~flagged(smaller) & ~flagged(larger)):
        for name in figures.BULK:
            sigma = math.hypot(smaller[name].sigma[point], larger[name].sigma[point])
            if abs(smaller[name].mean[point] - larger[name].mean[point]) < 2 * sigma:
                yield {"lattice": f"infinite, {len(sizes[0].split('x'))} dimensions", **larger.parameters_of(point),
                       "observable": name, **_numbers(larger[name].mean[point], sigma),
                       "command": f"the rows of {sizes[0]} and {sizes[1]}, which agree", "convention": CONVENTION}


def write_csv(runs: Runs, commands: dict[str, str], series: list[list[Result]]) -> None:
    with open("hamiltonian.csv", "w", newline="") as file:
        writer = csv.DictWriter(file, COLUMNS, extrasaction="ignore", lineterminator="\n")
        writer.writeheader()
        for name, run in runs.items():
            writer.writerows(rows_of(run, commands[name]))
        for sizes in series:
            writer.writerows(infinite_volume(*sizes[-2:]))


def agrees_with_diagonalization(runs: Runs) -> bool:
    print_heading("Lattice", "Values", "Largest distance from the exact one, in σ")
    agrees = True
    for name, exact in runs.items():
        if exact.is_exact:
            run = runs[name.removeprefix("exact-")]
            pulls = np.abs([(run[one].mean - exact[one].mean) / run[one].sigma for one in figures.BULK])
            print_row(run.parameters["lattice"], pulls.size, f"{pulls.max():.1f}")
            agrees = agrees and bool(np.all(pulls <= 4))
    return agrees


def print_strings(string: Result, gap: Result) -> None:
    print_heading("g²", "Force at r = 4", "Gap", "Warnings")
    for point in string.points:
        print_row(f"{string.couplings['g2'][point]:g}",
                  bracketed(string["force"].mean[point, -1], string["force"].sigma[point, -1]),
                  bracketed(gap["gap"].mean[point], gap["gap"].sigma[point]),
                  " ".join(codes_of(string.warnings[point] + gap.warnings[point])))


def print_peaks(peaks: list[Peak]) -> None:
    print_heading("L", "T of the peak", "Its heat capacity for a plaquette")
    for peak in peaks:
        print_row(peak.size, bracketed(*peak.place), bracketed(*peak.height))
    if math.isnan(critical_temperature(peaks)[0]):
        print("\nFewer than three peaks were located, so there is no T_c. A larger size has the samples for it.")
        return
    print(f"\nT_c = {bracketed(*critical_temperature(peaks))}, if the peak moves as 1 / L.")
    slope, sigma, chi_squared = logarithmic_growth(peaks)
    print(f"The peak grows as {bracketed(slope, sigma)} ln L, with χ² = {chi_squared:.1f} for {len(peaks) - 2} degrees "
          "of freedom.")


def main() -> int:
    lines = [line.split("\t") for line in Path("commands.tsv").read_text().splitlines()]
    commands = {path.removesuffix(".h5"): command for path, command in lines}
    runs = {name: dualym.load(f"{name}.h5") for name in commands}

    def named(start: str, holding: str = "") -> list[Result]:
        return [run for name, run in runs.items() if name.startswith(start) and holding in name]

    series = [named("bulk", "x"), named("bulk", "^")]
    peaks = [Peak(run) for run in named("hot")]
    write_csv(runs, commands, series)
    with matplotlib.rc_context(STYLE):
        figures.bulk(series, [named("exact", "4x4") + named("exact", "2x2"), named("exact", "^")])
        figures.truncation(named("cutoff"))
        figures.strings(runs["string"], runs["gap"], runs["tube"])
        figures.heat_capacity(peaks)
    agrees = agrees_with_diagonalization(runs)
    print_strings(runs["string"], runs["gap"])
    print_peaks(peaks)
    return int(not agrees)


if __name__ == "__main__":
    sys.exit(main())
