"""Draws and tabulates the runs of `reproduce string-tension`, which are in the current folder."""

from __future__ import annotations

import math
import sys
from glob import glob

import dualym
import matplotlib
import numpy as np
from dualym.figures.style import STYLE, WARNING_ENTRY, Style, add_legend, draw_points, flagged, numbered_style
from dualym.schema import Array
from matplotlib.figure import Figure
from scipy.special import iv

# Beta, the root of the string tension, and its sigma: hep-lat/9208012 and arXiv:2106.00364, as quoted by others.
PUBLISHED = {
    "Fingberg, Heller and Karsch": [(2.2, 0.469, 0.010), (2.3, 0.3690, 0.0030), (2.4, 0.2660, 0.0020)],
    "Athenodorou and Teper": [(2.2986, 0.36778, 0.00069), (2.3714, 0.29023, 0.00050), (2.427, 0.24013, 0.00041)],
}
Points = dict[float, tuple[float, float, bool]]  # by beta: the mean, its sigma, and whether it has a warning


def series(beta: Array) -> Array:
    """Münster's, to the order u^8."""
    u = iv(2, beta) / iv(1, beta)
    return np.asarray(-np.log(u) - 4 * u**4 - 176 / 3 * u**8)


def at_distance(r: int, *paths: str) -> Points:
    points: Points = {}
    for run in map(dualym.load, paths):
        tension = run["string_tension"]
        points.update(zip(run.beta, zip(tension.mean[:, r - 2], tension.sigma[:, r - 2], flagged(run))))
    return points


def fitted(run: dualym.Result) -> Points:
    print("\n| β | Fit range | σ from the fit | Coulomb term | χ² / dof | Published σ | Off by |\n" + "|---" * 7 + "|")
    points = {}
    for point, (beta, root, _) in enumerate(PUBLISHED["Fingberg, Heller and Karsch"]):
        try:
            fit = run.fit_potential(point, r_min=2, coulomb=np.pi / 12)
        except ValueError as error:
            print(f"| {beta} | {error} |")
            continue
        mean, sigma = fit.mean["string_tension"], fit.sigma["string_tension"]
        points[beta] = (mean, sigma, flagged(run)[point])
        print(f"| {beta} | r = {fit.r[0]:g} to {fit.r[-1]:g} | {bracketed(mean, sigma)} | π / 12 | "
              f"{fit.chi_squared:.1f} / {fit.degrees_of_freedom} | {root**2:.4f} | {mean / root**2 - 1:+.1%} |")
    return points


def bracketed(mean: float, sigma: float, doubtful: bool = False) -> str:
    if not np.isfinite(mean + sigma):
        return "no signal"
    digits = max(0, 1 - math.floor(math.log10(sigma)))
    return f"{mean:.{digits}f}({sigma * 10**digits:.0f})" + "†" * int(doubtful)


def tabulate(dual: Points, links: Points, higher: Points) -> bool:
    """Whether the two sides, and the two cut-offs, agree wherever both ran. A value with no signal agrees with none."""
    print("| β | Dual | Link variables | Apart, in σ | Dual at cut-off 2 | Series |\n" + "|---" * 6 + "|")
    pulls: list[float] = []
    for beta in sorted({*dual, *links}):
        own = [(dual[beta][0] - other[beta][0]) / math.hypot(dual[beta][1], other[beta][1])
               if beta in dual and beta in other else math.nan for other in (links, higher)]
        cells = [bracketed(*points[beta]) if beta in points else "" for points in (dual, links, higher)]
        cells.insert(2, f"{own[0]:+.1f}" if math.isfinite(own[0]) else "")
        print(f"| {beta} | {' | '.join(cells)} | {series(np.array(beta)):.4f} |")
        pulls += [pull for pull, other in zip(own, (links, higher)) if beta in dual and beta in other]
    return bool(pulls) and all(abs(pull) <= 4 for pull in pulls)


def draw_tension(curves: dict[str, Points]) -> None:
    figure = Figure(figsize=(6.2, 4.6), constrained_layout=True)
    axes = figure.subplots()
    axes.set_yscale("log")
    line: Style = {"color": "0.3", "linewidth": 0.9}
    beta = np.linspace(0.95, 2.1, 100)
    axes.plot(beta, series(beta), **line)
    entries = [(line, "strong-coupling series, to $u^8$")]
    for number, (label, points) in enumerate(curves.items()):
        mean, sigma, doubtful = np.array(list(points.values()), dtype=float).reshape(-1, 3).T
        draw_points(axes, np.array(list(points)), mean, 3 * sigma, doubtful > 0, numbered_style(number),
                    (-2.5, 2.5, 0)[number])
        entries.append((numbered_style(number), label))
    for marker, (label, rows) in zip("x+", PUBLISHED.items()):
        beta, root, sigma = np.array(rows).T
        style: Style = {"color": "black", "marker": marker, "linestyle": "none"}
        axes.errorbar(beta, root**2, 6 * root * sigma, elinewidth=0.7, **style)
        entries.append((style, label))
    doubts = any(point[2] for points in curves.values() for point in points.values())
    add_legend(axes, entries + [WARNING_ENTRY] * int(doubts), loc="lower left")
    ticks = [0.05, 0.1, 0.2, 0.5, 1]
    axes.set(xlabel=r"Wilson $\beta$", ylabel=r"$a^2 \sigma$", title=r"The string tension; bars are $3\sigma$",
             yticks=ticks, yticklabels=[f"{tick:g}" for tick in ticks], ylim=(0.045, 1.8))
    figure.savefig("string-tension.png")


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
    print("\n| CPU seconds to 1% | r = 1 | 2 | 3 | 4 |\n" + "|---" * 5 + "|")
    entries = []
    for number, (label, (times, seen)) in enumerate(curves.items()):
        style = {**numbered_style(number), "linestyle": ":", "linewidth": 0.8}
        draw_points(axes, r, times, None, ~seen, style)
        entries.append((style, label))
        print(f"| {label} | " + " | ".join(f"{t:.2g}" if ok else f"({t:.0e})" for t, ok in zip(times, seen)) + " |")
    add_legend(axes, [*entries, (WARNING_ENTRY[0], "extrapolated: the run had no signal")], loc="upper left")
    axes.set(xlabel="$r / a$", ylabel="CPU seconds to 1% in $G(r)$", xticks=r, title=r"$8^4$, Wilson $\beta = 1.5$")
    figure.savefig("cost.png")


def main() -> int:
    dual, links = at_distance(3, "dual-strong.h5", "dual-rough.h5"), at_distance(3, "links-small.h5")
    agree = tabulate(dual, links, at_distance(3, "dual-higher-cutoff.h5"))
    with matplotlib.rc_context(STYLE):
        draw_tension({r"dual, $r = 3$ on $8 \times 6^3$": dual, "link variables, the same": links,
                      "link variables, fit on $12^4$": fitted(dualym.load("links-large.h5"))})
        draw_cost()
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
