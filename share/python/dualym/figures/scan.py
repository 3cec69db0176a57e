"""Figures against a coupling."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from .. import rules
from ..couplings import NO_LIMIT, Couplings, same_coupling
from ..result import Result
from ..schema import Array
from .legends import add_entries
from .panels import named_places, stacked_panels
from .style import (CHOICES, LINE, REFERENCE_ENTRY, WARNING_ENTRY, Style, bar, draw_points, flagged, numbered_style,
                    remark, warns)
from .words import axis_label, coupling_label, describe_series, format_cutoff, model_parts, title_of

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
    if np.inf in (earlier := named_places()):
        if (values[np.isfinite(values)] >= earlier[np.inf]).any():
            raise ValueError("these axes have no room for that cut-off; draw the run with no cut-off last")
        return earlier[np.inf]
    if np.isfinite(values).all():
        return np.inf
    finite = np.append(values[np.isfinite(values)], list(earlier))
    return float(finite.max(initial=0) + max(0.5, (finite.max(initial=0) - finite.min(initial=np.inf)) / 3))


def label_cutoffs(axes: Axes, curves: list[Curve]) -> None:
    places = named_places()
    for curve in curves:
        places.update(zip(curve.run.couplings["cutoff"][curve.points], curve.x))
    cutoffs = sorted(places)
    axes.set_xticks([places[cutoff] for cutoff in cutoffs])
    axes.set_xticklabels([NO_LIMIT if cutoff == np.inf else format_cutoff(cutoff) for cutoff in cutoffs])


def curves_of(points: list[tuple[Result, int]], against: str) -> list[Curve]:
    curves: dict[tuple[Any, ...], Curve] = {}
    of_none = place_of_none(np.array([run.couplings[against][point] for run, point in points]))
    for run, point in points:
        held = Curve(run, [point], against).held
        curves.setdefault((id(run), *held.values()), Curve(run, [], against, of_none)).points.append(point)
    return list(curves.values())


def _is_like(curve: Curve, other: Curve) -> bool:
    return other.held == curve.held and model_parts(other.run) == model_parts(curve.run)


def styles_of(curves: list[Curve]) -> list[Style]:
    """A curve of the other side is a line, which the others are read against.

    One alone is black. Of several, each has the colour of the curve of its model, if there is one.
    """
    lines = [curve for curve in curves if curve.is_reference]
    markers = [curve for curve in curves if not curve.is_reference]
    alone = [line for line in lines if not any(_is_like(line, other) for other in markers)]

    def style_of(curve: Curve) -> Style:
        if not curve.is_reference:
            return numbered_style([*map(id, markers)].index(id(curve)))
        number = next(k for k, other in enumerate([*markers, *alone])
                      if other is curve or (not other.is_reference and _is_like(curve, other)))
        is_black = len(lines) == 1 and CHOICES.axes is None
        return {"color": "black" if is_black else numbered_style(number)["color"], **LINE, **CHOICES.style}

    return [style_of(curve) for curve in curves]


def peers_of(curves: list[Curve], name: str) -> list[tuple[int, Curve]]:
    """Each dual curve that has one of its model from the other side, by its number, with that one."""
    pairs = []
    for number, curve in enumerate(curves):
        peers = [other for other in curves if other.is_reference and _is_like(curve, other)]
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
    """Bars that are taller than the data themselves run off the panel, rather than flatten it. Their markers stay."""
    mean, sigma = (np.concatenate(part) for part in zip(*(curve.values(name, index) for curve in curves)))
    sharp = bar(sigma) < 0.5 * np.abs(mean)
    has_tall_bars = not sharp[np.isfinite(mean)].all()
    if sharp.sum() > 1 and has_tall_bars and np.ptp(mean[sharp]) > 0 and axes.get_yscale() == "linear":
        reach = np.where(sharp, bar(sigma), 0)
        low, high = np.nanmin(mean - reach), np.nanmax(mean + reach)
        if any(curve.at_reference(name).any() for curve in curves):
            low, high = min(low, 0), max(high, 0)
        axes.set_ylim(low - 0.1 * (high - low), high + 0.08 * (high - low))


def _make_room_below(axes: Axes, strip: float) -> None:
    """The user's axes must go on scaling themselves, for any series that follows."""
    if axes is CHOICES.axes:
        axes.set_ymargin(max(axes.margins()[1], 0.05 + 1.5 * strip))
        return
    scale, (low, high) = axes.yaxis.get_transform(), axes.get_ylim()
    ends = scale.transform(np.array([low, high]))
    axes.set_ylim(scale.inverted().transform(np.array([ends[1] - (ends[1] - ends[0]) / (1 - strip)]))[0], high)
    axes.set_yticks([tick for tick in axes.get_yticks() if low <= tick <= high])


def mark_lost_points(axes: Axes, lost: list[tuple[Array, str]]) -> None:
    """In a strip below the data, so that the crosses are not read as values."""
    strip = 0.02 + 0.035 * len(lost)
    _make_room_below(axes, strip)
    axes.add_artist(Rectangle((0, 0), 1, strip, transform=axes.transAxes, color="0.92", zorder=0))
    for row, (places, colour) in enumerate(lost, 1):
        axes.plot(places, np.full(len(places), 0.035 * row - 0.008), "x", color=colour,
                  transform=axes.get_xaxis_transform())


