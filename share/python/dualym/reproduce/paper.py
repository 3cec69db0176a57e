"""Usage: python -m dualym.reproduce.paper BETA FILE...   Print the files' results at one beta as a Markdown table."""

from __future__ import annotations

import sys

import numpy as np

import dualym
from dualym.couplings import same_coupling
from dualym.finding import codes_of
from dualym.tables import bracketed


def with_sigma(mean: float, sigma: float) -> str:
    return "none" if np.isnan(mean) else bracketed(mean, sigma)


def row(run: dualym.Result, point: int) -> str:
    spin, sign = run["spin"], run["sign"]
    relative = spin.error[point] / abs(spin.mean[point])
    cells = [
        run.parameters["lattice"],
        f"{run.parameters['cutoff']:g}",
        f"`{run.parameters['algorithm']}`",
        with_sigma(spin.mean[point], spin.sigma[point]),
        f"{100 * relative:.1f}%" if np.isfinite(relative) else "",
        with_sigma(sign.mean[point], sign.sigma[point]),
        f"{run.diagnostics['cpu_seconds'][point]:.0f}",
        ", ".join(codes_of(run.warnings[point])),
    ]
    return "| " + " | ".join(cells) + " |"


def main() -> None:
    print("| Lattice | Cut-off | Algorithm | ⟨j⟩ (σ) | 3σ error | Sign (σ) | CPU s | Warnings |\n" + "|---" * 8 + "|")
    for run in map(dualym.load, sys.argv[2:]):
        for point in np.flatnonzero(same_coupling(run.beta, float(sys.argv[1]))):
            print(row(run, point))


if __name__ == "__main__":
    main()
