"""What a cluster, a shell or another user can do to a run."""

import os
import resource
import shutil
import re
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import pytest
from program import (DUALYM, ENVIRONMENT, ROOT, SHORT, bins, command, dualym, execute, only_error, preloaded,
                     refused, running, summary, sweeps_done, wait_until)

TINY = "run --lattice 2 --beta 1.4 --thermalization 10 --replicas 1 --seed 1"
ENDLESS = TINY + " --sweeps 1e12"
FAILING_CALL = """
#include <mpi.h>
int %s(%s) {
  static int calls = 0;
  return ++calls > %d ? MPI_ERR_OTHER : P%s(%s);
}
"""


def started():
    return "layout" in Path("job.log").read_text()


@pytest.mark.parametrize("name", ["SIGHUP", "SIGQUIT", "SIGUSR2", "SIGALRM", "SIGXCPU"])
def test_any_signal_that_would_end_the_run_saves_it(name):
    with running(ENDLESS) as job:
        wait_until(started)
        job.send_signal(getattr(signal, name))
        assert job.wait(60) == 0
    assert not summary()[0]["complete"]


def test_nohup_is_respected():
    before = signal.signal(signal.SIGHUP, signal.SIG_IGN)
    try:
        with running(ENDLESS + " --checkpoint-every 20ms") as job:
            wait_until(started)
            job.send_signal(signal.SIGHUP)
            for _ in range(3):
                done = sweeps_done().sum()
                wait_until(lambda: sweeps_done().sum() > done)
            assert job.poll() is None
    finally:
        signal.signal(signal.SIGHUP, before)


def test_a_closed_pipe_loses_nothing():
    execute(["bash", "-o", "pipefail", "-c", f'"$0" {TINY} --sweeps 1e5 2>&1 | head -1', DUALYM])
    assert summary()[0]["complete"]


@pytest.mark.parametrize("call, parameters", [
    ("MPI_Recv", "void* a, int b, MPI_Datatype c, int d, int e, MPI_Comm f, MPI_Status* g"),
    ("MPI_Allreduce", "const void* a, void* b, int c, MPI_Datatype d, MPI_Op e, MPI_Comm f")])
def test_a_failed_mpi_call_ends_the_job_and_keeps_the_file(call, parameters):
    names = ", ".join(part[-1] for part in parameters.split(", "))
    library = preloaded(FAILING_CALL % (call, parameters, 40, call, names))["LD_PRELOAD"]
    run = f"run {SHORT['dual']} --replicas 1 --seed 1 --grid 1x1x1x2 --sweeps "
    dualym(run + "10", 2)
    words = command(run + "1e9 --checkpoint-every 10ms", 2)
    done = execute([*words[:2], "env", f"LD_PRELOAD={library}", *words[2:]], status=1)
    assert call in only_error(done)
    run += str(sweeps_done().max() + 10)
    dualym(run, 2)
    dualym(run + " --output unbroken.h5", 2)
    assert bins() == bins("unbroken.h5")


@pytest.mark.parametrize("variables, named", [
    ({"SLURM_NTASKS": "4", "SLURM_PROCID": "0", "SLURM_STEP_ID": "0", "SLURM_STEP_NUM_TASKS": "4"}, "SLURM_NTASKS"),
    ({"PMI_SIZE": "2", "PMI_RANK": "1"}, "PMI_SIZE")])
def test_copies_that_each_see_one_rank_are_noticed(variables, named):
    assert named in only_error(dualym(TINY + " --sweeps 5", status=2, env=variables))
    dualym(TINY + " --sweeps 5 --independent", env=variables)


def test_one_process_needs_no_session_folder_that_another_could_remove():
    if not re.search(r"\) 4\.", execute(["mpirun", "--version"]).stdout):
        pytest.skip("only Open MPI 4 can do without one; from 5 on, each process has its own")
    dualym(TINY + " --sweeps 5", env={"TMPDIR": "/proc/absent"})


def test_one_process_alone_in_an_allocation_runs():
    dualym(TINY + " --sweeps 5", env={"SLURM_NTASKS": "4", "SLURM_PROCID": "0"})


def test_one_process_in_the_shell_of_srun_runs():
    dualym(TINY + " --sweeps 5", env={"SLURM_NTASKS": "4", "SLURM_PROCID": "0", "SLURM_STEP_ID": "0",
                                      "SLURM_STEP_NUM_TASKS": "4", "SLURM_PTY_PORT": "4000", "SLURM_TASK_PID": "1"})


WATCHED_START = """
#define _GNU_SOURCE
#include <dlfcn.h>
#include <mpi.h>
#include <signal.h>
#include <stdlib.h>
static int up;
static void log_level(int number) {}
int MPI_Init(int* a, char*** b) { int code = PMPI_Init(a, b); up = 1; signal(SIGHUP, log_level); return code; }
int MPI_Init_thread(int* a, char*** b, int c, int* d) { *d = c; return MPI_Init(a, b); }
int fork(void) { if (up) abort(); return ((int (*)(void))dlsym(RTLD_NEXT, "fork"))(); }
void* popen(const char* a, const char* b) { if (up) abort(); return 0; }
"""


