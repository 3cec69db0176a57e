"""Runs that steer themselves."""

import csv
import re
import signal
from pathlib import Path

import dualym as package
import h5py
import numpy as np
import pytest
from program import SLOW_STEPS, bins, codes, dualym, refused, running, summary, sweeps_done, wait_until

LADDER = "run --action wilson --cutoff 3/2 --lattice 10x4x4x4 --beta 1.2 --polyakov 3 --seed 1"
LINKS = "--algorithm conventional --action wilson --cutoff none"


def ensembles(path="dualym.h5"):
    return {row["ensemble"]: row for row in summary(path, "--ensembles")}


def relative_error(point, name):
    estimate = point["observables"][name]
    return np.array(estimate["error"], dtype=float) / np.abs(np.array(estimate["mean"], dtype=float))


@pytest.mark.parametrize("algorithm", ["dual", "dual-summed", "conventional",
                                       pytest.param("dual-paper", marks=pytest.mark.study)])
def test_every_algorithm_meets_its_target_with_no_warning(algorithm):
    dualym(f"run --lattice 2 --beta 1.2,1.3 --cutoff 3/2 --algorithm {algorithm} --target-error 10% --seed 1", 2)
    for point in summary():
        assert point["complete"] and not point["warnings"] and relative_error(point, "spin") <= 0.1
        assert (point["target"], point["target_error"]) == ("spin", "10%")


def test_time_goes_where_the_variance_is_and_a_tighter_target_goes_on():
    dualym(f"{LADDER} --target force:3 --target-error 0.1%", 2)
    before = Path("dualym.h5").read_bytes()
    assert "nothing to do" in dualym("run").stderr and Path("dualym.h5").read_bytes() == before
    dualym("run --target-error 4e-4", 3)
    (point,), rows = summary(), ensembles()
    assert point["complete"] and point["observables"]["force"]["error"][1] <= 4e-4 and point["target"] == "force:3"
    assert codes(point["warnings"]) <= {"homology"}
    assert rows["pair-1"]["share"] < 1e-6 and sum(row["share"] for row in rows.values()) == pytest.approx(1)
    assert rows["pair-3"]["cpu_seconds"] > 2 * rows["pair-1"]["cpu_seconds"]
    assert "a pair at distance 3" in dualym("summary dualym.h5 --ensembles").stdout
    assert len(list(csv.DictReader(dualym("summary dualym.h5 --ensembles --format "
                                          "csv").stdout.splitlines()))) == len(rows)
    assert re.search(r"least <sign>.*slowest tau_int.*\n.*\((pair-\d|bare|vacuum)\)",
                     dualym("summary dualym.h5").stdout)


def test_a_steered_chain_has_the_bins_of_its_seed():
    run = "run --lattice 4 --beta 1.4 --seed 1 --thermalization 50"
    dualym(f"{run} --target-error 3%", 3)
    sweeps, replicas = sweeps_done().max(), len(sweeps_done())
    dualym(f"run --target-error none --sweeps {sweeps}", 2)
    dualym(f"{run} --sweeps {sweeps} --replicas {replicas} --output fixed.h5")
    assert replicas >= 3 and bins() == bins("fixed.h5") and summary()[0]["target"] is None


@pytest.mark.long
def test_many_ranks_all_get_a_chain():
    dualym(f"{LADDER} --target force:3 --target-error 0.1%", 24)
    rows = ensembles().values()
    assert summary()[0]["complete"] and sum(row["replicas"] for row in rows) >= 24
    with h5py.File("dualym.h5") as file:
        assert all(file[f"{group}/sweeps_done"][()].min() > 0 for group in ("chains", "chains/ensembles/rung"))


def test_the_discard_is_chosen_stored_and_used_by_every_reader():
    dualym("run --lattice 8 --beta 1.5 --thermalization 0 --seed 1 --target-error any", 2)
    (point,), discard = summary(), ensembles()["vacuum"]["discard"]
    assert not point["warnings"] and 10 * ensembles()["vacuum"]["slowest_tau"] / 2 < discard <= sweeps_done().max() / 2
    assert point["observables"] == summary("dualym.h5", "--discard", str(discard))[0]["observables"]
    assert "short-thermalization" in codes(summary("dualym.h5", "--discard", "0")[0]["warnings"])
    run = package.load("dualym.h5")
    assert run.jackknife("spin", 0)[0] == pytest.approx(point["observables"]["spin"]["mean"], rel=1e-12)
    assert "short-thermalization" in codes(run.discard(0).warnings[0])
    dualym("merge --output pool.h5 dualym.h5")
    assert summary("pool.h5")[0]["observables"] == point["observables"]


