"""The figures of `reproduce hamiltonian`."""

from __future__ import annotations

import numpy as np
from dualym.figures.finishing import finish_and_save
from dualym.figures.legends import Entry, add_entries
from dualym.figures.style import COLOURS, WARNING_ENTRY, Style, bar, draw_points, flagged, numbered_style
from dualym.figures.words import axis_label, with_bars_note
from dualym.reproduce.hamiltonian_runs import BULK, SIDES, SPACES, Runs, Shift
from dualym.schema import Array
from matplotlib.axes import Axes
from matplotlib.figure import Figure

_DPI = 120
_LINE: Style = {"color": "0.4", "linestyle": ":", "linewidth": 1}
_EXACT: Style = {"color": "black", "marker": "_", "markersize": 14, "linestyle": "none"}
_LEAST_PERCENT = 0.1  # the axis is linear up to this


def _in_mathematics(name: str) -> str:
    return name.replace("j_max", r"$j_\mathrm{max}$").replace("k =", "$k$ =")


def leading_series(g2: Array, dimensions: int) -> dict[str, Array]:
    """From the energy -x^2 / 3 of K - x W for each plaquette, which holds at every cut-off."""
    x = 4 / g2**2
    return {"energy_density": 4 / g2 - g2 * x**2 / 6, "plaquette": x / 3, "electric": x**2 * (dimensions - 1) / 6}


def bulk(runs: Runs) -> None:
    figure = Figure(figsize=(11, 6.2), constrained_layout=True)
    strong = np.linspace(2, 4.2)
    exact = [runs.named("exact", "2x2") + runs.named("exact", "4x4"), runs.named("exact", "^")]
    for dimensions, row, sizes, solved in zip((2, 3), figure.subplots(2, 3), runs.bulk, exact):
        for axes, name in zip(row, BULK):
            for number, run in enumerate(sizes):
                draw_points(axes, run.couplings["g2"], run[name].mean, bar(run[name].sigma), flagged(run),
                            numbered_style(number))
            for run in solved:
                axes.plot(run.couplings["g2"], run[name].mean, **_EXACT)
            axes.plot(strong, leading_series(strong, dimensions)[name], **_LINE)
            axes.set(xlabel="$g^2$", ylabel=axis_label(sizes[0], name, None))
        entries = [(numbered_style(number), run.parameters["lattice"]) for number, run in enumerate(sizes)]
        names = " and ".join(run.parameters["lattice"] for run in solved)
        add_entries(row[0], [*entries, (_EXACT, f"exact, {names}"), (_LINE, "leading series"), WARNING_ENTRY])
    figure.suptitle(with_bars_note(r"The ground state at $j_\mathrm{max} = 1/2$"), fontsize=10)
    finish_and_save(figure, "hamiltonian-bulk.png", dpi=_DPI)


def _draw_shift(axes: Axes, shift: Shift) -> Entry:
    """A level has the colour of the cut-off that has the same spins."""
    style = {"color": COLOURS[round(2 * shift.cutoff) - 1], "markersize": 4, "linewidth": 0.8,
             **({"marker": "s", "linestyle": "--"} if shift.level else {"marker": "o", "linestyle": "-"})}
    mean, sigma = shift.percent_of("energy_density")
    draw_points(axes, shift.g2, mean, bar(sigma), np.array([bool(codes) for codes in shift.codes]), style)
    return style, _in_mathematics(shift.name)


def truncation(runs: Runs) -> None:
    figure = Figure(figsize=(11, 7.6), constrained_layout=True)
    panels, entries = figure.subplots(2, len(SPACES), sharex=True, sharey=True), {}
    for (size, space), shifts in runs.shifts.items():
        axes = panels[int(size == "large"), SPACES.index(space)]
        entries.update({(bool(shift.level), shift.cutoff): _draw_shift(axes, shift) for shift in shifts})
        axes.axhline(0, color="0.7", linewidth=0.6)
        axes.set_title("{space}, {lattice}, {boundary}".format(space=space, **shifts[0].run.parameters), fontsize=9)
    panels[0, 0].set_yscale("symlog", linthresh=_LEAST_PERCENT, linscale=0.5)
    panels[0, 0].set(xscale="log", ylim=(-40, 600))
    panels[0, 0].set_xticks([0.3, 0.5, 1, 2, 3], ["0.3", "0.5", "1", "2", "3"])
    panels[0, 0].set_xticks([], minor=True)
    figure.supxlabel("$g^2$", fontsize=10)
    figure.supylabel(with_bars_note("energy above the uncut theory's, in %"), fontsize=10)
    add_entries(panels[0, -1], [entries[key] for key in sorted(entries) if not key[0]])
    add_entries(panels[1, -1], [*(entries[key] for key in sorted(entries) if key[0]), WARNING_ENTRY])
    finish_and_save(figure, "hamiltonian-truncation.png", dpi=_DPI)


def dispersion(runs: Runs) -> None:
    figure = Figure(figsize=(10, 3.8), constrained_layout=True)
    for axes, g2 in zip(figure.subplots(1, 2), (1.3, 3)):
        axes.set_title(with_bars_note(f"{runs.results['levels-half'].parameters['lattice']}, $g^2$ = {g2}"))
        for side, name in SIDES.items():
            runs.results[f"levels-{side}"].plot("dispersion", axes, g2=g2, label=_in_mathematics(name), math=True,
                                                legend=False)
    finish_and_save(figure, "hamiltonian-dispersion.png", dpi=_DPI)


def strings(runs: Runs) -> None:
    figure = Figure(figsize=(12, 3.6), constrained_layout=True)
    tension, gap, field = figure.subplots(1, 3)
    for axes, start, name, index, strong in ((tension, "string", "force", 1, 3 / 8),
                                             (gap, "levels", "spectral_gap", None, 3 / 2)):
        axes.set_title(with_bars_note(runs.results[f"{start}-half"].parameters["lattice"]))
        axes.plot([0, 3], [0, 3 * strong], label="strong coupling", **_LINE)
        for side, label in SIDES.items():
            runs.results[f"{start}-{side}"].plot(name, axes, label=_in_mathematics(label), math=True, legend=False,
                                                 index=index)
    runs.results["tube"].plot("flux_tube", field, legend=False)
    finish_and_save(figure, "hamiltonian-strings.png", dpi=_DPI)


def deconfinement(runs: Runs) -> None:
    figure = Figure(figsize=(12, 3.3), constrained_layout=True)
    for axes, transition in zip(figure.subplots(1, len(runs.transitions)), runs.transitions):
        axes.set_title(with_bars_note(f"{_in_mathematics(SIDES[transition.side])}, $g^2$ = {transition.g2:g}"))
        for run in transition.runs:
            run.plot("binder_cumulant", axes, label=run.parameters["lattice"], linestyle="-", linewidth=0.6,
                     legend=False)
        if found := transition.crossing:
            axes.axvspan(found.mean - bar(found.sigma), found.mean + bar(found.sigma), color="0.5", alpha=0.3)
    finish_and_save(figure, "hamiltonian-heat.png", dpi=_DPI)
