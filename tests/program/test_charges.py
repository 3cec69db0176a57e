"""Static charges through the whole program, and through the Python package."""

import gzip
import json
import shutil
import sys
from pathlib import Path

import dualym as package
import h5py
import numpy as np
import pytest
from dualym.jackknife import Jackknife, blocked
from program import ROOT, SHORT, assert_close, bins, dualym, execute, refused, summary
from python_tools import tool

MODEL = "--lattice 8x4x4x4 --beta 1.3 --action wilson --cutoff 3/2 --polyakov 4 --wilson-loop 2x2 --flux-tube 1"
DERIVED = ["polyakov_correlator", "potential", "force", "string_tension", "wilson_loop", "log_wilson_loop",
           "creutz_ratio", "flux_tube", "flux_tube_total"]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("charges")
    for name, options in (("dual", "--seed 1 --sweeps 256"), ("other", "--seed 2 --sweeps 256"),
                          ("links", "--seed 1 --algorithm conventional --multilevel 2 --sweeps 5000")):
        dualym(f"run {MODEL} {options} --replicas 2 --thermalization 50 --output {folder}/{name}.h5", 2)
    return folder


def test_steps_share_out_any_rank_count():
    run = f"run {SHORT['dual-charges']} --sweeps 10 --replicas 2 --seed 5 --overwrite"
    dualym(run)
    expected = bins()
    for ranks in (3, 7):
        dualym(run, ranks)
        assert bins() == expected


def test_the_table_shows_the_potential_and_tiny_values():
    table = dualym("run --lattice 12x4x4x8 --beta 1 --action wilson --polyakov 4 --thermalization 9 --sweeps 30 "
                   "--seed 1").stdout
    assert "potential" in table and "force" in table and "e-21 +- " in table


@pytest.mark.parametrize("options, fits", [("--polyakov 3", "1 to 2"), ("--flux-tube 3", "1 to 2"),
                                           ("--wilson-loop 4x1", "3x5"),
                                           ("--polyakov 1 --algorithm dual", "dual-summed")])
def test_bad_sizes_are_refused_with_those_that_fit(options, fits):
    assert fits in refused(f"run --lattice 4x4x4x6 --beta 1.4 {options}")


def test_compare_covers_the_loops_and_merge_pools_them(files):
    listed = dualym(f"compare {files}/dual.h5 {files}/links.h5").stdout
    assert all(name in listed for name in ("polyakov_correlator", "wilson_loop", "flux_tube"))
    dualym(f"merge {files}/dual.h5 {files}/other.h5 --output both.h5")
    one, other, both = (package.load(path)["force"] for path in (files / "dual.h5", files / "other.h5", "both.h5"))
    assert np.all(np.abs(both.mean - (one.mean + other.mean) / 2) < 0.1 * both.sigma)
    assert summary("both.h5")[0]["replicas"] == 4


@pytest.mark.parametrize("name", ["dual", "links"])
def test_python_reproduces_every_derived_result(files, name):
    run = package.load(files / f"{name}.h5")
    assert list(run["force"].axes["r"]) == [2, 3, 4] and list(run["creutz_ratio"].axes) == ["r", "t"]
    for observable in DERIVED:
        mean, sigma = run.jackknife(observable, 0)
        given = np.isfinite(run[observable].mean[0])
        assert np.array_equal(np.isfinite(mean), given) and (given.all() or name == "links"), observable
        assert given.any() or observable.startswith("flux_tube") or observable in ("force", "string_tension")
        assert_close(mean[given], run[observable].mean[0][given], rtol=1e-8, atol=1e-12, err_msg=observable)
        assert_close(sigma[given], run[observable].sigma[0][given], rtol=1e-5, err_msg=observable)


def test_functions_and_covariances_keep_correlations(files):
    run = package.load(files / "dual.h5")
    mean, sigma = run.jackknife(lambda o: np.diff(o["potential"]), 0)
    assert_close(mean, run["force"].mean[0], rtol=1e-10)
    assert_close(sigma, run["force"].sigma[0], rtol=1e-5)
    covariance = run.covariance("potential", 0)
    assert_close(np.diag(covariance), run["potential"].sigma[0] ** 2, rtol=1e-5)
    assert covariance[1, 2] > 0.3 * np.sqrt(covariance[1, 1] * covariance[2, 2])  # they share their first steps


