"""The results and the warnings at one point, from its bins, as in src/engine/chain/point.cpp."""

from __future__ import annotations

import hashlib
from functools import cached_property, lru_cache
from typing import Any, Iterable

import numpy as np

from . import rules
from .analysis import Analysis
from .checks import find_warnings
from .couplings import point_name
from .ensemble import Ensemble
from .finding import Finding, Notice, has_code
from .formulas import Formulas
from .remedies import Adviser
from .resampling import Function, Resampling
from .schema import VACUUM, Array, Observable, look_up
from .stored_findings import StoredFindings


class Point:
    def __init__(self, ensembles: dict[str, Ensemble], observables: dict[str, Observable], formulas: str,
                 block_sweeps: float | None, keyed_by: str = "") -> None:
        """`keyed_by` is what tells its random numbers from those of another model's chains with the same seed."""
        self._keyed_by, self._formula_text = keyed_by, formulas
        with np.errstate(all="ignore"):
            self.analyses = {name: Analysis(ensemble, block_sweeps) for name, ensemble in sorted(ensembles.items())}
        self.couplings = ensembles[VACUUM].couplings
        self.observables, self.formulas = observables, Formulas(formulas)
        self._underflows: dict[str, int] = {}
        self.estimates = lru_cache(None)(self._estimates)

    def streams(self, ensembles: Iterable[str]) -> set[tuple[Any, ...]]:
        """The streams of random numbers behind the bins of some ensembles: one for each chain that is in use."""
        place = self._keyed_by, point_name(self.couplings)
        return {(*place, own.name, int(own.family.bins["seed"][chain]), int(own.family.bins["replica"][chain]))
                for own in (self.analyses[name].ensemble for name in ensembles) for chain, _ in own.spans}

    @cached_property
    def identity(self) -> bytes:
        """Points of one identity make the same results from the same bins, whatever files they come from."""
        results = sorted((one.name, one.shape) for one in self.observables.values() if not one.shift_of)
        digest = hashlib.sha256(repr((sorted(self.streams(self.analyses)), results, self._formula_text)).encode())
        for analysis in self.analyses.values():
            for bins in analysis.ensemble.signed:
                digest.update(bins.tobytes())
        return digest.digest()

    def resampling(self, what: str | Function) -> Resampling:
        with np.errstate(all="ignore"):
            return Resampling(what, self.analyses, self.observables, self.formulas,
                              lambda name: self.estimates(name)[0])

    def _estimates(self, name: str) -> tuple[Array, Array, Array]:
        """The flat mean, sigma and tau_int of an observable."""
        look_up(self.observables, name)
        if name not in self.formulas.ensembles:
            vacuum = self.analyses[VACUUM]
            columns = vacuum.ensemble.columns[name]
            return vacuum.mean[columns], vacuum.sigma[columns], vacuum.tau[columns]
        resampling = self.resampling(name)
        mean, sigma = resampling.mean.ravel(), resampling.sigma().ravel()
        underflow = (mean != 0) & (abs(mean) < rules.UNDERFLOW)
        self._underflows[name] = int(underflow.sum())
        undefined = np.where(np.isfinite(mean + sigma) & ~underflow, 0, np.nan)
        return mean + undefined, sigma + undefined, mean * np.nan

    def _undefined(self) -> list[Finding]:
        derived = {name: self.estimates(name)[0] for name in self.observables if name in self.formulas.ensembles}
        withheld = {name: np.isnan(mean).sum() - self._underflows[name] - self.observables[name].hollow
                    if self.formulas.ensembles[name] else 0 for name, mean in derived.items()}
        found = []
        for kind, counts in ((rules.WITHHELD, withheld), (rules.UNDERFLOWN, self._underflows)):
            names = [f"{name} ({counts[name]} of {mean.size})" for name, mean in derived.items() if counts[name]]
            found += [kind.found(results=", ".join(names))] if names else []
        return found if all(one.ensemble.sweeps for one in self.analyses.values()) else []

    def warnings(self, path: str, parameters: dict[str, Any], stored: StoredFindings) -> list[Notice]:
        """Those that follow from the bins, and all others as the file has them."""
        with np.errstate(all="ignore"):
            findings = {name: find_warnings(analysis, stored.fallback) + stored.kept.get(name, [])
                        for name, analysis in self.analyses.items()}
            adviser = Adviser(path, parameters, stored.model_options, self.analyses, findings)
            found = adviser.warnings(self._undefined() + stored.of_the_point)
        return found + [notice for notice in stored.kept_notices if not has_code(found, notice.code)]
