"""Maps the sign, the error and the cost of dual and dual-summed up to where each loses its signal.

Usage: frontier.py SECONDS TABLE FIGURE. Each point is two chains on two cores for SECONDS. Points that TABLE already
holds are not run again.
"""

import csv
import sys
from pathlib import Path

import matplotlib
import numpy as np
from dualym.figures.style import COLOURS, MARKERS, STYLE
from harness import run
from matplotlib.figure import Figure

# Where sweeps are slow, fewer are spent on thermalization, and the warnings column says what that costs.
SCANS = {
    ("dual", 4): {1.6: 500, 1.65: 500, 1.7: 500, 1.75: 500},
    ("dual", 8): {1.6: 300, 1.65: 300, 1.7: 300, 1.75: 200},
    ("dual", 12): {1.6: 100, 1.65: 100, 1.7: 100},
    ("dual-summed", 4): {1.6: 500, 1.7: 300, 1.8: 200, 1.85: 100, 1.9: 50, 1.95: 30},
    ("dual-summed", 8): {1.6: 300, 1.7: 200, 1.8: 100, 1.85: 40, 1.9: 20},
    ("dual-summed", 12): {1.6: 100, 1.7: 100, 1.75: 50, 1.8: 30, 1.85: 20},
}
FIELDS = ["algorithm", "extent", "beta", "spin", "error", "sign", "sign_error", "tau", "sweeps", "microseconds_a_site",
          "refused", "warnings"]


def measure(algorithm, extent, beta, thermalization, seconds):
    point = run(f"--lattice {extent} --beta {beta} --algorithm {algorithm} --replicas 2 --sweeps 1e9 "
                f"--thermalization {thermalization} --time-limit {seconds}s", 2)
    spin, sign, unsigned = (point["observables"][name] for name in ("spin", "sign", "unsigned_spin"))
    numbers = [spin["mean"], spin["error"], sign["mean"], sign["error"], unsigned["tau_int"], point["total_sweeps"],
               1e6 * point["cpu_seconds"] / max(point["sweeps_done"], 1) / extent**4, point["refused_moves"]]
    return [algorithm, extent, beta, *("nan" if number is None else f"{number:.5g}" for number in numbers),
            " ".join(text.split(":")[0] for text in point["warnings"])]


def read(table):
    with open(table, newline="") as stream:
        return list(csv.DictReader(stream, delimiter="\t"))


def draw(rows, seconds, path):
    figure = Figure(figsize=(6.2, 7), constrained_layout=True)
    sign, error, cost = figure.subplots(3, sharex=True)
    for algorithm, extent in SCANS:
        chosen = sorted((row for row in rows if (row["algorithm"], int(row["extent"])) == (algorithm, extent)),
                        key=lambda row: float(row["beta"]))
        column = {name: np.array([float(row[name]) for row in chosen]) for name in FIELDS[2:-1]}
        k = extent // 4 - 1
        style = dict(color=COLOURS[k], marker=MARKERS[k], markersize=5, linewidth=1,
                     **(dict(linestyle="--", markerfacecolor="white") if algorithm == "dual" else {}))
        sign.errorbar(column["beta"], column["sign"], column["sign_error"], capsize=2, **style)
        error.semilogy(column["beta"], 100 * column["error"] / np.abs(column["spin"]), **style)
        cost.semilogy(column["beta"], column["microseconds_a_site"], label=f"{algorithm}, ${extent}^4$", **style)
    sign.axhline(0, color="0.7", linewidth=0.6)
    sign.set(ylabel=r"$\langle \mathrm{sign} \rangle$", ylim=(-0.2, 1.1),
             title=f"heat kernel, $j_c = 1$; {seconds} s on two cores a point")
    error.set(ylabel=r"$3\sigma$ error on $\langle j \rangle$ (%)")
    cost.set(ylabel="CPU µs a site and sweep", xlabel=r"$\beta$")
    cost.legend(ncol=2, fontsize=8, loc="upper left")
    figure.align_ylabels()
    figure.savefig(path)


def main():
    seconds, table, figure = sys.argv[1:]
    if not Path(table).exists():
        Path(table).write_text("\t".join(FIELDS) + "\n")
    done = {(row["algorithm"], int(row["extent"]), float(row["beta"])) for row in read(table)}
    for (algorithm, extent), points in SCANS.items():
        for beta, thermalization in points.items():
            if (algorithm, extent, beta) not in done:
                row = measure(algorithm, extent, beta, thermalization, seconds)
                with open(table, "a") as stream:
                    print(*row, sep="\t", file=stream)
    with matplotlib.rc_context(STYLE):
        draw(read(table), seconds, figure)


if __name__ == "__main__":
    main()