@pytest.mark.filterwarnings("ignore::dualym.FitWarning")
def test_the_fit_gives_the_strong_coupling_tension(files):
    """At L3 = 4 the force still falls by 6e-4 from r = 3 to 4, so test_fit.py judges chi^2 on a colder lattice."""
    run = package.load(files / "dual.h5")
    fit = run.fit_potential(r_min=2, coulomb=0)
    u = 0.30407  # I_2 / I_1 at 1.3
    assert fit.mean["string_tension"] == pytest.approx(-np.log(u) - 4 * u**4 - 176 / 3 * u**8, abs=0.01)
    assert fit.sigma["string_tension"] < 0.0025 and fit.degrees_of_freedom == 1
    residuals = run["potential"].mean[0, 1:] - fit.periodic(fit.r)
    assert_close(fit.chi_squared, residuals @ np.linalg.solve(run.covariance("potential", 0)[1:, 1:], residuals),
                 rtol=1e-6)


def sigma_of_single_bins(path):
    with h5py.File(path) as file:
        assert_close(file["results/potential/sigma_blocks"][0], file["results/potential/sigma"][0], rtol=0.3)
    point = package.load(path)._analysed(0, 1)
    resampling = point.resampling("potential")
    blocks = [resampling.shifts(name, lambda one: Jackknife(blocked(own.signed, 1)).shifts[:, own.columns[one]])
              for name, own in package.load(path).ensembles(0).items()]
    return np.linalg.norm(np.concatenate(blocks), axis=0) * resampling.unit


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_pyerrors_gets_the_means_and_the_correlations(files):
    run = package.load(files / "dual.h5")
    run.write_pyerrors("out.json.gz", ["spin", "potential", "force", "wilson_loop"])
    spin, potential, force, loop = json.loads(gzip.decompress(Path("out.json.gz").read_bytes()))["obsdata"]
    assert [one["type"] for one in (spin, potential, loop)] == ["Obs", "List", "Array"] and loop["layout"] == "2, 2"
    assert potential["value"] == run["potential"].mean[0].tolist()

    def deltas(structure):
        for ensemble in structure["data"]:
            assert [replica["name"] for replica in ensemble["replica"]] == [f"{ensemble['id']}|r{k}" for k in (0, 1)]
            assert min(len(replica["deltas"]) for replica in ensemble["replica"]) >= 5
        return {one["id"]: np.concatenate([replica["deltas"] for replica in one["replica"]])[:, 1:]
                for one in structure["data"]}

    for name, rows in deltas(force).items():
        assert_close(rows, np.diff(deltas(potential)[name]), atol=1e-6)
        assert_close(rows.mean(axis=0), 0, atol=1e-12)
    naive = np.sqrt(sum(rows.var(axis=0, ddof=1) / len(rows) for rows in deltas(potential).values()))
    assert_close(naive, sigma_of_single_bins(files / "dual.h5"), rtol=0.05)


@pytest.mark.parametrize("options", [
    "--observable potential", "--observable force --logy --yrange 0.1:2", "--observable creutz_ratio --title mine",
    "--observable polyakov_correlator --logy --logx", "--observable flux_tube", "--observable force --index 1"])
def test_each_figure_is_drawn_without_a_warning(files, options):
    shutil.copy(files / "dual.h5", "-a.h5")
    done = tool("plot", [*options.split(), "--output", "a.svg", "--", "-a.h5", files / "links.h5"])
    others = [line for line in done.stderr.splitlines() if "at or below zero" not in line]  # as the links' far G is
    assert others == [] and r"bars are $3\sigma$" in Path("a.svg").read_text()


def test_a_foam_is_drawn_with_its_source(files):
    assert tool("plot", [files / "dual.h5", "--foam", "--output", "a.svg"]).stderr == ""
    assert "source" in Path("a.svg").read_text()


def test_the_package_installs_offline(files):
    execute([sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "--target", "site",
             ROOT / "share/python"])
    assert "Requires-Dist: h5py" in next(Path("site").glob("dualym-*/METADATA")).read_text()
    script = f"import dualym; print(dualym.__file__, dualym.load('{files}/dual.h5').beta)"
    assert "site/dualym/__init__.py [1.3]" in execute([sys.executable, "-c", script], env={"PYTHONPATH": "site"}).stdout


@pytest.mark.long
def test_the_worms_steps_carry_the_sign_of_their_foams():
    """Its closed steps and the ends of its sweeps both sample the vacuum, so they have one mean sign."""
    dualym("run --lattice 2x2x2x4 --beta 1.9 --action wilson --polyakov-map --replicas 1 --thermalization 100 "
           "--sweeps 2000 --seed 1")
    worm = package.load("dualym.h5").ensembles(0)["worm"]
    steps, ends, sweeps = (np.array([part.sum() for part in np.array_split(worm.series(path)[0], 20)])
                           for path in ("closed/signed_sum", "sign", "count"))
    gaps = (steps - ends) / sweeps
    assert ends.sum() < 0.95 * sweeps.sum()
    assert abs(gaps.mean()) < 4 * gaps.std(ddof=1) / len(gaps)**0.5 < 0.05
