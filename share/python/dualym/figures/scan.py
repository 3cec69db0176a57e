"""Figures against a coupling, and against the sweep."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import rules
from ..couplings import NO_LIMIT, Couplings, format_coupling, same_coupling
from ..result import Result
from ..schema import Array
from .style import (REFERENCE_ENTRY, WARNING_ENTRY, Style, add_legend, as_text, axis_label, bar, coupling_label,
                    couplings_part, describe, distinct, draw_points, entry_label, flagged, model_parts, numbered_style,
                    point_part, sideways, symbols_of, warns, with_bars_note)

_REFERENCES = {"conventional": "conv.", "exact": "exact"}  # the algorithms of the other side, with their short names


@dataclass(frozen=True)
class Curve:
    """The points of one run that differ in one coupling alone."""

    run: Result
    points: list[int]
    against: str
    place_of_none: float = np.inf  # where a coupling with no limit is drawn

    @property
    def x(self) -> Array:
        return np.minimum(self.run.couplings[self.against][self.points], self.place_of_none)

    @property
    def held(self) -> Couplings:
        return {name: value for name, value in self.run.parameters_of(self.points[0]).items() if name != self.against}

    @property
    def doubtful(self) -> Any:
        return flagged(self.run)[self.points]

    @property
    def is_reference(self) -> bool:
        return self.run.parameters["algorithm"] in _REFERENCES

    def values(self, name: str, index: int | None = None) -> tuple[Array, Array]:
        mean, sigma = (field.reshape(len(field), -1)[self.points, index or 0]
                       for field in (self.run[name].mean, self.run[name].sigma))
        return mean, sigma

    def references(self, name: str) -> Array:
        """For each point, the cut-off that its shift is taken from. It is NaN for any other observable."""
        reference = self.run[name].reference
        return np.full(len(self.points), np.nan) if reference is None else reference[self.points]

    def at_reference(self, name: str) -> Any:
        """For each point, whether it is the one that a shift is taken from."""
        along = self.run.couplings[self.run.schema[name].shift_along or self.against]
        return self.references(name) == along[self.points]


def place_of_none(values: Array) -> float:
    """Well beyond the finite values, if there is an infinite one."""
    finite = values[np.isfinite(values)]
    if len(finite) == len(values):
        return np.inf
    return float(finite.max(initial=0) + max(0.5, (finite.max(initial=0) - finite.min(initial=np.inf)) / 3))


def label_none(axes: Axes, curves: list[Curve]) -> None:
    places = np.unique(np.concatenate([curve.x for curve in curves]))
    axes.set_xticks(places)
    axes.set_xticklabels([*map(format_coupling, places[:-1]), NO_LIMIT])


def curves_of(points: list[tuple[Result, int]], against: str) -> list[Curve]:
    curves: dict[tuple[Any, ...], Curve] = {}
    of_none = place_of_none(np.array([run.couplings[against][point] for run, point in points]))
    for run, point in points:
        held = Curve(run, [point], against).held
        curves.setdefault((id(run), *held.values()), Curve(run, [], against, of_none)).points.append(point)
    return list(curves.values())


def styles_of(curves: list[Curve]) -> list[Style]:
    """The first curve of the other side is a black line, which the others are read against."""
    base = next((number for number, curve in enumerate(curves) if curve.is_reference), None)
    black = {"color": "black", "marker": ".", "markersize": 4, "linestyle": "-", "linewidth": 0.8}
    return [black if number == base else numbered_style(number - (base is not None and number > base))
            for number in range(len(curves))]


def peers_of(curves: list[Curve], name: str) -> list[tuple[int, Curve]]:
    """Each dual curve that has one of its model from the other side, by its number, with that one."""
    pairs = []
    for number, curve in enumerate(curves):
        peers = [other for other in curves if other.is_reference and other.held == curve.held
                 and model_parts(other.run) == model_parts(curve.run)]
        if peers and not curve.is_reference and curve.run.schema[name].role != "diagnostic":
            pairs.append((number, peers[0]))
    return pairs


def differences(curve: Curve, peer: Curve, name: str, index: int | None) -> Array:
    (mean, sigma), (peer_mean, peer_sigma) = curve.values(name, index), peer.values(name, index)
    own, other = np.nonzero(same_coupling(curve.x[:, None], peer.x[None, :]))
    pulls = np.full(len(curve.points), np.nan)
    pulls[own] = (mean[own] - peer_mean[other]) / np.hypot(sigma[own], peer_sigma[other])
    if curve.run[name].reference is not None:  # shifts from different references are different things
        pulls[own[curve.references(name)[own] != peer.references(name)[other]]] = np.nan
    return pulls


def limit_to_the_signal(axes: Axes, curves: list[Curve], name: str, index: int | None) -> None:
    """Bars that are taller than the data themselves run off the panel, rather than flatten it."""
    mean, sigma = (np.concatenate(part) for part in zip(*(curve.values(name, index) for curve in curves)))
    sharp = bar(sigma) < 0.5 * np.abs(mean)
    if sharp.sum() > 1 and np.ptp(mean[sharp]) > 0 and axes.get_yscale() == "linear":
        low, high = (mean - bar(sigma))[sharp].min(), (mean + bar(sigma))[sharp].max()
        if any(curve.at_reference(name).any() for curve in curves):
            low, high = min(low, 0), max(high, 0)
        axes.set_ylim(low - 0.1 * (high - low), high + 0.08 * (high - low))


def mark_lost_points(axes: Axes, lost: list[tuple[Array, str]]) -> None:
    """In a strip below the data, so that the crosses are not read as values."""
    scale = axes.yaxis.get_transform()
    strip, (low, high) = 0.02 + 0.035 * len(lost), axes.get_ylim()
    ends = scale.transform(np.array([low, high]))
    bottom = scale.inverted().transform(np.array([ends[1] - (ends[1] - ends[0]) / (1 - strip)]))[0]
    for row, (places, colour) in enumerate(lost, 1):
        axes.plot(places, np.full(len(places), 0.035 * row - 0.008), "x", color=colour,
                  transform=axes.get_xaxis_transform())
    axes.axhspan(bottom, low, color="0.92", zorder=0)
    axes.set_ylim(bottom, high)
    axes.set_yticks([tick for tick in axes.get_yticks() if low <= tick <= high])


def mark_references(axes: Axes, places: Array, style: Style, shift: float = 0) -> None:
    """With a marker of their own and no bar, so that they are not read as a shift that was found to be zero."""
    marker = {**REFERENCE_ENTRY[0], "color": style["color"]}
    draw_points(axes, places, np.zeros(len(places)), None, False, marker, shift)


def draw_values(axes: Axes, curves: list[Curve], name: str, index: int | None) -> list[tuple[Style, str]]:
    """Returns the legend's entries for the points that are in doubt, or have no value."""
    lost, waiting, any_doubt = [], 0, False
    for number, (curve, style) in enumerate(zip(curves, styles_of(curves))):
        mean, sigma = curve.values(name, index)
        at_reference, aside = curve.at_reference(name), sideways(number, len(curves))
        mean = np.where(at_reference, np.nan, mean)
        draw_points(axes, curve.x, mean, bar(sigma), curve.doubtful, style, aside)
        if at_reference.any():
            mark_references(axes, curve.x[at_reference], style, aside)
        no_data = warns(curve.run, rules.NO_DATA.code)[curve.points]
        if (is_lost := np.isnan(mean) & ~no_data & ~at_reference).any():
            lost.append((curve.x[is_lost], style["color"]))
        waiting += no_data.sum()
        any_doubt |= (curve.doubtful & np.isfinite(mean)).any()
    limit_to_the_signal(axes, curves, name, index)

    entries: list[tuple[Style, str]] = [WARNING_ENTRY] if any_doubt else []
    if any(curve.at_reference(name).any() for curve in curves):
        entries.append(REFERENCE_ENTRY)
    if lost:
        mark_lost_points(axes, lost)
        why_lost = "no signal" if curves[0].run[name].reference is None else "no signal here, or none above"
        entries.append(({"color": "0.4", "linestyle": "none", "marker": "x"}, why_lost))
    if waiting:
        entries.append(({"linestyle": "none"}, f"not drawn: {waiting} with no data yet"))
    return entries


