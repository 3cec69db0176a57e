"""The launcher and the environment that make each start of the program an MPI job of its own."""

from __future__ import annotations

import os
import re
import shlex
import shutil
import warnings
from numbers import Integral
from typing import Any, Iterable, Union

from .arguments import plain

Launcher = Union[str, "os.PathLike[str]", Iterable[Any]]

_LAUNCHERS = re.compile(r"(mpirun|mpiexec|orterun|prterun|srun|aprun)([.].*)?")
_COUNT_OF_RANKS = re.compile(r"(?:^| )(?:--?np?|--ntasks)[ =]?(\d+)(?= |$)")
# What a launcher tells a process of its place in a job. A program that inherited these would try to take that place.
# The user's own settings of MPI stay, and so does what SLURM says of the allocation, such as its end and its memory.
_PLACE_IN_A_JOB = re.compile(r"""
    PMIX_(?!MCA_|INSTALL_PREFIX).* | PMI_.* | MV2_COMM_WORLD_.* | MPI_LOCAL(RANKID|NRANKS) | ORTE_SCHIZO_DETECTION
  | PRTE_LAUNCHED | OMPI_(COMM_WORLD_.*|UNIVERSE_SIZE|APP_CTX_NUM_PROCS|NUM_APP_CTX|FIRST_RANKS|ARGV|COMMAND)
  | OMPI_(FILE_LOCATION|WORLD_(LOCAL_)?SIZE)
  | OMPI_MCA_(ess|ess_base_.*|pmix|initial_wdir|mpi_oversubscribe|num_procs|shmem_RUNTIME_QUERY_hint)
  | OMPI_MCA_orte_(ess_.*|.*_uri|.*_session_dir|launch|app_num|num_(nodes|restarts)|bound_at_launch|externally_bound)
  | OMPI_MCA_orte_precondition_transports
  | SLURM_(STEP_.*|STEPID|PROCID|LOCALID|GTIDS|TASK_PID|PTY_.*|SRUN_COMM_.*|PMIX_MAPPING_SERV|PMIXP_.*|CPU_BIND.*)
""", re.VERBOSE)
# For a Python that a launcher started. An mpirun then stays on that task's node and cores, however few, as the rest
# belong to other tasks. An srun shares the cores of the task's step, for which it would otherwise wait for ever.
_WITHIN_A_TASK = {"OMPI_MCA_ras": "^slurm", "OMPI_MCA_hwloc_base_binding_policy": "none",
                  "OMPI_MCA_rmaps_base_oversubscribe": "1", "OMPI_MCA_mpi_yield_when_idle": "1", "SLURM_OVERLAP": "1"}


def _is_a_task() -> bool:
    """Whether a launcher started this Python. What is typed into the shell of salloc or srun --pty does not count."""
    in_a_step = "SLURM_STEP_NUM_TASKS" in os.environ and "SLURM_PTY_PORT" not in os.environ
    return in_a_step or "OMPI_COMM_WORLD_SIZE" in os.environ


def own_environment() -> dict[str, str]:
    """It starts from os.environ, which lacks what MPI_Init, as in an import of mpi4py, sets behind Python's back."""
    environment = {name: value for name, value in os.environ.items() if not _PLACE_IN_A_JOB.fullmatch(name)}
    return {**_WITHIN_A_TASK, **environment} if _is_a_task() else environment


def _checked_ranks(ranks: Any) -> int:
    count = plain(ranks)
    if isinstance(count, bool) or not isinstance(count, Integral) or count < 1:
        raise ValueError(f"ranks is a whole number from 1 up, not {ranks!r}")
    return int(count)


def _words_of(launcher: Launcher) -> list[str]:
    if isinstance(launcher, os.PathLike):
        return [os.fspath(launcher)]
    return shlex.split(launcher) if isinstance(launcher, str) else [str(plain(word)) for word in launcher]


def _with_ranks(words: list[str], ranks: int) -> list[str]:
    place = next((k + 1 for k, word in enumerate(words) if _LAUNCHERS.fullmatch(os.path.basename(word))), None)
    if place is None:
        if ranks > 1:
            warnings.warn(f"ranks={ranks} is not used, as the launcher {words} names no mpirun, mpiexec or srun to "
                          "pass it to; leave ranks out, and give their number in the launcher", stacklevel=4)
        return words
    stated = _COUNT_OF_RANKS.search(" ".join(words[place:]))
    if stated and int(stated[1]) != ranks:
        raise ValueError(f"ranks is {ranks}, but the launcher {shlex.join(words)!r} asks for {stated[1]}; give their "
                         "number only once")
    return words if stated else [*words[:place], "-n", str(ranks), *words[place:]]


def launch_words(ranks: Any, launcher: Launcher | None) -> list[str]:
    """What comes before the program. With no `ranks`, a launcher has its own way, and otherwise there is one."""
    count = None if ranks is None else _checked_ranks(ranks)
    if launcher is not None:
        return _words_of(launcher) if count is None else _with_ranks(_words_of(launcher), count)
    if count in (None, 1):
        return []
    if not shutil.which("mpirun"):
        raise FileNotFoundError("mpirun was not found; load your MPI, or give a launcher such as ['srun']")
    return ["mpirun", "-np", str(count)]
