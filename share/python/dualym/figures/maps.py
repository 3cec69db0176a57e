"""Figures of the potential at every displacement."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..result import Result
from ..schema import Array
from .legends import add_entries, warning_entry
from .panels import panel_and_maps
from .style import bar, draw_points, flagged, numbered_style
from .words import describe_points, title_beside_maps


def draw_contours(axes: Axes, potential: Array, reach: int | None = None) -> None:
    """In the plane x2 = 0. The lines pass through the whole distances on the first axis, and dotted circles do too."""
    quadrant = potential[:, :, 0].copy()
    if np.isnan(quadrant).all():
        raise ValueError("the map has no result in the plane x2 = 0")
    quadrant[0, 0] = np.nanmin(quadrant) - 1
    x, y = (np.arange(1 - size, size) for size in quadrant.shape)
    field = quadrant[np.ix_(abs(x), abs(y))]  # contour() leaves out what is NaN
    radii = [r for r in range(1, (reach or len(quadrant) - 1) + 1) if np.isfinite(quadrant[r, 0])]
    if radii:
        axes.contour(x, y, field.T, np.unique(quadrant[radii, 0]) + 1e-9, cmap="viridis", linewidths=1.4)
    angles = np.linspace(0, 2 * np.pi, 200)
    for r in radii:
        axes.plot(r * np.cos(angles), r * np.sin(angles), color="0.55", linewidth=0.6, linestyle=":")
    axes.plot(*np.meshgrid(x, y), ".", color="0.75", markersize=2)
    ends = [(-own - 0.3, own + 0.3) for own in (min(axis[-1], reach or axis[-1]) for axis in (x, y))]
    axes.set(aspect="equal", xlabel="$x_0 / a$", ylabel="$x_1 / a$", xlim=ends[0], ylim=ends[1])
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))


def map_figure(points: list[tuple[Result, int]], name: str, labels: list[str] | None, title: str | None,
               log_y: bool) -> Figure:
    """Equipotential lines of each point, and every displacement of all of them against its length."""
    figure, curve, charts = panel_and_maps(points, title)
    for chart, (run, point) in zip(charts, points):
        draw_contours(chart, run["potential_map"].mean[point])
        chart.set_title(chart.get_title() + "\nequipotential lines, and dotted circles" * (title is None))

    curve.set_yscale("log" if log_y else "linear")
    names, entries = describe_points(points, labels)[1], []
    for number, (run, point) in enumerate(points):
        mean, error = run[name].mean[point], bar(run[name].sigma[point])
        distance = np.sqrt((np.indices(mean.shape)**2).sum(axis=0))
        style = {**numbered_style(number), "markersize": 3}
        draw_points(curve, distance.ravel(), mean.ravel(), error.ravel(), flagged(run)[point], style)
        entries.append((style, names[number]))
    add_entries(curve, entries + warning_entry(points))
    curve.set(xlabel="$|x| / a$", ylabel=r"$a\,V(x)$" if name == "potential_map" else "$G(x)$",
              title=title_beside_maps(points, "every displacement", title))
    return figure
