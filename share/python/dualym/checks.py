"""The warnings that follow from any series, as in src/engine/statistics/warnings.cpp."""

from __future__ import annotations

import math

import numpy as np

from . import rules
from .analysis import SIGN, UNSIGNED, Analysis
from .finding import Cure, Finding, has_code
from .jackknife import Jackknife, Series, blocked, portion, ratio, totals
from .schema import VACUUM, Array


def _beyond_chance(variances: float, top: int, bottom: int, false_alarm: float) -> bool:
    """The tail of Fisher's F, by the series of the incomplete beta function. SciPy is for fits alone."""
    if top == 0 or bottom == 0 or not 1 < variances < math.inf:
        return False
    a, b, x = bottom / 2, top / 2, bottom / (bottom + top * variances)
    k = np.arange(40 / (1 - x) + b)
    terms = 1 + np.cumprod((a + b + k) / (a + 1 + k) * x).sum()
    logarithm = a * math.log(x) + b * math.log1p(-x) + math.lgamma(a + b) - math.lgamma(a + 1) - math.lgamma(b)
    return bool(math.exp(logarithm) * terms < false_alarm)


def _watched(analysis: Analysis) -> tuple[list[str], Series]:
    """The first column without its sign, and then all that the results are made from."""
    ensemble = analysis.ensemble
    names, groups = [next(iter(ensemble.observables))], [np.array([UNSIGNED])]
    for name, observable in ensemble.family.observables.items():
        moved = np.flatnonzero(~np.isnan(analysis.tau[ensemble.columns[name]])) + ensemble.columns[name].start
        own = list(moved[:, None]) if observable.width <= rules.MOST_WATCHED else [moved] * (len(moved) > 0)
        names, groups = names + [name] * len(own), groups + own
    series = [bins[..., [group[0] for group in groups]] for bins in ensemble.signed]
    for bins, source in zip(series, ensemble.signed):
        bins[:, 0] = np.stack([source[:, 0, group].sum(axis=1) for group in groups], axis=1)
    return names, series


def _roughness(series: Series) -> Array:
    mean = ratio(totals(series).sum(axis=0))
    steps = np.concatenate([np.diff((bins[:, 0] - mean * bins[:, 1]) / np.sqrt(bins[:, 2]), axis=0) for bins in series])
    return np.asarray((steps**2).sum(axis=0) / len(steps))


def _drift(series: Series, block_sweeps: float) -> tuple[Array, int, int]:
    """For each column a ratio of variances, and then its degrees of freedom."""
    second_half = portion(series, 0.5, 1)
    late = blocked(second_half, block_sweeps / 2)
    reference, variance, ratios = late.sum(axis=0), Jackknife(late).sigma**2, []
    for fraction in (0.0625, 0.25):
        start = portion(series, 0, fraction)
        early = totals(start).sum(axis=0)
        noisier = np.maximum(_roughness(start) / _roughness(second_half), 1)
        noisier[0] = 1
        weights = (reference[1] / early[1])**2 * early[2] / reference[2]
        ratios.append((ratio(early) - ratio(reference))**2 / (variance * (1 + noisier * weights)))
    return np.fmax(*ratios), 1, max(0, len(late) - 1)


def _disagreement(series: Series, block_sweeps: float) -> tuple[Array, int, int]:
    sums = totals(series)
    mean = ratio(sums.sum(axis=0))
    excesses = sums[:, 0] - mean * sums[:, 1]
    between, within, freedom = (excesses**2 / sums[:, 2]).sum(axis=0), np.zeros_like(mean), 0
    for bins, excess, sweeps in zip(series, excesses, sums[:, 2, 0]):
        top, bottom, length = blocked([bins], min(block_sweeps, sweeps / 4)).transpose(1, 0, 2)
        within += ((top - mean * bottom - excess * length / sweeps)**2 / length).sum(axis=0)
        freedom += len(top) - 1
    usable = (Jackknife(sums).sigma != 0) & (within > rules.ROUNDING * between)
    return np.where(usable, between / (len(series) - 1) / (within / freedom), 0), len(series) - 1, freedom


def _check_series(analysis: Analysis) -> list[Finding]:
    names, series = _watched(analysis)
    found = []
    tests = ((_drift, rules.DRIFT, Cure.LATER_START), (_disagreement, rules.DISAGREE, Cure.LONGER_RUN))
    for test, kind, cure in tests:
        ratios, top, bottom = test(series, analysis.block_sweeps)
        failing = [name for k, name in enumerate(names)
                   if _beyond_chance(ratios[k], top, bottom, rules.FALSE_ALARM / (len(names) - 1 if k else 1))]
        found += [kind.found(2, cure, name=name) for name in failing[:1]]
    return found


def _mean_length(analysis: Analysis) -> float:
    return analysis.ensemble.sweeps / len(analysis.ensemble.lengths)


