"""The last steps of a figure: the user's choice of axes and size, and titles and legends that fit."""

from __future__ import annotations

import io
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure

from .legends import entries_of, place_legend

Range = tuple[Any, Any]
_LETTER_WIDTH = 0.55  # of the font's size
_REACH_OF_A_LABEL = 0.98  # of its panel's height
_LEAST_FONT = 5


@dataclass(frozen=True)
class Frame:
    """What the user has asked of the main panel. None leaves a figure's own choice."""

    xlabel: str | None = None
    ylabel: str | None = None
    logx: bool = False
    logy: bool = False
    xrange: Range | None = None
    yrange: Range | None = None


def lowest_of(axes: Axes) -> Axes:
    """Of the panels that share its x axis."""
    return min(axes.get_shared_x_axes().get_siblings(axes), key=lambda one: float(one.get_position().y0))


def set_frame(axes: Axes, frame: Frame) -> None:
    for axis, logarithmic, ends in (("x", frame.logx, frame.xrange), ("y", frame.logy, frame.yrange)):
        if logarithmic and getattr(axes, f"get_{axis}scale")() != "log":
            axes.set(**{f"{axis}scale": "log"})
        reaches_zero = any(end is not None and end <= 0 for end in ends or ())
        if reaches_zero and getattr(axes, f"get_{axis}scale")() == "log":
            raise ValueError(f"--{axis}range must be positive on a logarithmic axis")
        if ends:
            axes.set(**{f"{axis}lim": ends})


def set_labels(axes: Axes, lowest: Axes, frame: Frame) -> None:
    if frame.xlabel is not None:
        lowest.set_xlabel(frame.xlabel)
    if frame.ylabel is not None:
        axes.set_ylabel(frame.ylabel)


def note_hidden_points(axes: Axes) -> str | None:
    """On a logarithmic axis. It returns a warning too."""
    hidden = sum(int((np.asarray(bars.lines[0].get_ydata(), float) <= 0).sum())
                 for bars in axes.containers if getattr(bars, "lines", [None])[0] is not None)
    if not hidden or axes.get_yscale() != "log":
        return None
    text = f"not drawn: {hidden} at or below zero"
    axes.text(0.02, 0.02, text, transform=axes.transAxes, fontsize=8)
    return f"{text}, as the axis is logarithmic"


def wrap_title(axes: Axes) -> None:
    """Breaks it at its commas and semicolons, so that it is no wider than its panel."""
    width = axes.bbox.width * 72 / axes.figure.dpi / (_LETTER_WIDTH * axes.title.get_fontsize())
    lines: list[str] = []
    for line in axes.get_title().split("\n"):
        lines.append("")
        for part in re.split(r"(?<=[,;] )", line):
            too_long = len(re.sub(r"\\[a-z]+|[${}^_]", "", lines[-1] + part)) > width
            if lines[-1] and too_long and lines[-1].replace(r"\$", "").count("$") % 2 == 0:
                lines.append("")
            lines[-1] += part
    axes.title.set_text("\n".join(lines))


def _shrink_y_label(axes: Axes, renderer: RendererAgg) -> None:
    """Until it is no taller than its panel, so that it keeps clear of the next one's."""
    label = axes.yaxis.label
    excess = label.get_window_extent(renderer).height / (_REACH_OF_A_LABEL * axes.bbox.height)
    if excess > 1:
        label.set_fontsize(max(_LEAST_FONT, label.get_fontsize() / excess))


def laid_out(figure: Figure) -> RendererAgg:
    """Returns the renderer that tells where its parts then are."""
    renderer = RendererAgg(int(figure.bbox.width), int(figure.bbox.height), figure.dpi)
    figure.draw(renderer)
    return renderer


def finish(figure: Figure, has_legends: bool = True, may_grow: bool = True) -> None:
    """The figure grows by the height of a legend that lies under its panels."""
    for axes in figure.axes:
        wrap_title(axes)
    renderer = laid_out(figure)
    growth = 0.0
    for axes in figure.axes:
        _shrink_y_label(axes, renderer)
        if has_legends and entries_of(axes):
            place_legend(axes, lowest_of(axes), renderer)
            if (legend := lowest_of(axes).get_legend()) and legend.get_window_extent(renderer).y0 < 0:
                growth = max(growth, -legend.get_window_extent(renderer).y0 / figure.dpi)
    if may_grow:
        figure.set_figheight(figure.get_figheight() + growth)


def save(figure: Figure, path: str, is_trimmed: bool = True, **options: Any) -> None:
    """Nothing is written unless the whole could be drawn."""
    picture = io.BytesIO()
    figure.savefig(picture, format=Path(path).suffix.lower().lstrip("."), bbox_inches="tight" if is_trimmed else None,
                   **options)
    Path(path).write_bytes(picture.getvalue())


def finish_and_save(figure: Figure, path: str, **options: Any) -> None:
    finish(figure)
    save(figure, path, **options)
