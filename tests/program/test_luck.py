"""A run that looks often, and stops at the first good look, must not profit from its own luck."""

import dualym as package
import numpy as np
import pytest
from program import codes, dualym, summary

# <j> on 2^4 and its sigma, by beta: from link variables, which have no sign there. At 1.5 it is the mean of two runs.
TRUE_SPIN = {1.49: (0.05019, 0.00005), 1.5: (0.05271, 0.00003)}
MOST_MEAN_PULL = 0.4


def independent_runs(beta, runs, options):
    """Couplings 1e-8 apart give independent runs of one model."""
    dualym(f"run --lattice 2 --beta {beta}:{beta + (runs - 1) * 1e-8:.8f}:1e-8 {options} --seed 1")
    return package.load("dualym.h5")


def spin_pulls(result, beta):
    truth, doubt = TRUE_SPIN[beta]
    return (result["spin"].mean - truth) / np.hypot(result["spin"].sigma, doubt)


def unwarned(result):
    return np.array([not codes(warnings) - {"cutoff"} for warnings in result.warnings])


def test_a_negative_sign_is_never_a_signal():
    dualym("run --action wilson --cutoff 1/2 --lattice 4x2x2x2 --algorithm conventional --beta 3.00000021 --seed 1 "
           "--thermalization 100 --replicas 2 --sweeps 6284")
    (point,) = summary()
    assert point["observables"]["sign"]["mean"] < -point["observables"]["sign"]["error"]
    assert point["observables"]["spin"]["mean"] is None and "no-signal" in codes(point["warnings"])
    assert np.isnan(package.load("dualym.h5").discard(0)["spin"].mean[0])


@pytest.mark.parametrize("runs", [pytest.param(8, marks=pytest.mark.long), pytest.param(100, marks=pytest.mark.study)])
def test_the_shortest_runs_have_met_the_long_episodes_of_negative_weight(runs):
    result = independent_runs(1.5, runs, "--target-error 25%")
    spin, pulls, (truth, doubt) = result["spin"], spin_pulls(result, 1.5), TRUE_SPIN[1.5]
    assert abs(pulls).max() < 4 and spin.sigma.max() < 0.002
    sigma_of_mean = np.linalg.norm(spin.sigma) / len(spin.sigma)
    assert abs(spin.mean.mean() - truth) < 4 * np.hypot(sigma_of_mean, doubt)
    if runs == 100:  # the mean of eight pulls scatters by as much as the bound
        assert abs(pulls.mean()) < MOST_MEAN_PULL and 4 * np.hypot(sigma_of_mean, doubt) < 0.0005


@pytest.mark.long
def test_runs_that_a_low_ceiling_ends_are_not_cleared_by_their_luck():
    result = independent_runs(1.49, 60, "--target-error 25% --sweeps 1500")
    harmless_looking = result["sign"].mean > 0.93
    assert harmless_looking.sum() >= 10 and spin_pulls(result, 1.49)[harmless_looking].mean() < -MOST_MEAN_PULL
    assert unwarned(result).sum() <= 3


@pytest.mark.study
def test_the_unwarned_runs_that_a_ceiling_ends_have_no_bias():
    result = independent_runs(1.49, 200, "--target-error 25% --sweeps 5000")
    pulls = spin_pulls(result, 1.49)[unwarned(result)]
    assert len(pulls) >= 50 and abs(pulls).max() < 4 and abs(pulls.mean()) < MOST_MEAN_PULL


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


@pytest.mark.parametrize("model, coupling, names", [
    ("--algorithm dual-summed --lattice 2 --cutoff 1", "--beta 1.4:1.40000199:1e-8", ["plaquette_susceptibility"]),
    ("--lattice 4x4 --cutoff 1/2 --temperature 1", "--g2 2:2.00000199:1e-8", ["heat_capacity", "binder_cumulant"])])
def test_a_covariance_allows_for_the_events_that_a_short_run_has_missed(model, coupling, names):
    """A run that misses them finds both the value and its sigma too small. The truth is that of one long run."""
    dualym(f"run {model} {coupling} --replicas 1 --thermalization 100 --sweeps 200 --seed 1 --output short.h5")
    dualym(f"run {model} {coupling.split(':')[0]} --replicas 1 --sweeps 40000 --seed 2 --output long.h5")
    short, long = package.load("short.h5"), package.load("long.h5")
    trusted = unwarned(short)
    assert trusted.sum() > 100
    for name in names:
        pulls = (short[name].mean - long[name].mean) / np.hypot(short[name].sigma, long[name].sigma)
        assert (~(abs(pulls[trusted]) < 4)).sum() <= 1, name
        assert long[name].sigma[0] < 0.2 * np.median(short[name].sigma) < 0.5 * short[name].mean.std(), name
