"""The fit of the potential, in Python and as a command."""

import json
import shutil
import warnings
from pathlib import Path

import dualym as package
import numpy as np
import pytest
from dualym import fit as fitting
from dualym import string_fit
from dualym.schema import Observable
from program import BUILD, ROOT, assert_close, codes, dualym, execute, summary
from python_tools import tool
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
        form = fitting.Form(extents)
        assert_close(fitting._solve(r, potential, 1e3 * np.eye(len(r)), form, None).x, truth, atol=1e-6)
        assert_close(fitting._solve(r, potential, 1e3 * np.eye(len(r)), form, truth[2]).x, truth[:2], atol=1e-6)


def test_a_small_box_gets_the_positive_tension():
    shutil.copy(ROOT / "tests/data/format-2-mirror.h5", "dualym.h5")
    fit = fitted()
    assert fit.mean["string_tension"] == pytest.approx(0.065, abs=0.01) and fit.chi_squared < 12
    assert fit.p_value == pytest.approx(chi2.sf(fit.chi_squared, 1))


def test_a_smooth_string_has_no_luscher_term_and_the_commands_say_so():
    dualym("run --action wilson --cutoff 3/2 --lattice 14x6x6x6 --beta 1.3 --polyakov 5 --replicas 2 --seed 1 "
           "--thermalization 200 --sweeps 400", 2)
    assert {"smooth-string", "bad-fit"} <= codes(fitted(r_min=2, coulomb=0.2618).warnings)
    good = fitted(r_min=2, coulomb=0)
    assert not good.warnings
    assert abs(good.mean["string_tension"] - 1.1499) < 4 * good.sigma["string_tension"] + 1e-4 < 1e-3
    assert "untested-fit" in codes(fitted(r_min=3).warnings)

    done = execute([BUILD / "dualym-fit", "dualym.h5", "--r-min", "2", "--coulomb", "pi/12", "--output", "fit.png"])
    assert "smooth-string" in done.stdout and "smooth-string" in done.stderr and Path("fit.png").exists()
    (record,) = json.loads(tool("fit", "dualym.h5 --r-min 2 --coulomb 0 --format json").stdout)
    assert record["mean"] == good.mean and record["p_value"] == good.p_value
    assert tool("plot", "dualym.h5 --fit --r-min 2 --coulomb 0 --output fit.svg").stderr == ""
    assert "tension" in Path("fit.svg").read_text()
    tool("plot", "dualym.h5 --history --ensemble pair-2 --observable overlap --index 1 --output a.svg")
    assert "pair-2" in Path("a.svg").read_text()
    assert "needs 3 distances" in tool("fit", "dualym.h5 --r-min 4", status=2).stderr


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


def test_the_lattice_coulomb_term_is_the_known_greens_function():
    watson = 0.2527310098586630  # at the origin; the Laplacian there gives its neighbour
    assert_close([string_fit.lattice_coulomb(r) for r in (0, 1, 30)],
                 [4 * np.pi * watson, 4 * np.pi * (watson - 1 / 6), 1 / 30 + 1 / (4 * 30**3)], rtol=1e-5)


def test_a_long_string_has_the_tension_of_nambu_and_goto_at_its_temperature():
    """The form sums open strings. Far out it must give the closed string's energy, to the order that it has."""
    tension, time = 0.3, 6
    slope = np.diff(string_fit.one_string(np.array([40.0, 41.0]), time, tension, 0))[0] - np.log(41 / 40) / time
    small = np.pi / (3 * tension * time**2)
    assert_close(slope, tension * (1 - small - small**2 / 2), rtol=2e-5)


def test_the_strings_fit_follows_its_rule_and_finds_a_known_tension():
    class Exact:
        observables = {"potential": Observable("potential", axes={"r": np.arange(1, 8)})}

        def estimates(self, name):
            return [string_fit.both_strings(np.arange(1.0, 8), (14, 8), 0.5, 0.135, 0.2)]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(string_fit, "whitening", lambda point, used: (np.eye(used.sum()) / 1e-4, 1000))
        fit = string_fit.fit_string(Exact(), [14, 14, 14, 8], [])
    assert list(fit.r) == [3, 4, 5, 6, 7] and not fit.warnings and fit.sigma > fit.sigma_range > 0
    assert_close(fit.tension, 0.135, rtol=1e-6)
