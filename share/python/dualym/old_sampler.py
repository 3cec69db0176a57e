"""The warning that files of the Hamiltonian's first sampler lack, as in src/hamiltonian/samplers/checks.cpp."""

from __future__ import annotations

from typing import Any

from .finding import Finding
from .first_revision import HOT, OLD_SAMPLER, STRONG, STRONG_FOR_A_WINDING, WEAK

# A file with this revision of the analysis, or a later one, has the warning stored.
_FIRST_ANALYSIS_TO_WARN = 3


def _was_unsafe(parameters: dict[str, Any], cutoff: float, g2: float, temperature: float) -> bool:
    winds = parameters["winding"] != "none"
    has_a_string = winds or parameters["charges"] != "none" or parameters["polyakov"] > 0 or parameters["flux_tube"] > 0
    return bool((g2 > STRONG and (has_a_string or temperature > 0)) or (g2 > STRONG_FOR_A_WINDING and winds)
                or g2 * temperature > HOT or (g2 < WEAK and cutoff > 1 / 2))


def unstated_findings(parameters: dict[str, Any], couplings: dict[str, float]) -> list[Finding]:
    if parameters["algorithm"] != "continuous-time" or parameters["analysis"] >= _FIRST_ANALYSIS_TO_WARN:
        return []
    unsafe = _was_unsafe(parameters, couplings["cutoff"], couplings["g2"], couplings["temperature"])
    return [OLD_SAMPLER.found(instead={"algorithm": "continuous-time"})] if unsafe else []
