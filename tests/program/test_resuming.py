"""Checkpoints, stops and accidents."""

import os
import random
import re
import resource
import signal
import time
from pathlib import Path

import pytest
from program import (SHORT, bins, command, dualym, execute, kill, most_sweeps_done, only_error, rank_pids, refused,
                     running, summary, sweeps_done, wait_until)

ENDLESS = "run --lattice 4 --beta 1.2,1.4,1.6 --thermalization 10 --sweeps 1e12 --replicas 2"


@pytest.mark.long
@pytest.mark.parametrize("kind", SHORT)
def test_extending_on_other_ranks_gives_the_unbroken_bins(kind):
    run = f"run {SHORT[kind]} --replicas 2"
    dualym(run + " --sweeps 37")
    grid = "" if kind.startswith("dual-") else " --grid 1x3x1x1"
    assert "resuming" in dualym(run + " --sweeps 150" + grid, 3).stderr
    dualym(run + " --sweeps 300", 4)
    dualym(f"{run} --sweeps 300 --seed {summary()[0]['seed']} --output unbroken.h5")
    assert bins() == bins("unbroken.h5")
    assert summary()[0]["acceptance"] == summary("unbroken.h5")[0]["acceptance"]


def test_a_lattice_too_large_for_one_piece_is_restored():
    run = "run --lattice 32x32x32x2 --beta 2 --algorithm conventional --thermalization 1 --replicas 1 --seed 1"
    dualym(run + " --sweeps 1 --grid 1x1x1x2", 2)
    dualym(run + " --sweeps 2 --grid 2x1x1x1", 2)
    dualym(run + " --sweeps 2 --output unbroken.h5")
    assert bins() == bins("unbroken.h5")


def test_a_finished_run_does_nothing_and_changes_are_refused_by_name():
    base = {"lattice": "2", "beta": "1.4", "sweeps": "50", "seed": "1"}

    def run(**changes):
        return "run " + " ".join(f"--{name} {value}" for name, value in {**base, **changes}.items())

    dualym(run())
    before = Path("dualym.h5").read_bytes()
    assert "nothing to do" in dualym(run(), 2).stderr
    assert "nothing to do" in dualym(run(sweeps=10)).stderr
    for name, value in dict(lattice=4, beta=1.5, cutoff=2, action="wilson", algorithm="dual-paper", seed=2,
                            replicas=3, thermalization=5).items():
        assert f"run with {name} " in refused(run(**{name: value}))
    assert Path("dualym.h5").read_bytes() == before
    dualym(run(beta=1.5) + " --overwrite")
    assert summary()[0]["beta"] == 1.5


def freeze_in_a_write(job):
    def frozen():
        for pid in pids:
            os.kill(pid, signal.SIGSTOP)
        time.sleep(0.02)
        if Path("dualym.h5.partial").exists():
            return True
        for pid in pids:
            os.kill(pid, signal.SIGCONT)

    pids = rank_pids(job)
    wait_until(lambda: Path("dualym.h5.partial").exists() and frozen())


@pytest.mark.long
@pytest.mark.parametrize("kind", ["dual", "dual-summed", "metropolis", "dual-charges", "link-charges", "dual-worm"])
def test_a_run_killed_at_random_moments_ends_with_the_unbroken_bins(kind):
    """DUALYM_KILLS=50 gives the long version. The first kill waits for a write, and others land in one by chance."""
    chance = random.Random(1)
    run = f"run {SHORT[kind]} --replicas 2 --seed 3"
    during_a_write = 0
    for number in range(int(os.environ.get("DUALYM_KILLS", 3))):
        before = sweeps_done().sum()
        with running(run + " --sweeps 1e9 --checkpoint-every 5ms", chance.randint(1, 4)) as job:
            wait_until(lambda: sweeps_done().sum() > before)
            time.sleep(chance.uniform(0, 0.1))
            assert job.poll() is None
            if number == 0:
                freeze_in_a_write(job)
            kill(job)
        during_a_write += Path("dualym.h5.partial").exists()
        assert not summary()[0]["complete"]
    assert during_a_write > 0
    run += f" --sweeps {most_sweeps_done() + 50}"
    dualym(run, 2)
    dualym(run + " --output unbroken.h5", 2)
    assert bins() == bins("unbroken.h5")
    assert not list(Path().glob("dualym.h5.*"))


@pytest.mark.parametrize("number, rank", [(signal.SIGUSR1, 2), (signal.SIGTERM, 1), (signal.SIGINT, 0)])
def test_a_signal_to_any_rank_stops_all_in_good_order(number, rank):
    with running(ENDLESS + " --grid 1x1x1x2 --checkpoint-every 50ms", 3) as job:  # rank 2 is idle
        wait_until(lambda: sweeps_done().min() > 20)
        os.kill(rank_pids(job)[rank], number)
        assert job.wait(60) == 0
    assert "incomplete" in Path("job.log").read_text()
    assert [(point["complete"], point["sweeps"] > 0) for point in summary()] == [(False, True)] * 3


