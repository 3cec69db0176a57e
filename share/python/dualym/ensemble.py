"""The bins of one ensemble's replicas at one point."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from .couplings import Couplings
from .jackknife import Series
from .schema import VACUUM, Array, Family, Observable


def at_point(bins: Any, couplings: Couplings) -> Any:
    """For each chain of a family, whether it has these couplings."""
    return np.all([bins[name][()] == value for name, value in couplings.items()], axis=0)


class Ensemble:
    """Its columns are the entries of its observables, then the sign, and then the first observable without it."""

    def __init__(self, family: Family, couplings: Couplings, name: str, discard: int | None) -> None:
        """With no `discard`, each chain's own holds."""
        self.family, self.couplings, self.name = family, couplings, name
        bins = family.bins
        self.chains = np.flatnonzero(at_point(bins, couplings) & (family.chains["ensemble"] == name))
        discards = self.of_chains("discard") if discard is None else np.full(len(self.chains), discard)
        self.discard = int(discards.max())
        self.bin_sweeps = int(bins["bin_sweeps"][self.chains].max())
        spans = [(chain, slice(-(-own // bins["bin_sweeps"][chain]), np.count_nonzero(bins["count"][chain])))
                 for chain, own in zip(self.chains, discards)]
        self.spans = [(chain, span) for chain, span in spans if span.start < span.stop]
        self.lengths = [int(sweeps.sum()) for sweeps in self.series("count")]
        self.sweeps = sum(self.lengths)
        self.fewest_sweeps = min(self.lengths) if len(self.spans) == len(spans) else 0
        self.measured = bins["count"][self.chains].sum(axis=1)  # by chain, with those discarded

        self.observables: dict[str, Observable] = {one.name: one for one in family.with_signs()}
        ends = np.cumsum([one.width for one in self.observables.values()])
        self.columns = {one.name: slice(end - one.width, end) for one, end in zip(self.observables.values(), ends)}

    @property
    def beta(self) -> float:
        return self.couplings["beta"]

    @property
    def measures_the_target(self) -> bool:
        """Whether the run stops itself on one of this ensemble's observables."""
        return self.name == VACUUM and self.family.target in self.family.observables

    def of_chains(self, name: str) -> Any:
        return self.family.chains[name][self.chains]

    def accepted(self, move: str | None = None) -> int:
        counts = self.of_chains("accepted")
        return int((counts if move is None else counts[:, self.family.moves.index(move)]).sum())

    def by_column(self, name: str) -> Array:
        """A field of the observables."""
        return np.concatenate([np.full(one.width, getattr(one, name), float) for one in self.observables.values()])

    def missed_excitations(self) -> Array:
        """By column: how far one excitation that the run may have missed would move a sweep's value."""
        stored = self.of_chains("missed_excitations")[0] if "missed_excitations" in self.family.chains else ()
        sizes = dict(zip(self.family.observables, stored))
        return np.concatenate([np.full(one.width, sizes.get(one.name, 0.0)) for one in self.observables.values()])

    def paths(self, name: str) -> tuple[str, str]:
        """Of an observable's numerator and denominator."""
        if name == "sign":
            return "sign", "count"
        if name in self.observables and name not in self.family.observables:  # the first, without the sign
            return next(iter(self.family.observables)) + "/sum", "count"
        per = self.family.observables[name].per if name in self.family.observables else ""
        return f"{name}/signed_sum", f"{per}/signed_sum" if per else "sign"

    def plain_path(self, name: str) -> str:
        """Of an observable's sums with no sign and no correction."""
        return f"{name}/sum" if name in self.family.observables else self.paths(name)[0]

    def series(self, path: str) -> list[Array]:
        """For each replica, bin by bin."""
        return [self.family.bins[path][chain][span].astype(float) for chain, span in self.spans]

    def _stacked(self, paths: list[tuple[str, str]]) -> Series:
        def part(top: Array, bottom: Array, sweeps: Array) -> Array:
            return np.stack(np.broadcast_arrays(top.reshape(len(top), -1), bottom[:, None], sweeps[:, None]), axis=1)

        parts = [map(part, self.series(top), self.series(bottom), self.series("count")) for top, bottom in paths]
        return [np.concatenate(own, axis=2) for own in zip(*parts)]

    @cached_property
    def signed(self) -> Series:
        return self._stacked([self.paths(name) for name in self.observables])

    @cached_property
    def plain(self) -> Series:
        """With no sign and no correction."""
        return self._stacked([(self.plain_path(name), "count") for name in self.observables])

    @cached_property
    def squares(self) -> Array:
        sums = [sum(bins.sum(axis=0) for bins in self.series(f"{name}/square_sum")) for name in self.family.observables]
        return np.concatenate([np.ravel(part) for part in (*sums, self.sweeps, sums[0])])
