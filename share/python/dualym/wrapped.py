"""Whether sheets that wrap the torus are out of the plane moves' reach: the twin of src/euclidean/samplers/wrapped_sheets.cpp."""

from __future__ import annotations

import math
from itertools import combinations
from typing import Any, Iterator

from . import rules
from .action import coefficients, tension_series
from .analysis import Analysis
from .checks import Finding


def out_of_reach(parameters: dict[str, Any], beta: float) -> Iterator[tuple[int, str, float, float]]:
    """For each orientation that needs a worm: its number and name, the sheets' weight, and the plane moves' rate."""
    extents = [int(extent) for extent in parameters["extents"]]
    u = max(float(coefficients(parameters["action"], beta, 1)[1]), 1e-300)
    tension = rules.TENSION_SAFETY * tension_series(u)
    for plane, (mu, nu) in enumerate(combinations(range(4), 2)):
        short, long = sorted((extents[mu], extents[nu]))
        v = min(max(math.exp(min(-tension * short, 0)), 1e-80), 0.2)
        places, flat = math.prod(extents) // (short * long), u**(short * long)
        weight = min(0.5, places * math.exp(-long * math.acosh(max(1, (1 / v + 5 * v - 4) / 2))))
        rate = flat * (places if flat > rules.LIGHTEST_PLANE else 1 / 6)
        if weight > max(rules.LEAST_WRAPPED, rules.LONGEST_WRAPPED_LIFE * rate):
            yield plane, f"{mu}{nu}", weight, rate


def check_wrapped_sheets(parameters: dict[str, Any], analysis: Analysis) -> list[Finding]:
    ensemble = analysis.ensemble
    sigmas = analysis.sigma[ensemble.columns["twist_by_plane"]]
    return [Finding(rules.WRAPPED.format(name, weight), 0, {"algorithm": "dual-summed"})
            for plane, name, weight, rate in out_of_reach(parameters, ensemble.beta)
            if ensemble.sweeps * rate < rules.FEW_CLASS_CHANGES
            and not (weight < rules.HEAVY_WRAPPED and 2 * weight < sigmas[plane])][:1]
