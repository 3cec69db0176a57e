"""A theory that neither the engine nor the Python package names goes through every tool: tests/toy/toy_dualym.cpp."""

import csv
import io
import json
import shutil
from pathlib import Path

import dualym as package
import h5py
import numpy as np
import pytest
from program import (BUILD, ROOT, assert_close, bins, codes, dualym, kill, only_error, running, sweeps_done,
                     wait_until)
from python_tools import tool

TOY = BUILD / "toy_dualym"
GAS = "--fugacity 1.5,6 --stiffness 1.0,2.0"


def toy(arguments, **options):
    return dualym(arguments, program=TOY, **options)


def test_a_target_is_met_at_every_point_with_the_exact_values():
    done = toy(f"run {GAS} --target ratio --target-error 3% --seed 1", ranks=2)
    assert done.stdout.splitlines()[1].split()[:3] == ["fugacity", "stiffness", "number"]
    points = json.loads(toy("summary dualym.h5 --format json").stdout)
    assert [(one["fugacity"], one["stiffness"]) for one in points] == [(1.5, 1), (1.5, 2), (6, 1), (6, 2)]
    for one in points:
        exact = {"number": one["fugacity"], "spread": one["fugacity"] / (3 * one["stiffness"]), "ratio": 2}
        for name, value in exact.items():
            found = one["observables"][name]
            assert abs(found["mean"] - value) < 4 * found["sigma"] < 0.15 * value, name
        assert one["complete"] and one["observables"]["ratio"]["error"] <= 0.03 * one["observables"]["ratio"]["mean"]
        assert codes(one["warnings"]) == ({"crowded"} if one["fugacity"] == 6 else set())
    chosen = list(csv.DictReader(io.StringIO(toy("summary dualym.h5 --stiffness 2 --format csv").stdout)))
    assert [(row["fugacity"], row["stiffness"]) for row in chosen] == [("1.5", "2"), ("6", "2")]


def share_of_a_long_episode(group="chains"):
    """At each point, for a run with one replica."""
    with h5py.File("dualym.h5") as file:
        return package.rules.LONG_EPISODE_IN_TAUS * file[group]["slowest_tau"][()] / file.attrs["sweeps"]


def test_a_particle_that_never_came_has_an_upper_limit_whose_size_follows_the_point():
    toy("run --fugacity 1e-9 --stiffness 0.1,4 --replicas 1 --sweeps 2000 --seed 1")
    stored, share = package.load("dualym.h5"), share_of_a_long_episode()
    for run in (stored, stored.discard(0)):
        assert_close(run["number"].mean, [0, 0])
        assert_close(run["number"].sigma, share)
        assert_close(run["spread"].sigma, share / [0.1, 4])
        assert_close(run.jackknife(lambda o: 2 * o["spread"], 0)[1], 20 * share[0])
    assert share.max() < 0.01 and np.isnan(stored["unsigned_number"].sigma).all()


def test_a_moment_hands_its_whole_limit_to_a_derived_result():
    toy("run --fugacity 1.5 --replicas 1 --sweeps 200 --seed 1", env={"TOY_HAS_A_MOMENT": "1"})
    run = package.load("dualym.h5")
    number, ratio = run["number"].mean[0], run["ratio"].mean[0]
    with h5py.File("dualym.h5") as file:
        from_blocks = file["results/ratio/sigma_blocks"][0]
    below, above = (share_of_a_long_episode(group)[0] for group in ("chains", "chains/ensembles/doubled"))
    sigma = np.linalg.norm([from_blocks, ratio * below / (number + below), above / number])
    assert_close([run["ratio"].sigma[0], run.jackknife("ratio", 0)[1]], sigma, rtol=1e-6)


def test_a_killed_run_resumes_on_other_ranks_with_the_same_bins():
    options = f"run {GAS} --replicas 2 --seed 2"
    with running(f"{options} --sweeps 1e9 --checkpoint-every 0.05s", ranks=3, program=TOY) as job:
        wait_until(lambda: sweeps_done().min() > 600)
        kill(job)
    with h5py.File("dualym.h5") as file:
        sweeps = int(max(file["chains/sweeps_done"][()].max(), file["chains/ensembles/doubled/sweeps_done"][()].max()))
    toy(f"run --sweeps {sweeps}", ranks=2)
    toy(f"{options} --sweeps {sweeps} --output whole.h5")
    assert bins() == bins("whole.h5")


def test_a_state_that_outgrows_its_memory_is_saved():
    done = toy("run --fugacity 1 --growth 1e4 --replicas 1 --memory 60M --sweeps 1e5")
    assert "a larger --memory" in done.stderr and 0 < sweeps_done()[0] < 1e5
    assert package.load("dualym.h5").parameters["complete"] == 0


def test_merge_compare_python_and_a_plot():
    for seed in (1, 2):
        toy(f"run {GAS} --sweeps 3000 --replicas 3 --seed {seed} --output {seed}.h5")
    toy("merge --output pool.h5 1.h5 2.h5")
    assert "grid[a=2,b=0]" in toy("compare 1.h5 2.h5").stdout

    run = package.load("pool.h5")
    assert run.parameters_of(1) == {"fugacity": 1.5, "stiffness": 2} and run.point(fugacity=6, stiffness=1) == 2
    assert_close(run["grid"].mean[0], [[10, 11, 12], [20, 21, 22]], atol=4 * run["grid"].sigma.max())
    assert "fugacity" in repr(run) and run.table("number")["stiffness"] == [1, 2, 1, 2]
    for name, estimates in run.items():
        assert_close(run.jackknife(name, 3), (estimates.mean[3], estimates.sigma[3]), rtol=1e-8)
    assert run.discard(100).warnings[3] == ["crowded: the well holds 6 particles"]
    run.write_pyerrors("out.json", ["ratio"])
    assert len({one["data"][0]["id"] for one in json.loads(Path("out.json").read_text())["obsdata"]}) == 4

    for options in ("", "--against stiffness --observable spread", "--history --fugacity 6"):
        tool("plot", f"pool.h5 --output gas.svg {options}")
        assert "fugacity" in Path("gas.svg").read_text()

    toy(f"run {GAS} --sweeps 100 --output older.h5", env={"TOY_LACKS_GRID": "1"})
    assert "keeps only" in toy("merge --output mixed.h5 1.h5 older.h5").stderr


@pytest.mark.parametrize("arguments, cause", [
    ("run --fugacity 1 --beta 1", "--beta applies to --theory euclidean only"),
    ("run --lattice 2 --beta 1 --growth 2", "--growth applies to --theory gas only"),
    ("run --theory gas", "--fugacity is required"),
])
def test_an_option_of_the_other_theory_is_refused_by_name(arguments, cause):
    assert cause in only_error(toy(arguments, status=2))


def test_a_stored_file_of_format_4_resumes_and_damage_to_its_state_is_found():
    shutil.copy(ROOT / "tests/toy/format-4-gas.h5", "dualym.h5")
    assert "its theory 'gas' is unknown" in only_error(dualym("summary dualym.h5", status=2))
    toy("run --sweeps 300")
    toy("run --fugacity 2 --replicas 2 --seed 1 --sweeps 300 --output whole.h5")
    assert bins() == bins("whole.h5")

    with h5py.File("dualym.h5", "r+") as file:
        file["checkpoint/bytes/0"][5] ^= np.uint8(1)
    assert "checkpoint/bytes/0" in only_error(toy("run --sweeps 400", status=2))
    with pytest.raises(package.ResultError, match="checkpoint/bytes/0"):
        package.load("dualym.h5")
