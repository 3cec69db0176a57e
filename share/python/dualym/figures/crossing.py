"""The curves of several sizes, and where they cross."""

from __future__ import annotations

from matplotlib.figure import Figure

from ..crossings import Crossing
from .legends import add_entries
from .panels import one_panel
from .style import WARNING_ENTRY, bar, draw_points, flagged, numbered_style
from .words import axis_label, coupling_label, model_parts, with_bars_note


def crossing_figure(found: Crossing, name: str) -> Figure:
    (figure, axes), entries, any_doubt = one_panel(), [], False
    for number, curve in enumerate(found.curves):
        doubtful = [bool(flagged(run)[point]) for run, point in curve.points]
        style = {**numbered_style(number), "linestyle": "-"}
        draw_points(axes, curve.x, curve.mean, bar(curve.sigma), doubtful, style)
        entries.append((style, model_parts(curve.points[0][0])[0]))
        any_doubt |= any(doubtful)
    axes.axvspan(found.mean - bar(found.sigma), found.mean + bar(found.sigma), color="0.5", alpha=0.3)
    add_entries(axes, entries + [WARNING_ENTRY] * any_doubt)
    run = found.curves[0].points[0][0]
    axes.set(xlabel=coupling_label(found.coupling), ylabel=axis_label(run, name, None),
             title=with_bars_note(", ".join(model_parts(run)[1:])))
    return figure
