"""Figures against beta, and against the sweep."""

from __future__ import annotations

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..result import Result, same_beta
from ..schema import Array
from .style import (WARNING_ENTRY, Style, add_legend, as_text, axis_label, beta_part, describe, draw_points,
                    entry_label, flagged, model_parts, numbered_style, sideways, warns, with_bars_note)


def values(run: Result, name: str, index: int | None) -> tuple[Array, Array]:
    mean, sigma = (field.reshape(len(run.beta), -1)[:, index or 0] for field in (run[name].mean, run[name].sigma))
    return mean, sigma


def styles_of(runs: list[Result]) -> list[Style]:
    """The first conventional run is a black line, which the others are read against."""
    algorithms = [run.parameters["algorithm"] for run in runs]
    base = algorithms.index("conventional") if "conventional" in algorithms else None
    black = {"color": "black", "marker": ".", "markersize": 4, "linestyle": "-", "linewidth": 0.8}
    return [black if number == base else numbered_style(number - (base is not None and number > base))
            for number in range(len(runs))]


def conventional_twins(runs: list[Result], name: str) -> list[tuple[int, Result]]:
    """Each dual run that has a conventional run of its model, by its number, with that run."""
    links = [run for run in runs if run.parameters["algorithm"] == "conventional" and name in run.observables]
    pairs = []
    for number, run in enumerate(runs):
        twins = [other for other in links if model_parts(other) == model_parts(run)]
        if twins and run.parameters["algorithm"] != "conventional" and name not in ("sign", "unsigned_spin"):
            pairs.append((number, twins[0]))
    return pairs


def differences(run: Result, twin: Result, name: str, index: int | None) -> Array:
    (mean, sigma), (twin_mean, twin_sigma) = values(run, name, index), values(twin, name, index)
    own, other = np.nonzero(same_beta(run.beta[:, None], twin.beta[None, :]))
    pulls = np.full(len(run.beta), np.nan)
    pulls[own] = (mean[own] - twin_mean[other]) / np.hypot(sigma[own], twin_sigma[other])
    return pulls


def limit_to_the_signal(axes: Axes, runs: list[Result], name: str, index: int | None) -> None:
    """Bars that are taller than the data themselves run off the panel, rather than flatten it."""
    mean, sigma = (np.concatenate(part) for part in zip(*(values(run, name, index) for run in runs)))
    sharp = 3 * sigma < 0.5 * np.abs(mean)
    if sharp.sum() > 1 and np.ptp(mean[sharp]) > 0 and axes.get_yscale() == "linear":
        low, high = (mean - 3 * sigma)[sharp].min(), (mean + 3 * sigma)[sharp].max()
        axes.set_ylim(low - 0.1 * (high - low), high + 0.08 * (high - low))


def mark_lost_points(axes: Axes, lost: list[tuple[Array, str]]) -> None:
    """In a strip below the data, so that the crosses are not read as values."""
    scale = axes.yaxis.get_transform()
    strip, (low, high) = 0.02 + 0.035 * len(lost), axes.get_ylim()
    ends = scale.transform(np.array([low, high]))
    bottom = scale.inverted().transform(np.array([ends[1] - (ends[1] - ends[0]) / (1 - strip)]))[0]
    for row, (betas, colour) in enumerate(lost, 1):
        axes.plot(betas, np.full(len(betas), 0.035 * row - 0.008), "x", color=colour,
                  transform=axes.get_xaxis_transform())
    axes.axhspan(bottom, low, color="0.92", zorder=0)
    axes.set_ylim(bottom, high)
    axes.set_yticks([tick for tick in axes.get_yticks() if low <= tick <= high])


