"""The four figures of `reproduce hamiltonian`."""

from __future__ import annotations

import numpy as np
from dualym.figures.hamiltonian import draw_field
from dualym.figures.scan import curves_of
from dualym.figures.style import (WARNING_ENTRY, add_legend, axis_label, bar, draw_points, flagged, numbered_style,
                                  sideways, with_bars_note)
from dualym.reproduce.heat_capacity import Peak, critical_temperature
from dualym.result import Result
from dualym.schema import Array
from matplotlib.figure import Figure

BULK = ("energy_density", "plaquette", "electric")
_LINE = {"color": "0.4", "linestyle": ":", "linewidth": 1}
_ZERO = {"color": "0.7", "linewidth": 0.6}
_EXACT = {"color": "black", "marker": "_", "markersize": 14, "linestyle": "none"}


def leading_series(g2: Array, dimensions: int) -> dict[str, Array]:
    """From the energy -x^2 / 3 of K - x W for each plaquette, which holds at every cut-off."""
    x = 4 / g2**2
    return {"energy_density": 4 / g2 - g2 * x**2 / 6, "plaquette": x / 3, "electric": x**2 * (dimensions - 1) / 6}


def bulk(series: list[list[Result]], exact: list[list[Result]]) -> None:
    figure = Figure(figsize=(11, 6.2), constrained_layout=True)
    strong = np.linspace(2, 4.2)
    for dimensions, row, runs, solved in zip((2, 3), figure.subplots(2, 3), series, exact):
        for axes, name in zip(row, BULK):
            for number, run in enumerate(runs):
                draw_points(axes, run.couplings["g2"], run[name].mean, bar(run[name].sigma), flagged(run),
                            numbered_style(number), sideways(number, len(runs)) / 2)
            for run in solved:
                axes.plot(run.couplings["g2"], run[name].mean, **_EXACT)
            axes.plot(strong, leading_series(strong, dimensions)[name], **_LINE)
            axes.set(xlabel="$g^2$", ylabel=axis_label(runs[0], name, None))
        entries = [(numbered_style(number), run.parameters["lattice"]) for number, run in enumerate(runs)]
        sizes = " and ".join(run.parameters["lattice"] for run in solved)
        add_legend(row[0], [*entries, (_EXACT, f"exact, {sizes}"), (_LINE, "leading series"), WARNING_ENTRY])
    figure.suptitle(with_bars_note(r"The ground state at $j_\mathrm{max} = 1/2$"), fontsize=10)
    figure.savefig("hamiltonian-bulk.png", dpi=120)


def truncation(runs: list[Result]) -> None:
    figure = Figure(figsize=(11, 3.5), constrained_layout=True)
    for axes, run in zip(figure.subplots(1, len(runs), sharey=True), runs):
        *curves, highest = curves_of([(run, point) for point in run.points], "g2")
        top = highest.held["cutoff"]
        axes.set_yscale("symlog", linthresh=1e-3)
        for number, curve in enumerate(curves):
            mean, sigma = curve.values("truncation_shift")
            mean = np.where(curve.references("truncation_shift") == top, mean, np.nan)  # as the axis says
            draw_points(axes, curve.x, mean, bar(sigma), curve.doubtful, numbered_style(number))
        add_legend(axes, [*((numbered_style(number), rf"$j_\mathrm{{max}}$ = {curve.held['cutoff']:g}")
                            for number, curve in enumerate(curves)),
                          (_ZERO, rf"$j_\mathrm{{max}}$ = {top:g}, the reference"), WARNING_ENTRY], loc="lower left")
        axes.axhline(0, **_ZERO)
        axes.set(xlabel="$g^2$", ylabel=f"energy density, less that at {top:g}",
                 title=with_bars_note("{lattice}, {boundary}".format(**run.parameters)))
    figure.savefig("hamiltonian-truncation.png", dpi=120)


def strings(string: Result, gap: Result, tube: Result) -> None:
    figure = Figure(figsize=(12, 3.5), constrained_layout=True)
    tension, mass, field = figure.subplots(1, 3)
    g2 = string.couplings["g2"]
    for axes, run, mean, sigma, label, strong in (
            (tension, string, string["force"].mean[:, -1], string["force"].sigma[:, -1], "force at $r = 4$", 3 / 8),
            (mass, gap, gap["gap"].mean, gap["gap"].sigma, "gap", 3 / 2)):
        draw_points(axes, g2, mean, bar(sigma), flagged(run), numbered_style(0))
        axes.plot([0, g2[-1]], [0, strong * g2[-1]], **_LINE)
        add_legend(axes, [(_LINE, "strong coupling"), WARNING_ENTRY], loc="lower right")
        axes.set(xlabel="$g^2$", ylabel=label, title=with_bars_note(run.parameters["lattice"]))
    draw_field(field, tube, 0, "flux_tube")
    field.set_title(f"the flux tube at $g^2$ = {tube.couplings['g2'][0]:g}")
    figure.savefig("hamiltonian-strings.png", dpi=120)


def heat_capacity(peaks: list[Peak]) -> None:
    figure = Figure(figsize=(8.5, 3.5), constrained_layout=True)
    curves, heights = figure.subplots(1, 2)
    for number, peak in enumerate(peaks):
        style = {**numbered_style(number), "linestyle": "-", "linewidth": 0.6}
        draw_points(curves, peak.temperature, peak.mean, bar(peak.sigma), peak.doubtful, style,
                    sideways(number, len(peaks)))
        draw_points(heights, np.log([peak.size]), np.array(peak.height[:1]), bar(np.array(peak.height[1:])),
                    peak.doubtful.any(), numbered_style(number))
    curves.axvline(critical_temperature(peaks)[0], **_LINE)
    add_legend(curves, [*((numbered_style(k), f"$L$ = {peak.size}") for k, peak in enumerate(peaks)), (_LINE, "$T_c$")])
    curves.set(xlabel="$T$", ylabel="heat capacity for a plaquette", title=with_bars_note("$g^2 = 2$"))
    heights.set(xlabel=r"$\ln L$", ylabel="its peak", title="the Ising class has a straight line")
    figure.savefig("hamiltonian-heat.png", dpi=120)
