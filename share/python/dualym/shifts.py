"""Results that are taken across the points of a run, as in src/engine/chain/shifts.cpp."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from . import rules
from .couplings import format_coupling
from .finding import Notice, Wording, has_code
from .schema import Array, Observable


@dataclass(frozen=True)
class _Line:
    """The points that differ in one coupling alone, in its rising order."""

    all: list[int]
    with_signal: list[int]  # the last is the reference

    @property
    def ends_at_its_reference(self) -> bool:
        return len(self.all) > 1 and self.with_signal[-1] == self.all[-1]

    @property
    def has_a_shift(self) -> bool:
        return len(self.with_signal) > 1 or self.ends_at_its_reference


def _lines_of(shift: Observable, sigma: Array, couplings: dict[str, Array]) -> list[_Line]:
    """Those that have any signal."""
    lines: dict[tuple[float, ...], _Line] = {}
    for point in range(len(sigma)):
        others = tuple(values[point] for name, values in couplings.items() if name != shift.shift_along)
        line = lines.setdefault(others, _Line([], []))
        line.all.append(point)
        if not np.isnan(np.ravel(sigma[point])[0]):
            line.with_signal.append(point)
    return [line for line in lines.values() if line.with_signal]


def reference_points(shift: Observable, sigma: Array, couplings: dict[str, Array]) -> dict[int, int]:
    """By point, the point that its shift is taken from. `sigma` is that of the observable which is shifted."""
    return {point: line.with_signal[-1] for line in _lines_of(shift, sigma, couplings) if line.has_a_shift
            for point in line.with_signal}


def reference_values(shift: Observable, sigma: Array, couplings: dict[str, Array]) -> Array:
    """The same as the value of the coupling along the line, which is NaN at a point that has no reference."""
    references, along = reference_points(shift, sigma, couplings), couplings[shift.shift_along]
    return np.array([along[references[point]] if point in references else np.nan for point in range(len(sigma))])


def shift_of(shift: Observable, mean: Array, sigma: Array, couplings: dict[str, Array],
             warnings: list[list[Notice]]) -> tuple[Array, Array]:
    """Each mean less that of its reference: the highest point of its line that has a signal. It adds to `warnings`.

    The reference's own shift is zero if it ends a line of several, and is otherwise withheld.
    """
    def warn(kind: Wording, point: int, reference: int) -> None:
        value = format_coupling(couplings[shift.shift_along][reference])
        found = kind.found(name=shift.name, coupling=shift.shift_along, value=value)
        if not has_code(warnings[point], found.code):
            warnings[point].append(Notice(found.code, found.explanation))

    shifted, spread = np.full((2, *mean.shape), np.nan)
    for line in _lines_of(shift, sigma, couplings):
        *lower, reference = line.with_signal
        for point in lower:
            shifted[point], spread[point] = mean[point] - mean[reference], np.hypot(sigma[point], sigma[reference])
            if not line.ends_at_its_reference:
                warn(rules.LEFT_OUT, point, reference)
            if any(notice.code != rules.NOTHING_HIGHER.code for notice in warnings[reference]):
                warn(rules.DOUBTFUL_SHIFT, point, reference)
        if line.ends_at_its_reference:
            shifted[reference] = spread[reference] = 0
        else:
            warn(rules.NOTHING_HIGHER, reference, reference)
    return shifted, spread