def scan_figure(runs: list[Result], name: str, index: int | None, labels: list[str] | None, title: str | None,
                log_y: bool) -> Figure:
    """An observable against beta, the sign below it, and below that any differences between the two sides."""
    shared, described = describe(runs)
    styles, pairs = styles_of(runs), conventional_twins(runs, name)
    shifts = [sideways(number, len(runs)) for number in range(len(runs))]
    heights = [3.0] + [1.2] * (name != "sign") + [1.2] * bool(pairs)
    figure = Figure(figsize=(5.6, 0.8 + sum(heights)), constrained_layout=True)
    panels = figure.subplots(len(heights), sharex=True, squeeze=False, gridspec_kw={"height_ratios": heights})[:, 0]
    panels[0].set_yscale("log" if log_y else "linear")
    lost = []
    for run, style, shift in zip(runs, styles, shifts):
        mean, sigma = values(run, name, index)
        draw_points(panels[0], run.beta, mean, 3 * sigma, flagged(run), style, shift)
        without_signal = np.isnan(mean) & ~warns(run, "no-data")
        if without_signal.any():
            lost.append((run.beta[without_signal], style["color"]))
        if name != "sign":
            draw_points(panels[1], run.beta, run["sign"].mean, run["sign"].error, flagged(run), style, shift)
    limit_to_the_signal(panels[0], runs, name, index)

    entries = list(zip(styles, labels or described))
    if any((flagged(run) & np.isfinite(values(run, name, index)[0])).any() for run in runs):
        entries.append(WARNING_ENTRY)
    if lost:
        mark_lost_points(panels[0], lost)
        entries.append(({"color": "0.4", "linestyle": "none", "marker": "x"}, "no signal"))
    waiting = sum(warns(run, "no-data").sum() for run in runs)
    if waiting:
        entries.append(({"linestyle": "none"}, f"not drawn: {waiting} with no data yet"))
    add_legend(panels[0], entries, loc="best")
    panels[0].set(ylabel=axis_label(runs[0], name, index),
                  title=with_bars_note(shared if title is None else title, len(runs) > 1))
    if name != "sign":
        panels[1].axhline(0, color="0.7", linewidth=0.6)
        panels[1].set(ylabel=axis_label(runs[0], "sign", None), ylim=(-0.2, 1.15))
    if pairs:
        for number, twin in pairs:
            run = runs[number]
            pulls = differences(run, twin, name, index)
            draw_points(panels[-1], run.beta, pulls, None, flagged(run), styles[number], shifts[number])
        panels[-1].axhspan(-3, 3, color="0.92", zorder=0)
        panels[-1].axhline(0, color="black", linewidth=0.6)
        reach = max(4.5, *np.abs(panels[-1].get_ylim()))
        panels[-1].set(ylabel="dual $-$ conv.\n" + r"in $\sigma$", ylim=(-reach, reach))
    panels[-1].set_xlabel(r"$\beta$")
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
        observable, path = own.observables[name], own.paths(name)[0].replace("signed_sum", "sum")
        if index not in ([None] if observable.scalar else range(observable.width)):
            raise ValueError(f"{name} has no index" if observable.scalar else
                             f"{name} needs --index from 0 to {observable.width - 1}")
        for k, (chain, span) in enumerate(own.spans):
            sweeps = bins["count"][chain]
            full = sweeps[span] == bins["bin_sweeps"][chain]  # a last, partly filled bin would be noisier
            sums = bins[path][chain].reshape(len(sweeps), -1)[span, index or 0]
            axes.plot((np.cumsum(sweeps) - sweeps / 2)[span][full], sums[full] / sweeps[span][full], linewidth=0.7,
                      color=colours[k % len(colours)])
        parts = [as_text(run.parameters["algorithm"]), *model_parts(run), beta_part(run, point)]
        axes.set_title(", ".join(parts) + f"\n{as_text(ensemble)}" * (len(ensembles) > 1), fontsize=9)
    figure.supxlabel("sweeps after thermalization; one line for each replica", fontsize=10)
    prefix = "" if name in ("sign", "unsigned_spin") else "unsigned "
    figure.supylabel(prefix + entry_label(name, observable.axes, index), fontsize=10)
    return figure
