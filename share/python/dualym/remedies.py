"""A point's warnings in words, each with a command that cures it, as in src/engine/chain/remedies.cpp."""

from __future__ import annotations

import math
import os
import re
from typing import Any

from . import rules
from .analysis import SIGN, Analysis
from .checks import find_warnings
from .couplings import point_options
from .ensemble import Ensemble
from .finding import Cure, Finding, Notice, has_code
from .schema import VACUUM


def shell_word(name: str) -> str:
    def escaped(letter: re.Match[str]) -> str:
        return "\\" + letter[0] if " " <= letter[0] < "\x7f" else f"$'\\x{os.fsencode(letter[0])[0]:02x}'"

    return "./" * name.startswith("-") + re.sub("[^-_./+,:@%=0-9A-Za-z\x80-\ud7ff\ue000-\U0010ffff]", escaped, name)


def renamed(notice: Notice, old: str, new: str) -> Notice:
    """With the commands for a file that has another path than the one that it was written to."""
    old, new = shell_word(old), shell_word(new)
    names = {old + " ": new + " ", old.removesuffix(".h5") + "-": new.removesuffix(".h5") + "-"}
    pattern = f"(--output |summary )({'|'.join(map(re.escape, names))})"
    return Notice(notice.code, re.sub(pattern, lambda found: found[1] + names[found[2]], notice.rest))


def _starts_badly(findings: list[Finding]) -> bool:
    return any(finding.cure is Cure.LATER_START for finding in findings)


def _discard_that_cures(ensembles: list[Ensemble], may_shorten: bool) -> int | None:
    shortest = min(ensembles, key=lambda ensemble: int(ensemble.measured.max()))
    sweeps = int(shortest.measured.max())
    step = int(shortest.family.bins["bin_sweeps"][shortest.chains[shortest.measured.argmax()]])
    for discard in (sweeps // part // step * step for part in (16, 8, 4, 2)):
        after = (find_warnings(Analysis(Ensemble(one.family, one.couplings, one.name, discard)), {})
                 for one in ensembles)
        if discard > max(one.discard for one in ensembles) and not any(
                _starts_badly(found) or (not may_shorten and has_code(found, rules.SHORT_RUN.code))
                for found in after):
            return discard
    return None


def _sweeps_needed(ensemble: Ensemble, finding: Finding) -> int:
    return ensemble.discard + math.ceil(finding.growth * ensemble.sweeps / len(ensemble.chains))


class Adviser:
    def __init__(self, path: str, parameters: dict[str, Any], model_options: dict[str, str],
                 analyses: dict[str, Analysis], findings: dict[str, list[Finding]]) -> None:
        self._file, self._parameters, self._model_options = shell_word(path), parameters, model_options
        self._analyses, self._findings = analyses, findings
        self._point = analyses[VACUUM].ensemble.couplings
        every = [finding for own in findings.values() for finding in own]
        self._discard = None
        if _starts_badly(every):
            self._discard = _discard_that_cures([one.ensemble for one in analyses.values()],
                                                has_code(every, rules.SHORT_RUN.code))

    def _new_run(self, finding: Finding, changes: dict[str, str]) -> str:
        unchanged = {name: value for name, value in self._point.items() if name not in changes}
        words = "".join(f" --{name}" if value == "true" else f" --{name} {value}"
                        for name, value in sorted({**self._model_options, **changes}.items()))
        return rules.AFRESH.format(options=point_options(unchanged) + words, stem=self._file.removesuffix(".h5"),
                                   code=finding.code, values="-".join(f"{one:.12g}" for one in self._point.values()))

    def _longer_run(self, finding: Finding) -> str:
        """A merged run cannot go on, so it has to start anew."""
        if self._parameters["merged"]:
            return self._new_run(finding, {})
        error = self._parameters.get("target_error", "none")
        return rules.RUN_ON.format(file=self._file, error="any" if error == "none" else error)

    def _to_avoid(self, name: str, finding: Finding) -> str:
        text = rules.TO_AVOID.format(command=self._new_run(finding, finding.instead))
        if any(name in self._point or (name != "algorithm" and self._model_options.get(name, value) != value)
               for name, value in finding.instead.items()):
            text += rules.ANOTHER_MODEL
        promising = finding.growth > 0 and self._analyses[name].mean[SIGN] > rules.PROMISING_SIGN
        if promising and not self._parameters["merged"]:
            text += rules.IF_SHORT.format(command=self._longer_run(finding))
        return text

    def _remedy(self, name: str, finding: Finding) -> str:
        if finding.instead:
            return self._to_avoid(name, finding)
        if finding.growth == 0 or finding.cure is Cure.NOTHING:
            return ""
        if finding.cure is Cure.LATER_START and self._discard is not None:
            command = rules.DISCARD.format(file=self._file, point=point_options(self._point), sweeps=self._discard)
            return rules.TO_DISCARD.format(command=command)
        patterns = {Cure.LATER_START: rules.TO_SETTLE, Cure.RESUMING: rules.TO_RESUME}
        return patterns.get(finding.cure, rules.TO_LENGTHEN).format(
            sweeps=_sweeps_needed(self._analyses[name].ensemble, finding), command=self._longer_run(finding))

    def _notice(self, name: str, finding: Finding, where: str = "") -> Notice:
        return Notice(finding.code, where + finding.explanation + self._remedy(name, finding))

    def warnings(self, of_the_point: list[Finding]) -> list[Notice]:
        """The vacuum's findings, one line for each code that other ensembles have, and then the point's own."""
        notices = [self._notice(VACUUM, finding) for finding in self._findings[VACUUM]]
        others = [(name, one) for name, own in sorted(self._findings.items()) if name != VACUUM for one in own]
        for code in sorted({finding.code for _, finding in others}):
            cases = [case for case in others if case[1].code == code]
            name, worst = max(cases, key=lambda case: _sweeps_needed(self._analyses[case[0]].ensemble, case[1]))
            where = rules.IN_OTHERS.format(count=len(dict(cases)), all=len(self._analyses) - 1, name=name)
            notices.append(self._notice(name, worst, where))
        return notices + [self._notice(VACUUM, finding) for finding in of_the_point]