def _check_length(analysis: Analysis) -> list[Finding]:
    length, tau = _mean_length(analysis), analysis.slowest_tau
    growth = rules.SHORT_RUN_IN_TAUS * tau / length
    return [rules.SHORT_RUN.found(growth, sweeps=length, taus=rules.SHORT_RUN_IN_TAUS, tau=tau)] if growth > 1 else []


def _check_start(analysis: Analysis) -> list[Finding]:
    ensemble, needed = analysis.ensemble, rules.SHORT_START_IN_TAUS * analysis.slowest_tau
    starts = [ensemble.family.chains["thermalization"][chain] + ensemble.family.bins["count"][chain, :span.start].sum()
              for chain, span in ensemble.spans]
    too_short = sum(start < needed for start in starts)
    if not too_short:
        return []
    growth = 1 + 2 * needed / _mean_length(analysis)
    found = [rules.SHORT_START.found(growth, Cure.LATER_START, sweeps=min(starts), count=too_short, all=len(starts),
                                     taus=rules.SHORT_START_IN_TAUS, tau=analysis.slowest_tau)]
    if ensemble.of_chains("stored_start").sum() > 1:
        found.append(rules.SHARED_START.found(growth, Cure.LATER_START))
    return found


def _sign_moves_a_mean(analysis: Analysis) -> bool:
    """Whether the sign's fluctuations make a large share of the variance of some mean."""
    sign = analysis.blocks[:, SIGN]
    shares = (sign @ analysis.blocks / np.linalg.norm(sign) / analysis.sigma)**2
    watched = shares[analysis.ensemble.by_column("width") <= rules.MOST_WATCHED][analysis.ensemble.name != VACUUM:SIGN]
    return bool((watched > rules.HARMLESS_SHARE).any())


def _sign_looks_harmless(analysis: Analysis) -> bool:
    loss = 1 - analysis.mean[SIGN]
    if loss < rules.NEGLIGIBLE_LOSS:
        return True
    return bool(loss <= rules.SMALL_LOSS) and not analysis.sign_lost and not _sign_moves_a_mean(analysis)


def _growth_to_excuse_few_episodes(analysis: Analysis) -> float:
    if not _sign_looks_harmless(analysis):
        return math.inf
    ensemble = analysis.ensemble
    return rules.TRUSTED_RUN_IN_TAUS * analysis.slowest_tau / ensemble.sweeps if ensemble.measures_the_target else 0


def _check_sign_events(analysis: Analysis) -> list[Finding]:
    episodes = ((1 - analysis.mean[SIGN]) / analysis.sigma_blocks[SIGN])**2
    if not episodes < rules.FEW_EPISODES:
        return []
    growth = min(rules.FEW_EPISODES / max(episodes, 1), _growth_to_excuse_few_episodes(analysis))
    return [rules.TOO_FEW_EPISODES.found(growth, episodes=episodes)] if growth > 1 else []


def _is_too_short_for_its_sign(analysis: Analysis) -> bool:
    """Whether a sign that cannot be divided by looks good, and no replica has lost it on its own."""
    ratios, top, bottom = _disagreement([bins[..., [SIGN]] for bins in analysis.ensemble.signed], analysis.block_sweeps)
    return bool(analysis.mean[SIGN] > rules.GOOD_SIGN) and not _beyond_chance(ratios[0], top, bottom, rules.FALSE_ALARM)


def _lost_sign(analysis: Analysis, fallback: dict[str, str]) -> Finding:
    sign, error = analysis.mean[SIGN], 3 * analysis.sigma[SIGN]
    if not _is_too_short_for_its_sign(analysis):
        return rules.NO_SIGNAL.found(2, instead=fallback, sign=sign, error=error)
    length = _mean_length(analysis)
    growth = max(2, rules.SHORT_RUN_IN_TAUS * analysis.slowest_tau / length)
    return rules.SHORT_FOR_THE_SIGN.found(growth, sign=sign, error=error, sweeps=length)


def find_warnings(analysis: Analysis, fallback: dict[str, str]) -> list[Finding]:
    ensemble = analysis.ensemble
    if ensemble.sweeps == 0:
        discarded = ensemble.measured.any()
        return [rules.ALL_DISCARDED.found(2, Cure.NOTHING) if discarded else rules.NO_DATA.found(2, Cure.RESUMING)]
    if analysis.frozen:
        return [rules.FROZEN.found(2, instead=fallback)]
    found = [_lost_sign(analysis, fallback)] if analysis.sign_lost else []
    if (accepted := ensemble.accepted()) < rules.FEW_MOVES:
        found.append(rules.TOO_FEW_MOVES.found(rules.FEW_MOVES / max(accepted, 1), accepted=accepted, moves="moves"))
    found += _check_sign_events(analysis)
    if not has_code(found, rules.SHORT_RUN.code):
        found += _check_length(analysis)
    return found + _check_start(analysis) + _check_series(analysis)
