"""Draws and tabulates the runs of `reproduce string-tension`, which are in the current folder."""

from __future__ import annotations

import math
import sys
from glob import glob

import dualym
import matplotlib
import numpy as np
from dualym.figures.finishing import finish_and_save
from dualym.figures.legends import add_entries
from dualym.figures.style import STYLE, WARNING_ENTRY, Style, draw_points, flagged, numbered_style, remark
from dualym.figures.words import with_bars_note
from dualym.reproduce.strong_coupling import wilson_tension
from dualym.reproduce.tables import bracketed, print_heading, print_row
from dualym.schema import Array
from matplotlib.figure import Figure

# Beta, the root of the string tension, and its sigma: hep-lat/9208012 and arXiv:2106.00364, as quoted by others.
PUBLISHED = {
    "Fingberg, Heller and Karsch": [(2.2, 0.469, 0.010), (2.3, 0.3690, 0.0030), (2.4, 0.2660, 0.0020)],
    "Athenodorou and Teper": [(2.2986, 0.36778, 0.00069), (2.3714, 0.29023, 0.00050), (2.427, 0.24013, 0.00041)],
}
Points = dict[float, tuple[float, float, bool]]  # by beta: the mean, its sigma, and whether it has a warning


def at_distance(r: int, *paths: str) -> Points:
    points: Points = {}
    for run in map(dualym.load, paths):
        tension = run["string_tension"]
        points.update(zip(run.beta, zip(tension.mean[:, r - 2], tension.sigma[:, r - 2], flagged(run))))
    return points


def fitted(paths: list[str]) -> Points:
    print_heading("β", "Lattice", "Range", "√K", "Statistics, range", "p", "Published √K", "Off by", "CPU minutes")
    published = {beta: (root, sigma) for rows in PUBLISHED.values() for beta, root, sigma in rows}
    points = {}
    for run in sorted(map(dualym.load, paths), key=lambda run: float(run.beta[0])):
        beta = float(run.beta[0])
        try:
            fit = run.fit_string()
        except ValueError as error:
            print_row(beta, error)
            continue
        points[beta], root = (fit.tension, fit.sigma, bool(fit.warnings)), math.sqrt(fit.tension)
        parts = ", ".join(f"{sigma / (2 * fit.tension):.1%}" for sigma in (fit.sigma_statistical, fit.sigma_range))
        print_row(beta, run.parameters["lattice"], f"{fit.r[0]:g} to {fit.r[-1]:g}",
                  bracketed(root, fit.sigma / (2 * root), bool(fit.warnings)), parts, f"{fit.p_value:.2f}",
                  bracketed(*published[beta]), f"{root / published[beta][0] - 1:+.1%}",
                  f"{run.diagnostics['cpu_seconds'][0] / 60:.0f}")
    return points


def tabulate(dual: Points, links: Points, higher: Points) -> bool:
    """Whether the two sides, and the two cut-offs, agree wherever both ran. A value with no signal agrees with none."""
    print_heading("β", "Dual", "Link variables", "Apart, in standard errors", "Dual at cut-off 2", "Series")
    pulls: list[float] = []
    for beta in sorted({*dual, *links}):
        own = [(dual[beta][0] - other[beta][0]) / math.hypot(dual[beta][1], other[beta][1])
               if beta in dual and beta in other else math.nan for other in (links, higher)]
        cells = [bracketed(*points[beta]) if beta in points else "" for points in (dual, links, higher)]
        cells.insert(2, f"{own[0]:+.1f}" if math.isfinite(own[0]) else "")
        print_row(beta, *cells, f"{wilson_tension(beta):.4f}")
        pulls += [pull for pull, other in zip(own, (links, higher)) if beta in dual and beta in other]
    return bool(pulls) and all(abs(pull) <= 4 for pull in pulls)


