"""A run that looks often, and stops at the first good look, must not profit from its own luck."""

import dualym as package
import numpy as np
import pytest
from program import codes, dualym, summary


def test_a_negative_sign_is_never_a_signal():
    dualym("run --action wilson --cutoff 1/2 --lattice 4x2x2x2 --algorithm conventional --beta 3.00000021 --seed 1 "
           "--thermalization 100 --replicas 2 --sweeps 6284")
    (point,) = summary()
    assert point["observables"]["sign"]["mean"] < -point["observables"]["sign"]["error"]
    assert point["observables"]["spin"]["mean"] is None and "no-signal" in codes(point["warnings"])
    assert np.isnan(package.load("dualym.h5").discard(0)["spin"].mean[0])


@pytest.mark.parametrize("runs", [pytest.param(8, marks=pytest.mark.long), pytest.param(100, marks=pytest.mark.study)])
def test_the_shortest_runs_have_met_the_long_episodes_of_negative_weight(runs):
    dualym(f"run --lattice 2 --beta 1.5:{1.5 + (runs - 1) * 1e-8:.8f}:1e-8 --target-error 25% --seed 1")
    spin = package.load("dualym.h5")["spin"]
    truth, doubt = 0.05260, 0.00008  # from a long run of dual-summed
    assert abs((spin.mean - truth) / np.hypot(spin.sigma, doubt)).max() < 4 and spin.sigma.max() < 0.002
    sigma_of_mean = np.linalg.norm(spin.sigma) / len(spin.sigma)
    assert abs(spin.mean.mean() - truth) < 4 * np.hypot(sigma_of_mean, doubt)


@pytest.mark.long
def test_the_shortest_runs_of_a_loop_scatter_by_their_sigma():
    dualym("run --lattice 4x2x2x2 --wilson-loop 2x1 --beta 1:1.00000099:1e-8 --target-error any --seed 1")
    loop = package.load("dualym.h5")["wilson_loop"]
    mean, sigma = loop.mean[:, -1, -1], loop.sigma[:, -1, -1]
    assert 0.8 < np.linalg.norm(sigma) / np.linalg.norm(mean - mean.mean()) < 1.6


def test_an_error_that_would_take_years_is_given_up():
    done = dualym("run --algorithm conventional --action wilson --cutoff none --lattice 2 --beta 2 --target-error 1e-9 "
                  "--seed 1")
    assert "giving up" in done.stderr and "years" in done.stderr and not summary()[0]["complete"]


def test_a_point_with_no_hope_starves_no_other():
    dualym("run --algorithm conventional --cutoff 1/2 --lattice 2 --beta 0.8,1.0,3.0 --target plaquette "
           "--target-error 0.01% --time-limit 5s --seed 1")
    seconds = [point["cpu_seconds"] for point in summary()]
    assert max(seconds) < 1.5 * min(seconds)
