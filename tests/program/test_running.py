"""`dualym.run` and `dualym.exact`: each call is a job of its own, which ends with its Python and says how it ended."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

from hamiltonian import with_the_least_memory
from program import ENVIRONMENT, REAL_CLOCK, ROOT, assert_close, dualym, execute, summary, wait_until

import dualym as package
from dualym.arguments import arguments_of
from dualym.launching import launch_words, own_environment

TINY = {"lattice": 2, "beta": 1.2, "replicas": 2, "thermalization": 20, "sweeps": 100, "seed": 1}
CHAIN = {"lattice": "3x2", "boundary": "open", "cutoff": "1/2"}
LAUNCH = ROOT / "share/scripts/launch"
pytestmark = [pytest.mark.usefixtures("with_the_built_program"), pytest.mark.filterwarnings("error::UserWarning")]


@pytest.mark.parametrize("name, value, text", [
    ("g2", np.array(1.3), "1.3"), ("g2", np.float32(1.5), "1.5"), ("g2", [np.array(1), np.int8(2)], "1.0,2.0"),
    ("g2", ["1", "2"], "1.0,2.0"), ("g2", [Decimal(1), Decimal(2)], "1.0,2.0"), ("g2", range(1, 3), "1.0,2.0"),
    ("cutoff", Fraction(1, 2), "0.5"), ("cutoff", [Fraction(1, 2), "3/2"], "0.5,3/2"),
    ("cutoff", np.array("1/2"), "1/2"), ("seed", np.uint64(2**64 - 1), "18446744073709551615"),
    ("lattice", np.array(4), "4"), ("lattice", np.array([3, 2]), "3x2"), ("flux_tube", np.array([2, 3]), "2,3"),
    ("charges", np.array([[0, 0], [2, 1]]), "0,0:2,1"), ("charges", ["0,0", "2,1"], "0,0:2,1"),
    ("time_limit", timedelta(days=1), "86400.0s"), ("save_to", Path("a b"), "a b"), ("save_to", b"a", "a"),
    ("seed", 0, "0")])
def test_values_of_any_kind_become_the_programs_text(name, value, text):
    assert arguments_of({name: value}) == [f"--{name.replace('_', '-')}={text}"]


def test_a_switch_may_be_numpys():
    assert arguments_of({"gap": np.array(True), "overwrite": np.False_, "charges": None}) == ["--gap"]


@pytest.mark.parametrize("ranks, launcher, words", [
    (None, None, ""), (np.array(2), None, "mpirun -np 2"), (None, "srun --mpi=pmix", "srun --mpi=pmix"),
    (None, ["mpirun", "-np", 2], "mpirun -np 2"), (4, ["srun"], "srun -n 4"), (1, Path("/bin/srun"), "/bin/srun -n 1"),
    (2, "nice -n 5 mpiexec valgrind", "nice -n 5 mpiexec -n 2 valgrind"), (2, "srun -n2", "srun -n2"),
    (2, "srun --ntasks-per-node 1", "srun -n 2 --ntasks-per-node 1"), (1, [], "")])
def test_ranks_reach_the_launcher(ranks, launcher, words):
    assert launch_words(ranks, launcher) == words.split()


def test_ranks_are_never_dropped_in_silence():
    for launcher in ("mpirun -np 3", "srun --ntasks=3", ["srun", "-n3"]):
        with pytest.raises(ValueError, match="ranks is 2, but the launcher .* asks for 3"):
            package.run("a.h5", 2, launcher=launcher, **TINY)
    with pytest.warns(UserWarning, match="ranks=2 is not used"):
        assert launch_words(2, ["nice"]) == ["nice"]
    assert package.run("a.h5", 2, launcher="mpirun --bind-to none", **TINY).parameters["ranks"] == "2"


def test_a_job_keeps_the_users_settings_and_the_allocation_but_not_pythons_place(monkeypatch):
    kept = ["OMPI_MCA_btl", "PMIX_MCA_gds", "OMPI_MCA_orte_tmpdir_base", "SLURM_JOB_ID", "SLURM_JOB_END_TIME"]
    dropped = ["PMIX_RANK", "PMI_FD", "OMPI_MCA_ess", "SLURM_STEP_ID", "SLURM_STEP_NUM_TASKS", "SLURM_PROCID"]
    for name in kept + dropped:
        monkeypatch.setenv(name, "1")
    assert [name for name in kept + dropped if name in own_environment()] == kept


def test_each_python_under_mpirun_has_jobs_of_its_own():
    package.run("1.h5", **{**TINY, "beta": 0.5})
    script = f"""
