"""The warnings of each algorithm that depend on the sweeps in use. Their twins stand beside the samplers."""

from __future__ import annotations

import math
from typing import Any, Callable, Iterator

import numpy as np

from . import rules
from .action import can_be_negative
from .analysis import SIGN, UNSIGNED, Analysis
from .checks import Finding, few_moves, has_code
from .jackknife import portion, ratio, totals
from .schema import VACUUM, Array
from .wrapped import check_wrapped_sheets, out_of_reach

Parameters = dict[str, Any]
Results = Callable[[str], tuple[Array, Array]]  # the flat mean and sigma, by name


def fallback(parameters: Parameters, beta: float) -> dict[str, str]:
    """The options of a run that has a signal where this one has none."""
    if parameters["algorithm"] == "conventional":
        return {"cutoff": "none"}
    negative = can_be_negative(parameters["action"], beta, parameters["cutoff"])
    return {"algorithm": "conventional", **({"cutoff": "none"} if negative else {})}


def _dense_chains(analysis: Analysis) -> int:
    series = analysis.ensemble.signed
    early, dense = ratio(totals(portion(series, 0, 0.125)))[:, UNSIGNED], np.zeros(len(series), bool)
    for start in (0.75, 0.95):
        late = totals(portion(series, start, 1))
        sign, spin = ratio(late)[:, SIGN:].T
        signless = abs(sign) < np.minimum(0.4, 4 / np.sqrt(late[:, 2, 0]))
        dense |= signless & ((spin > rules.DENSE_SPIN) | (spin > 2 * early))
    return int(dense.sum())


def _check_steps(analysis: Analysis) -> list[Finding]:
    steps = analysis.ensemble.columns["overlap"]
    return [Finding(rules.POOR_OVERLAP.format(share, 3 * sigma),
                    (sigma / (rules.ROUGH_OVERLAP * share))**2 if share > sigma else 2)
            for share, sigma in zip(analysis.mean[steps], analysis.sigma_blocks[steps])
            if sigma >= rules.ROUGH_OVERLAP * share][:1]


def check_ensemble(parameters: Parameters, analysis: Analysis, findings: list[Finding]) -> None:
    ensemble, algorithm, cutoff = analysis.ensemble, parameters["algorithm"], parameters["cutoff"]
    if algorithm in ("dual", "dual-paper") and ensemble.sweeps > 0:
        if not has_code(findings, "few-moves", "frozen"):
            findings += few_moves(ensemble.accepted("cube"), rules.FEW_CUBE_MOVES, "cube ")
        if dense := _dense_chains(analysis):
            text = rules.DENSE.format(dense, len(ensemble.chains))
            findings.append(Finding(text, 0, fallback(parameters, ensemble.beta)))
    has_worm = ensemble.of_chains("definition")[0].startswith("worm")
    if has_worm and ensemble.sweeps > 0 and (trips := ensemble.accepted("round_trip")) < rules.FEW_TRIPS:
        findings.append(Finding(rules.TOO_FEW_TRIPS.format(trips), rules.FEW_TRIPS / max(trips, 10)))
    if ensemble.name == VACUUM and np.isinf(cutoff) and algorithm != "conventional":
        near = any(bins[:, rules.NEAR_THE_LIMIT:].any() for bins in ensemble.series("spin_distribution/sum"))
        findings += [Finding(rules.NEAR_LIMIT, 0, {"algorithm": "conventional"})] * near
    if np.isnan(analysis.mean[0]):
        return
    if "twist_by_plane" in ensemble.columns and not has_worm:
        findings += check_wrapped_sheets(parameters, analysis)
    if ensemble.name == VACUUM and np.isfinite(cutoff) and "spin_distribution" in ensemble.columns:
        share = analysis.mean[ensemble.columns["spin_distribution"]][-1] * cutoff / analysis.mean[0]
        higher = "none" if algorithm == "conventional" else f"{min(cutoff + 1, 6):g}"
        findings += [Finding(rules.CUTOFF.format(100 * share), 0,
                             {"cutoff": higher})] * int(share > rules.TOP_SPIN_SHARE)
    if "overlap" in ensemble.columns:
        findings += _check_steps(analysis)
    if "field" in ensemble.columns and np.isnan(analysis.tau[ensemble.columns["field"]]).any():
        findings.append(Finding(rules.STILL_FIELD, 2))


