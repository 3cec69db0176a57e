"""Figures of the spectrum, and of a quench."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..result import Result
from ..schema import Array
from ..selection import Points
from ..tables import bounds
from .legends import Entry, add_entries, warning_entry
from .panels import maps_alone, named_places, one_panel
from .space import extents_of
from .style import CHOICES, Style, bar, draw_line, draw_points, flagged, numbered_style, remark
from .words import as_text, axis_label, describe_points, title_of

EVOLUTIONS = ("electric_evolution", "plaquette_evolution", "return_probability", "entropy_evolution")
MAP_EVOLUTION = "electric_map_evolution"
_TIME = "real time"
_MOST_MARKED_TIMES = 25
_MOST_TICKS = 28
_BOUND_ENTRY = remark("only an upper bound", marker="v")


def _finish(axes: Axes, points: Points, styles: list[Style], labels: list[str] | None, title: str | None,
            remarks: list[Entry] | None = None) -> None:
    shared, names = describe_points(points, labels)
    add_entries(axes, [*zip(styles, names), *warning_entry(points), *(remarks or [])])
    axes.set_title(title_of((run for run, _ in points), shared, title))


def levels_figure(points: Points, labels: list[str] | None, title: str | None) -> Figure:
    """Each level's height above the lowest, against its number, so that equal levels lie side by side."""
    figure, axes = one_panel()
    styles = [numbered_style(number) for number in range(len(points))]
    for (run, point), style in zip(points, styles):
        levels = run["levels"].mean[point]
        draw_points(axes, np.arange(float(len(levels))), levels - levels[0], None, flagged(run)[point], style)
    axes.set(xlabel="level $n$", ylabel="$E_n - E_0$")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    _finish(axes, points, styles, labels, title)
    return figure


def _momenta(run: Result) -> list[tuple[int, ...]]:
    return [tuple(map(int, str(label).split("_"))) for label in run["dispersion"].axes["momentum"]]


def _fractions(run: Result) -> list[tuple[float, ...]]:
    """Each momentum over pi, so that lattices of several sizes share an axis."""
    extents = extents_of(run)
    return [tuple(round(2 * n / extent, 9) for n, extent in zip(own, extents)) for own in _momenta(run)]


def _name_of(momentum: tuple[float, ...]) -> str:
    return "(" + ", ".join(f"{part:.2g}" for part in momentum) + ")"


def _momenta_on_the_axis(points: Points) -> list[tuple[float, ...]]:
    """In the order of their lattice momenta's lengths, after those that the axis has already."""
    places = named_places()
    for momentum in sorted({momentum for run, _ in points for momentum in _fractions(run)},
                           key=lambda own: (round(float(np.sum(np.sin(np.pi / 2 * np.array(own))**2)), 9), own)):
        places.setdefault(momentum, len(places))
    return list(places)


def dispersion_figure(points: Points, labels: list[str] | None, title: str | None) -> Figure:
    """The lowest excitation at each momentum."""
    figure, axes = one_panel()
    momenta = _momenta_on_the_axis(points)
    styles = [numbered_style(number) for number in range(len(points))]
    for (run, point), style in zip(points, styles):
        places = np.array([float(momenta.index(momentum)) for momentum in _fractions(run)])
        mean, error = run["dispersion"].mean[point], bar(run["dispersion"].sigma[point])
        is_bound = bounds(run, "dispersion")[point]
        draw_line(axes, places, mean, style)
        for part, marker in ((~is_bound, style["marker"]), (is_bound, _BOUND_ENTRY[0]["marker"])):
            draw_points(axes, places[part], mean[part], error[part], flagged(run)[point],
                        {**style, "marker": marker, "linestyle": "none"})
    named = range(0, len(momenta), -(-len(momenta) // _MOST_TICKS))
    axes.set_xticks(named, [_name_of(momenta[place]) for place in named], rotation=90, fontsize=7)
    axes.set(xlabel=r"momentum $k / \pi$", ylabel="lowest excitation")
    has_bounds = any(bounds(run, "dispersion")[point].any() for run, point in points)
    _finish(axes, points, styles, labels, title, [_BOUND_ENTRY] * has_bounds)
    return figure


def _times(run: Result, name: str) -> Array:
    return run[name].axes["real_time"].astype(float)


def evolution_figure(points: Points, name: str, labels: list[str] | None, title: str | None) -> Figure:
    figure, axes = one_panel()
    styles = []
    for number, (run, point) in enumerate(points):
        times = _times(run, name)
        is_dense = len(times) > _MOST_MARKED_TIMES
        styles.append({**numbered_style(number), **({"marker": "", "linestyle": "-"} if is_dense else {}),
                       **CHOICES.style})
        draw_points(axes, times, run[name].mean[point], None, flagged(run)[point], styles[-1])
    axes.set(xlabel=_TIME, ylabel=axis_label(points[0][0], name, None))
    _finish(axes, points, styles, labels, title)
    return figure


def _draw_links_in_time(chart: Axes, run: Result, point: int) -> Any:
    """Links of one kind lie together, so that a string is a band."""
    links = [str(label) for label in run[MAP_EVOLUTION].axes["link"]]
    order = np.argsort([label.rpartition("_")[2] if "_" in label else "" for label in links], kind="stable")
    named = range(0, len(links), -(-len(links) // _MOST_TICKS))
    chart.set_yticks(named, [as_text(links[order[place]]) for place in named], fontsize=7)
    chart.set(xlabel=_TIME, ylabel="link")
    return chart.pcolormesh(_times(run, MAP_EVOLUTION), np.arange(len(links)), run[MAP_EVOLUTION].mean[point].T[order],
                            shading="nearest", cmap="viridis", rasterized=True)


def map_evolution_figure(points: Points, title: str | None) -> Figure:
    figure, charts = maps_alone(points, title)
    for chart, (run, point) in zip(charts, points):
        chart.figure.colorbar(_draw_links_in_time(chart, run, point), ax=chart,
                              label=axis_label(run, "electric_map", None))
    return figure


def spectral_figure(points: Points, name: str, labels: list[str] | None, title: str | None) -> Figure | None:
    """For the observables that have a figure here."""
    if name == "levels":
        return levels_figure(points, labels, title)
    if name == "dispersion":
        return dispersion_figure(points, labels, title)
    if name == MAP_EVOLUTION:
        return map_evolution_figure(points, title)
    return evolution_figure(points, name, labels, title) if name in EVOLUTIONS else None
