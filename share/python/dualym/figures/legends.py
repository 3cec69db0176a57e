"""Legends, which lie where they cover no data, or else under the panels."""

from __future__ import annotations

from typing import Any, Iterator

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox, offset_copy

from ..result import Result
from .style import WARNING_ENTRY, Remark, Style, flagged

Entry = tuple[Style, str]
_SERIES, _REMARK = "dualym-legend-entry", "dualym-legend-remark"  # they mark the lines of a legend, which have no data
_PLACES = ("upper right", "upper left", "lower left", "lower right", "upper center", "lower center", "center right",
           "center left")
_MARGIN = 4  # in points
_SHARE_OF_THE_TEXT = 0.85  # in a legend's width
_MOST_ROWS = 4  # under the panels, if it fits in more columns


def is_a_remark(line: Line2D) -> bool:
    """Rather than a series."""
    return bool(line.get_gid() == _REMARK)


def entries_of(axes: Axes) -> list[Line2D]:
    """The series come first, and then the remarks on their markers."""
    lines = [line for line in axes.get_lines() if line.get_gid() in (_SERIES, _REMARK)]
    return sorted(lines, key=is_a_remark)


def add_entries(axes: Axes, entries: list[Entry]) -> None:
    """place_legend() shows them, and so does Matplotlib's own legend()."""
    shown = {(line.get_label(), str(line.get_color())) for line in entries_of(axes)}
    for style, label in entries:
        if label and (label, str(style.get("color"))) not in shown:
            kind = _REMARK if isinstance(label, Remark) else _SERIES
            axes.add_line(Line2D([], [], gid=kind, label=str(label), **style))


def warning_entry(points: list[tuple[Result, int]]) -> list[Entry]:
    return [WARNING_ENTRY] * any(flagged(run)[point] for run, point in points)


def _legend_on(host: Axes, axes: Axes, **options: Any) -> Legend:
    """It has the user's own labelled artists too. legend() would drop a label of ours that starts with _."""
    ours = entries_of(axes)
    handles = [one for one in axes.get_legend_handles_labels()[0] if one not in ours] + ours
    legend = host.legend(handles, ["x"] * len(handles), **options)
    for text, handle in zip(legend.get_texts(), handles):
        text.set_text(handle.get_label())
    return legend


def _drawn_paths(axes: Axes) -> Iterator[tuple[Any, bool]]:
    """On the display, each with whether its points are joined."""
    for line in axes.get_lines():
        yield line.get_transform().transform_path(line.get_path()), line.get_linestyle() != "None"
    for bars in axes.collections:
        for path in bars.get_paths() if isinstance(bars, (LineCollection, PolyCollection)) else ():
            yield bars.get_transform().transform_path(path), True


def _is_free(box: Bbox, axes: Axes) -> bool:
    if not all(axes.bbox.contains(*corner) for corner in box.corners()):
        return False
    box = box.padded(_MARGIN * axes.figure.dpi / 72)
    return not any(path.intersects_bbox(box, filled=False) if is_joined else box.count_contains(path.vertices)
                   for path, is_joined in _drawn_paths(axes) if len(path.vertices))


def _narrow(legend: Legend, width: float, renderer: Any) -> None:
    """A legend that is wider than its panel would squeeze that. Its longest lines are broken, and then set smaller."""
    for text in legend.get_texts():
        if text.get_window_extent(renderer).width > _SHARE_OF_THE_TEXT * width and "$" not in text.get_text():
            text.set_text(text.get_text().replace(", ", ",\n"))
    widest = max(text.get_window_extent(renderer).width for text in legend.get_texts())
    for text in legend.get_texts():
        text.set_fontsize(text.get_fontsize() * min(1, _SHARE_OF_THE_TEXT * width / widest))


def _place_under(lowest: Axes, axes: Axes, renderer: Any) -> None:
    drop = (lowest.bbox.y0 - lowest.xaxis.get_tightbbox(renderer).y0) * 72 / axes.figure.dpi
    anchor = offset_copy(lowest.transAxes, axes.figure, y=-drop, units="points")
    for columns in range(-(-len(entries_of(axes)) // _MOST_ROWS) + 1, 0, -1):
        legend = _legend_on(lowest, axes, loc="upper center", bbox_to_anchor=(0.5, 0), bbox_transform=anchor,
                            ncol=columns)
        if legend.get_window_extent(renderer).width <= lowest.bbox.width:
            return
    _narrow(legend, lowest.bbox.width, renderer)


def place_legend(axes: Axes, lowest: Axes, renderer: Any) -> None:
    """`lowest` is the last of its column of panels. The figure must have been laid out."""
    axes.autoscale_view()
    for place in _PLACES:
        legend = _legend_on(axes, axes, loc=place)
        if _is_free(legend.get_window_extent(renderer), axes):
            return
    legend.remove()
    _place_under(lowest, axes, renderer)
