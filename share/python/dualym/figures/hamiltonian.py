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
from .legends import add_entries, warning_entry
from .panels import one_panel, panel_and_maps
from .space import GraphOutlines, charges_of, extents_of, in_the_plane, is_a_graph, outlines_in_a_cell, shortened
from .style import bar, draw_points, flagged, numbered_style
from .words import axis_label, describe_points, title_beside_maps, title_of

_STRIDE = 3  # times of the correlator between the two that give an effective gap
_CHARGE = {"color": "#D55E00", "markeredgecolor": "black", "marker": "*", "markersize": 13, "linestyle": "none"}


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


def _are_periodic(run: Result) -> list[bool]:
    """For x, y and z. One boundary may stand for all."""
    return [side == "periodic" for side in (run.parameters["boundary"].split(",") * 3)[:3]]


def _centred(run: Result, sites: Any, middle: Any) -> Any:
    """Each periodic direction is turned, so that this site is in its middle."""
    extents = np.array([*extents_of(run), 1][:3])
    turned = (sites - middle + extents // 2) % extents + middle - extents // 2
    return np.where(_are_periodic(run), turned, sites)


def _images(run: Result, cell: Any, sites: Any) -> list[Any]:
    """The links of the last row end on the sites of the first, so a charge there is shown at both edges."""
    images = [cell]
    for axis, extent in enumerate(extents_of(run)[:2]):
        if _are_periodic(run)[axis] and cell[axis] == sites[:, axis].min():
            images += [image + extent * np.eye(3, dtype=int)[axis] for image in images]
    return images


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


def _mark_charges(chart: Axes, places: list[Array]) -> None:
    if places:
        chart.plot(*np.transpose(places), **_CHARGE)
        add_entries(chart, [(_CHARGE, "charge")])


def _draw_on_a_graph(chart: Axes, run: Result, point: int, name: str) -> None:
    graph = GraphOutlines(run)
    outlines = graph.plaquettes() if name == "plaquette_map" else graph.links()
    _add_field(chart, run, name, outlines, run[name].mean[point])
    _mark_charges(chart, graph.charges())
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
    charges = [(image, within) for cell, within in charges_of(run, name)
               for image in _images(run, _centred(run, cell, middle), sites)]
    _mark_charges(chart, [in_the_plane(run, cell[:2] + within) for cell, within in charges if cell[2] == middle[2]])
    chart.set(xlabel="$x$", ylabel="$y$" + f", at $z$ = {middle[2]}" * bool(sites[:, 2].any()))
    for axis in (chart.xaxis, chart.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))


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
    entries, names = [], describe_points(points, labels)[1]
    for number, ((run, point), chart, label) in enumerate(zip(points, charts, names)):
        draw_field(chart, run, point, name)
        places, chosen = _profile(run, point, name)
        draw_points(profile, places, run[name].mean[point, chosen], bar(run[name].sigma[point, chosen]),
                    flagged(run)[point], numbered_style(number))
        entries.append((numbered_style(number), label))
    add_entries(profile, entries + warning_entry(points))
    place, heading = ("number", "every entry") if is_a_graph(points[0][0]) else ("$y$", "across the peak")
    profile.set(xlabel=place, ylabel=axis_label(points[0][0], name, None),
                title=title_beside_maps(points, heading, title))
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
    (figure, axes), (shared, names), entries = one_panel(), describe_points(points, labels), []
    for number, ((run, point), label) in enumerate(zip(points, names)):
        correlator = "gap_correlator" if name != "electric_correlator" and not run.is_exact else "electric_correlator"
        style, (times, mean, sigma) = numbered_style(number), effective_gap(run, point, correlator)
        draw_points(axes, times, mean, bar(sigma), flagged(run)[point], style)
        gap, error = run["gap"].mean[point], bar(run["gap"].sigma[point])
        if np.isfinite(gap):
            axes.axhspan(gap - error, gap + error, color=style["color"], alpha=0.2)
        entries.append((style, label))
    add_entries(axes, entries + warning_entry(points))
    axes.set(xlabel="imaginary time", ylabel="effective gap; the band is the result",
             title=title_of((run for run, _ in points), shared, title))
    return figure
