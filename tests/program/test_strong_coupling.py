"""The modes that a chain of the Hamiltonian theory is slow to enter, each against diagonalization."""

import dualym as package
import numpy as np
import pytest

from hamiltonian import assert_agrees, exact, sampled, values
from program import codes, dualym

CHAIN = "--boundary periodic,open"
QUICK = "--replicas 2 --thermalization 100"


def both_sides(model, length):
    (point,), (expected,) = sampled(f"{model} {length}"), exact(model)
    assert point["complete"] and point["warnings"] == []
    return point, expected


@pytest.mark.long
def test_a_string_that_winds_finds_the_middle_of_an_open_lattice():
    point, expected = both_sides(f"--lattice 4x3 {CHAIN} --cutoff 1 --g2 5 --winding x",
                                 f"{QUICK} --target energy --target-error 0.1%")
    assert_agrees(point, "energy", 13.7053, 0.001, 5e-5)
    assert_agrees(point, "electric_map", values(expected, "electric_map"), 0.02)


@pytest.mark.parametrize("model, target, name, right, largest_sigma", [
    (f"--lattice 6x2 {CHAIN} --cutoff 1/2 --g2 12 --temperature 15 --winding x", "0.5%", "energy", 40.486, 0.07),
    ("--lattice 2x2 --cutoff 1/2 --g2 20 --temperature 10", "3%", "energy", 9.272, 0.1),
    ("--lattice 3x3 --cutoff 1/2 --g2 10 --temperature 1 --winding x", "0.03%", "heat_capacity", 0.187, 0.035)])
def test_loops_that_wrap_time_have_their_weight(model, target, name, right, largest_sigma):
    point, _ = both_sides(model, f"--target energy --target-error {target}")
    assert_agrees(point, name, right, largest_sigma, 5e-4)


@pytest.mark.parametrize("sector, sweeps, name, largest_sigma", [
    ("", 2e5, "heat_capacity", 0.015), ("--charges 0,0:1,0", 3e4, "heat_capacity", 0.1),
    ("--polyakov 1", 1e4, "potential", 0.015)])
def test_every_sector_has_its_loops_at_a_low_temperature(sector, sweeps, name, largest_sigma):
    point, expected = both_sides(f"--lattice 2x2 --cutoff 1/2 --g2 10 --temperature 1.7 {sector}",
                                 f"{QUICK} --sweeps {sweeps}")
    assert_agrees(point, name, values(expected, name), largest_sigma)


def classical_electric(length, period):
    """Of a string round a chain of plaquettes at x = 0. It is on either side of each, and a rung takes it across."""
    def log_trace(factor):
        link = np.exp(-0.75 * period * factor)
        return length * np.log(link) + np.log((1 + link)**length + (1 - link)**length)

    return (log_trace(1 - 1e-5) - log_trace(1 + 1e-5)) / (2e-5 * period) / (3 * length)


@pytest.mark.long
def test_the_kinks_of_a_long_string_part_in_the_shortest_runs():
    points = sampled(f"--lattice 32x2 {CHAIN} --cutoff 1/2 --winding x --g2 999.9998:1000:1e-5 --temperature 75 "
                     "--replicas 1 --thermalization 100 --sweeps 3000")
    right = classical_electric(32, 500 / 75)
    for point in points:
        assert_agrees(point, "electric", right, 4e-4)
    means = [values(point, "electric") for point in points]
    sigma = np.std(means, ddof=1) / np.sqrt(len(means))
    assert len(means) == 21 and sigma < 4e-5 and abs(np.mean(means) - right) < 4 * sigma