def draw_signs(axes: Axes, curves: list[Curve]) -> None:
    for number, (curve, style) in enumerate(zip(curves, styles_of(curves))):
        mean, sigma = np.array([curve.run.least_sign(point) for point in curve.points]).T
        draw_points(axes, curve.x, mean, bar(sigma), curve.doubtful, style, sideways(number, len(curves)))
    axes.axhline(0, color="0.7", linewidth=0.6)
    several = any(len(curve.run.ensembles(curve.points[0])) > 1 for curve in curves)
    axes.set(ylabel="least " * several + axis_label(curves[0].run, "sign", None), ylim=(-0.2, 1.15))


def draw_differences(axes: Axes, curves: list[Curve], name: str, index: int | None) -> None:
    for number, peer in peers_of(curves, name):
        curve = curves[number]
        draw_points(axes, curve.x, differences(curve, peer, name, index), None, curve.doubtful,
                    styles_of(curves)[number], sideways(number, len(curves)))
    axes.axhspan(-3, 3, color="0.92", zorder=0)
    axes.axhline(0, color="black", linewidth=0.6)
    reach = max(4.5, *np.abs(axes.get_ylim()))
    other_side = _REFERENCES[peer.run.parameters["algorithm"]]
    axes.set(ylabel=f"dual $-$ {other_side}\n" + r"in $\sigma$", ylim=(-reach, reach))


