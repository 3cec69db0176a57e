"""Chooses points by their couplings."""

from __future__ import annotations

import math

from .couplings import point_name, same_coupling
from .result import Result

Points = list[tuple[Result, int]]


def chosen_points(runs: list[Result], couplings: dict[str, list[float]], most: float = math.inf) -> Points:
    points = [(run, k) for run in runs for k in run.points]
    for name, wanted in couplings.items():
        if not all(name in run.couplings for run in runs):
            raise ValueError(f"--{name} is no option, and no coupling of these files; see --help")
        points = [(run, k) for run, k in points if any(same_coupling(wanted, run.couplings[name][k]))]
        for value in wanted:
            if not any(same_coupling(run.couplings[name][k], value) for run, k in points):
                raise ValueError(f"no file has the {point_name({name: value})}; choose ones that the files have with "
                                 f"--{name}")
    if len(points) > most:
        raise ValueError(f"this figure draws 1 to {most} points; choose some with --{' or --'.join(runs[0].couplings)}")
    return points
