"""Spin foams in continuous time, against diagonalization and against the plain sampler."""

import re
from pathlib import Path

import dualym as package
import numpy as np
import pytest

from hamiltonian import assert_agrees, exact, options_of, reference_rows, sampled, values
from program import ROOT, SLOW_STEPS, bins, codes, dualym, refused, summary

# The largest sigmas that make a comparison worth something.
BULK = {"energy_density": 0.012, "electric": 0.01, "plaquette": 0.005, "spin_distribution": 0.01}
MAPS = {"electric_map": 0.03, "plaquette_map": 0.02}
SHORT = "--replicas 4 --thermalization 100 --sweeps 4000"


def long(*arguments):
    return pytest.param(*arguments, marks=pytest.mark.long)


def assert_the_sides_agree(model, bounds, length=SHORT):
    for point, expected in zip(sampled(f"{model} {length}"), exact(model), strict=True):
        for name, bound in bounds.items():
            if name != "heat_capacity" or point["temperature"] > 0:
                assert_agrees(point, name, values(expected, name), bound)


@pytest.mark.parametrize("model, maps", [
    ("--lattice 3x3 --cutoff 1/2 --g2 1", False),
    ("--lattice 2x2 --cutoff 1/2 --g2 0.5", False),  # where planes that wrap the torus weigh most
    long("--lattice 2x2 --cutoff 1 --g2 1.5", False),
    ("--lattice 2x2 --boundary open --cutoff 6 --g2 1.5", True),
    long("--lattice 4x2 --boundary periodic,open --cutoff 1 --g2 1.6 --winding x", True),
    long("--lattice 3x2 --cutoff 1/2 --g2 1.6 --winding x,y", False),
    long("--lattice 3x3 --cutoff 1/2 --g2 1.6 --charges 0,0:1,1", True),
    long("--lattice 4x2 --boundary open --cutoff 1 --g2 1.4 --charges 0,0:2,1", True),
    ("--lattice 2^3 --boundary open --cutoff 1/2 --g2 1", True),  # where cubes do
    long("--lattice 2^3 --boundary open --cutoff 1 --g2 2", True),
    long("--lattice 3x2x2 --boundary open --cutoff 1/2 --g2 1.8 --charges 2", True),
])
def test_the_sampler_agrees_with_diagonalization(model, maps):
    length = SHORT if "1/2" in model else SHORT.replace("4000", "1.6e4")
    assert_the_sides_agree(f"{model} --temperature 0.0,1.0", {**BULK, **(MAPS if maps else {}), "heat_capacity": 0.5},
                           length)


@pytest.mark.parametrize("model", [long("--lattice 4x2 --cutoff 1/2"), "--lattice 4x2 --boundary open --cutoff 1"])
def test_the_potential_agrees_with_diagonalization(model):
    assert_the_sides_agree(f"{model} --g2 1.8 --temperature 0.0,0.8 --polyakov 2", {"potential": 0.04, "force": 0.04},
                           "--replicas 2 --thermalization 100 --sweeps 4000")


@pytest.mark.parametrize("temperature", [0, 0.7])
@pytest.mark.parametrize("boundary, charges", [("open", "0,1:2,1"), ("periodic,open", "0,1:1,1")])
def test_the_flux_tube_is_the_difference_of_two_exact_maps(boundary, charges, temperature):
    model = f"--lattice 3x3 --boundary {boundary} --cutoff 1/2 --g2 1.6 --temperature {temperature}"
    (point,) = sampled(f"{model} --flux-tube {charges[4]} {SHORT}")
    tube = values(*exact(f"{model} --charges {charges}"), "electric_map") - values(*exact(model), "electric_map")
    assert_agrees(point, "flux_tube", tube, 0.01)


@pytest.mark.parametrize("model", ["--lattice 3x3 --cutoff 1/2 --g2 3",
                                   "--lattice 2x2 --boundary open --cutoff 1 --g2 2"])
def test_the_gap_and_its_correlator_agree_with_diagonalization(model):
    assert_the_sides_agree(f"{model} --gap", {"gap": 0.25, "electric_correlator": 0.05},
                           "--replicas 4 --thermalization 100 --sweeps 1.5e4")