def test_a_signal_is_honoured_in_the_middle_of_a_very_long_sweep():
    run = "run --lattice 8 --beta 2.4 --algorithm dual-summed --replicas 1 --checkpoint-every 1s"
    with running(run) as job:
        wait_until(lambda: sweeps_done().max() >= 1)
        time.sleep(1)
        job.send_signal(signal.SIGTERM)
        assert job.wait(120) == 0
    assert not summary()[0]["complete"]


@pytest.mark.parametrize("by_slurm", [False, True])
def test_a_time_limit_stops_the_run_with_results_at_every_beta(by_slurm):
    env = {"SLURM_JOB_END_TIME": str(int(time.time()) + 4)} if by_slurm else {}
    assert "time limit" in dualym(ENDLESS + ("" if by_slurm else " --time-limit 3s"), 2, env=env).stderr
    assert [(point["complete"], point["sweeps"] > 0) for point in summary()] == [(False, True)] * 3


def test_a_second_job_is_refused_while_readers_are_not():
    with running(ENDLESS + " --checkpoint-every 10ms") as job:
        wait_until(lambda: sweeps_done().min() > 20)
        assert "another job" in refused(ENDLESS + " --overwrite")
        for _ in range(10):
            assert summary()[0]["sweeps"] > 0 and bins()
        assert job.poll() is None
    assert Path("dualym.h5.lock").exists()
    assert "resuming" in dualym(ENDLESS + " --time-limit 1s").stderr


@pytest.mark.parametrize("room", [0.01, 0.3, 0.9])
def test_a_failed_write_leaves_the_checkpoint_whole(room):
    """A limit on file size stands in for a full disk, which needs no root."""
    run = f"run {SHORT['heat-bath']} --seed 1 --sweeps "
    dualym(run + "10")
    before = Path("dualym.h5").read_bytes()
    limit = int(room * len(before))
    with running(run + "1e9 --checkpoint-every 1s", 2) as job:
        wait_until(lambda: "resuming" in Path("job.log").read_text())
        resource.prlimit(rank_pids(job)[0], resource.RLIMIT_FSIZE, (limit, limit))
        assert job.wait(60) == 1
    log = Path("job.log").read_text()
    assert log.count("] error: ") == 1 and "File too large" in log
    assert summary()[0]["sweeps"] >= 10
    assert not list(Path().glob("dualym.h5.*"))


def test_a_disk_that_is_really_full():
    mount = ["unshare", "--mount", "sh", "-c"]
    if os.system("unshare --mount true 2>/dev/null") != 0:
        pytest.skip("mounting a small private file system needs root")
    run = f"run {SHORT['heat-bath']} --seed 1 --sweeps "
    dualym(run + "10")
    Path("small").mkdir()
    script = (f"mount -t tmpfs -o size={Path('dualym.h5').stat().st_size * 3 // 2} none small && cp dualym.h5 small && "
              '{ "$@"; status=$?; cp small/dualym.h5 after.h5; exit $status; }')
    done = execute([*mount, script, "sh", *command(run + "20 --output small/dualym.h5", 2)], status=1)
    assert "No space left on device" in only_error(done)
    assert Path("after.h5").read_bytes() == Path("dualym.h5").read_bytes()


def test_a_truncated_file_is_named_and_left_untouched():
    run = f"run {SHORT['dual']} --replicas 1 --sweeps "
    dualym(run + "10")
    whole = Path("dualym.h5").read_bytes()
    for size in (0, 100, len(whole) // 2, len(whole) - 1):
        Path("dualym.h5").write_bytes(whole[:size])
        for message in (refused(run + "20", 2), refused("summary dualym.h5")):
            assert "'dualym.h5'" in message and "corrupted" in message
        assert Path("dualym.h5").read_bytes() == whole[:size]


@pytest.mark.long
@pytest.mark.parametrize("kind", SHORT)
def test_a_run_resumes_and_grows_from_its_file_alone(kind):
    run = f"run {SHORT[kind]} --seed 4"
    dualym(run + " --replicas 1 --sweeps 30")
    beta = summary()[0]["beta"]
    dualym("run --output dualym.h5 --sweeps 40")
    dualym(f"run --beta 1.2000000000000002,{beta}", 2)
    log = dualym("run --replicas 3 --sweeps 70", 3).stderr
    added, kept = map(int, re.search(r"adding (\d+) chains to the (\d+)", log).groups())
    assert added == 2 * kept
    dualym(run.replace(f"--beta {beta}", f"--beta 1.2,{beta}") + " --replicas 3 --sweeps 70 --output fresh.h5")
    assert bins() == bins("fresh.h5")
    assert "never dropped" in refused("run --beta 1.2") and "never dropped" in refused("run --replicas 2")


def test_a_smaller_sweep_count_gives_one_consistent_message():
    dualym(ENDLESS + " --time-limit 1s")
    done = dualym("run --sweeps 3")
    assert "stays incomplete" in done.stderr and "already complete" not in done.stderr and "; incomplete" in done.stdout