def test_no_child_is_started_once_mpi_is_up_and_sighup_is_taken_back_from_it(monkeypatch):
    dualym(TINY + " --sweeps 5")
    for name, value in {**preloaded(WATCHED_START), "SLURM_JOB_ID": "7"}.items():
        monkeypatch.setitem(ENVIRONMENT, name, value)
    with running(ENDLESS) as job:
        wait_until(lambda: started() or job.poll() is not None)
        job.send_signal(signal.SIGHUP)
        assert job.wait(60) == 0
    assert "on signal 1" in Path("job.log").read_text()


def test_a_script_under_mpirun_can_merge_on_any_rank_and_a_plain_command_prints_once():
    dualym(TINY + " --sweeps 5")
    launch = command("", 2)[:2]
    execute([*launch, "sh", "-c", 'exec "$0" merge --output "pool$OMPI_COMM_WORLD_RANK.h5" dualym.h5', DUALYM])
    assert summary("pool1.h5") and dualym("summary pool0.h5", 2).stdout.count("# pool0.h5") == 1


def test_launch_gives_another_mpirun_no_option_of_open_mpi():
    Path("mpirun").write_text('#!/bin/sh\n[ "$1" = --version ] && echo HYDRA || echo "$@"\n')
    Path("mpirun").chmod(0o755)
    done = execute([*command("", 2)[:2], "true"], env={"PATH": f"{os.getcwd()}:{os.environ['PATH']}"})
    assert done.stdout == "-np 2 true\n"


def test_ulimit_is_planned_for_or_named():
    def limited(options, status):
        return dualym(f"run --beta 2 --algorithm conventional --thermalization 0 --sweeps 1 --overwrite {options}",
                      status=status, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (400000 << 10,) * 2))

    assert "the others wait" in limited("--lattice 16 --replicas 32", 0).stderr
    assert "ulimit" in only_error(limited("--lattice 48 --replicas 1", 2))


def test_a_stale_end_time_does_not_stop_the_run():
    assert "stale" in dualym(TINY + " --sweeps 50", env={"SLURM_JOB_END_TIME": str(int(time.time()) - 600)}).stderr
    assert summary()[0]["complete"]


@pytest.fixture
def as_another_user():
    """Runs a copy of the program as `nobody`, in a folder of a given mode that belongs to us."""
    if os.geteuid() != 0:
        pytest.skip("changing the user needs root")
    with tempfile.TemporaryDirectory() as home:
        os.chmod(home, 0o777)
        program, folder = shutil.copy(DUALYM, home), Path(home) / "shared"
        folder.mkdir()

        def run(mode, options="", status=0):
            folder.chmod(mode)
            return execute([program, *f"{TINY} --sweeps 5 {options}".split()], status, {"HOME": home, "TMPDIR": home},
                           cwd=folder, user=65534, group=65534, extra_groups=[])

        yield folder, run


def test_another_users_dead_lock_is_taken_over_or_named(as_another_user):
    folder, run = as_another_user
    (folder / "dualym.h5.lock").write_text("host elsewhere, process 1, beat 7")
    os.utime(folder / "dualym.h5.lock", (0, 0))
    assert "dualym.h5.lock" in only_error(run(0o1777, status=2))
    run(0o777)
    assert summary(folder / "dualym.h5")[0]["complete"]


def test_a_folder_that_cannot_be_listed_can_be_written(as_another_user):
    folder, run = as_another_user
    assert "cannot be written" in only_error(run(0o755, "--dry-run", 2))
    run(0o733)
    assert summary(folder / "dualym.h5")[0]["complete"]


def test_a_chain_of_jobs_refuses_to_overwrite():
    Path("run.ini").write_text("lattice = 2\nbeta = 1.4\nsweeps = 5\noverwrite = true\n")
    assert "overwrite" in refused("run run.ini --chained")
    assert "--chained" in (ROOT / "jobscripts/job-chain.sbatch").read_text()


def test_a_dry_run_prints_the_options_and_the_time_and_tries_the_output():
    text = dualym("run --lattice 4 --beta 1:1.2:0.1 --polyakov 2 --sweeps 1e3 --dry-run").stdout
    for part in ("lattice = 4x4x4x4", "beta = 1, 1.1, 1.2", "algorithm = dual-summed", "sweeps = 1000", "roughly"):
        assert part in text
    assert "cannot be written" in refused(TINY + " --dry-run --output no/such/folder.h5")
    assert not list(Path().iterdir())


@pytest.mark.parametrize("algorithm", ["dual", "dual-paper", "dual-summed", "conventional"])
def test_the_bins_do_not_depend_on_the_c_librarys_instruction_set(algorithm):
    run = f"run --lattice 2 --beta 1.182,1.29,1.7 --algorithm {algorithm} --thermalization 300 --sweeps 300 --seed 1"
    dualym(run)
    dualym(run + " --output other.h5", env={"GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2,-FMA,-FMA4"})
    assert bins() == bins("other.h5")


def test_a_lattice_split_in_any_direction_is_saved_in_few_writes():
    def writes(grid):
        run = f"run --lattice 16 --beta 1 --thermalization 0 --sweeps 1 --replicas 1 --overwrite --grid {grid}"
        words = command(run, 2)
        script = '"$@"; [ "$OMPI_COMM_WORLD_RANK" != 0 ] || grep syscw /proc/$$/io >writes'
        subprocess.run([*words[:2], "sh", "-c", script, "sh", *words[2:]], check=True, env=ENVIRONMENT,
                       capture_output=True)
        return int(Path("writes").read_text().split()[1])

    assert writes("2x1x1x1") < 1.2 * writes("1x1x1x2")
