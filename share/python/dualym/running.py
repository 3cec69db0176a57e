"""Starts a run, or a diagonalization, from Python."""

from __future__ import annotations

import os
import shutil
import sys
from numbers import Integral, Real
from typing import Any, Iterable, Sequence

import numpy as np

from .program import execute
from .result import Result, load

_EXTENTS = ("lattice", "grid", "wilson_loop")
_DISTANCES = ("flux_tube",)


def _number(value: Any) -> str:
    return repr(float(value)) if isinstance(value, Real) and not isinstance(value, Integral) else str(value)


def _text(name: str, value: Any) -> str:
    if isinstance(value, os.PathLike):
        return str(os.fspath(value))
    if isinstance(value, str) or not isinstance(value, Iterable):
        return _number(value)
    if name in _EXTENTS:
        return "x".join(map(str, value))
    if name == "charges":
        return ":".join(",".join(map(str, site)) for site in value)
    # With their points, so that no list looks like one number with a decimal comma.
    return ",".join(_number(float(one) if isinstance(one, Real) and name not in _DISTANCES else one) for one in value)


def arguments_of(options: dict[str, Any]) -> list[str]:
    """True is a switch that is on. None and False leave an option out."""
    words = []
    for name, value in options.items():
        flag, is_a_switch = "--" + name.replace("_", "-"), isinstance(value, (bool, np.bool_))
        if value is not None and (not is_a_switch or value):
            words.append(flag if is_a_switch else f"{flag}={_text(name, value)}")
    return words


def _mpirun(ranks: int) -> list[str]:
    if not isinstance(ranks, Integral) or ranks < 1:
        raise ValueError(f"ranks is a whole number from 1 up, not {ranks!r}")
    if ranks > 1 and not shutil.which("mpirun"):
        raise FileNotFoundError("mpirun was not found; load your MPI, or give a launcher such as ['srun']")
    return ["mpirun", "-np", str(ranks)] if ranks > 1 else []


def run(output: str | os.PathLike[str], ranks: int = 1, *, launcher: Sequence[str] | None = None,
        **options: Any) -> Result:
    """`dualym run` with these options, as in run("scan.h5", 4, lattice=8, beta=[1.2, 1.4], target_error="1%").

    It resumes if the output exists. Ctrl-C saves, stops and raises KeyboardInterrupt. A refusal raises ValueError.
    `launcher` takes the place of ["mpirun", "-np", ranks].
    """
    if options.get("dry_run") or options.get("help"):
        raise ValueError("dry_run and help give no result; use them on the command line")
    redraws_lines = sys.stderr.isatty() or "ipykernel" in sys.modules
    options = {"progress": "line" if redraws_lines else "log", **options, "output": output}
    execute(["run", *arguments_of(options)], _mpirun(ranks) if launcher is None else launcher,
            show_log=options["progress"] != "none")
    return load(output)


def exact(output: str | os.PathLike[str], **options: Any) -> Result:
    """`dualym exact` with these options, given as for `run`."""
    execute(["exact", *arguments_of({**options, "output": output})], show_log=True)
    return load(output)
