"""The fit of the potential, with its residuals."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..fit import PotentialFit
from ..result import Result
from .legends import add_entries
from .panels import stacked_panels
from .style import WARNING_ENTRY, bar, draw_points, numbered_style
from .words import axis_label, describe, distinct, point_part, title_of


def fit_figure(fits: list[tuple[Result, int, PotentialFit]], labels: list[str] | None, title: str | None) -> Figure:
    runs = distinct(run for run, _, _ in fits)
    shared, described = describe(runs)
    names = dict(zip(map(id, runs), labels or described))
    figure, (curve, residuals) = stacked_panels([3.4, 1.2])
    entries = []
    for number, (run, point, fit) in enumerate(fits):
        style, potential = numbered_style(number), run["potential"]
        r, mean, sigma = potential.axes["r"].astype(float), potential.mean[point], potential.sigma[point]
        fitted, fine = np.isin(r, fit.r), np.linspace(fit.r[0], fit.r[-1], 200)
        draw_points(curve, r, mean, bar(sigma), bool(fit.warnings), style)
        curve.plot(fine, fit.periodic(fine), color=style["color"], linewidth=0.9)
        draw_points(residuals, fit.r, (mean[fitted] - fit.periodic(fit.r)) / sigma[fitted], None, bool(fit.warnings),
                    style)
        error = bar(fit.sigma["string_tension"])
        parts = [names[id(run)]] * (len(runs) > 1 or labels is not None) + [point_part(run, point)]
        digits = int(np.clip(1 - np.floor(np.log10(error)), 2, 9))
        parts += [rf"tension ${fit.mean['string_tension']:.{digits}f} \pm {error:.{digits}f}$"]
        parts += [f"$p$ = {fit.p_value:.2g}"] * (fit.degrees_of_freedom > 0)
        entries.append(({**style, "linestyle": "-", "linewidth": 0.9}, ", ".join(parts)))
    add_entries(curve, entries + [WARNING_ENTRY] * any(fit.warnings for _, _, fit in fits))
    curve.set(ylabel=axis_label(runs[0], "potential", None), title=title_of(runs, shared, title))
    reach = max(4.5, *np.abs(residuals.get_ylim()))
    residuals.axhspan(-3, 3, color="0.92", zorder=0)
    residuals.axhline(0, color="black", linewidth=0.6)
    residuals.set(xlabel="$r$" if runs[0].is_hamiltonian else "$r / a$",
                  ylabel="data $-$ fit\n" + r"in $\sigma$", ylim=(-reach, reach))
    residuals.xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.align_ylabels()
    return figure
