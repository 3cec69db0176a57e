"""The look that all figures share."""

from __future__ import annotations

from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Iterator

import numpy as np
from matplotlib.axes import Axes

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
    "legend.edgecolor": "0.8",  # with no frame, its markers would be read as data
    "legend.fancybox": False,
    "legend.fontsize": 9,
    "savefig.dpi": 200,
    "pdf.fonttype": 42,
}
STYLE_OF_A_COLUMN = {"font.size": 8, "axes.titlesize": 8, "legend.fontsize": 7}
WIDEST_COLUMN = 4.5  # of a journal, in inches
# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"]
MARKERS = "osD^PX<>"  # a triangle that points down is an upper bound
_MARKER_SIZES = (6.5, 4.8, 3.6)  # a later series lies on the earlier ones, and must not hide them
LINE: Style = {"marker": ".", "markersize": 4, "linestyle": "-", "linewidth": 0.8}  # that others are read against


class Remark(str):
    """The label of a legend's entry that explains markers, and stands for no series."""


def remark(label: str, **style: Any) -> tuple[Style, str]:
    return {"color": "0.4", "linestyle": "none", **style}, Remark(label)


# An open marker means this in every figure, and nothing else.
WARNING_ENTRY = remark("has a warning", marker="o", markerfacecolor="white")
REFERENCE_ENTRY = remark("reference, not measured", marker="*", markersize=9)


@dataclass
class Choices:
    """What the user has asked of every figure."""

    sigmas: float = 3
    axes: Axes | None = None  # their own, for the main panel
    earlier_series: int = 0  # on those
    style: Style = field(default_factory=dict)  # of every series


CHOICES = Choices()


@contextmanager
def chosen(choices: Choices) -> Iterator[None]:
    before = dict(vars(CHOICES))
    vars(CHOICES).update(vars(choices))
    try:
        yield
    finally:
        vars(CHOICES).update(before)


def bar(sigma: Any) -> Any:
    return CHOICES.sigmas * sigma


def warns(run: Result, code: str) -> Any:
    return np.array([has_code(warnings, code) for warnings in run.warnings])


def flagged(run: Result) -> Any:
    """Where a warning puts the values in doubt. The harmless ones do not: what is given is right for its model."""
    return np.array([any(text.code not in HARMLESS_CODES for text in own) for own in run.warnings])


def numbered_style(number: int) -> Style:
    number += CHOICES.earlier_series
    return {"color": COLOURS[number % len(COLOURS)], "marker": MARKERS[number % len(MARKERS)],
            "markersize": _MARKER_SIZES[min(number, len(_MARKER_SIZES) - 1)], "linestyle": "none", **CHOICES.style}


def draw_line(axes: Axes, x: Array, mean: Array, style: Style) -> None:
    if style.get("linestyle", "none") != "none":
        order = np.argsort(x, kind="stable")
        axes.plot(x[order], mean[order], **{**style, "marker": ""})


def draw_points(axes: Axes, x: Array, mean: Array, error: Array | None, doubtful: Any, style: Style) -> None:
    draw_line(axes, x, mean, style)
    doubtful = np.broadcast_to(doubtful, x.shape)
    for part, face in ((~doubtful, style.get("markerfacecolor", style["color"])), (doubtful, "white")):
        part = part & np.isfinite(mean)
        if part.any():
            bars = None if error is None or not error[part].any() else np.nan_to_num(error[part])
            axes.errorbar(x[part], mean[part], bars,
                          **{"capsize": 2, "elinewidth": 0.9, **style, "linestyle": "none", "markerfacecolor": face})
