"""What the commands share: their arguments, their files and their errors."""

from __future__ import annotations

import argparse
import logging
import math
import re
import sys
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Callable, TypeVar

import matplotlib
from matplotlib.figure import Figure

from .. import result, selection
from ..couplings import point_name
from ..figures import finishing
from ..figures.style import CHOICES, STYLE, STYLE_OF_A_COLUMN, WIDEST_COLUMN
from ..fit import FitWarning, PotentialFit
from ..result import Result
from ..selection import Points
from ..storage import check_not_an_input
from ..string_fit import StringFit

FORMATS = ("png", "pdf", "svg")
_COUPLING = "coupling:"  # starts the names under which the chosen values of couplings are kept
Fit = TypeVar("Fit", PotentialFit, StringFit)


def count(text: str) -> int:
    if not float(text).is_integer() or float(text) < 0:
        raise ValueError
    return int(float(text))


def sigmas(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ValueError
    return float(text)


def coefficient(text: str) -> float:
    plain = text.lower().replace(" ", "").replace("π", "pi")
    if plain.startswith("-pi"):
        return -coefficient(plain[1:])
    return math.pi / float(plain[3:]) if plain.startswith("pi/") and float(plain[3:]) else float(plain)


def coupling(text: str) -> float:
    top, _, bottom = text.partition("/")
    return float(top) / (float(bottom or 1) or math.nan)


def add_coupling(parser: argparse.ArgumentParser, name: str) -> None:
    parser.add_argument(f"--{name}", type=coupling, action="append", dest=_COUPLING + name, metavar="X",
                        help=f"only this {name}, unless it is the axis; may be repeated")


def chosen_couplings(arguments: argparse.Namespace) -> dict[str, list[float]]:
    return {key.removeprefix(_COUPLING): values for key, values in vars(arguments).items()
            if key.startswith(_COUPLING) and values}


def make_parser(name: str, description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=name, description=description, allow_abbrev=False)
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="put -- before a name that starts with -")
    for coupling_name in ("beta", "g2", "temperature", "cutoff"):
        add_coupling(parser, coupling_name)
    add("--discard", type=count, metavar="N",
        help="leave out each replica's first N measured sweeps (default: what the run chose)")
    add("--r-min", type=count, metavar="R", help="fit from this distance (default: 1)")
    add("--r-max", type=count, metavar="R", help="fit up to this distance (default: the largest)")
    add("--coulomb", type=coefficient, metavar="C", help="hold the fit's Coulomb term at a number such as 0 or pi/12")
    add("--luscher", action="store_true", help="fit with Lüscher's term in place of the Coulomb term")
    add("--sigmas", type=sigmas, default=3, metavar="N", help="tables and figures show this many sigma (default: 3)")
    return parser


def with_negative_values_joined(words: list[str]) -> list[str]:
    """argparse takes a value such as -2:0 or -1e-3 for an option, unless = joins it to its own."""
    joined: list[str] = []
    for word in words:
        follows_a_flag = bool(joined) and re.fullmatch(r"--[\w-]+", joined[-1]) and "--" not in joined
        if follows_a_flag and re.match(r"-(\.?\d|pi|π)", word):
            joined[-1] += "=" + word
        else:
            joined.append(word)
    return joined


def parse_arguments(parser: argparse.ArgumentParser) -> argparse.Namespace:
    words = with_negative_values_joined(sys.argv[1:])
    end = words.index("--") if "--" in words else len(words)  # argparse would lose it between its two passes
    for name in dict.fromkeys(re.findall(r"(?:^| )--([a-z]\w*)[ =][\d.]", " ".join(words[:end]))):
        with suppress(argparse.ArgumentError):  # any other option with a number may be a coupling of the files' theory
            add_coupling(parser, name)
    arguments = parser.parse_intermixed_args(words[:end])
    arguments.files += words[end + 1:]
    arguments.program = parser.prog
    CHOICES.sigmas = arguments.sigmas
    if not arguments.files:
        parser.error("at least one FILE is required; options go before any --")
    return arguments


def warn(arguments: argparse.Namespace, text: object) -> None:
    print(f"{arguments.program}: warning: {text}", file=sys.stderr)


def load_runs(arguments: argparse.Namespace) -> list[Result]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        runs = [result.load(path) for path in arguments.files]
    for warning in caught:
        warn(arguments, warning.message)
    return runs if arguments.discard is None else [run.discard(arguments.discard) for run in runs]


def chosen_points(runs: list[Result], arguments: argparse.Namespace, most: float = math.inf) -> Points:
    return selection.chosen_points(runs, chosen_couplings(arguments), most)


def fit_points(points: Points, arguments: argparse.Namespace) -> list[tuple[Result, int, PotentialFit]]:
    def fit(run: Result, point: int) -> PotentialFit:
        return run.fit_potential(point, arguments.r_min or 1, arguments.r_max, arguments.coulomb, arguments.luscher)

    return fit_each(points, arguments, fit)


def fit_each(points: Points, arguments: argparse.Namespace,
             fit: Callable[[Result, int], Fit]) -> list[tuple[Result, int, Fit]]:
    """A point that cannot be fitted is left out with a warning, unless none can."""
    fits, refusals = [], []
    for run, point in points:
        place = f"{run.path!r}, {point_name(run.parameters_of(point))}"
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", FitWarning)
                fits.append((run, point, fit(run, point)))
        except ValueError as error:
            refusals.append(f"{place}: {error}")
            continue
        for text in fits[-1][2].warnings:
            warn(arguments, f"{place}: {text}")
    if not fits:
        raise ValueError(refusals[0])
    for refusal in refusals:
        warn(arguments, f"no fit of {refusal}")
    return fits


def save_figure(arguments: argparse.Namespace, make: Callable[[], Figure],
                size: tuple[float, float] | None = None, has_legends: bool = True) -> None:
    """With a size, in inches, the file has just that."""
    output = arguments.output
    check_not_an_input(output, arguments.files)
    if Path(output).suffix.lower().lstrip(".") not in FORMATS:
        raise ValueError(f"--output {output!r} must end in .png, .pdf or .svg")
    with matplotlib.rc_context({**STYLE, **(STYLE_OF_A_COLUMN if size and size[0] <= WIDEST_COLUMN else {})}):
        figure = make()
        if size:
            figure.set_size_inches(size)
        finishing.finish(figure, has_legends, may_grow=not size)
        finishing.save(figure, output, is_trimmed=not size)


def exit_status(arguments: argparse.Namespace, work: Callable[[argparse.Namespace], None]) -> int:
    warnings.simplefilter("ignore")  # of NumPy and Matplotlib, about undefined values and missing glyphs
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    try:
        work(arguments)
    except (OSError, ValueError, ImportError) as error:
        print(f"{arguments.program}: error: {error}", file=sys.stderr)
        return 2
    return 0
