"""The axes' labels, the titles and the names of series."""

from __future__ import annotations

import re
from typing import Any, Iterable

import numpy as np
from matplotlib.cbook import is_math_text
from matplotlib.mathtext import MathTextParser

from ..couplings import COUPLING_SYMBOLS, Couplings, format_coupling
from ..result import Result
from ..schema import Array
from .style import CHOICES

_MOST_TYPED_DIGITS = 6
_FEWEST_DIGITS = 4
_WORDS_BEFORE = {"plaquette": "plaquette ", "string_tension": "string tension ", "gap": "level with no momentum ",
                 "spectral_gap": "gap ", "truncation_shift": "shift by the cut-off ",
                 "gap_shift": "shift of the level ", "binder_cumulant": "cumulant ",
                 "entanglement_entropy": "entropy ", "entropy_evolution": "entropy "}
# With a place for each of the observable's indices.
_SYMBOLS = {
    "spin": r"\langle j \rangle",
    "sign": r"\langle \mathrm{{sign}} \rangle",
    "plaquette": r"\langle f(j) \rangle",
    "plain_plaquette": r"\langle \frac{{1}}{{2}}\,\mathrm{{tr}}\,U_p \rangle",
    "unsigned_spin": r"\langle j \rangle_\mathrm{{unsigned}}",
    "spin_distribution": "P(j = {})",
    "twist": r"Z_\mathrm{{twisted}} / Z",
    "twist_by_plane": "Z_{{{}}} / Z",
    "polyakov_correlator": "G({})",
    "potential": r"a\,V({})",
    "force": r"a^2 F({})",
    "string_tension": r"a^2 K({})",
    "wilson_loop": "W({}, {})",
    "log_wilson_loop": r"\ln W({}, {})",
    "creutz_ratio": r"\chi({}, {})",
    "flux_tube": r"\Delta f_{{{}}}({}, {}, {})",
    "polyakov_map": "G({}, {}, {})",
    "potential_map": r"a\,V({}, {}, {})",
    "polyakov_sum": r"\sum_{{x \neq 0}} G(x)",
    "polyakov_loop": r"\langle |\bar P| \rangle",
    "polyakov_susceptibility": r"\chi_P",
    "binder_cumulant": r"\langle \bar P^4 \rangle / \langle \bar P^2 \rangle^2 - 3",
    "flux_tube_total": r"\sum_p \Delta f_p",
    "flux_tube_width": "w^2 / a^2",
    "electric_flux": r"F_\mathrm{{electric}}({})",
    "plaquette_susceptibility": r"\mathrm{{d}}\langle P \rangle / \mathrm{{d}}\beta",
}
_HAMILTONIAN_SYMBOLS = {
    "sign": _SYMBOLS["sign"],
    "spin_distribution": _SYMBOLS["spin_distribution"],
    "energy": r"\langle H \rangle",
    "energy_density": r"\langle H \rangle / \mathrm{{plaquette}}",
    "electric": r"\langle j(j+1) \rangle",
    "electric_map": r"\langle j(j+1) \rangle",
    "flux_tube": r"\Delta \langle j(j+1) \rangle",
    "plaquette": _SYMBOLS["plain_plaquette"],
    "plaquette_map": _SYMBOLS["plain_plaquette"],
    "heat_capacity": r"\mathrm{{d}}\langle H \rangle / \mathrm{{d}}T",
    "potential": "V({})",
    "force": "F({})",
    "energy_per_plaquette": r"\langle H \rangle / \mathrm{{plaquette}}",
    "heat_capacity_per_plaquette": r"\mathrm{{d}}\langle H \rangle / \mathrm{{d}}T / \mathrm{{plaquette}}",
    "binder_cumulant": r"\langle M^4 \rangle / \langle M^2 \rangle^2 - 3",
    "flux_tube_total": r"\sum_\mathrm{{links}} \Delta \langle j(j+1) \rangle",
    "truncation_shift": r"\Delta \langle H \rangle / \mathrm{{plaquette}}",
    "plaquette_shift": r"\Delta \langle \frac{{1}}{{2}}\,\mathrm{{tr}}\,U_p \rangle",
    "force_shift": r"\Delta F({})",
    "gap_shift": r"\Delta m",
    "gap": "m",
    "spectral_gap": "E_1 - E_0",
    "entanglement_entropy": "S",
    "renyi_entropy": "S_2",
    "extended_entropy": r"S + \sum_\mathrm{{cut}} \langle \ln (2j+1) \rangle",
    "electric_evolution": r"\langle j(j+1) \rangle",
    "plaquette_evolution": _SYMBOLS["plain_plaquette"],
    "return_probability": r"|\langle \psi(0) | \psi(t) \rangle|^2",
    "entropy_evolution": "S",
}


