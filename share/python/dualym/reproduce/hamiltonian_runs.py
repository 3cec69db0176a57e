"""The runs of `reproduce hamiltonian`, which are in the current folder, and what follows from several of them."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import dualym
import numpy as np
from dualym.crossings import Crossing
from dualym.figures.words import format_cutoff
from dualym.finding import codes_of
from dualym.result import Result
from dualym.schema import Array

BULK = ("energy_density", "plaquette", "electric")
SPACES = ("chain", "square", "honeycomb", "cubic")
SIDES = {"half": "j_max = 1/2", "none": "no cut-off"}


@dataclass(frozen=True)
class Shift:
    """The points of one cut-off or level, against the uncut theory on the same lattice."""

    run: Result
    points: list[int]
    uncut: Result

    @property
    def level(self) -> int | None:
        level = str(self.run.parameters.get("q_level"))
        return int(level) if level.isdigit() and int(level) > 0 else None

    @property
    def cutoff(self) -> float:
        return float(self.run.couplings["cutoff"][self.points[0]])

    @property
    def name(self) -> str:
        return f"k = {self.level}" if self.level else f"j_max = {format_cutoff(self.cutoff)}"

    @property
    def g2(self) -> Array:
        return self.run.couplings["g2"][self.points]

    @property
    def _uncut_points(self) -> list[int]:
        return [self.uncut.point(g2=g2) for g2 in self.g2]

    @property
    def codes(self) -> list[list[str]]:
        """Of the warnings on both sides."""
        return [codes_of(self.run.warnings[own] + self.uncut.warnings[other])
                for own, other in zip(self.points, self._uncut_points)]

    def of(self, name: str) -> tuple[Array, Array]:
        own, uncut = self.run[name], self.uncut[name]
        return (own.mean[self.points] - uncut.mean[self._uncut_points],
                np.hypot(own.sigma[self.points], uncut.sigma[self._uncut_points]))

    def percent_of(self, name: str) -> tuple[Array, Array]:
        ratio = self.run[name].mean[self.points] / self.uncut[name].mean[self._uncut_points]
        sigma = np.hypot(self.run[name].sigma[self.points], ratio * self.uncut[name].sigma[self._uncut_points])
        return np.asarray(100 * (ratio - 1)), 100 * sigma / self.uncut[name].mean[self._uncut_points]


@dataclass(frozen=True)
class Transition:
    side: str
    runs: list[Result]  # by size

    @property
    def g2(self) -> float:
        return float(self.runs[0].couplings["g2"][0])

    @cached_property
    def crossing(self) -> Crossing | None:
        """None if the runs are too short to show one."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", dualym.FitWarning)
            try:
                return dualym.crossing(self.runs)
            except ValueError:
                return None


class Runs:
    def __init__(self) -> None:
        lines = [line.split("\t") for line in Path("commands.tsv").read_text().splitlines()]
        self.commands = {path.removesuffix(".h5"): command for path, command in lines}
        self.results = {name: dualym.load(f"{name}.h5") for name in self.commands}
        self.bulk = [self.named("bulk", "x"), self.named("bulk", "^")]
        self.shifts = {(size, space): self._shifts(f"{size}-{space}") for size in ("small", "large") for space in SPACES
                       if self.named(f"{size}-{space}")}
        self.transitions = [Transition(side, self.named(f"hot-{side}-{g2}-")) for side in SIDES for g2 in (1, 2)]

    def named(self, start: str, holding: str = "") -> list[Result]:
        return [run for name, run in self.results.items() if name.startswith(start) and holding in name]

    def _shifts(self, start: str) -> list[Shift]:
        uncut = self.results[f"{start}-none"]
        return [Shift(run, np.flatnonzero(run.couplings["cutoff"] == cutoff).tolist(), uncut)
                for run in self.named(start) if run is not uncut for cutoff in np.unique(run.couplings["cutoff"])]
