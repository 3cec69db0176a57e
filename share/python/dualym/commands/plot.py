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
import sys

import numpy as np
from matplotlib.figure import Figure

from ..figures import charges, extrapolation, fit, foam, hamiltonian, maps, scan, spectra, style
from ..result import Result
from ..schema import VACUUM
from . import common

MOST_POINTS = 36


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
    add("--no-shift", action="store_true", help="do not move the markers of several series sideways")
    add("--title", help="instead of the description of the model")
    for axis in "xy":
        add(f"--log{axis}", f"--log-{axis}", action="store_true", help=f"make the {axis} axis logarithmic")
        add(f"--{axis}range", f"--{axis}lim", type=interval, metavar="LOW:HIGH", help="either end may be left out")
    arguments = common.parse_arguments(parser)
    if arguments.output is None:
        parser.error("at least one FILE and --output are required; options go before any --")
    return arguments


def check_observable(run: Result, name: str, index: int | None, whole: bool) -> None:
    if name not in run.observables:
        raise ValueError(f"{run.path!r} has no observable {name!r}; it has {', '.join(run.observables)}")
    entries = run[name].mean[0].size
    if entries == 0:
        raise ValueError(f"{name} has no entry in {run.path!r}; it needs --polyakov 2 or more")
    if not run[name].axes and index is not None:
        raise ValueError(f"{name} has no index")
    if run[name].axes and not whole and index not in range(entries):
        raise ValueError(f"{name} needs --index from 0 to {entries - 1} for {run.path!r}")


def chosen_points(runs: list[Result], arguments: argparse.Namespace) -> common.Points:
    return common.chosen_points(runs, arguments, MOST_POINTS)


def chosen_curves(runs: list[Result], arguments: argparse.Namespace) -> list[scan.Curve]:
    names, chosen = list(runs[0].couplings), common.chosen_couplings(arguments)
    if any(list(run.couplings) != names for run in runs):
        raise ValueError("these files are of different theories, so they share no axis")
    points = common.chosen_points(runs, arguments)
    against = arguments.against or max(names, key=lambda name: (
        name not in chosen, len({run.couplings[name][k] for run, k in points})))
    if against not in names:
        raise ValueError(f"--against takes {', '.join(names)}")
    if against in chosen:
        raise ValueError(f"--{against} goes with --history, or with a figure against the distance")
    return scan.curves_of(points, against)


def default_observable(runs: list[Result], arguments: argparse.Namespace) -> str:
    has_its_own_pair = runs[0].parameters.get("charges", "none") != "none"
    of_charges = ("potential", "potential_map", "wilson_loop", "flux_tube")
    charges = () if arguments.history or has_its_own_pair else of_charges
    plain = "plaquette" if runs[0].is_hamiltonian else next(iter(runs[0].schema))
    return next((name for name in charges if all(name in run for run in runs)), plain)


def hamiltonian_figure(points: common.Points, name: str, labels: list[str] | None, title: str | None) -> Figure | None:
    """For the observables that this theory draws in its own way."""
    if not all(run.is_hamiltonian and name in run for run, _ in points):
        return None
    if name in ("flux_tube", "electric_map", "plaquette_map"):
        return hamiltonian.field_figure(points, name, labels, title)
    one_point = len({style.point_part(run, point) for run, point in points}) == 1
    has_correlators = all(np.isfinite(run.couplings["cutoff"][point]) for run, point in points)
    if name in ("electric_correlator", "gap_correlator") or (name == "gap" and one_point and has_correlators):
        return hamiltonian.gap_figure(points, name, labels, title)
    return spectra.spectral_figure(points, name, labels, title)