def test_the_shift_of_a_cutoff_agrees_with_diagonalization():
    assert_the_sides_agree("--lattice 3x2 --boundary periodic,open --cutoff 1/2,1,3/2 --g2 1.5 --temperature 0.5",
                           {"truncation_shift": 0.015})


def sweeps_for(row):
    """Above the lowest cut-off, negative weights make a small or weakly coupled lattice noisy."""
    if row["cutoff"] == "1/2":
        return "4000"
    if row["lattice"] == "2x2":
        return "6e4"
    return "1.6e4" if float(row["g2"]) <= 1.2 else "4000"


@pytest.mark.study
@pytest.mark.parametrize("row", reference_rows("hamiltonian.tsv"), ids=options_of)
def test_the_sampler_gives_the_exact_references(row):
    (point,) = sampled(f"{options_of(row)} {SHORT.replace('4000', sweeps_for(row))}")
    bounds = {"energy": 0.01 * float(row["energy"]), "electric": 0.01 + 0.02 * float(row["electric"]),
              "plaquette": 0.006}
    for name, bound in bounds.items():
        assert_agrees(point, name, float(row[name]), bound)


@pytest.mark.study
@pytest.mark.parametrize("row", reference_rows("hamiltonian-large.tsv"), ids=options_of)
def test_the_sampler_agrees_with_the_plain_one(row):
    (point,) = sampled(f"{options_of(row)} {SHORT if row['cutoff'] == '1/2' else SHORT.replace('4000', '2e4')}")
    for name in ("energy", "electric", "plaquette"):
        sigma = float(row[f"{name}_sigma"])
        assert_agrees(point, name, float(row[name]), 2 * sigma, sigma)


@pytest.mark.parametrize("model, g2", [
    long("--lattice 2x2 --cutoff 1/2 --temperature 0.5", 1),
    pytest.param("--lattice 3x2 --boundary open --cutoff 1", 1.5, marks=pytest.mark.study)])
def test_the_shortest_runs_that_stop_themselves_scatter_by_their_sigma(model, g2):
    (expected,) = exact(f"{model} --g2 {g2}")
    points = sampled(f"{model} --g2 {g2}:{g2 + 199e-8:.8f}:1e-8 --target-error any")
    for name in ("energy", "plaquette"):
        pulls = [(values(point, name) - values(expected, name)) / values(point, name, "sigma") for point in points]
        assert len(pulls) == 200 and abs(np.mean(pulls)) < 4 / np.sqrt(200) and abs(np.std(pulls) - 1) < 0.2


@pytest.mark.long
def test_a_dense_foam_reaches_every_order_of_its_spins():
    """Without that, its sign is 0.6 for 0.4, and its energy is 0.45 too high."""
    model = "--lattice 2x2 --boundary open,periodic --cutoff 1 --winding y --g2 0.238 --temperature 0.53"
    assert_the_sides_agree(model, {"energy": 0.1}, "--replicas 2 --thermalization 300 --sweeps 1.2e5")


def test_loops_that_wrap_time_come_and_go_just_below_the_transition():
    (point,) = sampled("--lattice 8x8 --cutoff 1/2 --g2 4 --temperature 1.4 --replicas 2 --sweeps 2000")
    assert point["observables"]["electric"]["tau_int"] < 5 and point["warnings"] == []


def test_too_short_a_projection_is_flagged_and_its_bias_is_real():
    model = "--lattice 3x3 --cutoff 1/2 --g2 1.6"
    (point,) = sampled(f"{model} --projection 1.2 {SHORT}")
    assert "excited-states" in codes(point["warnings"])
    assert values(point, "energy") - values(*exact(model), "energy") > 4 * values(point, "energy", "sigma")


@pytest.mark.parametrize("cutoff", ["1/2", long("none")])
def test_a_projection_in_which_nothing_decays_is_flagged_and_the_one_that_it_names_is_right(cutoff):
    model = "--lattice 2x2 --boundary open --g2 1"
    (point,) = sampled(f"{model} --cutoff {cutoff} --projection 0.002 --target-error any")
    (text,) = [text for text in point["warnings"] if text.startswith("excited-states")]
    better = re.search("--projection ([^ ']+)", text)[1]
    (point,) = sampled(f"{model} --cutoff {cutoff} --projection {better} --thermalization 50 --sweeps 250")
    (expected,) = exact(f"{model} --cutoff {cutoff.replace('none', '6')}")
    assert_agrees(point, "energy", values(expected, "energy"), 0.03)


