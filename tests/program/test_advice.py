"""A run that another would serve better says so before it starts, with a command that works."""

import re

import dualym as module
import pytest
from program import assert_close, codes, dualym, refused, summary


def advice(options):
    return dualym(f"run {options} --target-error 1% --dry-run").stderr


def test_the_plaquette_of_the_literature_is_one_paste_away():
    log = dualym("run --lattice 4 --beta 2.3 --sweeps 500 --dry-run").stderr
    assert "no signal" in log and "the literature uses Wilson's" in log
    heat_kernel, wilson = (f"{pasted} --seed 1" for pasted in re.findall(r"'dualym (run [^']*)'", log))
    assert dualym(heat_kernel).stderr.count("the literature uses Wilson's") == 2
    assert "literature" not in dualym(wilson).stderr
    plaquette = summary("dualym-wilson.h5")[0]["observables"]["plaquette"]
    assert abs(plaquette["mean"] - 0.6097) < 4 * plaquette["sigma"] < 0.004  # the heat kernel's is 0.64


@pytest.mark.parametrize("options, hopeless", [
    ("--lattice 8 --beta 1.6", False), ("--lattice 8 --beta 1.75", True), ("--lattice 16 --beta 1.6", True),
    ("--lattice 32 --beta 1.2", False), ("--lattice 2 --beta 1.8", False), ("--lattice 4 --beta 1.8", True),
    ("--lattice 8 --beta 1.85 --algorithm dual-summed", False),
    ("--lattice 12 --beta 1.9 --algorithm dual-summed", True),
    ("--lattice 12x6x6x8 --beta 2.0 --action wilson --polyakov 2", False),
    ("--lattice 8 --beta 2.3 --action wilson --polyakov 2", True)])
def test_the_warning_follows_the_measured_frontier(options, hopeless):
    assert ("will have no signal" in advice(options)) == hopeless


def test_a_far_better_algorithm_is_named():
    assert "--algorithm dual-summed is over ten times" in advice("--lattice 8 --beta 1.0")
    assert "ten times" not in advice("--lattice 8 --beta 1.6") + advice("--lattice 8 --beta 1 --algorithm dual-summed")


def test_the_uncut_action_is_compared_across_the_duality():
    run = "run --lattice 4 --beta 1.2 --action wilson --cutoff none --seed 1 --target-error 4e-3 --target plaquette"
    for algorithm in ("dual", "dual-summed", "conventional"):
        dualym(f"{run} --algorithm {algorithm} --output {algorithm}.h5")
        assert "The files agree" in dualym(f"compare dual.h5 {algorithm}.h5").stdout
        assert not summary(f"{algorithm}.h5")[0]["warnings"]


def test_a_dual_run_near_its_limit_is_flagged():
    dualym("run --lattice 2 --beta 1000 --cutoff none --algorithm dual-paper --thermalization 0 --sweeps 1000 "
           "--replicas 1 --seed 1")
    assert "near-limit" in codes(summary()[0]["warnings"]) & codes(module.load("dualym.h5").discard(0).warnings[0])


def test_only_a_near_option_is_suggested_and_too_many_chains_are_counted():
    assert "nearest" not in refused("run --glueball") and "--lattice" in refused("run --latice 4")
    assert "520208 chains" in refused("run --lattice 256 --beta 1 --wilson-loop 255x255")


def test_single_precision_is_recorded_and_bounds_sigma():
    dualym("run --lattice 2 --beta 900 --action wilson --cutoff none --algorithm conventional --arithmetic single "
           "--sweeps 300 --replicas 1 --seed 1")
    run = module.load("dualym.h5")
    assert run.parameters["arithmetic"] == "single"
    assert_close([run["plain_plaquette"].sigma, run.discard(0)["plain_plaquette"].sigma], 5e-7 * 901, rtol=1e-4)
    log = dualym("run --target plain_plaquette --target-error 1e-5").stderr
    assert "bound of single precision" in log and "sign problem" not in log and summary()[0]["sweeps"] < 5e5
