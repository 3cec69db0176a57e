"""Draw the results in dualym files: an observable against beta with 3 sigma bars, and the sign below it.

For a dual and a conventional file of one model, a third panel shows their difference in sigma.
"""

from __future__ import annotations

import argparse
import io
import sys
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

import dualym
import dualym_figures as figures
from dualym.result import same_beta

FORMATS = ("png", "pdf", "svg")
MOST_PANELS = 36


def count(text: str) -> int:
    if not float(text).is_integer() or float(text) < 0:
        raise ValueError
    return int(float(text))


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="dualym-plot", description=__doc__, allow_abbrev=False)
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument("--output", required=True, metavar="FIGURE", help="a .png, .pdf or .svg file")
    parser.add_argument("--observable", default="spin", metavar="NAME", help="any group under /results (default: spin)")
    parser.add_argument("--index", type=int, metavar="K", help="for an observable with an index; 2j for the spins")
    parser.add_argument("--history", action="store_true", help="draw each replica's bins against the sweep instead")
    parser.add_argument("--beta", type=float, action="append", help="with --history: only this beta; may be repeated")
    parser.add_argument("--discard", type=count, default=0, metavar="N", help="leave out each replica's first N sweeps")
    parser.add_argument("--label", action="append", help="a legend entry; give one for each file")
    parser.add_argument("--title", help="instead of the description of the model")
    return parser.parse_intermixed_args()


def check_observable(run: dualym.Result, name: str, index: int | None) -> None:
    if name not in run.observables:
        raise ValueError(f"{run.path!r} has no observable {name!r}; it has {', '.join(run.observables)}")
    shape = run[name].mean.shape
    if len(shape) == 1 and index is not None:
        raise ValueError(f"{name} has no index")
    if len(shape) == 2 and index not in range(shape[1]):
        raise ValueError(f"{name} needs --index from 0 to {shape[1] - 1} for {run.path!r}")


def make_figure(arguments: argparse.Namespace) -> Figure:
    runs = [dualym.load(path) for path in arguments.files]
    runs = [run.discard(arguments.discard) for run in runs] if arguments.discard else runs
    for run in runs:
        check_observable(run, arguments.observable, arguments.index)
    if arguments.label and (arguments.history or len(arguments.label) != len(runs)):
        raise ValueError("give one --label for each file, and none with --history")
    if arguments.history:
        wanted = arguments.beta
        points = [(run, k) for run in runs for k, beta in enumerate(run.beta) if not wanted or any(same_beta(wanted, beta))]
        drawn = [run.beta[k] for run, k in points]
        if not 0 < len(points) <= MOST_PANELS or not all(any(same_beta(drawn, beta)) for beta in wanted or []):
            raise ValueError(f"--history draws 1 to {MOST_PANELS} points; choose ones that the files have with --beta")
        figure = figures.history_figure(points, arguments.observable, arguments.index)
        if arguments.title:
            figure.suptitle(figures.as_text(arguments.title))
        return figure
    if arguments.beta:
        raise ValueError("--beta goes with --history")
    labels = [figures.as_text(label) for label in arguments.label] if arguments.label else None
    figure = figures.scan_figure(runs, arguments.observable, arguments.index, labels)
    if arguments.title is not None:
        figure.axes[0].set_title(figures.as_text(arguments.title))
    return figure


def main() -> int:
    arguments = parse_arguments()
    output = Path(arguments.output)
    try:
        kind = output.suffix.lower().lstrip(".")
        if kind not in FORMATS:
            raise ValueError(f"--output {arguments.output!r} must end in .png, .pdf or .svg")
        picture = io.BytesIO()
        with matplotlib.rc_context(figures.STYLE):
            make_figure(arguments).savefig(picture, format=kind)
        output.write_bytes(picture.getvalue())
    except (OSError, ValueError) as error:
        print(f"dualym-plot: error: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
