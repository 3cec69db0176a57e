"""Figures against the distance between static charges, and of the flux tube."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import SymLogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..result import Result
from ..schema import Array
from .legends import add_entries, warning_entry
from .panels import panel_and_maps, stacked_panels
from .style import CHOICES, LINE, bar, draw_points, flagged, numbered_style, remark
from .words import axis_label, describe, describe_points, distinct, point_part, title_beside_maps, title_of

FIELD_LABEL = r"$\Delta f_{03}$: the plaquette in the plane 03," "\nwith the charges less without them"


def distance_figure(points: list[tuple[Result, int]], name: str, labels: list[str] | None, title: str | None,
                    log_y: bool) -> Figure:
    """One series for each file and point, and for each t of a loop. The potential has the force below it."""
    runs = distinct(run for run, _ in points)
    shared, described = describe(runs)
    has_forces = name == "potential" and all("force" in run and run["force"].mean.size > 0 for run in runs)
    names = [name] + ["force"] * (has_forces and CHOICES.axes is None)
    figure, panels = stacked_panels([3, 1.7][:len(names)])
    if log_y:
        panels[0].set_yscale("log")
    one_point = len({point_part(run, point) for run, point in points}) == 1
    series = [(run, point, t) for run, point in points for t in run[name].axes.get("t", [None])]
    kinds = list(dict.fromkeys((point_part(run, point), t) for run, point, t in series))
    entries = []
    for run, point, t in series:
        # A colour for each point and t, and a marker for each file.
        file = [id(other) for other in runs].index(id(run))
        style = numbered_style(file if len(kinds) == 1 else kinds.index((point_part(run, point), t)))
        if len(runs) > 1:
            style.update({name: numbered_style(file)[name] for name in ("marker", "markersize")})
        if run.is_exact:
            style.update({**LINE, **CHOICES.style})
        for axes, shown in zip(panels, names):
            entry = (point,) if t is None else (point, slice(None), t - 1)
            r = run[shown].axes["r"].astype(float)
            draw_points(axes, r, run[shown].mean[entry], bar(run[shown].sigma[entry]), flagged(run)[point], style)
        parts = [(labels or described)[file]] * (len(runs) > 1 or len(series) == 1 or labels is not None)
        parts += [point_part(run, point)] * (not one_point) + [f"$t = {t}$"] * (t is not None)
        entries.append((style, ", ".join(parts)))
    entries += warning_entry(points)
    withheld = sum(np.isnan(run[name].mean[point]).sum() for run, point in points)
    entries += [remark(f"not drawn: {withheld} with no result")] * bool(withheld)
    add_entries(panels[0], entries)
    for axes, shown in zip(panels, names):
        axes.set_ylabel(axis_label(runs[0], shown, None))
    own_title = ", ".join(part for part in (shared, point_part(*points[0]) * one_point) if part)
    panels[0].set_title(title_of(runs, own_title, title))
    panels[-1].set_xlabel("$r$" if runs[0].is_hamiltonian else "$r / a$")
    panels[-1].xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.align_ylabels()
    return figure


def _centred(field: Array, distance: int) -> tuple[Array, Array, Array]:
    """A field over x0 and x1 with the charges in the middle, and the lowest corners of its plaquettes."""
    x0 = np.arange(field.shape[0]) - (field.shape[0] - distance) // 2
    x1 = np.arange(-(field.shape[1] // 2), field.shape[1] // 2 + 1)
    return field[np.ix_(x0, x1 % field.shape[1])], x0.astype(float), x1.astype(float)


def _tube(run: Result, point: int) -> tuple[Array, Array, Array, Array]:
    """The field in the plane of the charges, its error, and its coordinates."""
    tube, distance = run["flux_tube"], int(run.parameters["flux_tube"])
    plane = list(tube.axes["plane"]).index("03")
    mean, x0, x1 = _centred(tube.mean[point, plane, :, :, 0], distance)
    return mean, _centred(bar(tube.sigma[point, plane, :, :, 0]), distance)[0], x0, x1


def linear_range(mean: Array, error: Array) -> float:
    """A scale for this field is linear below that, and logarithmic beyond."""
    reach = np.nanmax(np.abs(mean))
    return float(10**np.ceil(np.log10(np.clip(np.nanmedian(error), reach * 1e-5, reach / 10))))


def draw_map(chart: Axes, run: Result, point: int) -> None:
    mean, error, x0, x1 = _tube(run, point)
    if np.isnan(mean).all():
        raise ValueError(f"the flux tube of {run.path!r} at beta {run.beta[point]:.12g} has no result")
    distance, reach = int(run.parameters["flux_tube"]), np.nanmax(np.abs(mean))
    chart.set_facecolor("0.88")
    mesh = chart.pcolormesh(np.append(x0, x0[-1] + 1), np.append(x1 - 0.5, x1[-1] + 0.5),
                            np.where(abs(mean) > error, mean, np.nan).T, cmap="RdBu_r",
                            norm=SymLogNorm(linear_range(mean, error), 0.5, -reach, reach, base=10))
    chart.figure.colorbar(mesh, ax=chart, label=FIELD_LABEL)
    chart.plot([0, distance], [0, 0], "*", color="black", markersize=9)
    chart.axvline(distance / 2, color="0.3", linewidth=0.6, linestyle=":")
    chart.set(xlabel="$x_0 / a$; grey is zero within its error", ylabel="$x_1 / a$")
    for axis in (chart.xaxis, chart.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))


def flux_figure(points: list[tuple[Result, int]], labels: list[str] | None, title: str | None, log_y: bool) -> Figure:
    """The electric field along the tube, as a map for each point, and its profile half way for all of them."""
    figure, profile, charts = panel_and_maps(points, title)
    for chart, (run, point) in zip(charts, points):
        draw_map(chart, run, point)

    if log_y:
        profile.set_yscale("log")
    else:
        profile.set_yscale("symlog", linthresh=linear_range(*_tube(*points[0])[:2]), linscale=0.5)
    names, entries = describe_points(points, labels)[1], []
    for number, (run, point) in enumerate(points):
        distance = int(run.parameters["flux_tube"])
        mean, error, x0, x1 = _tube(run, point)
        middle = list(x0).index(distance // 2)  # at an even distance, this plaquette mirrors the one before the middle
        draw_points(profile, x1, mean[middle], error[middle], flagged(run)[point],
                    {**numbered_style(number), "linestyle": "-", "linewidth": 0.6})
        entries.append((numbered_style(number), f"{names[number]}, $R = {distance}$"))
    add_entries(profile, entries + warning_entry(points))
    profile.set(xlabel="$x_1 / a$", ylabel=r"$\Delta f_{03}$",
                title=title_beside_maps(points, "half way between the charges", title))
    profile.xaxis.set_major_locator(MaxNLocator(integer=True))
    return figure
