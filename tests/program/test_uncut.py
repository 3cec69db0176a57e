"""The Hamiltonian with no cut-off, on link variables."""

import json
import re
import shutil
from pathlib import Path

import dualym as package
import numpy as np
import pytest
from dualym.figures import scan

from hamiltonian import assert_agrees, exact, reference_rows, sampled, space_of, values
from program import ROOT, assert_close, bins, codes, dualym, refused, summary
from python_tools import tool
from random_uncut import try_seed

SHORT = "--replicas 4 --thermalization 50"
LARGEST_SHARES = {"energy": 0.02, "electric": 0.15, "plaquette": 0.025}
PLAQUETTE = "--lattice 2x2 --boundary open --g2 1"
RING = "--lattice 2x2 --boundary periodic,open --g2 2"


def name_of(row):
    return "-".join(row[key] for key in ("geometry", "lattice", "boundary", "g2", "temperature"))


def command_in(text):
    return re.search("'dualym (run [^']*)'", text)[1]


@pytest.mark.parametrize("row", [pytest.param(row, marks=[pytest.mark.long] * (row["lattice"] != "3x2"))
                                 for row in reference_rows("uncut.tsv")], ids=name_of)
def test_every_reference_row(row):
    sweeps = {"links": 100, "exact": 1000}[row["method"]] * (4 if float(row["temperature"]) > 0 else 1)
    (point,) = sampled(f"{space_of(row)} --cutoff none --g2 {row['g2']} --temperature {row['temperature']} {SHORT} "
                       f"--sweeps {sweeps}")
    for name, share in LARGEST_SHARES.items():
        assert_agrees(point, name, float(row[name]), share * float(row[name]), float(row[f"{name}_sigma"]))


@pytest.mark.long
def test_the_maps_and_the_potential_match_a_high_cutoff_in_the_ground_state_and_at_a_temperature():
    model = "--lattice 3x2 --boundary open --g2 1.5 --temperature 0.0,1.0 --polyakov 2"
    points = sampled(f"{model} --cutoff none {SHORT} --sweeps 6000")
    for point, expected in zip(points, exact(f"{model} --cutoff 3"), strict=True):
        for name, sigma in (("electric_map", 0.05), ("plaquette_map", 0.005), ("potential", 0.05), ("force", 0.05)):
            assert_agrees(point, name, values(expected, name), sigma)


@pytest.mark.long
def test_the_heat_capacity_matches_a_high_cutoff():
    (point,) = sampled(f"{PLAQUETTE} --temperature 2 --cutoff none {SHORT} --sweeps 20000")
    assert_agrees(point, "heat_capacity", values(*exact(f"{PLAQUETTE} --temperature 2 --cutoff 6"), "heat_capacity"),
                  0.25)


@pytest.mark.long
def test_a_graph_with_factors_and_a_negative_b_matches_a_high_cutoff():
    graph = {"links": [[0, 1], [2, 1], [0, 2], [2, 3], [3, 0]], "plaquettes": [[0, 1, 2], [2, 3, 4]],
             "electric": [1, 0.3, 2, 1, 0.5]}
    model = f"--graph '{json.dumps(graph)}' --coefficients 1,-3,0 --g2 1.2 --temperature 0.0,1.5"
    points = sampled(f"{model} --cutoff none {SHORT} --sweeps 2000")
    for point, expected in zip(points, exact(f"{model} --cutoff 4"), strict=True):
        for name, sigma in (("energy", 0.1), ("electric_map", 0.2), ("plaquette_map", 0.005)):
            assert_agrees(point, name, values(expected, name), sigma)


@pytest.mark.long
@pytest.mark.parametrize("seed", [9, 14, 17, 19, 21])
def test_a_model_drawn_at_random_matches_a_high_cutoff(seed):
    outcome = try_seed(seed)
    assert outcome.is_unwarned and outcome.worst[0] < 4, outcome


def test_every_winding_is_the_sum_over_the_sectors():
    model = f"{RING} --cutoff 1 --temperature 1.5"
    even, odd, both = (values(*exact(f"{model} --winding {own}"), "free_energy") for own in ("none", "x", "all"))
    assert_close(np.exp(-both / 1.5), np.exp(-even / 1.5) + np.exp(-odd / 1.5), rtol=1e-10)


