"""The panels of a figure. If the user has given axes, those are the main panel, and the others are never shown."""

from __future__ import annotations

from typing import Any, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..result import Result
from .sharing import sharing_of
from .style import CHOICES
from .words import model_parts, point_part

Points = list[tuple[Result, int]]
_WIDTH = 5.6
_MOST_COLUMNS = 3


def named_places() -> dict[Any, float]:
    """Where each momentum or cut-off lies on the x axis. The user's axes keep them from one series to the next."""
    return {} if CHOICES.axes is None else sharing_of(CHOICES.axes).places


def stacked_panels(heights: Sequence[float] = (3.2,)) -> tuple[Figure, list[Axes]]:
    """They share their x axis, and the first is the main one."""
    figure = Figure(figsize=(_WIDTH, 0.8 + sum(heights)), constrained_layout=True)
    panels = figure.subplots(len(heights), sharex=True, squeeze=False, gridspec_kw={"height_ratios": heights})[:, 0]
    return figure, [CHOICES.axes or panels[0], *panels[1:]]


def one_panel() -> tuple[Figure, Axes]:
    figure, (axes,) = stacked_panels()
    return figure, axes


def _grid(panels: int) -> tuple[Figure, int, int]:
    columns = min(panels, _MOST_COLUMNS)
    rows = -(-panels // columns)
    return Figure(figsize=(4.6 * columns, 4.0 * rows), constrained_layout=True), rows, columns


def _add_charts(figure: Figure, rows: int, columns: int, points: Points, title: str | None) -> list[Axes]:
    if CHOICES.axes and len(points) > 1:
        raise ValueError(f"a map shows one point, and these are {len(points)}; choose one by its couplings")
    charts = [CHOICES.axes or figure.add_subplot(rows, columns, number + 1) for number in range(len(points))]
    for chart, (run, point) in zip(charts, points):
        chart.set_title(", ".join([*model_parts(run), point_part(run, point)]) if title is None else title)
    return charts


def maps_alone(points: Points, title: str | None) -> tuple[Figure, list[Axes]]:
    """A titled map for each point."""
    figure, rows, columns = _grid(len(points))
    return figure, _add_charts(figure, rows, columns, points, title)


def panel_and_maps(points: Points, title: str | None) -> tuple[Figure, Axes, list[Axes]]:
    """Those, and after them the main panel. The user's own axes get the map."""
    figure, rows, columns = _grid(len(points) + 1)
    main = figure.add_subplot(rows, columns, len(points) + 1)
    return figure, main, _add_charts(figure, rows, columns, points, title)
