"""Draw the results in dualym files, with 3 sigma bars, in the kind of figure that suits the observable.

A scalar, or an observable's entry, is drawn against beta with the sign below it. For a dual and a conventional file
of one model, a third panel shows their difference in sigma. The potential and the loops are drawn against the distance,
and the flux tube as a map.
"""

from __future__ import annotations

import argparse
import io
import logging
import sys
import warnings
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure

import dualym
from dualym.figures import charges, foam, scan, style
from dualym.result import same_beta

FORMATS = ("png", "pdf", "svg")
MOST_POINTS = 36


def count(text: str) -> int:
    if not float(text).is_integer() or float(text) < 0:
        raise ValueError
    return int(float(text))


def interval(text: str) -> tuple[float | None, float | None]:
    low, high = (float(end) if end.strip() else None for end in text.replace(",", ":").split(":"))
    if not all(np.isfinite(end or 0) for end in (low, high)) or (low is not None and low == high):
        raise ValueError
    return low, high


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="dualym-plot", description=__doc__, allow_abbrev=False)
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="put -- before a name that starts with -")
    add("--output", metavar="FIGURE", help="a .png, .pdf or .svg file (required)")
    add("--observable", default="spin", metavar="NAME", help="any group under /results (default: spin)")
    add("--index", type=int, metavar="K", help="draw this entry against beta: 2j for spins, r - 1 for the potential")
    add("--history", action="store_true", help="draw each replica's bins against the sweep instead")
    add("--foam", action="store_true", help="draw a slice of the checkpoint's foam instead")
    add("--ensemble", metavar="NAME", help="with --foam: which chain's (default: the largest loop or pair)")
    add("--beta", type=float, action="append", help="only this beta, unless beta is the axis; may be repeated")
    add("--discard", type=count, default=0, metavar="N", help="leave out each replica's first N measured sweeps")
    add("--label", action="append", help="a legend entry; give one for each file")
    add("--title", help="instead of the description of the model")
    for axis in "xy":
        add(f"--log{axis}", f"--log-{axis}", action="store_true", help=f"make the {axis} axis logarithmic")
        add(f"--{axis}range", f"--{axis}lim", type=interval, metavar="LOW:HIGH", help="either end may be left out")
    words = sys.argv[1:]
    end = words.index("--") if "--" in words else len(words)  # argparse would lose it between its two passes
    arguments = parser.parse_intermixed_args(words[:end])
    arguments.files += words[end + 1:]
    if not arguments.files or arguments.output is None:
        parser.error("at least one FILE and --output are required; options go before any --")
    return arguments


def check_observable(run: dualym.Result, name: str, index: int | None, whole: bool) -> None:
    if name not in run.observables:
        raise ValueError(f"{run.path!r} has no observable {name!r}; it has {', '.join(run.observables)}")
    entries = run[name].mean[0].size
    if entries == 0:
        raise ValueError(f"{name} has no entry in {run.path!r}; it needs --polyakov 2 or more")
    if not run[name].axes and index is not None:
        raise ValueError(f"{name} has no index")
    if run[name].axes and not whole and index not in range(entries):
        raise ValueError(f"{name} needs --index from 0 to {entries - 1} for {run.path!r}")


def chosen_points(runs: list[dualym.Result], wanted: list[float] | None) -> list[tuple[dualym.Result, int]]:
    points = [(run, k) for run in runs for k, beta in enumerate(run.beta) if not wanted or any(same_beta(wanted, beta))]
    drawn = [run.beta[k] for run, k in points]
    if not 0 < len(points) <= MOST_POINTS or not all(any(same_beta(drawn, beta)) for beta in wanted or []):
        raise ValueError(f"this figure draws 1 to {MOST_POINTS} points; choose ones that the files have with --beta")
    return points


def make_figure(runs: list[dualym.Result], arguments: argparse.Namespace) -> Figure:
    name, index = arguments.observable, arguments.index
    title = None if arguments.title is None else style.as_text(arguments.title)
    if arguments.label and (arguments.history or arguments.foam or len(arguments.label) != len(runs)):
        raise ValueError("give one --label for each file, and none with --history or --foam")
    labels = [style.as_text(label) for label in arguments.label] if arguments.label else None
    if arguments.foam:
        points = chosen_points(runs, arguments.beta)
        if len(points) > 1:
            raise ValueError("--foam draws one file at one beta; choose it with --beta")
        return foam.foam_figure(*points[0], arguments.ensemble, title)
    if arguments.ensemble:
        raise ValueError("--ensemble goes with --foam")
    axes = list(runs[0][name].axes) if name in runs[0].observables else []
    whole = index is None and not arguments.history and (name == "flux_tube" or axes in (["r"], ["r", "t"]))
    for run in runs:
        check_observable(run, name, index, whole)
    if arguments.history:
        figure = scan.history_figure(chosen_points(runs, arguments.beta), name, index)
        if title:
            figure.suptitle(title)
        return figure
    if whole and name == "flux_tube":
        return charges.flux_figure(chosen_points(runs, arguments.beta), labels, title, arguments.logy)
    if whole:
        log_y = arguments.logy or name in ("polyakov_correlator", "wilson_loop")
        return charges.distance_figure(chosen_points(runs, arguments.beta), name, labels, title, log_y)
    if arguments.beta:
        raise ValueError("--beta goes with --history, or with a figure against the distance")
    return scan.scan_figure(runs, name, index, labels, title, arguments.logy)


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


def load(path: str, discard: int) -> dualym.Result:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        run = dualym.load(path)
    for warning in caught:
        print(f"dualym-plot: warning: {warning.message}", file=sys.stderr)
    return run.discard(discard) if discard else run


def main() -> int:
    arguments = parse_arguments()
    output = Path(arguments.output)
    warnings.simplefilter("ignore")  # of NumPy and Matplotlib, about undefined values and missing glyphs
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    try:
        kind = output.suffix.lower().lstrip(".")
        if kind not in FORMATS:
            raise ValueError(f"--output {arguments.output!r} must end in .png, .pdf or .svg")
        picture = io.BytesIO()
        with matplotlib.rc_context(style.STYLE):
            figure = make_figure([load(path, arguments.discard) for path in arguments.files], arguments)
            set_axes(figure, arguments)
            figure.savefig(picture, format=kind)
        output.write_bytes(picture.getvalue())
    except (OSError, ValueError) as error:
        print(f"dualym-plot: error: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