def mark_references(axes: Axes, places: Array, style: Style) -> None:
    """With a marker of their own and no bar, so that they are not read as a shift that was found to be zero."""
    marker = {**REFERENCE_ENTRY[0], "color": style["color"]}
    draw_points(axes, places, np.zeros(len(places)), None, False, marker)


def draw_values(axes: Axes, curves: list[Curve], name: str, index: int | None) -> list[tuple[Style, str]]:
    """Returns the legend's entries for the points that are in doubt, or have no value."""
    lost, waiting, any_doubt = [], 0, False
    for curve, style in zip(curves, styles_of(curves)):
        mean, sigma = curve.values(name, index)
        at_reference = curve.at_reference(name)
        mean = np.where(at_reference, np.nan, mean)
        draw_points(axes, curve.x, mean, bar(sigma), curve.doubtful, style)
        if at_reference.any():
            mark_references(axes, curve.x[at_reference], style)
        no_data = warns(curve.run, rules.NO_DATA.code)[curve.points]
        if (is_lost := np.isnan(mean) & ~no_data & ~at_reference).any():
            lost.append((curve.x[is_lost], style["color"]))
        waiting += no_data.sum()
        any_doubt |= (curve.doubtful & np.isfinite(mean)).any()
    if axes is not CHOICES.axes:
        limit_to_the_signal(axes, curves, name, index)

    entries: list[tuple[Style, str]] = [WARNING_ENTRY] if any_doubt else []
    if any(curve.at_reference(name).any() for curve in curves):
        entries.append(REFERENCE_ENTRY)
    if lost:
        mark_lost_points(axes, lost)
        why_lost = "no signal" if curves[0].run[name].reference is None else "no signal here, or none above"
        why_lost = "no value" if all(curve.run.is_exact for curve in curves) else why_lost
        entries.append(remark(why_lost, marker="x"))
    if waiting:
        entries.append(remark(f"not drawn: {waiting} with no data yet"))
    return entries


def signs_of(curve: Curve) -> Any:
    """The means and the sigmas."""
    if curve.run.is_exact:
        return np.ones(len(curve.points)), np.zeros(len(curve.points))
    return np.array([curve.run.least_sign(point) for point in curve.points]).T


def draw_signs(axes: Axes, curves: list[Curve]) -> None:
    for curve, style in zip(curves, styles_of(curves)):
        mean, sigma = signs_of(curve)
        if not curve.run.is_exact:
            draw_points(axes, curve.x, mean, bar(sigma), curve.doubtful, style)
    axes.axhline(0, color="0.7", linewidth=0.6)
    several = any(len(curve.run.ensembles(curve.points[0])) > 1 for curve in curves)
    axes.set(ylabel="least " * several + axis_label(curves[0].run, "sign", None), ylim=(-0.2, 1.15))


def draw_differences(axes: Axes, curves: list[Curve], name: str, index: int | None) -> None:
    for number, peer in peers_of(curves, name):
        curve = curves[number]
        draw_points(axes, curve.x, differences(curve, peer, name, index), None, curve.doubtful,
                    styles_of(curves)[number])
    axes.axhspan(-3, 3, color="0.92", zorder=0)
    axes.axhline(0, color="black", linewidth=0.6)
    reach = max(4.5, *np.abs(axes.get_ylim()))
    own_side = "sampled" if peer.run.is_exact else "dual"
    other_side = _REFERENCES[peer.run.parameters["algorithm"]]
    axes.set(ylabel=f"{own_side} $-$ {other_side}\n" + r"in $\sigma$", ylim=(-reach, reach))


def scan_figure(curves: list[Curve], name: str, index: int | None, labels: list[str] | None, title: str | None,
                log_y: bool) -> Figure:
    """An observable against a coupling, below it any sign but 1, and then any differences between the two sides."""
    has_peers = bool(peers_of(curves, name))
    has_signs = name != "sign" and CHOICES.axes is None and any((signs_of(curve)[0] < 1).any() for curve in curves)
    figure, panels = stacked_panels([3.0] + [1.2] * (has_signs + has_peers))
    if log_y:
        panels[0].set_yscale("log")

    shared, described = describe_series([(curve.run, curve.held) for curve in curves], labels)
    remarks = draw_values(panels[0], curves, name, index)
    add_entries(panels[0], [*zip(styles_of(curves), described), *remarks])
    panels[0].set(ylabel=axis_label(curves[0].run, name, index),
                  title=title_of((curve.run for curve in curves), shared, title))
    if has_signs:
        draw_signs(panels[1], curves)
    if has_peers:
        draw_differences(panels[-1], curves, name, index)
    if curves[0].against == "cutoff":
        label_cutoffs(panels[-1], curves)
    panels[-1].set_xlabel(coupling_label(curves[0].against))
    figure.align_ylabels()
    return figure