def test_a_cutoff_with_no_signal_is_left_out_of_the_shift():
    points = sampled("--lattice 6x6 --cutoff 1/2,1 --g2 1 --temperature 0.3 --replicas 2 --sweeps 300")
    assert "left-out" in codes(points[0]["warnings"]) and np.isnan(values(points[1], "truncation_shift"))


def test_a_shift_shares_the_doubts_of_the_highest_cutoff():
    low, high = sampled("--lattice 3x2 --cutoff 1/2,1 --g2 2 --temperature 1 --replicas 2 --sweeps 30")
    assert "short-run" in codes(high["warnings"]) - {"doubtful-shift"} and "doubtful-shift" in codes(low["warnings"])
    anew = package.load("dualym.h5").discard(0).warnings
    assert [codes(own) for own in anew] == [codes(low["warnings"]), codes(high["warnings"])]


def test_a_sign_that_is_only_roughly_known_is_flagged_until_the_run_is_longer():
    model = "--lattice 2x3 --boundary open,periodic --winding y --cutoff 3/2 --g2 0.6 --temperature 1.4 --replicas 2"
    for sweeps, is_rough in ((2500, True), (20000, False)):
        (point,) = sampled(f"{model} --thermalization 100 --sweeps {sweeps}")
        assert any("the sign is known only to" in text for text in point["warnings"]) == is_rough


def test_a_hopeless_run_is_told_so_before_it_starts():
    assert "sign" in dualym("run --lattice 8x8 --cutoff 1 --g2 1 --dry-run", env=SLOW_STEPS).stderr


MIXED = ("--lattice 4x3 --cutoff 1/2,1 --g2 1.8 --polyakov 1 --flux-tube 1 --gap --replicas 2 --seed 3 "
         "--thermalization 9")


def test_bins_are_the_same_on_any_layout_and_through_a_checkpoint():
    dualym(f"run {MIXED} --sweeps 100 --output whole.h5")
    dualym(f"run {MIXED} --sweeps 37", ranks=3)
    dualym("run --sweeps 100", ranks=2)
    assert bins() == bins("whole.h5")


def test_merged_runs_are_compared_with_an_exact_file():
    model = "--lattice 3x2 --cutoff 1/2 --g2 1.0,2.0 --temperature 0.5"
    exact(model)
    for seed in (1, 2):
        dualym(f"run {model} --replicas 2 --sweeps 2000 --seed {seed} --output {seed}.h5")
    dualym("merge 1.h5 2.h5 --output both.h5")
    assert summary("both.h5")[0]["replicas"] == 4
    assert "plaquette" in dualym("compare both.h5 exact.h5").stdout


def test_a_stored_foam_goes_on_as_if_it_had_never_stopped():
    Path("dualym.h5").write_bytes((ROOT / "tests/data/format-4-hamiltonian.h5").read_bytes())
    dualym("run --sweeps 60")
    assert [point["sweeps"] for point in summary()] == [60, 60]


@pytest.mark.parametrize("options, named", [
    ("--lattice 4^4", "--lattice"), ("--lattice 1x4", "--lattice"), ("--lattice 4x4 --charges 0,0:4,0", "--charges"),
    ("--lattice 4x4 --boundary open --winding x", "--winding"), ("--lattice 4x4 --beta 2", "--beta"),
    ("--lattice 4x4 --boundary open,open,open", "--boundary"), ("--lattice 4x4 --temperature -1", "--temperature"),
    ("--lattice 4x4 --temperature 1e-9", "--temperature"), ("--lattice 4x4 --polyakov 4", "--polyakov"),
    ("--lattice 9999x9999", "--lattice")])
def test_bad_input_is_refused_by_name(options, named):
    assert named in refused(f"run --g2 1 --cutoff 1/2 {options}")
    assert not Path("dualym.h5").exists()