def as_text(text: str) -> str:
    """Keep a user's text out of Matplotlib's mathematics."""
    return text.encode(errors="replace").decode().replace("$", r"\$")


def as_given(text: str, has_mathematics: bool) -> str:
    """A user's text, in which mathematics may lie between dollars if they have said so."""
    if not has_mathematics:
        return as_text(text)
    try:
        if is_math_text(text):
            MathTextParser("path").parse(text)
    except ValueError as error:
        raise ValueError(f"the mathematics in {text!r} cannot be set: {str(error).strip().splitlines()[-1]}") from None
    return text


def in_words(name: str) -> str:
    return as_text(name.replace("_", " "))


def format_cutoff(value: float) -> str:
    return f"{2 * value:g}/2" if np.isfinite(value) and value % 1 else format_coupling(value)


def _with_short_numbers(text: str) -> str:
    return re.sub(rf"\d\.\d{{{_MOST_TYPED_DIGITS},}}", lambda long: f"{float(long[0]):.{_FEWEST_DIGITS}g}", text)


def symbols_of(run: Result) -> dict[str, str]:
    return _HAMILTONIAN_SYMBOLS if run.is_hamiltonian else _SYMBOLS


def axis_label(run: Result, name: str, index: int | None) -> str:
    return entry_label(name, run[name].axes, index, symbols_of(run))


def entry_label(name: str, axes: dict[str, Any], index: int | None, symbols: dict[str, str]) -> str:
    """Of one entry, or of the whole observable if `index` is None."""
    entry = np.unravel_index(index, [len(labels) for labels in axes.values()]) if index is not None else ()
    arguments = [str(labels[k]) for labels, k in zip(axes.values(), entry)] or list(axes)
    if name not in symbols:
        return in_words(name + (f"[{', '.join(arguments)}]" if arguments else ""))
    return _WORDS_BEFORE.get(name, "") + f"${symbols[name].format(*arguments)}$"


def model_parts(run: Result) -> list[str]:
    if "description" in run.parameters:
        return as_text(_with_short_numbers(run.parameters["description"])).split(", ")
    extents = [int(extent) for extent in run.parameters["extents"]]
    lattice = f"${extents[0]}^4$" if len(set(extents)) == 1 else "$" + r"\times".join(map(str, extents)) + "$"
    two_j = 2 * run.parameters["cutoff"]
    cutoff = "no cut-off" if np.isinf(two_j) else f"$j_c = {two_j:g}/2$" if two_j % 2 else f"$j_c = {two_j / 2:g}$"
    return [lattice, {"wilson": "Wilson action"}.get(run.parameters["action"], "heat kernel"), cutoff]


def coupling_label(name: str) -> str:
    return f"${COUPLING_SYMBOLS[name]}$" if name in COUPLING_SYMBOLS else as_text(name)


