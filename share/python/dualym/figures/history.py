"""The figure of the bins against the sweep."""

from __future__ import annotations

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from ..result import Result
from .words import as_text, entry_label, model_parts, point_part, symbols_of


def set_labels(figure: Figure, xlabel: str | None, ylabel: str | None) -> None:
    """All the panels share them."""
    for set_one, label in ((figure.supxlabel, xlabel), (figure.supylabel, ylabel)):
        if label is not None:
            set_one(label, fontsize=10)


def history_figure(points: list[tuple[Result, int]], ensemble: str, name: str, index: int | None,
                   title: str | None) -> Figure:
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
        heading = ", ".join(parts) + f"\n{as_text(ensemble)}" * (len(ensembles) > 1)
        axes.set_title(heading if title is None else point_part(run, point) * (len(points) > 1), fontsize=9)
    if title:
        figure.suptitle(title)
    prefix = "" if observable.role == "diagnostic" else "unsigned "
    label = entry_label(name, observable.axes, index, symbols_of(run))
    set_labels(figure, "sweeps after thermalization; one line for each replica", prefix + label)
    return figure
