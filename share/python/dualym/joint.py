"""Propagates the fluctuations of several points, of one run or of many, to a function of their observables."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Callable, Hashable, Iterator, Mapping

import numpy as np

from .point import Point
from .resampling import Propagation, Resampling
from .schema import Array, look_up

Values = Mapping[str, Array]


@dataclass(frozen=True, eq=False)
class Source:
    """A point's analysis, and its observables as they are reported."""

    point: Point
    means: Values


@dataclass(frozen=True, eq=False)
class Argument:
    """One argument of the function: a point, and for each shift that is no constant there, the reference."""

    own: Source
    references: dict[str, Source]


class _ValuesOfArgument(Mapping[str, Array]):
    """Its observables while the sources of one identity have the values `varied`, and all others their means."""

    def __init__(self, argument: Argument, identity: Hashable, varied: Values) -> None:
        self._argument, self._identity, self._varied = argument, identity, varied

    def _at(self, source: Source, name: str) -> Array:
        return self._varied[name] if source.point.identity == self._identity else np.array(source.means[name])

    def __getitem__(self, name: str) -> Array:
        own, references = self._argument.own, self._argument.references
        shifted = look_up(own.point.observables, name).shift_of
        if name in references:
            return np.asarray(self._at(own, shifted) - self._at(references[name], shifted))
        return np.array(own.means[name]) if shifted else self._at(own, name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._argument.own.point.observables)

    def __len__(self) -> int:
        return len(self._argument.own.point.observables)


class JointResampling(Propagation):
    """Points that rest on the same bins move together. All others move one at a time, as if independent."""

    def __init__(self, function: Callable[..., Any], arguments: list[Argument]) -> None:
        def varying(point: Point) -> Resampling:
            return point.resampling(
                lambda values: function(*(_ValuesOfArgument(one, point.identity, values) for one in arguments)))

        sources = [source for one in arguments for source in (one.own, *one.references.values())]
        distinct = {source.point.identity: source.point for source in sources}
        parts = [(point, varying(point)) for point in distinct.values()]
        self.parts = [(point, part) for point, part in parts if part.used]  # those that the function reads
        super().__init__(parts[0][1].mean, may_stand_still=not self.parts)

    @cached_property
    def all_shifts(self) -> Array:
        shifts = [part.all_shifts * (part.unit / self.unit) for _, part in self.parts]
        return np.concatenate([np.zeros((1, self.mean.size)), *shifts])
