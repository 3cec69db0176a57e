"""Propagates the fluctuations of all the ensembles at one point, to an observable or to any function of them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property, lru_cache
from typing import Any, Callable, Iterator, Mapping

import numpy as np

from .analysis import Analysis
from .formulas import Formulas
from .jackknife import allowing_for_few_events
from .schema import VACUUM, Array, Observable, look_up

Function = Callable[[Mapping[str, Array]], Any]
Samples = Callable[[str], Array]  # of the shape [samples, entries], by name


class _Values(Mapping[str, Array]):
    """The observables in one sample, which are worked out when they are first asked for."""

    def __init__(self, observables: dict[str, Observable], samples: Samples, sample: int) -> None:
        self._observables, self._samples, self._sample = observables, samples, sample

    def __getitem__(self, name: str) -> Array:
        shape = look_up(self._observables, name).shape
        samples = self._samples(name)
        return np.array(samples[min(self._sample, len(samples) - 1)].reshape(shape))

    def __iter__(self) -> Iterator[str]:
        return iter(self._observables)

    def __len__(self) -> int:
        return len(self._observables)


class Propagation(ABC):
    """`mean` is the value. Its shifts are flat, and in units of `unit`, so that no square underflows."""

    def __init__(self, mean: Array, may_stand_still: bool) -> None:
        self.mean, self._may_stand_still = mean, may_stand_still
        self.unit = np.where(np.abs(mean) > 0, np.abs(mean), 1).ravel()

    @property
    @abstractmethod
    def all_shifts(self) -> Array:
        """Independent ones, of the shape [shifts, entries]."""

    @cached_property
    def _fluctuations(self) -> Array:
        size = (abs(self.all_shifts)**2).sum(axis=0)
        defined = np.isfinite(size + self.mean.ravel()) & ((size > 0) | self._may_stand_still)
        return np.where(defined, self.all_shifts, np.nan)

    def variance(self) -> Array:
        """Zero where nothing moved."""
        return np.asarray(((self.all_shifts * self.unit)**2).sum(axis=0)).reshape(self.mean.shape)

    def sigma(self) -> Array:
        """NaN where nothing ever moved. For a complex value, its parts are those of the two parts."""
        def size(shifts: Array) -> Array:
            return np.asarray(self.unit * np.sqrt((shifts**2).sum(axis=0))).reshape(self.mean.shape)

        shifts = self._fluctuations
        return np.asarray(size(shifts.real) + 1j * size(shifts.imag)) if np.iscomplexobj(shifts) else size(shifts)

    def covariance(self) -> Array:
        shifts = self._fluctuations * self.unit
        return np.asarray(shifts.T @ shifts.conj()).reshape(self.mean.shape * 2)


class Resampling(Propagation):
    """At one point."""

    def __init__(self, what: str | Function, analyses: dict[str, Analysis], observables: dict[str, Observable],
                 formulas: Formulas, reported: Callable[[str], Array]) -> None:
        """`reported` gives an observable's flat mean. A function sees NaN wherever that has one."""
        self._what, self._analyses, self._observables, self._formulas = what, analyses, observables, formulas
        self._reported = reported
        self._central: dict[str, Array] = {}
        self.used: dict[str, None] = {}  # the ensembles that it rests on
        mean = self._evaluate(self._samples("", lambda name: np.zeros(1), self._central), 1)[0]
        super().__init__(mean, may_stand_still=what == "sign" or not self.used)  # what rests on no ensemble is exact

    def _samples(self, varied: str, shifts: Samples, known: dict[str, Array]) -> Samples:
        @lru_cache(None)
        def measured(kind: str, ensemble: str, name: str) -> Array:
            self.used[ensemble] = None
            analysis = self._analyses[ensemble]
            mean, sigma = (values[None, analysis.ensemble.columns[name]] for values in (analysis.mean, analysis.sigma))
            means = mean + shifts(name) if ensemble == varied else mean
            return np.asarray(means if kind == "mean" else np.where(mean > 3 * sigma, np.log(means), np.nan))

        def samples(name: str) -> Array:
            derived = name in self._formulas.ensembles
            return self._formulas.evaluate(name, measured, known) if derived else measured("mean", VACUUM, name)

        return samples

    def _with_cautious_covariances(self, samples: Samples, analysis: Analysis) -> Samples:
        """The samples are those of an ensemble's fluctuations, which start with its blocks."""
        blocks, taus = len(analysis.blocks), analysis.ensemble.sweeps / analysis.slowest_tau

        def cautious(name: str) -> Array:
            values = samples(name)
            if not self._observables[name].covariance or len(values) == 1:
                return values
            mean = self._central[name]
            return np.concatenate([mean + allowing_for_few_events(values[:blocks] - mean, taus), values[blocks:]])

        return cautious

    def _evaluate(self, samples: Samples, count: int) -> Array:
        if isinstance(self._what, str):
            shape = look_up(self._observables, self._what).shape
            return np.broadcast_to(samples(self._what), (count, int(np.prod(shape)))).reshape(count, *shape)
        masked = lru_cache(None)(lambda name: samples(name) + 0 * self._reported(name))
        values = np.array([self._what(_Values(self._observables, masked, sample)) for sample in range(count)])
        return values.astype(complex if np.iscomplexobj(values) else float)

    def _moved_by(self, ensemble: str, shifts: Samples) -> Samples:
        known = {line: value for line, value in self._central.items() if ensemble not in self._formulas.ensembles[line]}
        return self._samples(ensemble, shifts, known)

    def _shifts_in(self, samples: Samples, count: int) -> Array:
        if count == 0:
            return np.full((1, self.mean.size), np.nan)
        return np.asarray((self._evaluate(samples, count) - self.mean).reshape(count, self.mean.size) / self.unit)

    def shifts(self, ensemble: str, shifts: Samples) -> Array:
        """How far it moves for each of some shifts of one ensemble's means."""
        return self._shifts_in(self._moved_by(ensemble, shifts), len(shifts("sign")))

    def _fluctuations_from(self, ensemble: str) -> Array:
        analysis = self._analyses[ensemble]
        samples = self._with_cautious_covariances(self._moved_by(ensemble, analysis.fluctuations), analysis)
        return self._shifts_in(samples, len(analysis.fluctuations("sign")))

    @cached_property
    def all_shifts(self) -> Array:
        with np.errstate(all="ignore"):
            parts = [self._fluctuations_from(name) for name in list(self.used)]
        return np.concatenate([np.zeros((1, self.mean.size)), *parts])