@pytest.mark.long
def test_a_temperature_gives_every_winding_and_the_ground_state_none():
    ground, warm = sampled(f"{RING} --cutoff none --temperature 0.0,1.0 --winding all {SHORT} --sweeps 3000")
    even_ground, even_warm = (values(point, "energy") for point in exact(f"{RING} --cutoff 2 --temperature 0.0,1.0"))
    every = values(*exact(f"{RING} --cutoff 2 --temperature 1 --winding all"), "energy")
    assert_agrees(ground, "energy", even_ground, 0.001)
    assert_agrees(warm, "energy", every, 0.1 * (every - even_warm))


def test_a_link_goes_round_the_group_at_a_high_temperature():
    """Its angle is then that of a classical particle on a line, and the mean plaquette is B / (g^2 T)."""
    (point,) = sampled(f"--lattice 2x2 --boundary open --cutoff none --g2 0.01 --temperature 2000 {SHORT} "
                       "--sweeps 10000")
    assert_agrees(point, "plaquette", 0.1, 0.005)


def test_the_energy_at_weak_coupling_is_the_zero_point_energy():
    """Each colour of two squares swings with the frequencies sqrt(4 -+ 1)."""
    (point,) = sampled(f"--lattice 3x2 --boundary open --cutoff none --g2 0.01 {SHORT} --sweeps 300")
    assert_agrees(point, "energy", 3 / 2 * (np.sqrt(3) + np.sqrt(5)), 0.01)


def cumulant_of_a_ring(sites, action_of_a_casimir):
    """With no plaquette, a link joins two Polyakov loops by the heat kernel in their classes."""
    angles = (np.arange(16) + 0.5) * np.pi / 16
    dimensions = np.arange(1, 12)
    waves = np.sin(np.outer(dimensions, angles))
    link = waves.T * np.exp(-action_of_a_casimir * (dimensions**2 - 1) / 4) @ waves
    places = np.indices([len(angles)] * sites)
    weights = link[places, np.roll(places, 1, axis=0)].prod(axis=0)
    square = np.cos(angles)[places].mean(axis=0)**2
    return np.average(square**2, weights=weights) / np.average(square, weights=weights)**2 - 3


def test_the_cumulant_at_strong_coupling_is_that_of_a_ring_of_polyakov_loops():
    (point,) = sampled(f"--lattice 2x2 --boundary open --cutoff none --g2 50 --temperature 20 {SHORT} --sweeps 10000")
    assert_agrees(point, "binder_cumulant", cumulant_of_a_ring(4, 50 / 2 / 20), 0.015)


@pytest.mark.long
@pytest.mark.parametrize("model", ["--lattice 6x6 --g2 2.5", "--geometry honeycomb --lattice 4x4 --g2 2",
                                   "--lattice 3^3 --g2 3.5"])
def test_foams_agree_where_their_cutoff_no_longer_matters(model):
    foams, links = sampled(f"{model} --cutoff 3/2,none {SHORT} --sweeps 400")
    for name, sigma in (("energy_density", 0.002), ("plaquette", 0.003)):
        assert values(foams, name, "sigma") < sigma
        assert_agrees(links, name, values(foams, name), sigma, values(foams, name, "sigma"))


@pytest.mark.long
def test_the_gap_of_one_plaquette_matches_a_high_cutoff():
    (point,) = sampled(f"{PLAQUETTE} --gap --cutoff none {SHORT} --sweeps 5000")
    assert_agrees(point, "gap", values(*exact(f"{PLAQUETTE} --gap --cutoff 6"), "gap"), 0.13)


def test_the_shifts_of_one_run_are_from_the_uncut_theory():
    model = "--lattice 3x2 --boundary open --g2 1.2 --polyakov 2"
    half, one, uncut = sampled(f"{model} --cutoff 1/2,1,none {SHORT} --sweeps 1500")
    assert uncut["cutoff"] is None
    for point, expected in zip((half, one), exact(f"{model} --cutoff 1/2,1,4")):
        for name, sigma in (("truncation_shift", 0.01), ("plaquette_shift", 0.006), ("force_shift", 0.12)):
            assert_agrees(point, name, values(expected, name), sigma)
    run = package.load("dualym.h5")
    assert run.point(cutoff="none") == 2 and np.isinf(run["plaquette_shift"].reference).all()
    anew = run.discard(0)
    for name in run:  # a result that does not apply is undefined on both sides
        np.testing.assert_allclose(anew[name].mean, run[name].mean, rtol=1e-8, atol=1e-12, err_msg=name)
        np.testing.assert_allclose(anew[name].sigma, run[name].sigma, rtol=1e-5, atol=1e-12, err_msg=name)


