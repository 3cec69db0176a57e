"""From one ensemble's bins to its means and their fluctuations, as in src/engine/statistics/analysis.cpp."""

from __future__ import annotations

import numpy as np

from . import rules
from .ensemble import Ensemble
from .jackknife import Jackknife, blocked, ratio, totals
from .schema import VACUUM, Array

SIGN, UNSIGNED = -2, -1  # the last two columns


class _Scatter:
    """The two jackknives at one block length."""

    def __init__(self, ensemble: Ensemble, block_sweeps: float) -> None:
        self.blocks = Jackknife(blocked(ensemble.signed, block_sweeps))
        self.replicas = Jackknife(totals(ensemble.signed))
        self._count = len(ensemble.signed)
        self._feeds_formulas = ensemble.name != VACUUM
        whole, mean = totals(ensemble.signed).sum(axis=0), self.replicas.mean
        plain = totals(ensemble.plain).sum(axis=0)[0]
        spread = ensemble.squares - 2 * mean * plain + whole[2] * mean * mean
        moved = ensemble.squares - plain * plain / whole[2] > 1e-12 * ensemble.squares
        self.tau = np.where(moved, (self.blocks.sigma * whole[1])**2 / (2 * spread), np.nan)
        scattered = np.fmax(self.blocks.sigma, self.replicas.sigma)
        limit = np.fmax(rules.SIGNAL_IN_SIGMAS * scattered, 3 * self.blocks.sigma_of_few_events())[SIGN]
        self.sign_lost = bool(mean[SIGN] <= 0 or mean[SIGN] <= (1 + 1e-9) * limit)

    def with_replicas(self, sigma: Array) -> Array:
        if self._count < 2:
            return sigma
        tolerance = self._feeds_formulas * rules.CHANCE_EXCESS * np.sqrt(2 / (self._count - 1))
        excess = self.replicas.sigma**2 - tolerance * sigma**2
        return np.where(excess <= sigma**2, sigma, np.sqrt(excess))

    def slowest_tau(self, ensemble: Ensemble) -> float:
        cautious = self.tau * (self.with_replicas(self.blocks.sigma) / self.blocks.sigma)**2
        indexed = np.where(self.blocks.sigma_of_few_events() == 0, self.tau, np.nan)
        times = np.where(ensemble.by_column("scalar"), cautious, indexed)
        times = times[SIGN:] if self.sign_lost else times[ensemble.by_column("width") <= rules.MOST_WATCHED]
        return float(np.fmax.reduce(times, initial=0.5))


