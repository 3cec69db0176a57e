"""Draw the results in dualym files, with error bars, in the kind of figure that suits the observable.

A scalar, or an observable's entry, is drawn against a coupling with the sign below it. For files of one model from
both sides, a third panel shows their difference in sigma. The potential and the loops are drawn against the distance,
the flux tube as a map, and the potential at every displacement as contours. The gap of one point is drawn as it
converges in time, and that of several against a coupling; --observable gap_correlator shows them all converge. With
no cut-off, --observable energy_by_step and its like show the extrapolation in the step of time. The levels are drawn
against their number, the dispersion against the momentum, and a quench against time.
"""

from __future__ import annotations

import argparse
import re
import sys

import numpy as np
from matplotlib.figure import Figure

from ..figures import finishing, fit, foam, history
from ..figures.choosing import MOST_POINTS, Request, figure_of, plain_observable
from ..figures.words import as_given
from ..result import Result
from ..schema import VACUUM
from ..selection import Points
from . import common

_UNITS = {"": 1, "in": 1, "cm": 1 / 2.54, "mm": 1 / 25.4, "pt": 1 / 72.27}  # in inches
_SIDES = (1, 50)


def size(text: str) -> tuple[float, float]:
    found = re.fullmatch(r"([\d.]+)([a-z]{2})?[x×,]([\d.]+)([a-z]{2})?", text.lower().replace(" ", ""))
    if not found or not {found[2], found[4]} <= {None, *_UNITS}:
        raise argparse.ArgumentTypeError(f"{text!r} is no width and height, as in 3.4x2.6 in inches or 8.6x6.5cm")
    sides = (float(found[1]) * _UNITS[found[2] or found[4] or ""], float(found[3]) * _UNITS[found[4] or found[2] or ""])
    if not all(_SIDES[0] <= side <= _SIDES[1] for side in sides):
        raise argparse.ArgumentTypeError("each side must be from {} to {} inches".format(*_SIDES))
    return sides


def interval(text: str) -> tuple[float | None, float | None]:
    low, high = (float(end) if end.strip() else None for end in text.replace(",", ":").split(":"))
    if not all(np.isfinite(end or 0) for end in (low, high)) or (low is not None and low == high):
        raise ValueError
    return low, high


def parse_arguments() -> argparse.Namespace:
    parser = common.make_parser("dualym-plot", __doc__)
    add = parser.add_argument
    add("--output", metavar="FIGURE", help="a .png, .pdf or .svg file (required)")
    add("--observable", metavar="NAME", help="any group under /results (default: spin, plaquette or the potential)")
    add("--index", type=int, metavar="K", help="draw this entry against beta: 2j for spins, r - 1 for the potential")
    add("--against", metavar="NAME", help="the coupling on the x axis (default: the one with the most values)")
    add("--history", action="store_true", help="draw each replica's bins against the sweep instead")
    add("--foam", action="store_true", help="draw a slice of the checkpoint's foam instead")
    add("--fit", action="store_true", help="draw the fit of the potential, with its residuals, instead")
    add("--ensemble", metavar="NAME", help="with --history or --foam: whose (default: the vacuum, or the largest loop)")
    add("--label", action="append", help="a legend entry; give one for each file")
    add("--per-plaquette", action="store_true", help="divide the heat capacity or the energy by the plaquettes")
    add("--no-shift", action="store_true", help="has no effect, as every marker is drawn where it is")
    add("--no-legend", action="store_true", help="leave out the legend")
    add("--title", help='instead of the description of the model; "" leaves none')
    add("--math", action="store_true", help="set what lies between dollars in labels and titles as mathematics")
    add("--size", type=size, metavar="WxH", help="of the whole figure: in inches, or as in 8.6x6.5cm")
    for axis in "xy":
        add(f"--{axis}label", help=f"instead of the {axis} axis's own")
        add(f"--log{axis}", f"--log-{axis}", action="store_true", help=f"make the {axis} axis logarithmic")
        add(f"--{axis}range", f"--{axis}lim", type=interval, metavar="LOW:HIGH", help="either end may be left out")
    arguments = common.parse_arguments(parser)
    if arguments.output is None:
        parser.error("at least one FILE and --output are required; options go before any --")
    return arguments


