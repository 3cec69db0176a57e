"""How a result with no cut-off is extrapolated in the step of time."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..result import Result
from .legends import add_entries, warning_entry
from .panels import one_panel
from .style import Style, bar, draw_points, flagged, numbered_style
from .words import axis_label, describe_points, title_of

SUFFIX = "_by_step"


def _draw_point(axes: Axes, run: Result, point: int, name: str, entry: int, style: Style) -> None:
    """The four steps, the polynomial through them, and at 0 the result."""
    squares = run["time_steps"].mean[point]**2
    mean, sigma = (values[point].reshape(len(squares) + 1, -1)[:-1, entry]
                   for values in (run[name + SUFFIX].mean, run[name + SUFFIX].sigma))
    draw_points(axes, squares, mean, bar(sigma), flagged(run)[point], style)
    if not np.isfinite(mean).all():
        return
    shares = np.linspace(0, 1, 100)
    curve = np.polyval(np.polyfit(squares / squares[-1], mean, len(squares) - 1), shares)
    axes.plot(shares * squares[-1], curve, color=style["color"], linewidth=0.8)
    limit, its_sigma = (values[point].reshape(-1)[entry:entry + 1] for values in (run[name].mean, run[name].sigma))
    draw_points(axes, np.zeros(1), limit, bar(its_sigma), flagged(run)[point],
                {**style, "marker": "*", "markersize": 9})


def extrapolation_figure(points: list[tuple[Result, int]], diagnostic: str, index: int | None,
                         labels: list[str] | None, title: str | None) -> Figure:
    """`diagnostic` is such as energy_by_step, and `index` an entry of the result itself."""
    name = diagnostic.removesuffix(SUFFIX)
    shared, names = describe_points(points, labels)
    named = [(run, point, label) for (run, point), label in zip(points, names)
             if np.isfinite(run[diagnostic].mean[point]).any()]
    if not named:
        raise ValueError(f"{diagnostic} has no value at these points; it needs --cutoff none")
    first = named[0][0]
    entries = min(run[name].mean[0].size for run, _, _ in named)
    if first[name].axes and index not in range(entries):
        raise ValueError(f"{diagnostic} needs --index from 0 to {entries - 1}")
    if not first[name].axes and index is not None:
        raise ValueError(f"{name} has no index")
    (figure, axes), legend = one_panel(), []
    for number, (run, point, label) in enumerate(named):
        _draw_point(axes, run, point, name, index or 0, numbered_style(number))
        legend.append((numbered_style(number), label))
    add_entries(axes, legend + warning_entry([(run, point) for run, point, _ in named]))
    axes.set(xlabel="the square of the time step; the star is the result", ylabel=axis_label(first, name, index),
             title=title_of([first], shared, title))
    return figure
