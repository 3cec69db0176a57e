"""What keeps a run of the Hamiltonian theory from being wrong in silence, and within its limits."""

import re
import shutil
import signal

import dualym as package
import h5py
import pytest

from hamiltonian import assert_agrees, exact, sampled, values
from program import (ROOT, SLOW_STEPS, assert_close, bins, codes, dualym, running, summary, sweeps_done, wait_until)

PAIR = "--lattice 4x2 --cutoff 1/2 --g2 1.3 --polyakov 1"
TRUE_POTENTIAL = 1.0633


def released(name):
    return shutil.copy(ROOT / f"tests/data/format-4-{name}.h5", "dualym.h5")


def times_of_the_ladder(path):
    with h5py.File(path) as file:
        return {float(text.split()[1]) for text in file["chains/ensembles/pair/definition"]}


@pytest.mark.parametrize("ranks, error, largest_sigma", [
    (2, "3%", 0.011), pytest.param(1, "0.3%", 0.0011, marks=pytest.mark.long)])
def test_a_run_with_a_target_lengthens_its_own_projection(ranks, error, largest_sigma):
    assert "start again" in dualym(f"run {PAIR} --target-error {error} --seed 1", ranks).stderr
    (point,) = summary()
    assert point["complete"] and point["warnings"] == []
    assert_agrees(point, "potential", TRUE_POTENTIAL, largest_sigma, 5e-5)


@pytest.mark.long
def test_a_lengthened_run_resumes_and_merges_with_one_that_was_not():
    dualym(f"run {PAIR} --target-error 3% --seed 1 --output long.h5")
    longer = times_of_the_ladder("long.h5")
    dualym("run --target-error 2.5% --output long.h5")
    dualym(f"run {PAIR} --sweeps 2000 --replicas 2 --seed 2 --output short.h5")
    assert max(times_of_the_ladder("long.h5")) >= max(longer) > max(times_of_the_ladder("short.h5"))
    assert "leaves out" in dualym("merge short.h5 long.h5 --output both.h5").stderr
    assert_close(values(*summary("both.h5"), "potential"), values(*summary("long.h5"), "potential"))


def test_a_string_that_has_not_settled_is_flagged_though_its_energy_has():
    model = "--lattice 4x3 --boundary periodic,open --cutoff 1/2 --g2 8 --winding x"
    (point,) = sampled(f"{model} --projection 20 --replicas 4 --thermalization 100 --sweeps 2000")
    assert abs(values(point, "electric_map") - values(*exact(model), "electric_map")).max() > 0.2
    assert "excited-states" in codes(point["warnings"])


def test_a_flux_tube_that_is_not_the_target_runs_for_long_enough():
    model = "--lattice 2x2 --cutoff 3 --boundary open --g2 0.818 --flux-tube 1"
    (point,) = sampled(f"{model} --target energy --target-error 1% --replicas 1 --thermalization 100")
    assert_agrees(point, "flux_tube_total", values(*exact(model), "flux_tube_total"), 0.1)
    with h5py.File("dualym.h5") as file:
        field = file["chains/ensembles/field"]
        assert field["sweeps_done"][()].sum() > 1000 * field["slowest_tau"][0]


def test_a_map_that_lacks_a_symmetry_is_flagged():
    released("stuck-string")
    assert "broken-symmetry" in codes(summary()[0]["warnings"])
    before = sweeps_done().sum()
    dualym("run --target-error 0.1% --time-limit 2s", env=SLOW_STEPS)
    assert sweeps_done().sum() > before


@pytest.mark.parametrize("name, flagged", [
    ("stuck-string", [True]), ("steered", [False, True]), ("merged", [False]), ("every-family", [False, False]),
    ("weak", [True, False])])
def test_a_released_file_gives_its_means_and_is_flagged_where_they_may_be_wrong(name, flagged):
    with h5py.File(released(name)) as file:
        stored = file["results/energy/mean"][()]
    result = package.load("dualym.h5")
    assert_close([values(point, "energy") for point in summary()], stored, rtol=1e-12)
    assert_close(result["energy"].mean, stored, rtol=1e-12)
    assert ["old-sampler" in codes(point["warnings"]) for point in summary()] == flagged
    assert ["old-sampler" in codes(own) for own in result.warnings] == flagged


def test_a_released_run_goes_on_and_keeps_its_warning():
    released("steered")
    before = sweeps_done().sum()
    dualym("run --target energy --target-error 3%")
    assert sweeps_done().sum() > before
    assert ["old-sampler" in codes(own) for own in package.load("dualym.h5").warnings] == [False, True]


def test_every_released_family_goes_on_and_merges_with_a_new_run():
    released("every-family")
    dualym("run --sweeps 200")
    dualym("run --lattice 3x2 --boundary periodic,open --cutoff 1/2,1 --g2 1.8 --polyakov 1 --flux-tube 1 --gap "
           "--replicas 1 --thermalization 20 --sweeps 200 --seed 77 --output new.h5")
    dualym("merge dualym.h5 new.h5 --output both.h5")
    assert [(point["replicas"], point["sweeps"]) for point in summary("both.h5")] == [(2, 200), (2, 200)]


@pytest.mark.parametrize("command", ["run --sweeps 10 --thermalization 0", "exact"])
def test_a_string_that_goes_the_long_way_names_the_winding_of_the_short_one(command):
    model = "--lattice 4x2 --cutoff 1/2 --g2 30 --charges 0,0:3,0 --overwrite --output dualym.h5"
    dualym(f"{command} {model}")
    (warning,) = [text for text in summary()[0]["warnings"] if text.startswith("long-string")]
    longer = values(*summary(), "energy")
    dualym(f"{command} {model} {re.search('--winding [xyz,]+', warning).group()}")
    assert "long-string" not in codes(summary()[0]["warnings"])
    assert round((longer - values(*summary(), "energy")) / (30 / 2 * 3 / 4)) == 2


HOT_AND_HIGH = "run --lattice 2x2x2 --cutoff 2 --g2 2 --temperature 20 --replicas 1 --thermalization 0 --seed 1"


def test_a_small_table_of_corner_matrices_gives_the_same_bins():
    dualym(f"{HOT_AND_HIGH} --sweeps 300 --output roomy.h5")
    assert "MiB" in dualym(f"{HOT_AND_HIGH} --sweeps 300 --memory 75M").stderr
    assert bins() == bins("roomy.h5")


LONG_SWEEPS = "run --lattice 8x8 --cutoff 1/2 --g2 1000 --charges 0,0:3,3 --seed 1"


def test_a_run_of_long_sweeps_hears_a_signal():
    with running(f"{LONG_SWEEPS} --sweeps 1e9") as job:
        wait_until(lambda: sweeps_done()[0] >= 0)
        job.send_signal(signal.SIGTERM)
        job.wait(120)
    assert not summary()[0]["complete"]


def test_a_sweep_that_was_paused_by_the_time_limit_goes_on_as_if_it_had_not():
    run = "run --lattice 3x3 --cutoff 1 --g2 2 --polyakov 1 --replicas 1 --thermalization 0 --sweeps 6 --seed 1"
    dualym(f"{run} --output whole.h5")
    dualym(f"{run} --time-limit 3s", env=SLOW_STEPS)
    dualym(run)
    assert bins() == bins("whole.h5")
