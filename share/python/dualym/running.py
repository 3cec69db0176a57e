"""Starts a run, or a diagonalization, from Python."""

from __future__ import annotations

import os
import re
import sys
import tempfile
import warnings
from contextlib import suppress
from dataclasses import replace
from typing import Any

from .arguments import arguments_of, given_options, graph_in_a_file
from .couplings import point_name
from .launching import Launcher, launch_words
from .matrix import Matrix, load_matrix
from .program import execute, logged
from .remedies import renamed
from .result import Path, Result, load

_IS_FINISHED = "nothing to do"  # in the log of a run that leaves its file alone
_REASONS_TO_END = ("giving up", "stopped ", "the target is not met")  # in its warnings
_FAILED_POINTS = re.compile(r"(?P<failed>\d+) of the (?P<all>\d+) points failed")  # the error of a diagonalization
_FAILED = "failed"  # the code of such a point's warning


class RunWarning(UserWarning):
    """The run gave up or was stopped, or a diagonalization failed at some points, so the result is incomplete."""


def _for_a_result(options: dict[str, Any]) -> dict[str, Any]:
    given = given_options(options)
    if given.keys() & {"dry_run", "help"}:
        raise ValueError("dry_run and help give no result; use them on the command line")
    return given


def _version_of(path: str) -> tuple[int, ...] | None:
    """It changes with every write. The file is opened, which makes a network's file system look afresh."""
    with suppress(OSError):
        descriptor = os.open(path, os.O_RDONLY | os.O_NONBLOCK)
        status = os.fstat(descriptor)
        os.close(descriptor)
        return status.st_ino, status.st_size, status.st_mtime_ns
    return None


def _had_nothing_to_do(arguments: list[str], log: str) -> bool:
    """A launcher may send the log elsewhere, and then the program is asked."""
    return _IS_FINISHED in log or _IS_FINISHED in execute([*arguments, "--dry-run"])


def _warn_of_the_end(path: str, log: str) -> None:
    reasons = [text for text in logged("warning", log) if any(reason in text for reason in _REASONS_TO_END)]
    warnings.warn("\n".join([f"the run in {path!r} is incomplete", *reasons]), RunWarning, stacklevel=3)


def run(output: Path, ranks: int | None = None, *, launcher: Launcher | None = None, **options: Any) -> Result:
    """`dualym run` with these options, as in run("scan.h5", 4, lattice=8, beta=[1.2, 1.4], target_error="1%").

    It resumes if the output exists. Ctrl-C saves, stops and raises KeyboardInterrupt. A refusal raises ValueError, and
    a run that ends incomplete issues a RunWarning. `launcher`, such as "srun", takes the place of mpirun.
    """
    path, launch = os.fsdecode(output), launch_words(ranks, launcher)
    redraws_lines = sys.stderr.isatty() or "ipykernel" in sys.modules
    options = {"progress": "line" if redraws_lines else "log", **_for_a_result(options), "output": path}
    with graph_in_a_file(options, path) as options:
        arguments, before = ["run", *arguments_of(options)], _version_of(path)
        log = execute(arguments, launch, show_log=options["progress"] != "none")
        if _version_of(path) == before and not (before and _had_nothing_to_do(arguments, log)):
            raise RuntimeError(f"the job ended without writing {path!r}; a launcher must start dualym, wait for it, "
                               f"and give it this folder. Its log was:\n{log[-2000:]}")
    result = load(path)
    if not result.parameters["complete"]:
        _warn_of_the_end(path, log)
    return result


def _diagonalize(options: dict[str, Any]) -> None:
    with graph_in_a_file(options) as options:
        execute(["exact", *arguments_of(options)], show_log=True)


def _solve(path: str, options: dict[str, Any]) -> Result:
    """The program writes its file even if some points have failed, and the others are worth having."""
    try:
        _diagonalize({**options, "output": path})
    except RuntimeError as error:
        counts = _FAILED_POINTS.match(str(error))
        if not counts or counts["failed"] == counts["all"]:
            raise
    return load(path)


def _solve_with_no_file(options: dict[str, Any]) -> Result:
    shown = "exact.h5"
    with tempfile.TemporaryDirectory() as folder:
        result = _solve(os.path.join(folder, shown), options)
    return replace(result, path="exact", parameters={**result.parameters, "output": "exact"},
                   warnings=[[renamed(notice, result.path, shown) for notice in own] for own in result.warnings])


def _warn_of_failures(result: Result) -> None:
    failures = [f"{point_name(result.parameters_of(point))}: {notice.rest}"
                for point in result.points for notice in result.warnings[point] if notice.code == _FAILED]
    if failures:
        warnings.warn("\n".join(["the diagonalization is incomplete", *failures]), RunWarning, stacklevel=3)


def exact(output: Path | None = None, **options: Any) -> Result | Matrix:
    """`dualym exact` with these options, given as for `run`. With no output, it leaves no result file.

    A point that finds no solution is NaN, with a RunWarning. If none finds one, it raises RuntimeError.
    With `matrix` and no `g2` there is nothing to diagonalize, so it writes that file alone and returns its Matrix.
    """
    options = _for_a_result(options)
    if "matrix" in options and "g2" not in options:
        _diagonalize(options)
        if output is not None and os.fsdecode(output) != options["matrix"]:
            warnings.warn(f"{os.fsdecode(output)!r} is not written, as there is no result without g2", stacklevel=2)
        return load_matrix(options["matrix"])
    result = _solve_with_no_file(options) if output is None else _solve(os.fsdecode(output), options)
    _warn_of_failures(result)
    return result
