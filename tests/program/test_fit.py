"""The fit of the potential, in Python and as a command."""

import json
import warnings
from pathlib import Path

import dualym as package
import numpy as np
import pytest
from dualym import fit as fitting
from program import BUILD, assert_close, codes, dualym, execute, summary
from scipy.stats import chi2

LINKS = "run --algorithm conventional --action wilson --cutoff none --seed 1 --replicas 2"


def fitted(**options):
    """The fit, which must have issued its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        fit = package.load("dualym.h5").fit_potential(0, **options)
    assert [str(one.message) for one in caught if one.category is package.FitWarning] == fit.warnings
    return fit


def test_exact_data_never_fall_into_the_mirror_solution():
    chance = np.random.default_rng(1)
    for _ in range(60):
        extents = (int(chance.choice([8, 12, 16])), int(chance.choice([2, 4, 8])))
        truth = np.array([chance.uniform(0, 1), 10**chance.uniform(-1.5, 0.2), chance.uniform(0, 0.4)])
        r = np.arange(1.0, extents[0] // 2 + 1)
        near, far = (truth[0] + truth[1] * d - truth[2] / d for d in (r, extents[0] - r))
        potential = -np.log(np.exp(-extents[1] * near) + np.exp(-extents[1] * far)) / extents[1]
        assert_close(fitting._solve(r, potential, 1e3 * np.eye(len(r)), extents, None).x, truth, atol=1e-6)
        assert_close(fitting._solve(r, potential, 1e3 * np.eye(len(r)), extents, truth[2]).x, truth[:2], atol=1e-6)


def test_a_small_box_gets_the_positive_tension():
    dualym(f"{LINKS} --lattice 8x4x4x4 --beta 2.3 --polyakov 4 --thermalization 50 --sweeps 200")
    fit = fitted()
    assert fit.mean["string_tension"] == pytest.approx(0.065, abs=0.01) and fit.chi_squared < 12
    assert fit.p_value == pytest.approx(chi2.sf(fit.chi_squared, 1))


def test_a_smooth_string_has_no_luscher_term_and_the_commands_say_so():
    dualym("run --action wilson --cutoff 3/2 --lattice 14x6x6x6 --beta 1.3 --polyakov 5 --replicas 2 --seed 1 "
           "--thermalization 200 --sweeps 400", 2)
    assert {"smooth-string", "bad-fit"} <= codes(fitted(r_min=2, coulomb=0.2618).warnings)
    good = fitted(r_min=2, coulomb=0)
    assert not good.warnings and abs(good.mean["string_tension"] - 1.1499) < 4 * good.sigma["string_tension"] + 1e-4 < 1e-3
    assert "untested-fit" in codes(fitted(r_min=3).warnings)

    done = execute([BUILD / "dualym-fit", "dualym.h5", "--r-min", "2", "--coulomb", "pi/12", "--output", "fit.png"])
    assert "smooth-string" in done.stdout and "smooth-string" in done.stderr and Path("fit.png").exists()
    (record,) = json.loads(execute([BUILD / "dualym-fit", *"dualym.h5 --r-min 2 --coulomb 0 --format json".split()]).stdout)
    assert record["mean"] == good.mean and record["p_value"] == good.p_value
    assert execute([BUILD / "dualym-plot", *"dualym.h5 --fit --r-min 2 --coulomb 0 --output fit.svg".split()]).stderr == ""
    assert "tension" in Path("fit.svg").read_text()
    execute([BUILD / "dualym-plot", *"dualym.h5 --history --ensemble pair-2 --observable overlap --index 1 --output a.svg".split()])
    assert "pair-2" in Path("a.svg").read_text()
    assert "needs 3 distances" in execute([BUILD / "dualym-fit", "dualym.h5", "--r-min", "4"], status=2).stderr


@pytest.mark.parametrize("model, deconfined", [
    ("--lattice 8x8x8x2 --beta 2.2 --polyakov 4", True), ("--lattice 8x8x8x4 --beta 2.5 --polyakov 2", True),
    ("--lattice 8x8x8x2 --beta 2.2 --polyakov 4 --action heat-kernel", True),
    ("--lattice 8x8x8x2 --beta 1.7 --polyakov 2", False)])
def test_a_deconfined_lattice_has_no_string_tension(model, deconfined):
    options = LINKS.replace("--action wilson", "") if "--action" in model else LINKS
    dualym(f"{options} {model} --multilevel off --thermalization 100 --sweeps 300", 2)
    assert ("deconfined" in codes(summary()[0]["warnings"])) == deconfined
    if "--polyakov 4" in model:
        assert "deconfined" in codes(fitted().warnings)


@pytest.mark.parametrize("replicas", [1, 8])
def test_too_few_sweeps_for_a_covariance_are_refused(replicas):
    dualym(f"{LINKS.replace('replicas 2', f'replicas {replicas}')} --lattice 16x4x4x2 --beta 2.6 --polyakov 8 "
           "--multilevel off --thermalization 50 --sweeps 6")
    with pytest.raises(ValueError, match="cannot give the covariance of 8 distances"):
        fitted()
