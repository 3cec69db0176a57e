"""The bins of one ensemble's replicas, and their jackknife. It follows docs/errors.md, as the program does."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from .schema import Array, Family

_BLOCK_IN_TAUS = 50
_LONG_EPISODE_IN_TAUS = 8
_FEW_EVENTS = 40


def _block_starts(sweeps: Array, block_sweeps: float) -> list[int]:
    """Bins that are left over join the last block."""
    starts, filled = [0], 0.0
    for index, count in enumerate(sweeps):
        filled += count
        if filled >= block_sweeps:
            starts.append(index + 1)
            filled = 0.0
    return starts[:-1] or [0]


@dataclass
class Shifts:
    """How far some values move as one block at a time is left out, each times the root of its weight."""

    rows: list[Array] = field(default_factory=list)
    third_moment: Array | float = 0.0

    def add(self, shifts: Array, shares: Array) -> None:
        self.rows.append(np.sqrt(1 - shares)[:, None] * shifts)
        self.third_moment = self.third_moment + ((1 - shares)[:, None] * shifts**3).sum(axis=0)

    def variance(self) -> Array:
        return np.asarray(sum((rows**2).sum(axis=0) for rows in self.rows), dtype=float)

    def sigma_of_few_events(self) -> Array:
        variance = self.variance()
        event = np.where(variance > 0, np.abs(self.third_moment) / variance, 0)
        return np.where(variance < _FEW_EVENTS * event**2, 2 * event + np.sqrt(4 * event**2 + variance), 0)


class Ensemble:
    """Every value here has the shape [samples, entries]."""

    def __init__(self, family: Family, beta: float, name: str, discard: int, block_sweeps: float | None) -> None:
        self.family = family
        bins = family.bins
        chains = np.flatnonzero((bins["beta"] == beta) & (family.chains["ensemble"] == name))
        self._first = chains[0]
        self.seed = "+".join(map(str, np.unique(bins["seed"][chains])))
        spans = [(chain, slice(-(-discard // bins["bin_sweeps"][chain]), np.count_nonzero(bins["count"][chain])))
                 for chain in chains]
        self.spans = [(chain, span) for chain, span in spans if span.start < span.stop]
        self.bin_sweeps = int(bins["bin_sweeps"][chains].max())
        self.block_sweeps = float(family.chains["block_sweeps"][self._first])
        self.allows_for_few_events = "slowest_tau" in family.chains
        if block_sweeps is not None:
            step = self.bin_sweeps if self.allows_for_few_events else 1
            self.block_sweeps = np.ceil(block_sweeps / step) * step

    def paths(self, name: str) -> tuple[str, str]:
        """Of an observable's numerator and denominator."""
        if name == "sign":
            return "sign", "count"
        if name not in self.family.observables and name.startswith("unsigned_"):
            return name[len("unsigned_"):] + "/sum", "count"
        return f"{name}/signed_sum", "sign"

    def series(self, path: str) -> list[Array]:
        """For each replica, bin by bin."""
        return [self.family.bins[path][chain][span].astype(float) for chain, span in self.spans]

    def blocks(self, path: str, block_sweeps: float) -> Array:
        parts = [np.add.reduceat(values, _block_starts(sweeps, block_sweeps))
                 for values, sweeps in zip(self.series(path), self.series("count"))]
        joined = np.concatenate(parts) if parts else np.zeros((1, *self.family.bins[path].shape[2:]))
        return np.asarray(joined.reshape(len(joined), -1))

    def mean(self, name: str) -> Array:
        top, bottom = (self.blocks(path, np.inf).sum(axis=0, keepdims=True) for path in self.paths(name))
        return np.asarray(top / bottom)

    def left_out(self, name: str, block_sweeps: float) -> Array:
        top, bottom = (self.blocks(path, block_sweeps) for path in self.paths(name))
        return np.asarray((top.sum(axis=0) - top) / (bottom.sum() - bottom))

    def shares(self, block_sweeps: float) -> Array:
        sweeps = self.blocks("count", block_sweeps)[:, 0]
        return np.asarray(sweeps / sweeps.sum())

    def limit(self, name: str) -> Array:
        """The sigma that stands for events not seen, of the entries that sat at 0 or 1 through most blocks."""
        event = self.family.observables[name].event if name in self.family.observables else 0
        if name == "sign" and self.allows_for_few_events:
            event = self.family.chains["signed_weights"][self._first] / 3
        if event == 0:
            return np.zeros_like(self.mean(name))
        plain = self.blocks("sign" if name == "sign" else f"{name}/sum", self.block_sweeps)
        sweeps = self.blocks("count", self.block_sweeps)
        still = 2 * ((plain == 0) | (plain == sweeps)).sum(axis=0, keepdims=True) >= len(sweeps)
        length = _BLOCK_IN_TAUS * self.family.chains["slowest_tau"][self._first]
        return np.asarray(still * event * min(1.0, length / sweeps.sum()))

    def _one_long_episode(self, name: str) -> Array:
        """Its height is that of an entry's departures from 0 or 1."""
        if name not in self.family.observables:
            return np.zeros(1)
        sweeps = self.blocks("count", np.inf).sum()
        mean, square = (self.blocks(f"{name}/{kind}", np.inf).sum(axis=0) / sweeps for kind in ("sum", "square_sum"))
        departure = np.minimum(abs(mean), abs(1 - mean))
        height = (square - mean**2) / np.where(departure > 0, departure, np.inf)
        length = _LONG_EPISODE_IN_TAUS * self.family.chains["slowest_tau"][self._first]
        return np.asarray(np.minimum(height, self.family.observables[name].event) * min(1.0, length / sweeps))

    def sigma(self, name: str) -> Array:
        blocks, replicas = Shifts(), Shifts()
        for shifts, length in ((blocks, self.block_sweeps), (replicas, np.inf)):
            shifts.add(self.left_out(name, length) - self.mean(name), self.shares(length))
        sigma = np.sqrt(np.fmax(blocks.variance(), replicas.variance()))[None]
        if not self.allows_for_few_events:
            return np.asarray(sigma)
        stored = self.family.observables.get(self.paths(name)[0].split("/")[0])
        floor = np.maximum(self.limit(name), self._one_long_episode(name).clip(stored.resolution if stored else 0))
        return np.asarray(np.maximum(sigma, np.fmax(blocks.sigma_of_few_events(), floor)))

    def has_sign(self) -> bool:
        shifts = [(1 - self.shares(length)) @ (self.left_out("sign", length) - self.mean("sign"))**2
                  for length in (self.block_sweeps, np.inf)]
        return bool(self.spans) and not abs(self.mean("sign").item()) <= 3 * np.sqrt(np.fmax(*shifts).item())
