"""Usage: python -m dualym.reproduce.paper BETA FILE...   Print the files' results at one beta as a Markdown table."""

from __future__ import annotations

import sys

import numpy as np

import dualym
from dualym.couplings import same_coupling
from dualym.finding import codes_of


def with_sigma(mean: float, sigma: float) -> str:
    """As in 0.0824(3), with sigma in the last digits."""
    if np.isnan(mean):
        return "none"
    if not sigma > 0:
        return f"{mean:g}"
    digits = max(0, 1 - int(np.floor(np.log10(sigma))))
    return f"{mean:.{digits}f}({round(sigma * 10**digits)})"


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
