"""The look and the words that all figures share."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any, Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import offset_copy

from ..couplings import Couplings, format_coupling
from ..finding import has_code
from ..fit import HARMLESS_CODES
from ..result import Result
from ..schema import Array

Style = dict[str, Any]
STYLE = {
    "font.family": "serif",
    "mathtext.fontset": "dejavuserif",
    "font.size": 10,
    "axes.titlesize": 10,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "savefig.dpi": 200,
    "pdf.fonttype": 42,
}
# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"]
LETTERS_PER_INCH = 13
MARKERS = "osD^vP<>"
_SHIFT_NOTE = "\nmarkers are moved a little sideways, so that none is hidden"
# An open marker means this in every figure, and nothing else.
WARNING_ENTRY = ({"color": "0.4", "linestyle": "none", "marker": "o", "markerfacecolor": "white"}, "has a warning")
REFERENCE_ENTRY = ({"color": "0.4", "linestyle": "none", "marker": "*", "markersize": 9}, "reference, not measured")
_COUPLING_SYMBOLS = {"beta": r"\beta", "g2": "g^2", "temperature": "T", "cutoff": r"j_\mathrm{max}"}
# With a place for each of the observable's indices.
_SYMBOLS = {
    "spin": r"\langle j \rangle",
    "sign": r"\langle \mathrm{{sign}} \rangle",
    "plaquette": r"\langle f(j) \rangle",
    "plain_plaquette": r"\langle \frac{{1}}{{2}}\,\mathrm{{tr}}\,U_p \rangle",
    "unsigned_spin": r"\langle j \rangle_\mathrm{{unsigned}}",
    "spin_distribution": "P(j = {})",
    "twist": r"Z_\mathrm{{twisted}} / Z",
    "twist_by_plane": "Z_{{{}}} / Z",
    "polyakov_correlator": "G({})",
    "potential": r"a\,V({})",
    "force": r"a^2 F({})",
    "string_tension": r"a^2 K({})",
    "wilson_loop": "W({}, {})",
    "log_wilson_loop": r"\ln W({}, {})",
    "creutz_ratio": r"\chi({}, {})",
    "flux_tube": r"\Delta f_{{{}}}({}, {}, {})",
    "polyakov_map": "G({}, {}, {})",
    "potential_map": r"a\,V({}, {}, {})",
    "polyakov_sum": r"\sum_{{x \neq 0}} G(x)",
    "polyakov_loop": r"\langle |\bar P| \rangle",
    "polyakov_susceptibility": r"\chi_P",
    "binder_cumulant": r"\langle \bar P^4 \rangle / \langle \bar P^2 \rangle^2 - 3",
    "flux_tube_total": r"\sum_p \Delta f_p",
    "flux_tube_width": "w^2 / a^2",
    "plaquette_susceptibility": r"\mathrm{{d}}\langle P \rangle / \mathrm{{d}}\beta",
}
_HAMILTONIAN_SYMBOLS = {
    "sign": _SYMBOLS["sign"],
    "spin_distribution": _SYMBOLS["spin_distribution"],
    "energy": r"\langle H \rangle",
    "energy_density": r"\langle H \rangle / \mathrm{{plaquette}}",
    "electric": r"\langle j(j+1) \rangle",
    "electric_map": r"\langle j(j+1) \rangle",
    "flux_tube": r"\Delta \langle j(j+1) \rangle",
    "plaquette": _SYMBOLS["plain_plaquette"],
    "plaquette_map": _SYMBOLS["plain_plaquette"],
    "heat_capacity": r"\mathrm{{d}}\langle H \rangle / \mathrm{{d}}T",
    "potential": "V({})",
    "force": "F({})",
    "spectral_gap": "E_1 - E_0",
    "entanglement_entropy": "S",
    "renyi_entropy": "S_2",
    "extended_entropy": r"S + \sum_\mathrm{{cut}} \langle \ln (2j+1) \rangle",
    "electric_evolution": r"\langle j(j+1) \rangle",
    "plaquette_evolution": _SYMBOLS["plain_plaquette"],
    "return_probability": r"|\langle \psi(0) | \psi(t) \rangle|^2",
    "entropy_evolution": "S",
}


@dataclass
class Choices:
    """What the user has asked of every figure."""

    shifts_markers: bool = True
    sigmas: float = 3


CHOICES = Choices()


def bar(sigma: Any) -> Any:
    return CHOICES.sigmas * sigma


def as_text(text: str) -> str:
    """Keep a user's text out of Matplotlib's mathematics."""
    return text.encode(errors="replace").decode().replace("$", r"\$")


def symbols_of(run: Result) -> dict[str, str]:
    return _HAMILTONIAN_SYMBOLS if run.is_hamiltonian else _SYMBOLS


def axis_label(run: Result, name: str, index: int | None) -> str:
    return entry_label(name, run[name].axes, index, symbols_of(run))


def entry_label(name: str, axes: dict[str, Any], index: int | None, symbols: dict[str, str]) -> str:
    """Of one entry, or of the whole observable if `index` is None."""
    entry = np.unravel_index(index, [len(labels) for labels in axes.values()]) if index is not None else ()
    arguments = [str(labels[k]) for labels, k in zip(axes.values(), entry)] or list(axes)
    if name not in symbols:
        return as_text(name + (f"[{', '.join(arguments)}]" if arguments else ""))
    words = {"plaquette": "plaquette ", "string_tension": "string tension "}
    return words.get(name, "") + f"${symbols[name].format(*arguments)}$"


def model_parts(run: Result) -> list[str]:
    if "description" in run.parameters:
        return as_text(run.parameters["description"]).split(", ")
    extents = [int(extent) for extent in run.parameters["extents"]]
    lattice = f"${extents[0]}^4$" if len(set(extents)) == 1 else "$" + r"\times".join(map(str, extents)) + "$"
    two_j = 2 * run.parameters["cutoff"]
    cutoff = "no cut-off" if np.isinf(two_j) else f"$j_c = {two_j:g}/2$" if two_j % 2 else f"$j_c = {two_j / 2:g}$"
    return [lattice, {"wilson": "Wilson action"}.get(run.parameters["action"], "heat kernel"), cutoff]


def coupling_label(name: str) -> str:
    return f"${_COUPLING_SYMBOLS[name]}$" if name in _COUPLING_SYMBOLS else as_text(name)


def couplings_part(couplings: Couplings) -> str:
    return ", ".join(f"{coupling_label(name)} = {format_coupling(value)}" for name, value in couplings.items())


def point_part(run: Result, point: int) -> str:
    return couplings_part(run.parameters_of(point))


def distinct(runs: Iterable[Result]) -> list[Result]:
    """In their order, and by identity."""
    return list({id(run): run for run in runs}.values())


def algorithm_part(run: Result) -> str:
    """Beside the uncut theory, the finite cut-offs of a run are still sampled as foams."""
    has_foams_too = run.parameters["algorithm"] == "links" and np.isfinite(run.couplings["cutoff"]).any()
    return "sampled" if has_foams_too else as_text(run.parameters["algorithm"])


def describe(runs: list[Result]) -> tuple[str, list[str]]:
    """A title from what the runs share, and for each a label from what sets it apart."""
    parts = [model_parts(run) for run in runs]
    shared = [part for part in parts[0] if all(part in own for own in parts)]
    labels = [
        ", ".join([algorithm_part(run), *(part for part in own if part not in shared)])
        for run, own in zip(runs, parts)
    ]
    labels = [f"{text} ({as_text(run.path)})" if labels.count(text) > 1 else text for run, text in zip(runs, labels)]
    ends = ["" if run.parameters["complete"] else ", incomplete" for run in runs]
    return ", ".join(shared), [text + end for text, end in zip(labels, ends)]


def point_names(points: list[tuple[Result, int]], labels: list[str] | None) -> list[str]:
    """For a legend. `labels` has one for each file."""
    runs = distinct(run for run, _ in points)
    described = dict(zip(map(id, runs), labels or describe(runs)[1]))
    return [f"{described[id(run)]}, {point_part(run, point)}" for run, point in points]


def with_bars_note(title: str, shifted: bool = False) -> str:
    shifted = shifted and CHOICES.shifts_markers
    note = rf"bars are ${CHOICES.sigmas:g}\sigma$" + _SHIFT_NOTE * shifted
    return f"{title}; {note}" if title else note


def wrap_titles(figure: Figure) -> None:
    """Breaks each title at its commas and semicolons, so that it is no wider than its panel."""
    for axes in figure.axes:
        width = LETTERS_PER_INCH * figure.get_figwidth() * axes.get_position().width
        lines: list[str] = []
        for line in axes.get_title().split("\n"):
            lines.append("")
            for part in re.split(r"(?<=[,;] )", line):
                too_long = len(re.sub(r"\\[a-z]+|[${}^_]", "", lines[-1] + part)) > width
                if lines[-1] and too_long and lines[-1].replace(r"\$", "").count("$") % 2 == 0:
                    lines.append("")
                lines[-1] += part
        axes.title.set_text("\n".join(lines))


def warns(run: Result, code: str) -> Any:
    return np.array([has_code(warnings, code) for warnings in run.warnings])


def flagged(run: Result) -> Any:
    """Where a warning puts the values in doubt. The harmless ones do not: what is given is right for its model."""
    return np.array([any(text.code not in HARMLESS_CODES for text in own) for own in run.warnings])


def numbered_style(number: int) -> Style:
    return {"color": COLOURS[number % len(COLOURS)], "marker": MARKERS[number % len(MARKERS)], "markersize": 4.5,
            "linestyle": "none"}


def sideways(number: int, count: int) -> float:
    """In points: how far to move one of several series, so that their markers do not hide each other."""
    return (number - (count - 1) / 2) * min(5.5, 22 / count) * CHOICES.shifts_markers


def draw_points(axes: Axes, x: Array, mean: Array, error: Array | None, doubtful: Any, style: Style,
                shift: float = 0) -> None:
    axes.update_datalim(np.column_stack([x, mean])[np.isfinite(mean)])
    if error is not None:
        for side in (-1, 1):
            axes.update_datalim(np.column_stack([x, mean + side * error])[np.isfinite(mean + error)])
    axes.autoscale_view()
    transform = offset_copy(axes.transData, axes.figure, x=shift, units="points")
    axes.plot(x, mean, transform=transform, **{**style, "marker": ""})
    doubtful = np.broadcast_to(doubtful, x.shape)
    for chosen, face in ((~doubtful, style["color"]), (doubtful, "white")):
        chosen = chosen & np.isfinite(mean)
        if chosen.any():
            bars = None if error is None else np.nan_to_num(error[chosen])
            axes.errorbar(x[chosen], mean[chosen], bars, markerfacecolor=face, capsize=2, elinewidth=0.9,
                          transform=transform, **{**style, "linestyle": "none"})


def add_legend(axes: Axes, entries: list[tuple[Style, str]], **options: Any) -> None:
    legend = axes.legend([Line2D([], [], **style) for style, _ in entries], ["x"] * len(entries), **options)
    for text, (_, label) in zip(legend.get_texts(), entries):  # legend() would drop a label that starts with _
        text.set_text(label)


def panel_and_maps(points: list[tuple[Result, int]], title: str | None) -> tuple[Figure, Axes, list[Axes]]:
    """A titled map for each point, and after them the main panel."""
    columns = min(len(points) + 1, 3)
    rows = len(points) // columns + 1
    figure = Figure(figsize=(4.6 * columns, 4.0 * rows), constrained_layout=True)
    main = figure.add_subplot(rows, columns, len(points) + 1)
    charts = [figure.add_subplot(rows, columns, number + 1) for number in range(len(points))]
    for chart, (run, point) in zip(charts, points):
        chart.set_title(", ".join([*model_parts(run), point_part(run, point)]) if title is None else title)
    return figure, main, charts