def _measured_sheets(parameters: Parameters, results: Results) -> Iterator[tuple[str, int, int, float]]:
    """The ensemble, the sheet's sides, and the result's relative sigma."""
    time = int(parameters["extents"][3])
    for r in range(1, parameters["polyakov"] + 1):
        yield f"pair-{r}", r, time, time * results("potential")[1][r - 1]
    if parameters["wilson_loop"] != "none":
        for entry, (r, t) in enumerate(np.ndindex(*map(int, parameters["wilson_loop"].split("x")))):
            yield f"loop-{r + 1}x{t + 1}", r + 1, t + 1, results("log_wilson_loop")[1][entry]
    if r := int(parameters["flux_tube"]):
        yield "field-near", r, time, results("flux_tube_total")[1][0] / (r * time)


def check_homology(parameters: Parameters, results: Results, analyses: dict[str, Analysis],
                   findings: dict[str, list[Finding]]) -> list[Finding]:
    """Adds to the ensembles' findings, and returns the point's own."""
    extents = [int(extent) for extent in parameters["extents"]]
    tension = results("string_tension")[0][-1] if parameters["polyakov"] > 1 else 0
    if not tension > 0:
        plaquette = results("plaquette")[0][0]
        tension = np.fmax(0, -np.log(plaquette) - 4 * plaquette**4)
    for name, r, t, precision in _measured_sheets(parameters, results):
        def weight(mu: int, extent: int) -> float:
            if mu == 0:
                return float(np.exp(-tension * (extent * extents[3] - 2 * r * t)))
            return float(2 * np.exp(-tension * (t * (math.hypot(r, extent) - r) + (extents[3] - t) * extent)))

        def widen(mu: int, cause: str) -> list[Finding]:
            wider = list(extents)
            wider[mu] += 2
            while wider[mu] < 2 * extents[mu] and weight(mu, wider[mu]) > precision / 10:
                wider[mu] += 2
            lattice = "x".join(map(str, wider))
            return [Finding(rules.HOMOLOGY.format(cause, weight(mu, extents[mu])), 0, {"lattice": lattice})]

        if name not in analyses:
            continue
        ensemble, far = analyses[name].ensemble, weight(0, extents[0])
        definition = ensemble.of_chains("definition")[0]
        beyond = max((one[2] for one in out_of_reach(parameters, ensemble.beta)), default=0)
        if beyond > precision:
            return [Finding(rules.HOMOLOGY.format(rules.RUNGS_HELD, beyond), 0, fallback(parameters, ensemble.beta))]
        if "far left-out" in definition and far > precision / 3:
            return widen(0, rules.FAR_LEFT_OUT)
        if "far swapped" in definition and far > precision and ensemble.accepted("swap") < rules.FEW_CLASS_CHANGES:
            findings[name].append(Finding(rules.HOMOLOGY.format(rules.FAR_SELDOM, far), 2))
        for mu in (1, 2) if definition else ():
            if weight(mu, extents[mu]) > precision and ensemble.accepted(f"winding_{mu}") < rules.FEW_CLASS_CHANGES:
                return widen(mu, rules.WOUND_SELDOM.format(mu))
    return []


def check_confinement(parameters: Parameters, beta: float, results: Results) -> list[Finding]:
    if parameters["polyakov"] < 2:
        return []
    length, time = int(parameters["extents"][0]), int(parameters["extents"][3])
    force, sigma = (values[-1] for values in results("force"))
    rate, from_the_middle = rules.FLAT_DECAYS / length, length / 2 - parameters["polyakov"]
    critical = rules.CRITICAL_AT_2 if time == 2 else rules.CRITICAL_AT_4 + rules.CRITICAL_SLOPE * math.log(time / 4)
    flat = math.log(math.cosh(rate * (from_the_middle + 1)) / math.cosh(rate * from_the_middle))
    if time * (force + 2 * sigma) < flat:
        return [Finding(rules.DECONFINED.format(rules.FLAT))]
    past = parameters["action"] == "wilson" and beta > critical + rules.CRITICAL_MARGIN
    return [Finding(rules.DECONFINED.format(rules.PAST_CRITICAL.format(critical, time)))] * bool(past)
