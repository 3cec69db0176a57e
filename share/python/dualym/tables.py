"""A result as tables: in LaTeX, as src/engine/report/report_latex.cpp writes it, and in HTML for a notebook."""

from __future__ import annotations

import html
import math
from typing import TYPE_CHECKING, Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from . import rules
from .couplings import COUPLING_SYMBOLS, format_coupling, point_name
from .finding import codes_of

if TYPE_CHECKING:
    from .result import Result

Labels = tuple[str, ...]
Writer = Callable[[float, float, bool], str]  # of a mean, its sigma, and whether it is only an upper bound
_LEAST_PLAIN_EXPONENT = -4
_LATEX_OF_LETTERS = str.maketrans({"\\": r"\textbackslash{}", "~": r"\textasciitilde{}",
                                   "^": r"\textasciicircum{}", **{letter: "\\" + letter for letter in "#$%&{}"}})


def _exponent_of(scientific: str) -> int:
    return int(scientific.partition("e")[2])


def bracketed(mean: float, sigma: float, power: str = "e{}") -> str:
    """As in 0.7781(19), with two digits of sigma. `power` is the pattern of a power of ten."""
    if not sigma > 0:
        digits, _, exponent = f"{mean:.10g}".partition("e")
        return digits + (power.format(int(exponent)) if exponent else "")
    rounded = f"{sigma:.1e}"
    bracket, last = f"({rounded[0]}{rounded[2]})", _exponent_of(rounded) - 1
    first = max(last + 1, _exponent_of(f"{mean:.16e}") if mean else last)
    if last <= 0 and first >= _LEAST_PLAIN_EXPONENT:
        return f"{mean:.{-last}f}{bracket}"
    return f"{mean / 10.0**first:.{first - last}f}{bracket}" + power.format(first)


def _usual_names(run: Result) -> list[str]:
    """The scalars and the tabled results that have any value."""
    return [name for name, one in run.schema.items()
            if (one.role == "tabled" or (one.role == "result" and one.scalar))
            and not name.endswith(rules.BOUND_SUFFIX) and not np.isnan(run[name].mean).all()]


def _by_axes(run: Result, names: list[str]) -> list[list[str]]:
    groups: dict[str, list[str]] = {}
    for name in names:
        groups.setdefault(" ".join(run[name].axes), []).append(name)
    return [groups[axes] for axes in sorted(groups)]


def _entries(run: Result, name: str) -> dict[Labels, tuple[int, ...]]:
    axes = [[f"{label:g}" if own.dtype.kind == "f" else str(label) for label in own] for own in run[name].axes.values()]
    return {tuple(own[k] for own, k in zip(axes, index)): index for index in np.ndindex(*map(len, axes))}


def bounds(run: Result, name: str) -> NDArray[np.bool_]:
    """Which entries of an observable are only upper bounds."""
    marks = run.get(name + rules.BOUND_SUFFIX)
    return np.zeros(run[name].mean.shape, bool) if marks is None else np.asarray(marks.mean != 0)


def _cell(run: Result, name: str, index: tuple[int, ...], write: Writer) -> str:
    reference, point = run[name].reference, index[0]
    if reference is not None and reference[point] == run.couplings[run.schema[name].shift_along][point]:
        return "reference"
    mean, sigma = float(run[name].mean[index]), float(run[name].sigma[index])
    return write(mean, sigma, bool(bounds(run, name)[index])) if math.isfinite(mean + sigma) else "--"


def _rows(run: Result, names: list[str], write: Writer) -> Iterator[tuple[int, Labels, list[str]]]:
    """For each point and each entry of the widest of some observables that have the same axes."""
    entries = {name: _entries(run, name) for name in names}
    for point in run.points:
        for labels in max(entries.values(), key=len):
            yield point, labels, [_cell(run, name, (point, *own[labels]), write) if labels in own else "--"
                                  for name, own in entries.items()]


def _as_latex(name: str, underscore: str = " ") -> str:
    return name.replace("_", underscore).translate(_LATEX_OF_LETTERS)


def _tabular(run: Result, names: list[str]) -> str:
    def line(cells: list[str], comment: str = "") -> str:
        return " & ".join(cells) + r" \\" + (comment and f" % {comment}")

    def in_mathematics(mean: float, sigma: float, is_a_bound: bool) -> str:
        return (r"$\le " if is_a_bound else "$") + bracketed(mean, sigma, r" \times 10^{{{}}}") + "$"

    headings = [f"${COUPLING_SYMBOLS[name]}$" if name in COUPLING_SYMBOLS else _as_latex(name)
                for name in run.couplings] + [_as_latex(name) for name in (*run[names[0]].axes, *names)]
    lines = [rf"\begin{{tabular}}{{{'l' * len(headings)}}}", r"\hline", line(headings), r"\hline"]
    for point, labels, cells in _rows(run, names, in_mathematics):
        couplings = map(format_coupling, run.parameters_of(point).values())
        row = line([*couplings, *(_as_latex(label, ", ") for label in labels), *cells],
                   " ".join(codes_of(run.warnings[point])))
        lines.append(r"$^\dagger$" * bool(run.warnings[point]) + row)
    lines.append(r"\hline")
    if codes := " ".join(codes_of(notice for own in run.warnings for notice in own)):
        lines.append(rf"\multicolumn{{{len(headings)}}}{{l}}{{$^\dagger$ Has a warning: {_as_latex(codes)}}}")
    return "\n".join([*lines, r"\end{tabular}", ""])


def latex_of(run: Result, names: list[str]) -> str:
    note = "The values are exact." if run.is_exact else "Brackets are one standard deviation, in the last digits."
    return f"% {note}\n" + "\n".join(_tabular(run, own) for own in _by_axes(run, names or _usual_names(run)))


def _html_table(run: Result, names: list[str]) -> str:
    def row(tag: str, cells: list[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    def in_text(mean: float, sigma: float, is_a_bound: bool) -> str:
        return ("≤ " if is_a_bound else "") + bracketed(mean, sigma)

    has_warnings = any(run.warnings)
    rows = [row("th", [*run.couplings, *run[names[0]].axes, *names, *["warnings"] * has_warnings])]
    for point, labels, cells in _rows(run, names, in_text):
        rows.append(row("td", [*map(format_coupling, run.parameters_of(point).values()), *labels, *cells,
                               *[" ".join(codes_of(run.warnings[point]))] * has_warnings]))
    return "<table>\n" + "\n".join(rows) + "\n</table>"


def _html_warnings(run: Result) -> str:
    items = [f"<li>{html.escape(point_name(run.parameters_of(point)))}: {html.escape(notice)}</li>"
             for point in run.points for notice in run.warnings[point]]
    if not items:
        return "<p>No warnings.</p>"
    return (f"<details open><summary><b>Warnings: {len(items)}</b></summary><ul>\n" + "\n".join(items)
            + "\n</ul></details>")


def html_of(run: Result, heading: str) -> str:
    """The classes keep a notebook from reading a dollar in a file's name as mathematics."""
    note = "The values are exact." if run.is_exact else "Brackets are 1σ, in the last digits."
    parts = [f"<p>{html.escape(heading)}. {note}</p>",
             *(_html_table(run, names) for names in _by_axes(run, _usual_names(run))), _html_warnings(run)]
    return "\n".join(['<div class="tex2jax_ignore mathjax_ignore">', *parts, "</div>"])