@pytest.mark.parametrize("option, code", [("--projection 6 --time-step 0.5", "time-step"),
                                          ("--projection 1", "excited-states")])
def test_too_coarse_a_step_and_too_short_a_time_are_flagged_with_a_better_one(option, code):
    (point,) = sampled(f"--lattice 3x3 --g2 0.5 --cutoff none {option} {SHORT} --sweeps 1000")
    (text,) = [text for text in point["warnings"] if text.startswith(code)]
    dualym(f"{command_in(text)} --dry-run")
    name, given = option.split()[-2:]
    better = float(re.search(f"{name} ([^ ']+)", text)[1])
    assert (better < float(given)) == (code == "time-step")


def test_a_step_beyond_the_radius_of_convergence_is_flagged_and_the_one_that_it_names_is_right():
    model = "--lattice 2x2 --boundary open --g2 10 --temperature 0.1"
    (point,) = sampled(f"{model} --cutoff none --time-step 0.5 {SHORT} --sweeps 300")
    (text,) = [text for text in point["warnings"] if text.startswith("time-step")]
    better = re.search("--time-step ([^ ']+)", text)[1]
    (point,) = sampled(f"{model} --cutoff none --time-step {better} {SHORT} --sweeps 300")
    assert "time-step" not in codes(point["warnings"])
    assert_agrees(point, "plaquette", values(*exact(f"{model} --cutoff 3"), "plaquette"), 0.0015)


@pytest.mark.long
def test_the_projection_outlasts_a_light_loop_round_a_heavy_link():
    graph = {"links": [[0, 1], [1, 2], [2, 0], [1, 3], [3, 0]], "plaquettes": [[0, 1, 2], [0, 3, 4]],
             "electric": [10, 0.1, 0.1, 0.1, 0.1]}
    model = f"--graph '{json.dumps(graph)}' --g2 2"
    (point,) = sampled(f"{model} --cutoff none --replicas 2 --thermalization 300 --sweeps 1500")
    assert_agrees(point, "energy", values(*exact(f"{model} --cutoff 4"), "energy"), 0.004)


def test_a_run_with_a_target_ends_with_no_warning():
    (point,) = sampled(f"{PLAQUETTE} --cutoff none --target energy --target-error 0.1%")
    assert point["complete"] and not point["warnings"]
    assert_agrees(point, "energy", values(*exact(f"{PLAQUETTE} --cutoff 6"), "energy"), 8e-4)


def test_a_file_of_link_variables_gives_its_means_and_goes_on():
    shutil.copy(ROOT / "tests/data/format-5-links.h5", "dualym.h5")
    stored = package.load("dualym.h5")
    assert_close(stored.discard(0)["energy"].mean, stored["energy"].mean, rtol=1e-10)
    dualym("run --sweeps 1500")
    for point, expected in zip(summary(), exact(f"{PLAQUETTE} --cutoff 1/2,6 --temperature 0.0,2.0"), strict=True):
        assert_agrees(point, "plaquette", values(expected, "plaquette"), 0.02)


def test_bins_are_the_same_on_any_layout_and_instructions_and_through_a_checkpoint():
    mixed = ("--lattice 3x2 --boundary open --cutoff 1/2,none --g2 1.8 --temperature 0.0,1.0 --polyakov 1 --gap "
             "--replicas 2 --seed 3 --thermalization 5")
    dualym(f"run {mixed} --sweeps 20 --output whole.h5")
    dualym(f"run {mixed} --sweeps 7 --vector scalar", ranks=3)
    dualym("run --sweeps 20", ranks=2)
    assert bins() == bins("whole.h5")


