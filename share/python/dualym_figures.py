"""The figures of dualym-plot."""

from __future__ import annotations

from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from dualym import Array, Result

STYLE = {
    "font.family": "serif",
    "mathtext.fontset": "dejavuserif",
    "font.size": 10,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "legend.frameon": False,
    "savefig.dpi": 200,
    "pdf.fonttype": 42,
}
# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"]
MARKERS = "osD^vP<>"
AXIS_LABELS = {
    "spin": r"$\langle j \rangle$",
    "sign": r"$\langle \mathrm{sign} \rangle$",
    "plaquette": "plaquette",
    "plain_plaquette": r"$\langle \frac{1}{2}\,\mathrm{tr}\,U_p \rangle$",
    "unsigned_spin": r"unsigned $\langle j \rangle$",
}


def as_text(text: str) -> str:
    """Keep a user's text out of Matplotlib's mathematics."""
    return text.encode(errors="replace").decode().replace("$", r"\$")


def axis_label(name: str, index: int | None) -> str:
    if index is None:
        return AXIS_LABELS.get(name, as_text(name))
    return f"share of plaquettes with $j = {index / 2:g}$" if name == "spin_distribution" else f"{name}[{index}]"


def model_parts(run: Result) -> list[str]:
    extents = [int(extent) for extent in run.parameters["extents"]]
    lattice = f"${extents[0]}^4$" if len(set(extents)) == 1 else "$" + r"\times".join(map(str, extents)) + "$"
    two_j = 2 * run.parameters["cutoff"]
    cutoff = "no cut-off" if np.isinf(two_j) else f"$j_c = {two_j:g}/2$" if two_j % 2 else f"$j_c = {two_j / 2:g}$"
    return [lattice, {"wilson": "Wilson action"}.get(run.parameters["action"], "heat kernel"), cutoff]


def describe(runs: list[Result]) -> tuple[str, list[str]]:
    """A title from what the runs share, and for each a label from what sets it apart."""
    parts = [model_parts(run) for run in runs]
    shared = [part for part in parts[0] if all(part in own for own in parts)]
    labels = [
        ", ".join([run.parameters["algorithm"], *(part for part in own if part not in shared)])
        for run, own in zip(runs, parts)
    ]
    labels = [f"{text} ({as_text(run.path)})" if labels.count(text) > 1 else text for run, text in zip(runs, labels)]
    ends = ["" if run.parameters["complete"] else ", incomplete" for run in runs]
    return ", ".join(shared), [text + end for text, end in zip(labels, ends)]


def values(run: Result, name: str, index: int | None) -> tuple[Array, Array]:
    mean, sigma = run[name].mean, run[name].sigma
    return (mean, sigma) if index is None else (mean[:, index], sigma[:, index])


def flagged(run: Result) -> Any:
    """Where a warning puts the value in doubt. One about the cut-off does not: the value is right for its model."""
    return np.array([any(not text.startswith("cutoff:") for text in warnings) for warnings in run.warnings])


def styles_of(runs: list[Result]) -> list[dict[str, Any]]:
    """The first conventional run is a black line, which the others are read against."""
    algorithms = [run.parameters["algorithm"] for run in runs]
    base = algorithms.index("conventional") if "conventional" in algorithms else None
    styles: list[dict[str, Any]] = []
    for number in range(len(runs)):
        k = number - (base is not None and number > base)
        size = max(4, 7 - 1.2 * k) if len(runs) > 2 else 5
        colour = {"color": COLOURS[k % len(COLOURS)], "marker": MARKERS[k % len(MARKERS)], "markersize": size}
        black = {"color": "black", "marker": ".", "markersize": 4, "linestyle": "-", "linewidth": 0.8, "zorder": 9}
        styles.append(black if number == base else {**colour, "linestyle": "none", "zorder": 3 + k / len(runs)})
    return styles


def draw_points(axes: Axes, run: Result, mean: Array, error: Array | None, style: dict[str, Any]) -> None:
    axes.plot(run.beta, mean, **{**style, "marker": "none"})
    for chosen, face in ((~flagged(run), style["color"]), (flagged(run), "white")):
        bars = None if error is None else np.nan_to_num(error[chosen])
        axes.errorbar(run.beta[chosen], mean[chosen], bars, markerfacecolor=face, capsize=2, elinewidth=0.9,
                      **{**style, "linestyle": "none"})


def add_legend(axes: Axes, entries: list[tuple[dict[str, Any], str]], **options: Any) -> None:
    legend = axes.legend([Line2D([], [], **style) for style, _ in entries], ["x"] * len(entries), **options)
    for text, (_, label) in zip(legend.get_texts(), entries):  # legend() would drop a label that starts with _
        text.set_text(label)


def conventional_twins(runs: list[Result], name: str) -> list[tuple[int, Result]]:
    """Each dual run that has a conventional run of its model, by its number, with that run."""
    links = [run for run in runs if run.parameters["algorithm"] == "conventional" and name in run.observables]
    pairs = []
    for number, run in enumerate(runs):
        twins = [other for other in links if model_parts(other) == model_parts(run)]
        if twins and run.parameters["algorithm"] != "conventional" and name not in ("sign", "unsigned_spin"):
            pairs.append((number, twins[0]))
    return pairs


def draw_difference(axes: Axes, run: Result, twin: Result, name: str, index: int | None, style: dict[str, Any]) -> None:
    (mean, sigma), (twin_mean, twin_sigma) = values(run, name, index), values(twin, name, index)
    _, own, other = np.intersect1d(run.beta, twin.beta, return_indices=True)
    pulls = np.full(len(run.beta), np.nan)
    with np.errstate(divide="ignore", invalid="ignore"):
        pulls[own] = (mean[own] - twin_mean[other]) / np.hypot(sigma[own], twin_sigma[other])
    draw_points(axes, run, pulls, None, style)


