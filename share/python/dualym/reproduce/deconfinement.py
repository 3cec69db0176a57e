"""Draws and tabulates the runs of `reproduce deconfinement`, which are in the current folder."""

from __future__ import annotations

import math
import sys
from dataclasses import dataclass
from glob import glob

import dualym
import matplotlib
import numpy as np
from dualym.figures.finishing import finish_and_save
from dualym.figures.legends import add_entries
from dualym.figures.maps import draw_contours
from dualym.figures.style import STYLE, WARNING_ENTRY, draw_points, flagged, numbered_style
from dualym.reproduce.polynomial import weighted_fit
from dualym.reproduce.tables import bracketed, print_heading, print_row
from matplotlib.axes import Axes
from matplotlib.figure import Figure

NU, OMEGA = 0.63002, 0.832  # of the Ising model in three dimensions: arXiv:1004.4486
PUBLISHED = {2: (1.8800, 0.0030), 4: (2.2986, 0.0006)}  # hep-lat/9208012, as quoted by others


@dataclass(frozen=True)
class OrderParameter:
    name: str
    entry: int
    label: str
    critical: float  # its universal value in a large cube
    sigma: float


# The universal heights follow from the abstract of Hasenbusch, Pinn and Vinti, cond-mat/9804186.
TWIST = OrderParameter("twist_by_plane", 2, "twist of a plane with time", 0.5425, 0.0002)
CUMULANT = OrderParameter("binder_cumulant", 0, "Binder's cumulant", -1.3974, 0.0005)


class Curve:
    """One size's order parameter against beta, and a parabola through it."""

    def __init__(self, path: str, order: OrderParameter) -> None:
        run = dualym.load(path)
        self.size, self.beta, self.doubtful = int(run.parameters["extents"][0]), run.beta, flagged(run)
        self.mean, self.sigma = (part.reshape(len(run.beta), -1)[:, order.entry]
                                 for part in (run[order.name].mean, run[order.name].sigma))
        self.seconds, self.sign = float(run.diagnostics["cpu_seconds"].sum()), float(run["sign"].mean[-2])
        self._known = np.isfinite(self.mean + self.sigma)

    def crossing(self, value: float) -> tuple[float, float]:
        """The beta at which it has a value, and sigma. That grows with the chi^2 of a poor parabola."""
        beta, mean, sigma = (part[self._known] for part in (self.beta, self.mean, self.sigma))
        if len(beta) < 4:
            return math.nan, math.nan
        centre, width = beta.mean(), np.ptp(beta)
        terms, covariance, _ = weighted_fit((beta - centre) / width, mean, sigma, 2)
        root = min(np.roots(terms - [0, 0, value]), key=abs)
        if root.imag != 0 or abs(root) > 1:
            return math.nan, math.nan
        powers = root.real**np.arange(2.0, -1, -1)
        spread = math.sqrt(powers @ covariance @ powers)
        return centre + width * root.real, width * spread / abs(np.polyval(np.polyder(terms), root.real))


def extrapolated(curves: list[Curve], value: float) -> tuple[float, float]:
    """The crossings drift as L^-(omega + 1 / nu)."""
    beta, sigma = np.array([curve.crossing(value) for curve in curves]).T
    if not np.isfinite(beta).all():
        return math.nan, math.nan
    drift = np.array([curve.size**-(OMEGA + 1 / NU) for curve in curves])
    terms, covariance, _ = weighted_fit(drift, beta, sigma, 1)
    return terms[1], math.sqrt(covariance[1, 1])


def critical_beta(curves: list[Curve], order: OrderParameter) -> tuple[float, float]:
    """Its sigma also has the whole drift beyond the largest size, and the doubt in the universal value."""
    beta, sigma = extrapolated(curves, order.critical)
    moved = extrapolated(curves, order.critical + order.sigma)[0]
    return beta, math.hypot(sigma, beta - curves[-1].crossing(order.critical)[0], moved - beta)


def draw(plain: Axes, collapsed: Axes, curves: list[Curve], order: OrderParameter, critical: float) -> None:
    entries = []
    for number, curve in enumerate(curves):
        style = {**numbered_style(number), "linestyle": "-", "linewidth": 0.6}
        draw_points(plain, curve.beta, curve.mean, 3 * curve.sigma, curve.doubtful, style)
        draw_points(collapsed, (curve.beta - critical) * curve.size**(1 / NU), curve.mean, 3 * curve.sigma,
                    curve.doubtful, numbered_style(number))
        entries.append((style, f"$L = {curve.size}$"))
    add_entries(plain, entries + [WARNING_ENTRY] * any(curve.doubtful.any() for curve in curves))
    for axes, x, name in ((plain, critical, r"Wilson $\beta$"), (collapsed, 0, r"$(\beta - \beta_c)\,L^{1 / \nu}$")):
        axes.axhline(order.critical, color="0.6", linewidth=0.6)
        axes.axvline(x, color="0.6", linewidth=0.6)
        axes.set(xlabel=name, ylabel=order.label)


def draw_equipotentials() -> None:
    points = [(run, k) for run in map(dualym.load, ("map-dual.h5", "map-links.h5")) for k in range(len(run.beta))]
    figure = Figure(figsize=(3.1 * len(points), 3.4), constrained_layout=True)
    for axes, (run, k) in zip(figure.subplots(1, len(points)), points):
        draw_contours(axes, run["potential_map"].mean[k], 4)
        side = "link variables" if run.parameters["algorithm"] == "conventional" else "dual"
        axes.set_title(rf"{side}, Wilson $\beta = {run.beta[k]:g}$" + ", with a warning" * int(flagged(run)[k]))
    figure.suptitle("Equipotential lines at $L_3 = 4$, and dotted circles", fontsize=10)
    finish_and_save(figure, "equipotentials.png")


def main() -> int:
    series = (("dual", 2, TWIST), ("links", 2, CUMULANT), ("links", 4, CUMULANT))
    results = []
    with matplotlib.rc_context(STYLE):
        figure = Figure(figsize=(11, 6.4), constrained_layout=True)
        print_heading("Side", "L3", "L", "β at the universal value", "Sign", "CPU seconds")
        for panels, (side, time, order) in zip(figure.subplots(2, len(series)).T, series):
            curves = sorted((Curve(path, order) for path in glob(f"{side}-{time}-*.h5")), key=lambda one: one.size)
            for curve in curves:
                print_row(side, time, curve.size, bracketed(*curve.crossing(order.critical), curve.doubtful.any()),
                          f"{curve.sign:.2f}", f"{curve.seconds:.0f}")
            results.append(critical_beta(curves, order))
            draw(panels[0], panels[1], curves, order, results[-1][0])
            panels[0].set_title(rf"{'dual' if side == 'dual' else 'link variables'}, $L_3 = {time}$; bars are "
                                r"$3\sigma$")
        finish_and_save(figure, "deconfinement.png")
        draw_equipotentials()
    print_heading("Side", "L3", "β_c", "Published")
    for (side, time, _), result in zip(series, results):
        print_row(side, time, bracketed(*result), bracketed(*PUBLISHED[time]))
    pairs = ((results[0], results[1]), (results[1], PUBLISHED[2]), (results[2], PUBLISHED[4]))
    return int(not all(abs(one[0] - other[0]) <= 4 * math.hypot(one[1], other[1]) for one, other in pairs))


if __name__ == "__main__":
    sys.exit(main())