def test_the_uncut_point_is_named_drawn_and_exported_beside_the_others():
    half, _ = sampled(f"{PLAQUETTE} --cutoff 1/2,none --replicas 2 --thermalization 0 --sweeps 30")
    assert "truncation_shift is taken from cutoff none" in "".join(half["warnings"])
    run = package.load("dualym.h5")
    axes = scan.scan_figure(scan.curves_of([(run, 0), (run, 1)], "cutoff"), "energy", None, None, None, False).axes
    assert [label.get_text() for label in axes[-1].get_xticklabels()] == ["1/2", "none"]
    assert axes[0].get_legend_handles_labels()[1][0].startswith("sampled")
    assert axes[0].get_ylim()[0] < run["energy"].mean[1] < axes[0].get_ylim()[1]
    run.write_pyerrors("out.json", ["energy"])
    exported = json.loads(Path("out.json").read_text())
    assert exported["description"]["cutoff"] == [0.5, None]
    assert_close([one["value"][0] for one in exported["obsdata"]], run["energy"].mean)


def test_merged_runs_are_compared_and_drawn():
    for seed in (1, 2, 3):
        dualym(f"run {PLAQUETTE} --temperature 2 --cutoff none --polyakov 1 --replicas 4 --sweeps 3000 --seed {seed} "
               f"--output {seed}.h5")
    dualym("merge 1.h5 2.h5 --output both.h5")
    assert summary("both.h5")[0]["replicas"] == 8
    assert "plaquette" in dualym("compare both.h5 3.h5").stdout
    for options in ("--observable energy_by_step", "--observable potential_by_step --index 0"):
        tool("plot", f"both.h5 --output figure.png {options}")
        assert Path("figure.png").stat().st_size > 10000


@pytest.mark.parametrize("options, named", [
    ("--q-level 2", "--q-level"), ("--winding x", "a flux that winds"), ("--charges 2", "--charges"),
    ("--flux-tube 1", "--flux-tube"), ("--polyakov 1 --charge-spin 1", "--charge-spin"),
    ("--temperature 1", "--winding all"), ("--winding all --polyakov 3", "at most 2"),
    ("--temperature 1 --winding all --gap", "add 0 to --temperature"),
    ("--algorithm continuous-time", "--algorithm links")])
def test_what_links_cannot_do_is_refused_by_name(options, named):
    assert named in refused(f"run --lattice 4x4 --cutoff none --g2 1 {options}")


def test_a_refusal_names_a_cutoff_that_can():
    for options in ("--q-level 1", "--charges 1 --charge-spin 3/2", "--flux-tube 1"):
        cutoff = re.search("such as (--cutoff .*)", refused(f"run --lattice 3x3 --cutoff none --g2 3 {options}"))[1]
        dualym(f"run --lattice 3x3 {cutoff} --g2 3 {options} --sweeps 10 --dry-run")


def test_a_run_of_links_alone_is_not_merged_with_one_that_has_foams_too():
    for name, cutoffs in (("alone", "none"), ("both", "1/2,none")):
        dualym(f"run {PLAQUETTE} --cutoff {cutoffs} --sweeps 5 --thermalization 1 --replicas 1 --output {name}.h5")
    for files in ("alone.h5 both.h5", "both.h5 alone.h5"):
        assert "the same --cutoff" in refused(f"merge {files} --output pool.h5")


def test_the_other_refusals_name_the_run_that_can():
    graph = json.dumps({"links": [[0, 1], [1, 2], [2, 0]], "plaquettes": [[0, 1, 2]], "electric": [1, 0, 1]})
    assert "the link 1, which has no electric energy" in refused(f"run --graph '{graph}' --cutoff none --g2 1")
    assert "dualym exact" in refused("run --lattice 4x4 --cutoff 1/2 --g2 1 --winding all")
    assert "make one run with" in refused("run --lattice 4x4 --cutoff 1/2,none --g2 1 --temperature 1 --winding all")
    assert "--algorithm links" in refused("run --lattice 4x4 --cutoff 1/2 --g2 1 --time-step 0.1")
    dualym(command_in(refused("exact --lattice 2x2 --cutoff none --g2 1")) + " --dry-run")


@pytest.mark.parametrize("first", ["none", "1/2"])
def test_a_run_cannot_gain_the_other_kind_of_point(first):
    dualym(f"run {PLAQUETTE} --cutoff {first} --sweeps 4 --thermalization 0 --replicas 1")
    assert "--output" in refused("run --cutoff 1/2,none")