def test_loops_round_a_narrow_torus_part():
    """At this coupling W does not matter, and K's diagonal gives the value."""
    model = "--lattice 7x2 --boundary open,periodic --cutoff 1/2"
    dualym(f"exact {model} --matrix matrix.h5")
    matrix = package.load_matrix("matrix.h5")
    electric = matrix.electric.diagonal()
    (point,) = sampled(f"{model} --g2 1000 --temperature 250 {QUICK} --sweeps 2e4")
    assert point["acceptance"]["ladder"] > 0.01
    assert_agrees(point, "electric", np.average(electric, weights=np.exp(-2 * electric)) / len(matrix.links), 3e-4)


def test_a_correlator_that_rests_on_few_bubbles_is_flagged():
    (point,) = sampled(f"--lattice 4x4 --cutoff 1/2 --g2 30 --gap {QUICK} --sweeps 100")
    assert any("pairs of bubbles" in text for text in point["warnings"])


def test_a_loop_that_no_run_meets_is_within_the_error():
    point, expected = both_sides("--lattice 3x3 --cutoff 1/2 --g2 12 --temperature 1.3", f"{QUICK} --sweeps 6000")
    assert_agrees(point, "heat_capacity", values(expected, "heat_capacity"), 1)
    assert values(point, "heat_capacity", "sigma") > values(expected, "heat_capacity") > 1e-3


def test_a_bubble_to_spin_1_comes_and_goes_inside_one_to_spin_half():
    model = "--lattice 2x2 --boundary open --cutoff 1 --g2 3 --temperature 0.005"
    point, expected = both_sides(model, f"{QUICK} --sweeps 5000")
    share = values(expected, "spin_distribution")[2]
    assert point["observables"]["spin_distribution"]["tau_int"][2] < 5
    assert abs(values(point, "spin_distribution")[2] / share - 1) < 0.2


@pytest.mark.parametrize("model, largest_sigma", [
    pytest.param("--lattice 2x3 --cutoff 1/2 --g2 9.5 --temperature 2e-4", 6e-5, marks=pytest.mark.long),
    ("--lattice 3x2 --boundary open,periodic --cutoff 1 --g2 20 --temperature 1e-4", 1.5e-4)])
def test_a_string_crosses_at_its_rate_where_times_are_too_long_for_a_double(model, largest_sigma):
    point, expected = both_sides(f"{model} --winding y", f"{QUICK} --sweeps 1000")
    assert_agrees(point, "plaquette", values(expected, "plaquette"), largest_sigma)


def test_a_string_between_charges_takes_the_winding_upon_itself():
    model = "--lattice 4x2 --boundary open,periodic --cutoff 1/2 --g2 40 --charges 1,0:1,1 --winding y"
    point, expected = both_sides(model, "--replicas 1 --thermalization 50 --target-error any")
    assert_agrees(point, "energy", values(expected, "energy"), 1e-3)


@pytest.mark.long
@pytest.mark.parametrize("temperature", [0, 1.3])
def test_a_string_of_higher_spins_reaches_its_target(temperature):
    model = f"--lattice 3x2 {CHAIN} --cutoff 3/2 --g2 1.7 --winding x --temperature {temperature}"
    point, expected = both_sides(model, "--target energy --target-error 0.3%")
    for name, largest_sigma in (("energy", 0.01), ("plaquette", 0.003)):
        assert_agrees(point, name, values(expected, name), largest_sigma)


def test_a_ladder_that_is_too_cold_for_a_double_gives_no_value():
    (point,) = sampled(f"--lattice 3x2 --cutoff 1/2 --g2 10 --temperature 0.001 --polyakov 1 {QUICK} --sweeps 200")
    assert np.isnan(values(point, "potential")).all() and "poor-overlap" in codes(point["warnings"])


def test_the_control_variates_add_no_bias_where_a_link_has_two_twins():
    model = "--lattice 2x4 --boundary open,periodic --charges 1,0:1,3 --cutoff 1 --q-level 3 --g2 10.3"
    (point,), (expected,) = sampled(f"{model} --replicas 4 --thermalization 100 --sweeps 6000"), exact(model)
    assert_agrees(point, "plaquette", values(expected, "plaquette"), 8e-5)
