"""Figures of the Hamiltonian theory: fields on links and plaquettes, and the gap."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..result import Result
from ..schema import Array
from .space import GraphOutlines, in_the_plane, is_a_graph, outlines_in_a_cell, shortened
from .style import (WARNING_ENTRY, add_legend, axis_label, bar, draw_points, flagged, model_parts, numbered_style,
                    panel_and_maps, point_names, sideways, with_bars_note)

_STRIDE = 3  # times of the correlator between the two that give an effective gap


def _places(run: Result, name: str) -> tuple[Any, Any]:
    """From labels such as 2_0_x: each entry's site, with z = 0 in two dimensions, and its directions."""
    (labels,) = run[name].axes.values()
    parts = [label.split("_") for label in labels]
    return np.array([[*map(int, own[:-1]), 0][:3] for own in parts]), np.array([own[-1] for own in parts])


def _peak(sites: Any, kinds: Any, mean: Array) -> Any:
    """The site in the middle of the row along x that has most of the field."""
    along = (kinds == kinds[0]) & np.isfinite(mean)
    if not along.any():
        raise ValueError("this map has no result")
    rows = [along & (sites[:, 1:] == own).all(axis=1) for own in np.unique(sites[along, 1:], axis=0)]
    row = rows[np.argmax([mean[own].sum() for own in rows])]
    strong = sites[row & (mean >= (mean[row].max() + mean[row].min()) / 2)]
    return strong[len(strong) // 2]


def _centred(run: Result, sites: Any, middle: Any) -> Any:
    """Each periodic direction is turned, so that this site is in its middle."""
    extents, sides = sites.max(axis=0) + 1, run.parameters["boundary"].split(",") * 3
    turned = (sites - middle + extents // 2) % extents + middle - extents // 2
    return np.where([side == "periodic" for side in sides[:3]], turned, sites)


def _add_field(chart: Axes, run: Result, name: str, outlines: list[Array], values: Array) -> None:
    if name == "plaquette_map":
        field: Any = PolyCollection(outlines, edgecolors="white", linewidths=0.3)
    else:
        across = np.ptp(np.concatenate(outlines)[:, 0]) / np.median([np.linalg.norm(b - a) for a, b in outlines])
        field = LineCollection(outlines, linewidths=min(6, 80 / max(1, across)))
    field.set(array=values, cmap="viridis")
    chart.add_collection(field)
    chart.autoscale_view()
    chart.figure.colorbar(field, ax=chart, label=axis_label(run, name, None), shrink=0.8)
    chart.set_aspect("equal")


def _draw_on_a_graph(chart: Axes, run: Result, point: int, name: str) -> None:
    graph = GraphOutlines(run)
    outlines = graph.plaquettes() if name == "plaquette_map" else graph.links()
    _add_field(chart, run, name, outlines, run[name].mean[point])
    if not graph.has_positions:
        chart.set(xticks=[], yticks=[], xlabel="the graph has no positions")


def draw_field(chart: Axes, run: Result, point: int, name: str) -> None:
    """On a cubic lattice, the plane of constant z in which it peaks."""
    if is_a_graph(run):
        return _draw_on_a_graph(chart, run, point, name)
    (sites, kinds), mean, in_a_cell = _places(run, name), run[name].mean[point], outlines_in_a_cell(run)
    middle = _peak(sites, kinds, mean)
    sites = _centred(run, sites, middle)
    shown = np.flatnonzero((sites[:, 2] == middle[2]) & np.isin(kinds, list(in_a_cell)))
    outlines = [in_the_plane(run, sites[k, :2] + in_a_cell[kinds[k]]) for k in shown]
    _add_field(chart, run, name, [shortened(own) if len(own) == 2 else own for own in outlines], mean[shown])
    chart.set(xlabel="$x$", ylabel="$y$" + f", at $z$ = {middle[2]}" * bool(sites[:, 2].any()))
    for axis in (chart.xaxis, chart.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))


def _profile(run: Result, point: int, name: str) -> tuple[Array, Any]:
    """The y of the entries across the peak, and which those are. A graph has all its entries, by their numbers."""
    mean = run[name].mean[point]
    if is_a_graph(run):
        return np.arange(float(len(mean))), slice(None)
    sites, kinds = _places(run, name)
    middle = _peak(sites, kinds, mean)
    across = (kinds == kinds[0]) & (sites[:, ::2] == middle[::2]).all(axis=1)
    return 1.0 * _centred(run, sites, middle)[across, 1], across


def field_figure(points: list[tuple[Result, int]], name: str, labels: list[str] | None, title: str | None) -> Figure:
    """A map for each point, and the profiles of all of them across their peaks."""
    figure, profile, charts = panel_and_maps(points, title)
    entries = []
    for number, ((run, point), chart, label) in enumerate(zip(points, charts, point_names(points, labels))):
        draw_field(chart, run, point, name)
        places, chosen = _profile(run, point, name)
        draw_points(profile, places, run[name].mean[point, chosen], bar(run[name].sigma[point, chosen]),
                    flagged(run)[point], numbered_style(number), sideways(number, len(points)))
        entries.append((numbered_style(number), label))
    add_legend(profile, entries + [WARNING_ENTRY] * any(flagged(run)[point] for run, point in points),
               loc="upper center", bbox_to_anchor=(0.5, -0.17), fontsize=8)
    place, heading = ("number", "every entry") if is_a_graph(points[0][0]) else ("$y$", "across the peak")
    profile.set(xlabel=place, ylabel=axis_label(points[0][0], name, None),
                title=with_bars_note(heading, len(points) > 1))
    profile.xaxis.set_major_locator(MaxNLocator(integer=True))
    return figure


def effective_gap(run: Result, point: int, name: str) -> tuple[Array, Array, Array]:
    """Times, and the correlator's rate of decay at each with its sigma, as far as that has a signal."""
    times = run[name].axes["time"].astype(float)

    def rate(values: Any) -> Any:
        correlator = values[name]
        return np.log(correlator[:-_STRIDE] / correlator[_STRIDE:]) / times[_STRIDE]

    mean, sigma = run.jackknife(rate, point)
    clear = np.logical_and.accumulate(sigma < 0.05 * mean)
    return (times[:-_STRIDE] + times[_STRIDE] / 2)[clear], mean[clear], sigma[clear]


def gap_figure(points: list[tuple[Result, int]], name: str, labels: list[str] | None, title: str | None) -> Figure:
    """The effective gap against time, and as a band the gap that was read from it."""
    figure = Figure(figsize=(5.6, 4), constrained_layout=True)
    axes, entries = figure.subplots(), []
    for number, ((run, point), label) in enumerate(zip(points, point_names(points, labels))):
        correlator = "gap_correlator" if name != "electric_correlator" and not run.is_exact else "electric_correlator"
        style, (times, mean, sigma) = numbered_style(number), effective_gap(run, point, correlator)
        draw_points(axes, times, mean, bar(sigma), flagged(run)[point], style, sideways(number, len(points)))
        gap, error = run["gap"].mean[point], bar(run["gap"].sigma[point])
        if np.isfinite(gap):
            axes.axhspan(gap - error, gap + error, color=style["color"], alpha=0.2)
        entries.append((style, label))
    add_legend(axes, entries + [WARNING_ENTRY] * any(flagged(run)[point] for run, point in points), loc="best")
    axes.set(xlabel="imaginary time", ylabel="effective gap; the band is the result",
             title=with_bars_note(", ".join(model_parts(points[0][0])) if title is None else title, len(points) > 1))
    return figure
