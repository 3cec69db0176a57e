"""A point's warnings in words, each with a command that cures it: the twin of src/engine/chain/remedies.cpp."""

from __future__ import annotations

import math
import os
import re
from typing import Any

from . import rules
from .analysis import SIGN, Analysis
from .checks import Finding, find_warnings, has_code
from .ensemble import Ensemble
from .schema import VACUUM


def shell_word(name: str) -> str:
    def escaped(letter: re.Match[str]) -> str:
        return "\\" + letter[0] if " " <= letter[0] < "\x7f" else f"$'\\x{os.fsencode(letter[0])[0]:02x}'"

    return "./" * name.startswith("-") + re.sub("[^-_./+,:@%=0-9A-Za-z\x80-\ud7ff\ue000-\U0010ffff]", escaped, name)


def renamed(warning: str, old: str, new: str) -> str:
    """With the commands for a file that has another path than the one that it was written to."""
    old, new = shell_word(old), shell_word(new)
    names = {old + " ": new + " ", old.removesuffix(".h5") + "-": new.removesuffix(".h5") + "-"}
    pattern = f"(--output |summary )({'|'.join(map(re.escape, names))})"
    return re.sub(pattern, lambda found: found[1] + names[found[2]], warning)


def _discard_that_cures(ensembles: list[Ensemble], may_shorten: bool) -> int | None:
    shortest = min(ensembles, key=lambda ensemble: int(ensemble.measured.max()))
    sweeps = int(shortest.measured.max())
    step = int(shortest.family.bins["bin_sweeps"][shortest.chains[shortest.measured.argmax()]])
    for discard in (sweeps // part // step * step for part in (16, 8, 4, 2)):
        after = (find_warnings(Analysis(Ensemble(one.family, one.beta, one.name, discard)), {}) for one in ensembles)
        if discard > max(one.discard for one in ensembles) and not any(
                any(one.of_the_start for one in found) or (not may_shorten and has_code(found, "short-run"))
                for found in after):
            return discard
    return None


def _sweeps_needed(ensemble: Ensemble, finding: Finding) -> int:
    return ensemble.discard + math.ceil(finding.growth * ensemble.sweeps / len(ensemble.chains))


class Adviser:
    def __init__(self, path: str, parameters: dict[str, Any], analyses: dict[str, Analysis],
                 findings: dict[str, list[Finding]]) -> None:
        self._file, self._parameters, self._analyses, self._findings = shell_word(path), parameters, analyses, findings
        self._beta = analyses[VACUUM].ensemble.beta
        every = [finding for own in findings.values() for finding in own]
        self._discard = None
        if any(finding.of_the_start for finding in every):
            self._discard = _discard_that_cures([one.ensemble for one in analyses.values()],
                                                has_code(every, "short-run"))

    def _afresh(self, finding: Finding) -> str:
        names = ("lattice", "action", "algorithm", "polyakov", "wilson_loop", "flux_tube", "polyakov_map")
        options = {name.replace("_", "-"): self._parameters[name] for name in names}
        cutoff = self._parameters["cutoff"]
        options = {name: value for name, value in options.items() if value not in (0, "none")}
        options["cutoff"] = "none" if math.isinf(cutoff) else f"{2 * cutoff:g}/2" if cutoff % 1 else f"{cutoff:g}"
        words = "".join(f" --{name}" + f" {value}" * (name != "polyakov-map")
                        for name, value in sorted({**options, **finding.instead}.items()))
        return rules.AFRESH.format(f"--beta {self._beta:.12g}{words}", self._file.removesuffix(".h5"), finding.code,
                                   self._beta)

    def _advised(self, name: str, finding: Finding) -> str:
        merged, sweeps = self._parameters["merged"], _sweeps_needed(self._analyses[name].ensemble, finding)
        error = self._parameters.get("target_error", "none").replace("none", "any")
        run_on = self._afresh(Finding(finding.text)) if merged else rules.RUN_ON.format(self._file, error)
        if finding.instead:
            short = finding.growth > 0 and self._analyses[name].mean[SIGN] > rules.PROMISING_SIGN and not merged
            remedy = rules.TO_AVOID.format(self._afresh(finding)) + rules.IF_SHORT.format(run_on) * bool(short)
        elif finding.growth == 0 or finding.text == rules.ALL_DISCARDED:
            remedy = ""
        elif finding.text == rules.NO_DATA:
            remedy = rules.TO_RESUME.format(run_on)
        elif finding.of_the_start and self._discard is not None:
            remedy = rules.TO_DISCARD.format(self._file, self._beta, self._discard)
        else:
            remedy = (rules.TO_SETTLE if finding.of_the_start else rules.TO_LENGTHEN).format(sweeps, run_on)
        return finding.text + remedy

    def warnings(self, of_the_point: list[Finding]) -> list[str]:
        lines = [self._advised(VACUUM, finding) for finding in self._findings[VACUUM]]
        others = [(name, one) for name, own in sorted(self._findings.items()) if name != VACUUM for one in own]
        for code in sorted({finding.code for _, finding in others}):
            cases = [case for case in others if case[1].code == code]
            worst = max(cases, key=lambda case: _sweeps_needed(self._analyses[case[0]].ensemble, case[1]))
            lines.append(rules.IN_OTHERS.format(code, len(cases), len(self._analyses) - 1, worst[0],
                                                self._advised(*worst)[len(code) + 1:]))
        return lines + [self._advised(VACUUM, finding) for finding in of_the_point]
