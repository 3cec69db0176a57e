"""Checks and tabulates the runs of `reproduce hamiltonian`, which are in the current folder."""

from __future__ import annotations

import sys

import matplotlib
import numpy as np
from dualym.figures.style import STYLE, flagged
from dualym.reproduce import hamiltonian_figures as figures
from dualym.reproduce.hamiltonian_csv import write_csv
from dualym.reproduce.hamiltonian_runs import BULK, SIDES, Runs, Shift
from dualym.reproduce.tables import bracketed, print_heading, print_row
from dualym.result import Result

_DISTANCE = 3  # of the force that stands for the string tension


def agrees_with_diagonalization(runs: Runs) -> bool:
    print_heading("Lattice", "Values", "Largest distance from the exact one, in σ")
    agrees = True
    for name in runs.results:
        if name.startswith("exact-"):
            run, exact = runs.results[name.removeprefix("exact-")], runs.results[name]
            pulls = np.abs([(run[one].mean - exact[one].mean) / run[one].sigma for one in BULK])
            print_row(run.parameters["lattice"], pulls.size, f"{pulls.max():.1f}")
            agrees = agrees and bool(np.all(pulls <= 4))
    return agrees


def cutoffs_raise_the_energy(runs: Runs) -> bool:
    """A cut-off leaves fewer states, so its ground state cannot lie under the uncut one."""
    pulls = np.concatenate([np.divide(*shift.of("energy_density")) for shifts in runs.shifts.values()
                            for shift in shifts if not shift.level])
    print(f"\nThe lowest of the {len(pulls)} shifts by a cut-off is {np.nanmin(pulls):+.1f}σ.")
    return bool(np.nanmin(pulls) > -4)


def _percentages(shift: Shift, couplings: list[float]) -> list[str]:
    cells = {g2: bracketed(mean, sigma, bool(codes))
             for g2, mean, sigma, codes in zip(shift.g2, *shift.percent_of("energy_density"), shift.codes)}
    return [cells.get(g2, "") for g2 in couplings]


def print_truncations(runs: Runs, size: str) -> None:
    own = {space: shifts for (its_size, space), shifts in runs.shifts.items() if its_size == size}
    couplings = own["chain"][0].uncut.couplings["g2"].tolist()
    print_heading(f"Energy on {size} lattices, in %", "", *(f"g² = {g2:g}" for g2 in couplings))
    for space, shifts in own.items():
        for shift in shifts:
            print_row(f"{space} {shift.run.parameters['lattice']}" * (shift is shifts[0]), shift.name,
                      *_percentages(shift, couplings))


def _cells(run: Result, name: str, entry: tuple[int, ...] = ()) -> list[str]:
    return [bracketed(run[name].mean[(point, *entry)], run[name].sigma[(point, *entry)], flagged(run)[point])
            for point in run.points]


def _lowest_momenta(run: Result) -> list[str]:
    momenta = run["dispersion"].axes["momentum"]
    return [momenta[np.argmin(np.nan_to_num(abs(levels - gap), nan=np.inf))]
            for levels, gap in zip(run["dispersion"].mean, run["spectral_gap"].mean)]


def print_levels_and_strings(runs: Runs) -> None:
    print_heading("", "", *(f"g² = {g2:g}" for g2 in runs.results["levels-half"].couplings["g2"]))
    for side, name in SIDES.items():
        print_row("The true gap", name, *_cells(runs.results[f"levels-{side}"], "spectral_gap"))
        print_row("Its momentum", name, *_lowest_momenta(runs.results[f"levels-{side}"]))
    for side, name in SIDES.items():
        print_row(f"The force at r = {_DISTANCE}", name,
                  *_cells(runs.results[f"string-{side}"], "force", (_DISTANCE - 2,)))


def print_transitions(runs: Runs) -> None:
    print_heading("", "g²", "T_c")
    for transition in runs.transitions:
        found = transition.crossing
        print_row(SIDES[transition.side], f"{transition.g2:g}",
                  bracketed(found.mean, found.sigma, bool(found.warnings)) if found else "no crossing was resolved")


def main() -> int:
    runs = Runs()
    write_csv(runs)
    with matplotlib.rc_context(STYLE):
        for draw in (figures.bulk, figures.truncation, figures.dispersion, figures.strings, figures.deconfinement):
            draw(runs)
    agrees = [agrees_with_diagonalization(runs), cutoffs_raise_the_energy(runs)]
    for size in ("small", "large"):
        print_truncations(runs, size)
    print_levels_and_strings(runs)
    print_transitions(runs)
    return int(not all(agrees))


if __name__ == "__main__":
    sys.exit(main())