def _short_value(value: float, others: Array) -> str:
    """As it was typed, unless that is long. It then has the digits that tell it from the others."""
    if np.isinf(value) or float(f"{value:.{_MOST_TYPED_DIGITS}g}") == value:
        return format_coupling(value)
    distinct_values = np.unique(others)
    return next((f"{value:.{digits}g}" for digits in range(_FEWEST_DIGITS, 12)
                 if len({f"{one:.{digits}g}" for one in distinct_values}) == len(distinct_values)),
                format_coupling(value))


def couplings_part(run: Result, couplings: Couplings) -> str:
    def part(name: str, value: float) -> str:
        if name == "cutoff" and np.isinf(value):
            return "no cut-off"
        text = format_cutoff(value) if name == "cutoff" else _short_value(value, run.couplings[name])
        return f"{coupling_label(name)} = {text}"

    return ", ".join(part(name, value) for name, value in couplings.items())


def point_part(run: Result, point: int) -> str:
    """The Hamiltonian's ground state goes without saying."""
    couplings = run.parameters_of(point)
    if run.is_hamiltonian and not run.couplings["temperature"].any():
        del couplings["temperature"]
    return couplings_part(run, couplings)


def distinct(runs: Iterable[Result]) -> list[Result]:
    """In their order, and by identity."""
    return list({id(run): run for run in runs}.values())


def algorithm_part(run: Result) -> str:
    """The Hamiltonian's algorithm follows from the cut-off, and means nothing to its users."""
    return "sampled" if run.is_hamiltonian and not run.is_exact else as_text(run.parameters["algorithm"])


def describe(runs: list[Result], are_told_apart: bool = False) -> tuple[str, list[str]]:
    """A title from what the runs share, and for each a label from what sets it apart, which may be its file's name."""
    parts = [model_parts(run) for run in runs]
    shared = [part for part in parts[0] if all(part in own for own in parts)]
    labels = [
        ", ".join([algorithm_part(run), *(part for part in own if part not in shared)])
        for run, own in zip(runs, parts)
    ]
    if not are_told_apart:
        labels = [text + f" ({as_text(run.path)})" * (labels.count(text) > 1) for run, text in zip(runs, labels)]
    ends = ["" if run.parameters["complete"] else ", incomplete" for run in runs]
    return ", ".join(shared), [text + end for text, end in zip(labels, ends)]


def describe_series(series: list[tuple[Result, Couplings]], labels: list[str] | None) -> tuple[str, list[str]]:
    """The same for series that each hold some couplings fixed. `labels` has one for each file."""
    runs = distinct(run for run, _ in series)
    shared, described = describe(runs, len({tuple(held.values()) for _, held in series}) == len(series))
    names = dict(zip(map(id, runs), labels or described))
    common = {name: value for name, value in series[0][1].items() if all(held.get(name) == value for _, held in series)}
    own = [couplings_part(run, {name: value for name, value in held.items() if name not in common})
           for run, held in series]
    if runs[0].is_hamiltonian and common.get("temperature") == 0:
        del common["temperature"]
    return (", ".join(filter(None, (shared, couplings_part(runs[0], common)))),
            [", ".join(filter(None, (names[id(run)], part))) for (run, _), part in zip(series, own)])


def describe_points(points: list[tuple[Result, int]], labels: list[str] | None) -> tuple[str, list[str]]:
    return describe_series([(run, run.parameters_of(point)) for run, point in points], labels)


def with_bars_note(title: str) -> str:
    note = rf"bars are ${CHOICES.sigmas:g}\sigma$"
    return f"{title}; {note}" if title else note


def title_of(runs: Iterable[Result], own: str, chosen: str | None) -> str:
    """An empty title of the user's has no note either."""
    title = own if chosen is None else chosen
    return title if chosen == "" or all(run.is_exact for run in runs) else with_bars_note(title)


def title_beside_maps(points: list[tuple[Result, int]], own: str, chosen: str | None) -> str:
    """The maps have the user's title, so this panel keeps its own, unless they want none."""
    return title_of((run for run, _ in points), own, "" if chosen == "" else None)