def limit_to_the_signal(axes: Axes, runs: list[Result], name: str, index: int | None) -> None:
    """Bars that are taller than the data themselves run off the panel, rather than flatten it."""
    mean, sigma = (np.concatenate(part) for part in zip(*(values(run, name, index) for run in runs)))
    sharp = 3 * sigma < 0.5 * np.abs(mean)
    if sharp.sum() > 1 and np.ptp(mean[sharp]) > 0:
        low, high = (mean - 3 * sigma)[sharp].min(), (mean + 3 * sigma)[sharp].max()
        axes.set_ylim(low - 0.1 * (high - low), high + 0.08 * (high - low))


def scan_figure(runs: list[Result], name: str, index: int | None, labels: list[str] | None) -> Figure:
    """An observable against beta, the sign below it, and below that any differences between the two sides."""
    title, described = describe(runs)
    styles, pairs = styles_of(runs), conventional_twins(runs, name)
    heights = [3.0] + [1.2] * (name != "sign") + [1.2] * bool(pairs)
    figure = Figure(figsize=(5.6, 0.8 + sum(heights)), constrained_layout=True)
    panels = figure.subplots(len(heights), sharex=True, squeeze=False, gridspec_kw={"height_ratios": heights})[:, 0]
    lost_rows = 0
    for run, style in zip(runs, styles):
        mean, sigma = values(run, name, index)
        draw_points(panels[0], run, mean, 3 * sigma, style)
        if np.isnan(mean).any():
            lost_rows += 1
            panels[0].plot(run.beta[np.isnan(mean)], np.full(np.isnan(mean).sum(), 0.035 * lost_rows - 0.008), "x",
                           color=style["color"], transform=panels[0].get_xaxis_transform())
        if name != "sign":
            draw_points(panels[1], run, run["sign"].mean, run["sign"].error, style)
    limit_to_the_signal(panels[0], runs, name, index)
    if lost_rows:  # a strip below the data, so that the crosses are not read as values
        strip, (low, high) = 0.02 + 0.035 * lost_rows, panels[0].get_ylim()
        panels[0].set_ylim(high - (high - low) / (1 - strip), high)
        panels[0].axhspan(panels[0].get_ylim()[0], low, color="0.92", zorder=0)
        panels[0].set_yticks([tick for tick in panels[0].get_yticks() if low <= tick <= high])

    entries = list(zip(styles, labels or described))
    grey = {"color": "0.4", "linestyle": "none"}
    if any((flagged(run) & np.isfinite(values(run, name, index)[0])).any() for run in runs):
        entries.append(({**grey, "marker": "o", "markerfacecolor": "white"}, "has a warning"))
    if lost_rows:
        entries.append(({**grey, "marker": "x"}, "no signal"))
    add_legend(panels[0], entries, loc="best")
    panels[0].set(ylabel=axis_label(name, index), title=(title + "; " if title else "") + r"bars are $3\sigma$")
    if name != "sign":
        panels[1].axhline(0, color="0.7", linewidth=0.6)
        panels[1].set(ylabel=AXIS_LABELS["sign"], ylim=(-0.2, 1.15))
    if pairs:
        for number, twin in pairs:
            draw_difference(panels[-1], runs[number], twin, name, index, styles[number])
        panels[-1].axhspan(-3, 3, color="0.92", zorder=0)
        panels[-1].axhline(0, color="black", linewidth=0.6)
        reach = max(4.5, *np.abs(panels[-1].get_ylim()))
        panels[-1].set(ylabel="dual $-$ conv.\n" + r"in $\sigma$", ylim=(-reach, reach))
    panels[-1].set_xlabel(r"$\beta$")
    figure.align_ylabels()
    return figure


def history_figure(points: list[tuple[Result, int]], name: str, index: int | None) -> Figure:
    """Each replica's bins against the sweep. They are not weighted by the sign, which can vanish in a bin."""
    columns = min(len(points), 3 if len(points) > 4 else 2)
    rows = -(-len(points) // columns)
    figure = Figure(figsize=(1.6 + 3.6 * columns, 0.6 + 2.4 * rows), constrained_layout=True)
    path = {"sign": "sign", "unsigned_spin": "spin/sum"}.get(name, f"{name}/sum")
    colours = matplotlib.rcParamsDefault["axes.prop_cycle"].by_key()["color"]
    for number, (run, point) in enumerate(points):
        axes = figure.add_subplot(rows, columns, number + 1)
        for k, chain in enumerate(np.flatnonzero(run.bins["beta"] == run.beta[point])):
            sweeps = run.bins["count"][chain]
            full = sweeps == run.bins["bin_sweeps"][chain]  # a last, partly filled bin would be noisier
            sums = run.bins[path][chain] if index is None else run.bins[path][chain][:, index]
            axes.plot((np.cumsum(sweeps) - sweeps / 2)[full], sums[full] / sweeps[full], linewidth=0.7,
                      color=colours[k % len(colours)])
        title = ", ".join([run.parameters["algorithm"], *model_parts(run), rf"$\beta = {run.beta[point]:g}$"])
        axes.set_title(title, fontsize=9)
    figure.supxlabel("sweeps after thermalization; one line for each replica", fontsize=10)
    prefix = "" if name in ("sign", "unsigned_spin") else "unsigned "
    figure.supylabel(prefix + axis_label(name, index), fontsize=10)
    return figure