import dualym, os
rank = int(os.environ["OMPI_COMM_WORLD_RANK"])
run = dualym.run(f"{{rank}}.h5", 1 + rank, overwrite=True, **{{**{TINY}, "beta": 1 + rank}})
assert run.beta.tolist() == [1 + rank] and run.parameters["ranks"] == str(1 + rank)
"""
    execute([LAUNCH, "2", sys.executable, "-c", script])
    assert [summary(f"{rank}.h5")[0]["beta"] for rank in (0, 1)] == [1, 2]


@pytest.mark.skipif(not find_spec("mpi4py"), reason="this Python has no mpi4py")
def test_a_python_that_has_started_mpi_runs_jobs_of_any_size():
    script = (f"from mpi4py import MPI; import dualym; "
              f"print(*(dualym.run(f'{{n}}.h5', n, **{TINY}).parameters['ranks'] for n in (1, 2)))")
    assert execute([sys.executable, "-c", script]).stdout.split() == ["1", "2"]


def test_an_old_file_is_returned_only_if_the_program_finds_it_finished():
    first = package.run("a.h5", **TINY)
    with pytest.raises(RuntimeError, match="ended without writing 'a.h5'"):
        package.run("a.h5", launcher=["true"], **{**TINY, "sweeps": 200})
    assert package.run("a.h5", **TINY) == first
    assert package.run("a.h5", launcher=["sh", "-c", '"$@" 2>log', "sh"], **TINY) == first
    for call in (package.run, package.exact):
        with pytest.raises(ValueError, match="give no result"):
            call("a.h5", **{"dry-run": np.True_})


@pytest.mark.parametrize("options, reason", [
    ({"sweeps": 1e9, "time_limit": "1s"}, "stopped .*time limit"),
    ({"target_error": "0.001%"}, "not met within --sweeps 100"),
    ({"target_error": 1e-12, "sweeps": None}, "giving up, as that error of spin would take")])
def test_a_run_that_ends_incomplete_warns_with_the_reason(options, reason):
    with pytest.warns(package.RunWarning, match=f"(?s)'a.h5' is incomplete.*{reason}") as caught:
        run = package.run("a.h5", progress="none", **{**TINY, **options})
    assert not run.parameters["complete"] and [one.filename for one in caught] == [__file__]


@contextmanager
def python_with_an_endless_run(body, ranks, launcher=()):
    """`body` calls run(), which saves only at its start and its end. This gives the id of the Python process."""
    script = f"""
import dualym, os, pathlib, signal, threading, time
signal.signal(signal.SIGINT, signal.default_int_handler)
pathlib.Path("python.pid").write_text(str(os.getpid()))
def run():
    dualym.run("dualym.h5", {ranks}, lattice=2, beta=1, replicas=2, sweeps=1e9, time_limit="10m")
{body}
"""
    with open("python.log", "w") as log:
        job = subprocess.Popen([*launcher, sys.executable, "-c", script], env={**ENVIRONMENT, **REAL_CLOCK},
                               stdin=subprocess.DEVNULL, stderr=log, start_new_session=True)
    try:
        wait_until(Path("dualym.h5").exists)
        yield int(Path("python.pid").read_text())
    finally:
        with suppress(ProcessLookupError):
            os.killpg(job.pid, signal.SIGKILL)
        job.wait()


IN_A_THREAD = "threading.Thread(target=lambda: (run(), time.sleep(600))).start()"
BESIDE_A_FORK = f"""{IN_A_THREAD}
while not os.path.exists("dualym.h5"):
    time.sleep(0.01)
os.fork()
pathlib.Path("forked").touch()
time.sleep(600)"""


@pytest.mark.parametrize("body, ranks, launcher", [
    ("run()", 1, []), (IN_A_THREAD, 2, []), (BESIDE_A_FORK, 1, []), ("run()", 1, [LAUNCH, "1"])],
    ids=["alone", "two ranks from a thread", "beside a fork", "under mpirun"])
def test_the_program_saves_and_stops_when_python_is_killed(body, ranks, launcher):
    with python_with_an_endless_run(body, ranks, launcher) as python:
        wait_until(lambda: body != BESIDE_A_FORK or Path("forked").exists())
        first = Path("dualym.h5").stat().st_mtime_ns
        os.kill(python, signal.SIGKILL)
        wait_until(lambda: not Path("dualym.h5.lock").exists())
    assert Path("dualym.h5").stat().st_mtime_ns > first and not summary()[0]["complete"]


def test_exact_with_no_output_leaves_no_file(monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", os.getcwd())
    found = package.exact(g2=np.array(1.3), **CHAIN)
    assert not list(Path().iterdir()) and os.getcwd() not in repr(found)
    assert_close(found["energy"].mean, package.exact("a.h5", g2=1.3, **CHAIN)["energy"].mean)


def test_exact_with_a_matrix_and_no_coupling_returns_the_matrix():
    matrix = package.exact(matrix=Path("matrix.h5"), **CHAIN)
    assert [path.name for path in Path().iterdir()] == ["matrix.h5"]
    lowest = np.linalg.eigvalsh(matrix.hamiltonian(1.3).toarray())[0]
    assert_close(package.exact(matrix="second.h5", g2=1.3, **CHAIN)["energy"].mean, [lowest])
    with pytest.warns(UserWarning, match="'a.h5' is not written"):
        assert package.exact("a.h5", matrix="third.h5", **CHAIN) == matrix
    assert package.exact(matrix="fourth.h5", **{**CHAIN, "cutoff": 1}) != matrix


def test_exact_keeps_the_points_that_have_a_solution():
    """At strong coupling many places of the string have nearly one energy, and the least memory holds too few."""
    model = {"lattice": "2x6", "boundary": "periodic,open", "winding": "x", "cutoff": "1/2"}
    model["memory"] = with_the_least_memory(" ".join(["--g2=2", *arguments_of(model)])).split()[-1]
    with pytest.warns(package.RunWarning, match="g2 1000.*give a larger --memory") as caught:
        found = package.exact(g2=[2, 1000], **model)
    assert np.isnan(found["energy"].mean).tolist() == [False, True] and [one.filename for one in caught] == [__file__]
    with pytest.raises(RuntimeError, match="1 of the 1 points failed"):
        package.exact(g2=1000, **model)
