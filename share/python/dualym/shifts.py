"""Results that are taken across the points of a run: the twin of src/engine/chain/shifts.cpp."""

from __future__ import annotations

import numpy as np

from . import rules
from .finding import Notice
from .schema import Array, Observable


def _lines_along(coupling: str, couplings: dict[str, Array]) -> list[list[int]]:
    """The points that differ in one coupling alone, in its rising order."""
    lines: dict[tuple[float, ...], list[int]] = {}
    for point in range(len(couplings[coupling])):
        others = tuple(values[point] for name, values in couplings.items() if name != coupling)
        lines.setdefault(others, []).append(point)
    return list(lines.values())


def shift_of(shift: Observable, mean: Array, sigma: Array, couplings: dict[str, Array],
             warnings: list[list[Notice]]) -> tuple[Array, Array]:
    """Each mean less the last one of its line that has a signal. It adds to `warnings` where that one is in doubt."""
    shifted, spread = np.full((2, len(mean)), np.nan)
    for line in _lines_along(shift.shift_along, couplings):
        known = [point for point in line if not np.isnan(sigma[point])]
        for point in known:
            last = known[-1]
            shifted[point] = mean[point] - mean[last]
            spread[point] = 0 if point == last else np.hypot(sigma[point], sigma[last])
            doubts = [rules.LEFT_OUT] * (last != line[-1])
            doubts += [rules.DOUBTFUL_SHIFT] * (point != last and bool(warnings[last]))
            for doubt in doubts:
                found = doubt.found(name=shift.name, coupling=shift.shift_along,
                                    value=couplings[shift.shift_along][last])
                warnings[point].append(Notice(found.code, found.explanation))
    return shifted, spread