def describe_curves(curves: list[Curve], labels: list[str] | None) -> tuple[str, list[str]]:
    """A title from what they share, and for each a label."""
    runs = distinct(curve.run for curve in curves)
    shared, described = describe(runs)
    names = dict(zip(map(id, runs), labels or described))
    common = {name: value for name, value in curves[0].held.items()
              if all(curve.held.get(name) == value for curve in curves)}
    own = [couplings_part({name: value for name, value in curve.held.items() if name not in common})
           for curve in curves]
    return (", ".join(filter(None, (shared, couplings_part(common)))),
            [", ".join(filter(None, (names[id(curve.run)], part))) for curve, part in zip(curves, own)])


def scan_figure(curves: list[Curve], name: str, index: int | None, labels: list[str] | None, title: str | None,
                log_y: bool) -> Figure:
    """An observable against a coupling, the sign below it, and below that any differences between the two sides."""
    has_peers = bool(peers_of(curves, name))
    heights = [3.0] + [1.2] * (name != "sign") + [1.2] * has_peers
    figure = Figure(figsize=(5.6, 0.8 + sum(heights)), constrained_layout=True)
    panels = figure.subplots(len(heights), sharex=True, squeeze=False, gridspec_kw={"height_ratios": heights})[:, 0]
    panels[0].set_yscale("log" if log_y else "linear")

    shared, described = describe_curves(curves, labels)
    remarks = draw_values(panels[0], curves, name, index)
    add_legend(panels[0], [*zip(styles_of(curves), described), *remarks], loc="best")
    panels[0].set(ylabel=axis_label(curves[0].run, name, index),
                  title=with_bars_note(shared if title is None else title, len(curves) > 1))
    if name != "sign":
        draw_signs(panels[1], curves)
    if has_peers:
        draw_differences(panels[-1], curves, name, index)
    if np.isfinite(curves[0].place_of_none):
        label_none(panels[-1], curves)
    panels[-1].set_xlabel(coupling_label(curves[0].against))
    figure.align_ylabels()
    return figure


def history_figure(points: list[tuple[Result, int]], ensemble: str, name: str, index: int | None) -> Figure:
    """Each replica's bins against the sweep. They are not weighted by the sign, which can vanish in a bin."""
    columns = min(len(points), 3 if len(points) > 4 else 2)
    rows = -(-len(points) // columns)
    figure = Figure(figsize=(1.6 + 3.6 * columns, 0.6 + 2.4 * rows), constrained_layout=True)
    colours = matplotlib.rcParamsDefault["axes.prop_cycle"].by_key()["color"]
    for number, (run, point) in enumerate(points):
        axes = figure.add_subplot(rows, columns, number + 1)
        ensembles = run.ensembles(point)
        if ensemble not in ensembles:
            raise ValueError(f"{run.path!r} has no ensemble {ensemble!r}; it has {', '.join(ensembles)}")
        own, bins = ensembles[ensemble], ensembles[ensemble].family.bins
        if name not in own.observables:
            cause = "is derived from other observables, so it has no history" if name in run else "is no observable"
            raise ValueError(f"{name} {cause}; the ensemble {ensemble} has {', '.join(own.observables)}")
        observable, path = own.observables[name], own.plain_path(name)
        if index not in ([None] if observable.scalar else range(observable.width)):
            raise ValueError(f"{name} has no index" if observable.scalar else
                             f"{name} needs --index from 0 to {observable.width - 1}")
        for k, (chain, span) in enumerate(own.spans):
            sweeps = bins["count"][chain]
            full = sweeps[span] == bins["bin_sweeps"][chain]  # a last, partly filled bin would be noisier
            sums = bins[path][chain].reshape(len(sweeps), -1)[span, index or 0]
            axes.plot((np.cumsum(sweeps) - sweeps / 2)[span][full], sums[full] / sweeps[span][full], linewidth=0.7,
                      color=colours[k % len(colours)])
        parts = [as_text(run.parameters["algorithm"]), *model_parts(run), point_part(run, point)]
        axes.set_title(", ".join(parts) + f"\n{as_text(ensemble)}" * (len(ensembles) > 1), fontsize=9)
    figure.supxlabel("sweeps after thermalization; one line for each replica", fontsize=10)
    prefix = "" if observable.role == "diagnostic" else "unsigned "
    label = entry_label(name, observable.axes, index, symbols_of(run))
    figure.supylabel(prefix + label, fontsize=10)
    return figure
