"""The potential and the flux tube of two charges, at any places and of any spin."""

import json

import dualym as package
import numpy as np
import pytest

from hamiltonian import assert_agrees, exact, sampled, sampled_beside_exact, values
from program import ROOT, assert_close, codes, dualym, summary

SHORT = "--replicas 4 --thermalization 100 --sweeps 3000"


def test_a_pair_off_the_axes_is_the_difference_of_two_sectors():
    model = {"lattice": "3x3", "boundary": "open", "cutoff": 1, "g2": 1.4, "temperature": [0, 0.8]}
    pair, vacuum = package.exact(charges="0,0:2,1", **model), package.exact(**model)
    assert_close(pair["potential"].mean[:, 0], pair["free_energy"].mean - vacuum["free_energy"].mean, rtol=1e-9)
    assert_close(pair["flux_tube"].mean, pair["electric_map"].mean - vacuum["electric_map"].mean, atol=1e-9)


def test_gluons_break_the_string_of_spin_1():
    (point,) = exact("--lattice 7x2 --boundary open --cutoff 1 --g2 20 --polyakov 6 --charge-spin 1")
    # In K, a link of the string costs 2, and a loop that screens a charge 3. Each step beyond costs nothing.
    potential = values(point, "potential") / 10
    assert_close(potential[:2], [2, 4], atol=0.02)
    assert_close(potential[2:], 6, atol=0.02)


def test_a_potential_whose_ladder_never_changed_is_flagged():
    graph = {"links": [[0, 1], [2, 1], [0, 2]], "plaquettes": [[0, 2, 1]], "electric": [0, 0.3, 0]}
    model = f"--graph '{json.dumps(graph)}' --charges 1:2 --cutoff 1/2 --g2 7 --temperature 8"
    (short,) = sampled(f"{model} --sweeps 200 --replicas 4 --thermalization 100")
    assert any("never changed, so the error of the potential" in text for text in short["warnings"])
    (point,) = sampled(f"{model} --target energy --target-error 1% --replicas 4 --thermalization 100")
    assert_agrees(point, "potential", values(*exact(model), "potential"), 0.02)


def test_a_step_whose_link_is_pinned_on_one_side_has_the_error_of_the_other():
    model = "--lattice 2x4 --boundary open,periodic --winding y --charges 0,1:1,1 --charge-spin 1 --cutoff 1/2"
    model += " --g2 17.5 --temperature 45"
    (point,) = sampled(f"{model} --sweeps 3000 --replicas 2 --thermalization 100")
    assert not point["warnings"]
    assert_agrees(point, "potential", values(*exact(model), "potential"), 1)


def test_a_ladder_that_is_not_the_target_runs_long_enough_for_the_tails_of_its_bridges():
    model = "--lattice 4x2 --boundary periodic,open --winding x --polyakov 1 --cutoff 1/2 --q-level 3 --g2 0.531"
    dualym(f"run {model} --temperature 0.245 --target energy --target-error 3% --thermalization 100 --seed 470688")
    assert_agrees(*summary(), "potential", values(*exact(f"{model} --temperature 0.245"), "potential"), 0.007)


# Its flux has K = 7 when laid in one way, and 7.5 in quite another.
TWO_FLUXES = "--lattice 6x2 --boundary periodic,open --charges 3,1:5,1 --cutoff 1 --charge-spin 3/2 --g2 3.5"


def test_a_higher_charge_starts_from_its_least_flux_where_no_move_leads_to_that():
    (point,) = sampled(f"{TWO_FLUXES} --thermalization 50 --replicas 1 --sweeps 4000")
    assert_agrees(point, "electric", values(*exact(TWO_FLUXES), "electric"), 0.002)
    (apart,) = sampled(f"{TWO_FLUXES} --thermalization 50 --replicas 2 --sweeps 300")
    assert "replicas-disagree" in codes(apart["warnings"]) and "one-start" not in codes(apart["warnings"])


def test_replicas_that_all_start_from_one_of_several_distant_fluxes_are_flagged():
    for seed in (1, 2):
        dualym(f"run {TWO_FLUXES} --thermalization 10 --replicas 1 --sweeps 20 --seed {seed} --output {seed}.h5")
    dualym("merge --output both.h5 1.h5 2.h5")
    for name in ("1.h5", "both.h5"):
        assert any(text.startswith("one-start") and "--replicas 4" in text for text in summary(name)[0]["warnings"])


@pytest.mark.long
@pytest.mark.parametrize("model", [
    "--lattice 3x2 --boundary open --cutoff 1 --g2 1.5 --charges 0,0:2,1 --charge-spin 1",
    "--geometry triangular --lattice 3x2 --boundary open --q-level 2 --g2 2 --charges 0,0:1,1",
    "--geometry honeycomb --lattice 3x1 --boundary open --cutoff 1/2 --g2 1.3 --polyakov 2 --flux-tube 1",
    f"--graph {ROOT / 'tests/reference/graphs/prism.json'} --cutoff 1/2 --g2 1.6 --charges 0:4"])
def test_the_sampler_agrees_with_diagonalization(model):
    for point, expected in sampled_beside_exact(model, SHORT):
        assert_agrees(point, "potential", values(expected, "potential"), 0.06)
        assert_agrees(point, "flux_tube", values(expected, "flux_tube"), 0.03)
        assert np.max(values(expected, "flux_tube")) > 0.15