def test_the_sweeps_are_a_ceiling():
    done = dualym("run --lattice 4 --beta 1.4 --target-error 0.01% --sweeps 500 --seed 1", 2)
    assert "not met within --sweeps 500" in done.stderr
    assert (summary()[0]["complete"], summary()[0]["sweeps"]) == (False, 500)


def test_a_target_with_no_error_uses_the_time():
    done = dualym(f"{LADDER} --target force:3 --time-limit 1s", 2)
    assert "time limit" in done.stderr and ensembles()["pair-3"]["sweeps"] > ensembles()["pair-1"]["sweeps"] > 0
    dualym(f"{LADDER} --target force:3 --sweeps 100 --overwrite")
    assert summary()[0]["complete"] and {row["sweeps"] + row["discard"] for row in ensembles().values()} == {100}


def test_a_stopped_run_resumes_with_its_target():
    endless = "run --lattice 4 --beta 1.4 --target plaquette --target-error 1e-9 --time-limit 1h --seed 1"
    with running(f"{endless} --checkpoint-every 50ms", 2) as job:
        wait_until(lambda: sweeps_done().min() > 1000)
        job.send_signal(signal.SIGUSR1)
        assert job.wait(60) == 0
    log = dualym("run --time-limit 6s --progress log").stderr
    assert "target: plaquette, to an error of 1e-09" in log and not summary()[0]["complete"]
    assert re.search(r", [012]s left until the time limit; plaquette at beta 1.4 has an error of", log)


def test_a_mean_near_zero_is_offered_an_absolute_error():
    done = dualym(f"run {LINKS} --lattice 4 --beta 0.5 --wilson-loop 3x3 --target wilson_loop:3,3 --target-error 0.1% "
                  "--seed 1")
    assert "cannot be told from zero" in done.stderr and not summary()[0]["complete"]
    dualym(re.search("'dualym (run --output dualym.h5 --target-error [^']*)'", done.stderr)[1])
    assert summary()[0]["complete"]


@pytest.mark.long
def test_a_lost_sign_and_a_frozen_chain_end_the_run():
    log = dualym("run --lattice 2 --beta 0.1,3 --target-error 1% --seed 1", 2, env=SLOW_STEPS).stderr
    assert "beta 0.1: giving up" in log and "beta 3: giving up, as the sign" in log
    assert "--algorithm conventional" in log
    assert not summary()[0]["complete"]


def test_chains_that_memory_cannot_hold_all_start_before_the_time_limit():
    run = "run --lattice 16x16x16x8 --beta 1.0,1.2 --thermalization 1 --replicas 3 --sweeps 1e9 --cache 1M --memory 52M"
    assert "wait their turns" in dualym(run + " --time-limit 4s", env=SLOW_STEPS).stderr
    assert sweeps_done().min() > 1


@pytest.mark.parametrize("options, cause", [
    ("--target force:4", "it has spin, plaquette"), ("--polyakov 2 --target force:4", "its r is one of 2"),
    ("--wilson-loop 2x2 --target wilson_loop:2", "wilson_loop:2,2"), ("--target spin:1", "takes no label"),
    ("--polyakov 1 --target force", "no entry"), ("--target-error 0", "positive"), ("--target-error -1%", "positive"),
    ("--target-error 0,3%", "0.1%"), ("--sweeps none", "needs --target-error")])
def test_a_bad_target_is_refused_with_what_would_do(options, cause):
    assert cause in refused(f"run --lattice 4 --beta 1.2 {options.replace(' -1', '=-1')}")


@pytest.mark.parametrize("text, target, error", [
    ("target = Spin_Distribution:1/2\ntarget_error = 0.3 %", "spin_distribution:0.5", "0.3%"),
    ("wilson-loop = 2x2\ntarget = wilson_loop:2, 1\ntarget-error = 0.3% # of it", "wilson_loop:2,1", "0.3%"),
    ("polyakov: 2\ntarget: force:2 ! comment\ntarget-error: 1d-4 ; absolute", "force:2", "0.0001"),
    ("target-error = 2% ; of it", "spin", "2%"), ("target-error = 2 %,", "spin", "2%"),
    ("polyakov = 2\ntarget-error = '5%'", "potential", "5%")])
def test_a_parameter_file_gives_a_target_as_it_is_typed(text, target, error):
    Path("run.ini").write_text(f"lattice = 4\nbeta = 1.2\n{text}\n")
    understood = dualym("run run.ini --dry-run").stdout
    assert f"target = {target}\n" in understood and f"target-error = {error}\n" in understood


def test_a_percent_sign_that_could_start_a_comment_is_refused():
    Path("run.ini").write_text("lattice = 4\nbeta = 1.2\ntarget-error = 0.3 % of the mean\n")
    assert "percentage or a comment" in refused("run run.ini")
