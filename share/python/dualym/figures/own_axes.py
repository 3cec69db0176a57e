"""Draws a result on axes that belong to the user, for Result.plot."""

from __future__ import annotations

import warnings
from dataclasses import fields
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.colors import to_hex
from matplotlib.lines import Line2D

from ..couplings import coupling_value
from ..result import Result
from .choosing import Request, figure_of
from .finishing import Frame, laid_out, note_hidden_points, set_frame, set_labels
from .legends import entries_of, is_a_remark, place_legend
from .sharing import TEXTS, Series, forget_if_cleared, sharing_of, texts_of
from .style import Choices, chosen
from .words import as_given

_OF_A_SERIES = ("color", "marker", "markersize", "markerfacecolor", "linestyle", "linewidth", "alpha", "zorder")
_OF_THE_FRAME = tuple(one.name for one in fields(Frame))
_DEFAULTS = {"index": None, "against": None, "label": None, "title": None, "per_plaquette": False, "legend": True,
             "math": False}


def _checked(options: dict[str, Any], run: Result) -> dict[str, Any]:
    options = normalize_kwargs(options, Line2D)
    known = [*_DEFAULTS, "sigmas", *_OF_THE_FRAME, *_OF_A_SERIES, *run.couplings]
    if unknown := [name for name in options if name not in known]:
        raise TypeError(f"plot() has no option {unknown[0]!r}; it has {', '.join(known)}")
    if not 0 < options.get("sigmas", 1) < np.inf:
        raise ValueError(f"sigmas must be a positive number, not {options['sigmas']!r}")
    texts = {name: as_given(str(options[name]), options.get("math", False))
             for name in ("label", "title", "xlabel", "ylabel") if options.get(name) is not None}
    return {**_DEFAULTS, **options, **texts}


def _request(name: str | None, run: Result, options: dict[str, Any]) -> Request:
    couplings = {own: [*map(coupling_value, np.ravel(np.array(options[own], dtype=object)))]
                 for own in run.couplings if own in options}
    return Request(name, options["index"], options["against"], couplings,
                   None if options["label"] is None else [options["label"]], options["title"],
                   options.get("logy", False), options["per_plaquette"])


def _new_axes() -> Axes:
    """Through pyplot, so that a notebook shows them."""
    from matplotlib import pyplot

    return pyplot.subplots(constrained_layout=True)[1]


def _count_series(axes: Axes) -> int:
    """The lines that Matplotlib makes to carry error bars show nothing, and do not count."""
    shown = [line for line in axes.get_lines() if not line.get_linestyle() == line.get_marker() == "None"]
    return len({to_hex(line.get_color()) for line in shown if not is_a_remark(line)})


def _draw_series(axes: Axes, run: Result, name: str | None, options: dict[str, Any]) -> None:
    forget_if_cleared(axes)
    sharing, before, earlier = sharing_of(axes), texts_of(axes), entries_of(axes)
    sharing.sigmas = options.get("sigmas", sharing.sigmas)
    style = {key: options[key] for key in _OF_A_SERIES if key in options}
    with chosen(Choices(sharing.sigmas, axes, _count_series(axes), style)):
        figure_of([run], _request(name, run, options))
    set_labels(axes, axes, _frame(options))
    entries = WeakKeyDictionary({line: line.get_label() for line in entries_of(axes)
                                 if line not in earlier and not is_a_remark(line) and options["label"] is None})
    sharing.add(axes, Series(texts_of(axes), entries), before, [key for key in TEXTS if options.get(key) is not None])


def _frame(options: dict[str, Any]) -> Frame:
    return Frame(**{key: options[key] for key in _OF_THE_FRAME if key in options})


def draw_on(axes: Axes | None, run: Result, name: str | None, options: dict[str, Any]) -> Axes:
    options = _checked(options, run)
    if not (axes is None or isinstance(axes, Axes)):
        raise TypeError(f"ax must be one Matplotlib Axes, not {type(axes).__name__}")
    axes = axes or _new_axes()
    _draw_series(axes, run, name, options)
    set_frame(axes, _frame(options))
    if notice := note_hidden_points(axes):
        warnings.warn(notice, stacklevel=3)
    if options["legend"] and entries_of(axes):
        place_legend(axes, axes, laid_out(axes.figure.figure))
    return axes