def draw_tension(curves: dict[str, Points]) -> None:
    figure = Figure(figsize=(6.2, 4.6), constrained_layout=True)
    axes = figure.subplots()
    axes.set_yscale("log")
    line: Style = {"color": "0.3", "linewidth": 0.9}
    beta = np.linspace(0.95, 2.05, 100)
    axes.plot(beta, [*map(wilson_tension, beta)], **line)
    entries = [(line, "strong-coupling series, to $u^{14}$")]
    for number, (label, points) in enumerate(curves.items()):
        mean, sigma, doubtful = np.array(list(points.values()), dtype=float).reshape(-1, 3).T
        draw_points(axes, np.array(list(points)), mean, 3 * sigma, doubtful > 0, numbered_style(number))
        entries.append((numbered_style(number), label))
    for marker, (label, rows) in zip("x+", PUBLISHED.items()):
        beta, root, sigma = np.array(rows).T
        style: Style = {"color": "black", "marker": marker, "linestyle": "none"}
        axes.errorbar(beta, root**2, 6 * root * sigma, elinewidth=0.7, **style)
        entries.append((style, label))
    doubts = any(point[2] for points in curves.values() for point in points.values())
    add_entries(axes, entries + [WARNING_ENTRY] * int(doubts))
    ticks = [0.05, 0.1, 0.2, 0.5, 1]
    axes.set(xlabel=r"Wilson $\beta$", ylabel="string tension $a^2 K$", title=with_bars_note(""),
             yticks=ticks, yticklabels=[f"{tick:g}" for tick in ticks], ylim=(0.045, 1.8))
    finish_and_save(figure, "string-tension.png")


def draw_cost() -> None:
    """A run's time, scaled by its variance to a sigma of 1% of the dual's G."""
    def seconds(path: str) -> Array:
        run = dualym.load(path)
        sigma = run["polyakov_correlator"].sigma[0]
        return np.asarray(run.diagnostics["cpu_seconds"][0] * (sigma / (0.01 * truth[:len(sigma)])) ** 2)

    def has_signal(path: str) -> Array:
        return np.asarray(3 * dualym.load(path)["polyakov_correlator"].sigma[0] < truth)

    truth = dualym.load("cost-dual-4.h5")["polyakov_correlator"].mean[0]
    r = np.arange(1.0, 5)
    levels = glob("cost-multilevel-*.h5")
    curves = {"dual": (np.array([seconds(f"cost-dual-{k}.h5")[-1] for k in range(1, 5)]), r > 0),
              "multilevel": (np.min([*map(seconds, levels)], axis=0), np.any([*map(has_signal, levels)], axis=0)),
              "plain loops": (seconds("cost-plain.h5"), has_signal("cost-plain.h5"))}
    figure = Figure(figsize=(5.6, 4.2), constrained_layout=True)
    axes = figure.subplots()
    axes.set_yscale("log")
    print_heading("CPU seconds to 1%", "r = 1", "2", "3", "4")
    entries = []
    for number, (label, (times, seen)) in enumerate(curves.items()):
        style = {**numbered_style(number), "linestyle": ":", "linewidth": 0.8}
        axes.plot(r, times, markevery=list(seen), **style)
        axes.plot(r[~seen], times[~seen], "x", color=style["color"])
        entries.append((style, label))
        print_row(label, *(f"{t:.2g}" if ok else f"({t:.0e})" for t, ok in zip(times, seen)))
    add_entries(axes, [*entries, remark("no signal: scaled from the noise", marker="x")])
    axes.set(xlabel="$r / a$", ylabel="CPU seconds to 1% in $G(r)$", xticks=r, title=r"$8^4$, Wilson $\beta = 1.5$")
    finish_and_save(figure, "cost.png")


def main() -> int:
    dual, links = at_distance(3, "dual-strong.h5", "dual-rough.h5"), at_distance(3, "links-small.h5")
    agree = tabulate(dual, links, at_distance(3, "dual-higher-cutoff.h5"))
    with matplotlib.rc_context(STYLE):
        draw_tension({r"dual, $r = 3$ on $8 \times 6^3$": dual, "link variables, the same": links,
                      "link variables, the effective string": fitted(glob("string-*.h5"))})
        draw_cost()
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
