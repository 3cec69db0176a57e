"""The jackknife of any function of the observables at one beta, over all its ensembles."""

from __future__ import annotations

from functools import lru_cache, partial
from typing import Any, Callable, Iterator, Mapping

import numpy as np

from .ensemble import Ensemble, Shifts
from .formulas import Formulas
from .schema import VACUUM, Array, Observable

Function = Callable[[Mapping[str, Array]], Any]
Variation = Callable[[str], Array]  # one ensemble's means in several samples, by observable


class _Values(Mapping[str, Array]):
    """The observables in one sample, which are worked out when they are first asked for."""

    def __init__(self, observables: dict[str, Observable], samples: Callable[[str], Array], sample: int) -> None:
        self._observables, self._samples, self._sample = observables, samples, sample

    def __getitem__(self, name: str) -> Array:
        shape = self._observables[name].shape
        samples = self._samples(name)
        return np.asarray(samples[min(self._sample, len(samples) - 1)].reshape(shape))

    def __iter__(self) -> Iterator[str]:
        return iter(self._observables)

    def __len__(self) -> int:
        return len(self._observables)


class Resampling:
    """`mean` is the function's value. Its shifts are flat, and in units of `unit`, so that no square underflows."""

    def __init__(self, function: Function, ensembles: dict[str, Ensemble], observables: dict[str, Observable],
                 formulas: Formulas) -> None:
        self._function, self._observables, self._formulas = function, observables, formulas
        self._ensembles = ensembles
        self._central: dict[str, Array] = {}
        self.used: dict[str, set[str]] = {}  # the observables of each ensemble that the function rests on
        self._mean_of = lru_cache(None)(lambda ensemble, name: ensembles[ensemble].mean(name))
        self._signal_of = lru_cache(None)(self._signal)
        self.mean = np.asarray(function(_Values(observables, self._samples("", None, self._central), 0)), dtype=float)
        self.unit = np.where(np.abs(self.mean) > 0, np.abs(self.mean), 1).ravel()

    def _signal(self, kind: str, name: str, observable: str) -> Array:
        """1 where a mean may enter a formula, and NaN where it may not."""
        ensemble, mean = self._ensembles[name], self._mean_of(name, observable)
        usable = ensemble.has_sign() and (kind == "mean" or mean > 3 * ensemble.sigma(observable))
        return np.where(usable, 1.0, np.nan)

    def _samples(self, varied: str, variation: Variation | None, known: dict[str, Array]) -> Callable[[str], Array]:
        def stored(ensemble: str, name: str) -> Array:
            self.used.setdefault(ensemble, set()).add(name)
            return variation(name) if variation and ensemble == varied else self._mean_of(ensemble, name)

        def lookup(kind: str, ensemble: str, name: str) -> Array:
            means = stored(ensemble, name) * self._signal_of(kind, ensemble, name)
            return np.asarray(np.log(means) if kind == "logmean" else means)

        @lru_cache(None)
        def samples(name: str) -> Array:
            derived = name in self._formulas.ensembles
            return self._formulas.evaluate(name, lookup, known) if derived else stored(VACUUM, name)

        return samples

    def shifts(self, ensemble: str, variation: Variation, count: int) -> Array:
        known = {line: value for line, value in self._central.items() if ensemble not in self._formulas.ensembles[line]}
        samples = self._samples(ensemble, lru_cache(None)(variation), known)
        values = [np.ravel(self._function(_Values(self._observables, samples, sample))) for sample in range(count)]
        return np.asarray((np.array(values, dtype=float) - self.mean.ravel()) / self.unit)

    def _leave_out(self, replicas: bool) -> Shifts:
        total = Shifts()
        for name in list(self.used):
            ensemble = self._ensembles[name]
            length = np.inf if replicas else ensemble.block_sweeps
            shares = ensemble.shares(length)
            if len(shares) > 1 or not replicas:
                total.add(self.shifts(name, partial(ensemble.left_out, block_sweeps=length), len(shares)), shares)
        return total

    def _limits(self) -> Shifts:
        total = Shifts()
        for name, observables in list(self.used.items()):
            for observable in list(observables):
                limit = self._ensembles[name].limit(observable)[0]
                steps = np.diag(limit)[limit > 0] if limit.any() else np.empty((0, 0))

                def moved(other: str) -> Array:
                    return np.asarray(self._mean_of(name, other) + (steps if other == observable else 0))

                if len(steps) > 0:
                    total.add(self.shifts(name, moved, len(steps)), np.zeros(len(steps)))
        return total

    def _errors(self) -> tuple[Shifts, Array]:
        blocks = self._leave_out(replicas=False)
        sigma = np.sqrt(np.fmax(blocks.variance(), self._leave_out(replicas=True).variance()))
        if self._ensembles[VACUUM].allows_for_few_events:
            sigma = np.fmax(sigma, np.fmax(blocks.sigma_of_few_events(), np.sqrt(self._limits().variance())))
        return blocks, np.where(np.isfinite(blocks.variance()), sigma, np.nan) * self.unit

    def sigma(self) -> Array:
        return self._errors()[1].reshape(self.mean.shape)

    def covariance(self) -> Array:
        """The correlations of the blocks, scaled to sigma."""
        blocks, sigma = self._errors()
        rows = np.concatenate(blocks.rows) / np.sqrt(np.where(blocks.variance() > 0, blocks.variance(), 1))
        correlation = rows.T @ rows
        np.fill_diagonal(correlation, 1)
        return np.asarray(correlation * np.outer(sigma, sigma)).reshape(self.mean.shape * 2)