def chosen_points(runs: list[Result], arguments: argparse.Namespace) -> Points:
    return common.chosen_points(runs, arguments, MOST_POINTS)


def text_of(arguments: argparse.Namespace, name: str) -> str | None:
    text = getattr(arguments, name)
    return None if text is None else as_given(text, arguments.math)


def check_combination(runs: list[Result], arguments: argparse.Namespace) -> None:
    if arguments.label and (arguments.history or arguments.foam or len(arguments.label) != len(runs)):
        raise ValueError("give one --label for each file, and none with --history or --foam")
    if arguments.fit + arguments.foam + arguments.history + arguments.per_plaquette > 1:
        raise ValueError("give only one of --fit, --foam, --history and --per-plaquette")
    if arguments.ensemble and not (arguments.foam or arguments.history):
        raise ValueError("--ensemble goes with --history or --foam")
    if arguments.fit and (arguments.observable not in (None, "potential") or arguments.index is not None):
        raise ValueError("--fit draws the whole potential, and no other --observable or --index")
    has_a_form = (arguments.r_min, arguments.r_max, arguments.coulomb) != (None,) * 3 or arguments.luscher
    if has_a_form and not arguments.fit:
        raise ValueError("--r-min, --r-max, --coulomb and --luscher go with --fit")


def make_figure(runs: list[Result], arguments: argparse.Namespace) -> Figure:
    check_combination(runs, arguments)
    title = text_of(arguments, "title")
    labels = [as_given(label, arguments.math) for label in arguments.label] if arguments.label else None
    if arguments.fit:
        fits = common.fit_points(chosen_points(runs, arguments), arguments)
        own = [label for label, run in zip(labels or [], runs) if any(run is one[0] for one in fits)]
        return fit.fit_figure(fits, own or None, title)
    if arguments.foam:
        points = chosen_points(runs, arguments)
        if len(points) > 1:
            raise ValueError("--foam draws one file at one beta; choose it with --beta")
        return foam.foam_figure(*points[0], arguments.ensemble, title)
    if arguments.history:
        return history.history_figure(chosen_points(runs, arguments), arguments.ensemble or VACUUM,
                                      arguments.observable or plain_observable(runs[0]), arguments.index, title)
    return figure_of(runs, Request(arguments.observable, arguments.index, arguments.against,
                                   common.chosen_couplings(arguments), labels, title, arguments.logy,
                                   arguments.per_plaquette))


def set_axes(figure: Figure, arguments: argparse.Namespace) -> None:
    """The first axes of a figure are its main panel."""
    frame = finishing.Frame(text_of(arguments, "xlabel"), text_of(arguments, "ylabel"), arguments.logx, arguments.logy,
                            arguments.xrange, arguments.yrange)
    for axes in figure.axes if arguments.history else figure.axes[:1]:
        finishing.set_frame(axes, frame)
    if arguments.history:
        history.set_labels(figure, frame.xlabel, frame.ylabel)
    else:
        finishing.set_labels(figure.axes[0], finishing.lowest_of(figure.axes[0]), frame)
    for notice in filter(None, map(finishing.note_hidden_points, figure.axes)):
        common.warn(arguments, notice)


def draw(arguments: argparse.Namespace) -> None:
    def make() -> Figure:
        figure = make_figure(common.load_runs(arguments), arguments)
        set_axes(figure, arguments)
        return figure

    common.save_figure(arguments, make, arguments.size, not arguments.no_legend)


def main() -> int:
    return common.exit_status(parse_arguments(), draw)


if __name__ == "__main__":
    sys.exit(main())
