"""What a file says of each point's warnings. Python knows no physics, so a sampler's own warnings stay as stored."""

from __future__ import annotations

import json
import math
from dataclasses import dataclass, field
from typing import Any

import h5py

from . import rules
from .finding import Cure, Finding, Notice, Wording
from .old_sampler import unstated_findings
from .storage import texts

_GENERAL_CODES = {kind.code for kind in vars(rules).values() if isinstance(kind, Wording)}
# A sampler may give these too, and a file with no table of findings does not say whose they are.
_SHARED_CODES = {rules.TOO_FEW_MOVES.code, rules.TOO_FEW_EPISODES.code}
_OF_THE_POINT = ""


@dataclass
class StoredFindings:
    """Of one point."""

    model_options: dict[str, str]  # of a new run of the same model
    fallback: dict[str, str]  # the options of a run that has a signal where this one has none
    kept: dict[str, list[Finding]] = field(default_factory=dict)  # those that the bins do not give, by ensemble
    kept_notices: list[Notice] = field(default_factory=list)  # the same, where the file has only their text

    @property
    def of_the_point(self) -> list[Finding]:
        return self.kept.get(_OF_THE_POINT, [])


def read_notices(lines: str) -> list[Notice]:
    """An entry of /diagnostics/warnings has a line "code: text" for each."""
    return [Notice(code, rest) for code, _, rest in (line.partition(": ") for line in lines.split("\n") if line)]


def _from_table(group: h5py.Group) -> list[StoredFindings]:
    options = json.loads(texts(group["model_options"][()])[0])
    points = [StoredFindings(options, json.loads(text)) for text in texts(group["fallback"][()])]
    words = [texts(group[name][()]) for name in ("ensemble", "code", "explanation", "fields", "cure", "instead")]
    numbers = [group[name][()] for name in ("point", "growth", "general")]
    cures = {cure.value: cure for cure in Cure}
    for ensemble, code, explanation, fields, cure, instead, point, growth, general in zip(*words, *numbers):
        if not general or code not in _GENERAL_CODES:
            points[point].kept.setdefault(ensemble, []).append(Finding(
                code, explanation, json.loads(fields), growth, cures.get(cure, Cure.NOTHING), json.loads(instead)))
    return points


def _options_of_an_older_file(parameters: dict[str, Any]) -> dict[str, str]:
    names = ("lattice", "action", "algorithm", "polyakov", "wilson_loop", "flux_tube")
    options = {name.replace("_", "-"): str(parameters[name]) for name in names
               if parameters.get(name, 0) not in (0, "none")}
    cutoff = parameters["cutoff"]
    options["cutoff"] = "none" if math.isinf(cutoff) else f"{2 * cutoff:g}/2" if cutoff % 1 else f"{cutoff:g}"
    return {**options, "polyakov-map": "true"} if parameters.get("polyakov_map") else options


def _from_texts(parameters: dict[str, Any], notices: list[Notice], file_word: str) -> StoredFindings:
    fallback = {"cutoff": "none"} if parameters["algorithm"] == "conventional" else {"algorithm": "conventional"}
    kept = [notice for notice in notices if notice.code not in _GENERAL_CODES - _SHARED_CODES]
    if parameters["format_version"] < 3:
        kept.append(Notice("unchecked", "this file is older than some of its sampler's own warnings; "
                                        f"'dualym summary {file_word}' gives them all"))
    return StoredFindings(_options_of_an_older_file(parameters), fallback, kept_notices=kept)


def _add_unstated(file: h5py.File, points: list[StoredFindings]) -> None:
    parameters = dict(file.attrs)
    for number, point in enumerate(points):
        couplings = {name: float(file["results"][name][number]) for name in texts(parameters.get("couplings", []))}
        point.kept[_OF_THE_POINT] = unstated_findings(parameters, couplings) + point.of_the_point


def read_findings(file: h5py.File, notices: list[list[Notice]], file_word: str) -> list[StoredFindings]:
    if "diagnostics/findings/model_options" in file:
        points = _from_table(file["diagnostics/findings"])
        _add_unstated(file, points)
        return points
    return [_from_texts(dict(file.attrs), own, file_word) for own in notices]
