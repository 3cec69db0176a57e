"""Fit V(r) = constant + string_tension r - coulomb / r to the potential at each point.

In two dimensions of space the last term is + coulomb ln r. The fit has the correlations between distances, and in the
four-dimensional theory the string that goes round the other way. With --crossing, it finds where the curves of
several sizes cross instead.
"""

from __future__ import annotations

import argparse
import json
import math
import sys
from typing import Any

from ..couplings import format_coupling
from ..crossings import Crossing, crossing_of
from ..figures.crossing import crossing_figure
from ..figures.fit import fit_figure
from ..figures.style import CHOICES, bar
from ..finding import codes_of
from ..fit import NAMES, PotentialFit, form_of
from ..result import Result
from ..string_fit import StringFit
from . import common


def with_error(mean: float, error: float | None) -> str:
    if error is None:
        return f"{mean:.4g} (held)"
    digits = min(12, max(2, 1 - math.floor(math.log10(error)))) if 0 < error < math.inf else 4
    return f"{mean:.{digits}f} +- {error:.{digits}f}" if error < 1e4 else f"{mean:.4g} +- {error:.1e}"


def parameters(fit: PotentialFit) -> list[str]:
    return [with_error(fit.mean[name], bar(fit.sigma[name]) if name in fit.sigma else None) for name in NAMES]


def row(run: Result, point: int, fit: PotentialFit | StringFit, values: list[str]) -> list[str]:
    return [*map(format_coupling, run.parameters_of(point).values()),
            f"{fit.r[0]:g} to {fit.r[-1]:g}", *values,
            f"{fit.chi_squared:.4g} / {fit.degrees_of_freedom}", f"{fit.p_value:.2g}".replace("nan", "-"),
            " ".join(codes_of(fit.warnings))]


def record(run: Result, point: int, fit: PotentialFit) -> dict[str, Any]:
    return {"file": run.path, **run.parameters_of(point), "r": fit.r.tolist(), "mean": fit.mean, "sigma": fit.sigma,
            "error": {name: 3 * sigma for name, sigma in fit.sigma.items()}, "chi_squared": fit.chi_squared,
            "degrees_of_freedom": fit.degrees_of_freedom, "p_value": fit.p_value if fit.degrees_of_freedom else None,
            "warnings": fit.warnings}


def print_table(heading: str, rows: list[list[str]]) -> None:
    print(f"# {heading}. Errors are {CHOICES.sigmas:g} sigma.")
    widths = [max(map(len, column)) for column in zip(*rows)]
    for cells in rows:
        print("  ".join(cell.ljust(width) for cell, width in zip(cells, widths)).rstrip())


def fit_strings(runs: list[Result], arguments: argparse.Namespace) -> None:
    if (arguments.r_min, arguments.r_max, arguments.coulomb, arguments.output) != (None,) * 4 or arguments.luscher:
        raise ValueError("--string has its own form and range, and takes no --r-min, --r-max, --coulomb, --luscher "
                         "or --output")
    fits = common.fit_each(common.chosen_points(runs, arguments), arguments, Result.fit_string)
    if arguments.format == "json":
        print(json.dumps([{"file": run.path, **run.parameters_of(point), **vars(fit), "r": fit.r.tolist(),
                           "p_value": fit.p_value if fit.degrees_of_freedom else None} for run, point, fit in fits],
                         indent=1))
        return
    for run in runs:
        rows = [row(run, point, fit, [with_error(fit.tension, bar(fit.sigma)),
                                      with_error(fit.tension**0.5, bar(fit.sigma) / 2 / fit.tension**0.5)])
                for own, point, fit in fits if own is run]
        print_table(f"{run.path!r}: the effective string, with the choice of range in its error",
                    [[*run.couplings, "r", "string_tension", "its root", "chi^2 / dof", "p", "warnings"], *rows])


def crossing_record(found: Crossing, name: str) -> dict[str, Any]:
    return {"observable": name, "coupling": found.coupling, "mean": found.mean, "sigma": found.sigma,
            "error": found.error, "value": found.value, "drift": None if math.isnan(found.drift) else found.drift,
            "pairs": [vars(pair) for pair in found.pairs], "warnings": found.warnings}


def find_crossing(runs: list[Result], arguments: argparse.Namespace) -> None:
    if (arguments.r_min, arguments.r_max, arguments.coulomb) != (None,) * 3 or arguments.luscher or arguments.string:
        raise ValueError("--crossing takes no --r-min, --r-max, --coulomb, --luscher or --string")
    name = arguments.crossing
    found = crossing_of(common.chosen_points(runs, arguments), name)
    for notice in found.warnings:
        common.warn(arguments, notice)
    if arguments.output:
        common.save_figure(arguments, lambda: crossing_figure(found, name))
    if arguments.format == "json":
        print(json.dumps(crossing_record(found, name), indent=1))
        return
    rows = [["{:g} and {:g}".format(*pair.sizes), with_error(pair.mean, bar(pair.sigma)), f"{pair.value:.4g}", ""]
            for pair in found.pairs]
    print_table(f"where the curves of {name} cross",
                [["sizes", found.coupling, name, "warnings"], *rows,
                 ["result", with_error(found.mean, bar(found.sigma)), f"{found.value:.4g}",
                  " ".join(codes_of(found.warnings))]])


def fit_and_print(arguments: argparse.Namespace) -> None:
    runs = common.load_runs(arguments)
    if arguments.crossing:
        return find_crossing(runs, arguments)
    if arguments.string:
        return fit_strings(runs, arguments)
    fits = common.fit_points(common.chosen_points(runs, arguments), arguments)
    if arguments.output:
        common.save_figure(arguments, lambda: fit_figure(fits, None, None))
    if arguments.format == "json":
        print(json.dumps([record(*fit) for fit in fits], indent=1))
        return
    for run in runs:
        rows = [row(run, point, fit, parameters(fit)) for own, point, fit in fits if own is run]
        print_table(f"{run.path!r}: {form_of(run.parameters, arguments.luscher)}",
                    [[*run.couplings, "r", *NAMES, "chi^2 / dof", "p", "warnings"], *rows])


def main() -> int:
    parser = common.make_parser("dualym-fit", __doc__)
    parser.add_argument("--format", choices=("table", "json"), default="table")
    parser.add_argument("--string", action="store_true",
                        help="fit the effective string instead, with a fixed rule for the range")
    parser.add_argument("--crossing", metavar="NAME",
                        help="find where this observable's curves cross, from files of several sizes")
    parser.add_argument("--output", metavar="FIGURE", help="also draw the fit, to a .png, .pdf or .svg file")
    return common.exit_status(common.parse_arguments(parser), fit_and_print)


if __name__ == "__main__":
    sys.exit(main())