def make_figure(runs: list[Result], arguments: argparse.Namespace) -> Figure:
    name, index = arguments.observable or default_observable(runs, arguments), arguments.index
    title = None if arguments.title is None else style.as_text(arguments.title)
    if arguments.label and (arguments.history or arguments.foam or len(arguments.label) != len(runs)):
        raise ValueError("give one --label for each file, and none with --history or --foam")
    labels = [style.as_text(label) for label in arguments.label] if arguments.label else None
    if arguments.fit + arguments.foam + arguments.history > 1:
        raise ValueError("give only one of --fit, --foam and --history")
    if arguments.ensemble and not (arguments.foam or arguments.history):
        raise ValueError("--ensemble goes with --history or --foam")
    if arguments.fit:
        if arguments.observable not in (None, "potential") or index is not None:
            raise ValueError("--fit draws the whole potential, and no other --observable or --index")
        fits = common.fit_points(chosen_points(runs, arguments), arguments)
        own = [label for label, run in zip(labels or [], runs) if any(run is one[0] for one in fits)]
        return fit.fit_figure(fits, own or None, title)
    if (arguments.r_min, arguments.r_max, arguments.coulomb) != (None, None, None) or arguments.luscher:
        raise ValueError("--r-min, --r-max, --coulomb and --luscher go with --fit")
    if arguments.foam:
        points = chosen_points(runs, arguments)
        if len(points) > 1:
            raise ValueError("--foam draws one file at one beta; choose it with --beta")
        return foam.foam_figure(*points[0], arguments.ensemble, title)
    if arguments.history:
        figure = scan.history_figure(chosen_points(runs, arguments), arguments.ensemble or VACUUM, name, index)
        if title:
            figure.suptitle(title)
        return figure
    if name.endswith(extrapolation.SUFFIX) and all(name in run for run in runs):
        return extrapolation.extrapolation_figure(chosen_points(runs, arguments), name, index, labels, title)
    if index is None and (drawn := hamiltonian_figure(common.chosen_points(runs, arguments), name, labels, title)):
        return drawn
    axes = list(runs[0][name].axes) if name in runs[0].observables else []
    whole = index is None and (name == "flux_tube" or axes in (["r"], ["r", "t"], ["x0", "x1", "x2"]))
    for run in runs:
        check_observable(run, name, index, whole)
    if whole and name == "flux_tube":
        return charges.flux_figure(chosen_points(runs, arguments), labels, title, arguments.logy)
    if whole and name.endswith("_map"):
        log_y = arguments.logy or name == "polyakov_map"
        return maps.map_figure(chosen_points(runs, arguments), name, labels, title, log_y)
    if whole:
        log_y = arguments.logy or name in ("polyakov_correlator", "wilson_loop")
        return charges.distance_figure(chosen_points(runs, arguments), name, labels, title, log_y)
    return scan.scan_figure(chosen_curves(runs, arguments), name, index, labels, title, arguments.logy)


def set_axes(figure: Figure, arguments: argparse.Namespace) -> None:
    """The first axes of a figure are its main panel."""
    for axes in figure.axes if arguments.history else figure.axes[:1]:
        for axis, logarithmic, ends in (("x", arguments.logx, arguments.xrange),
                                        ("y", arguments.logy, arguments.yrange)):
            if logarithmic and getattr(axes, f"get_{axis}scale")() != "log":
                axes.set(**{f"{axis}scale": "log"})
            reaches_zero = any(end is not None and end <= 0 for end in ends or ())
            if reaches_zero and getattr(axes, f"get_{axis}scale")() == "log":
                raise ValueError(f"--{axis}range must be positive on a logarithmic axis")
            if ends:
                axes.set(**{f"{axis}lim": ends})


def tell_of_hidden_points(figure: Figure, arguments: argparse.Namespace) -> None:
    for axes in figure.axes:
        hidden = sum(int((np.asarray(bars.lines[0].get_ydata(), float) <= 0).sum()) for bars in axes.containers)
        if hidden and axes.get_yscale() == "log":
            text = f"not drawn: {hidden} at or below zero"
            axes.text(0.02, 0.02, text, transform=axes.transAxes, fontsize=8)
            common.warn(arguments, f"{text}, as the axis is logarithmic")


def draw(arguments: argparse.Namespace) -> None:
    def make() -> Figure:
        style.CHOICES.shifts_markers = not arguments.no_shift
        figure = make_figure(common.load_runs(arguments), arguments)
        set_axes(figure, arguments)
        tell_of_hidden_points(figure, arguments)
        return figure

    common.save_figure(arguments, make)


def main() -> int:
    return common.exit_status(parse_arguments(), draw)


if __name__ == "__main__":
    sys.exit(main())