class Analysis:
    """`mean`, `sigma` and `tau` go by the ensemble's columns."""

    def __init__(self, ensemble: Ensemble, block_sweeps: float | None = None) -> None:
        self.ensemble = ensemble
        width = len(ensemble.by_column("width"))
        self.mean = self.sigma = self.tau = self.sigma_blocks = np.full(width, np.nan)
        self.blocks = self._replicas = np.zeros((0, width))
        self._unseen = np.zeros(width)
        self.block_sweeps, self.slowest_tau, self.sign_lost, self.frozen = 1.0, 0.5, False, False
        if ensemble.sweeps > 0:
            self._choose_blocks(block_sweeps)
            self._estimate(_Scatter(ensemble, self.block_sweeps))

    def _choose_blocks(self, given: float | None) -> None:
        def count(sweeps: float) -> int:
            return len(blocked(signs, sweeps))

        signs, length = [bins[..., SIGN:] for bins in self.ensemble.signed], self.ensemble.bin_sweeps
        while count(length) > max(rules.MOST_BLOCKS, len(signs)):
            length *= 2
        while True:
            self.slowest_tau = _Scatter(self.ensemble, length).slowest_tau(self.ensemble)
            long = length >= rules.BLOCK_IN_TAUS * self.slowest_tau
            fewest = rules.FEWEST_BLOCKS * (2 if length >= rules.FAIR_BLOCK_IN_TAUS * self.slowest_tau else 1)
            if long or count(length) == len(signs) or count(2 * length) < fewest:
                break
            length *= 2
        if given is not None:
            length = np.ceil(given / self.ensemble.bin_sweeps) * self.ensemble.bin_sweeps
        self.block_sweeps = float(min(length, max(self.ensemble.lengths)))

    def _lasting(self, taus: Array | float) -> Array:
        """The share of the run that an episode of so many autocorrelation times would fill."""
        return np.asarray(np.minimum(1, taus * self.slowest_tau / self.ensemble.sweeps))

    def _unseen_excitation(self) -> Array:
        return self.ensemble.missed_excitations() * self._lasting(rules.LONG_EPISODE_IN_TAUS)

    def _unseen_event(self) -> Array:
        ensemble, event = self.ensemble, self.ensemble.by_column("event")
        event[SIGN] = rules.SIGN_EVENT * ensemble.of_chains("signed_weights")[0]
        blocks = blocked(ensemble.plain, self.block_sweeps)
        still = 2 * ((blocks[:, 0] == 0) | (blocks[:, 0] == blocks[:, 2])).sum(axis=0) >= len(blocks)
        mean = ratio(blocks.sum(axis=0))
        departure = np.minimum(abs(mean), abs(1 - mean))
        height = np.where(departure > 0, (ensemble.squares / ensemble.sweeps - mean**2) / departure, 0).clip(0, event)
        height *= ensemble.by_column("episodic")
        taus = np.where(still, rules.BLOCK_IN_TAUS, rules.LONG_EPISODE_IN_TAUS)
        return np.asarray(np.where(still, event, height) * self._lasting(taus))

    def _estimate(self, found: _Scatter) -> None:
        self.sign_lost = found.sign_lost or found.replicas.mean[SIGN] < 3 * self._unseen_event()[SIGN] * (1 - 1e-9)
        self.frozen = not self.sign_lost and self.ensemble.sweeps > 1 and bool(np.isnan(found.tau[:SIGN]).all())
        resolution = self.ensemble.by_column("resolution")
        size = abs(found.replicas.mean)
        bound = self.ensemble.of_chains("rounding")[0] * size * (1 + abs(np.log(size)))
        bound[SIGN] = 0
        resolution = np.fmax(resolution, bound)
        resolution[:SIGN] *= not self.frozen
        caution = np.where(self.ensemble.by_column("paired"), rules.PAIRED_CAUTION, 1)
        stretched = np.maximum(found.blocks.sigma, found.blocks.sigma_of_few_events(caution))
        scattered = found.with_replicas(stretched)
        sigma = np.maximum.reduce([scattered, self._unseen_event(), self._unseen_excitation(), resolution])
        self.blocks = found.blocks.scaled(stretched)
        self._replicas = found.replicas.scaled(np.sqrt(scattered**2 - stretched**2))
        self._unseen = np.sqrt(sigma**2 - scattered**2)
        self._move_moments_together(found)

        self.mean = found.replicas.mean.copy()
        if self.sign_lost:
            self.mean[:SIGN] = np.nan
        defined = ~np.isnan(self.mean) & (sigma > 0)
        defined[SIGN] = sigma[SIGN] >= 0
        self.sigma, self.tau, self.sigma_blocks = (np.where(defined, values, np.nan)
                                                   for values in (sigma, found.tau, found.blocks.sigma))

    def _move_moments_together(self, found: _Scatter) -> None:
        """They keep the blocks' own shifts, and the largest share of the replicas' that any of them needs. A missed
        excitation counts whole, since the blocks' shifts that would cover it in one term cancel between the terms."""
        moments = self.ensemble.by_column("moment") > 0
        excess = found.with_replicas(found.blocks.sigma)**2 - found.blocks.sigma**2
        share = (np.sqrt(excess) / found.replicas.sigma)[moments & (excess > 0)].max(initial=0)
        self.blocks[:, moments] = found.blocks.shifts[:, moments]
        self._replicas[:, moments] = found.replicas.shifts[:, moments] * share if share > 0 else 0
        self._unseen[moments] = self._unseen_excitation()[moments]

    def fluctuations(self, name: str) -> Array:
        """The independent shifts of an observable's mean, of the shape [shifts, entries]."""
        columns, rare = self.ensemble.columns[name], np.flatnonzero(self._unseen > 0)
        unseen = (rare[:, None] == np.arange(columns.start, columns.stop)) * self._unseen[rare, None]
        return np.concatenate([self.blocks[:, columns], self._replicas[:, columns], unseen])
