"""Results that rest on several points: the shift of a cut-off, and functions of points that may share their data."""

import csv
import shutil
from operator import itemgetter

import h5py
import numpy as np
import pytest
from matplotlib.figure import Figure

from program import assert_close, codes, dualym, reseal, summary

import dualym as package
from dualym.figures import scan, style

SHIFT = "truncation_shift"
SHORT = "--replicas 2 --thermalization 50 --sweeps 400"
pytestmark = pytest.mark.filterwarnings("error::dualym.CorrelationWarning", "ignore::dualym.MergeWarning")


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    """Three cut-offs that all have a signal."""
    path = str(tmp_path_factory.mktemp("shifts") / "whole.h5")
    dualym(f"run --lattice 3x2 --g2 2 --temperature 1 --cutoff 1/2,1,3/2 {SHORT} --seed 1 --output {path}")
    return path


@pytest.fixture(scope="module")
def cut_short(tmp_path_factory):
    """At g2 = 3 only the lowest cut-off has a signal, at 3.5 the lower two have, and at 4 all three.

    The signs of the others are wiped out in the bins, so that this does not rest on a sampler's luck.
    """
    folder = tmp_path_factory.mktemp("shifts")
    edited, path = folder / "edited.h5", folder / "cut-short.h5"
    dualym(f"run --lattice 3x2 --cutoff 1/2,1,3/2 --g2 3,3.5,4 --temperature 1 {SHORT} --seed 1 --output {edited}")
    with h5py.File(edited, "r+") as file:
        cutoff, g2 = file["bins/cutoff"][()], file["bins/g2"][()]
        for chain in np.flatnonzero((g2 == 3) & (cutoff > 0.5) | (g2 == 3.5) & (cutoff > 1)):
            file["bins/sign"][chain] = 0
    reseal(edited)
    dualym(f"merge {edited} --output {path}")
    return str(path)


def by_cutoff_and_g2(values):
    return np.array(values, dtype=float).reshape(3, 3)


def test_a_shift_is_withheld_where_no_higher_cutoff_has_a_signal(cut_short):
    points = summary(cut_short)
    density, shift, reference = (by_cutoff_and_g2([point["observables"][name][key] for point in points])
                                 for name, key in (("energy_density", "mean"), (SHIFT, "mean"), (SHIFT, "reference")))
    assert np.isfinite(density).sum(axis=0).tolist() == [1, 2, 3]
    assert np.isnan(shift).T.tolist() == [[True, True, True], [False, True, True], [False, False, False]]
    assert_close(shift[0, 1], density[0, 1] - density[1, 1])
    assert_close(shift[:, 2], density[:, 2] - density[2, 2])
    assert np.nan_to_num(reference).T.tolist() == [[0, 0, 0], [1, 1, 0], [1.5, 1.5, 1.5]]
    assert "left-out: no cutoff above 0.5 has a signal" in "".join(points[0]["warnings"])
    assert "left-out: no cutoff above 1 has a signal" in "".join(points[4]["warnings"])
    assert "is taken from cutoff 1" in "".join(points[1]["warnings"])
    assert "left-out" not in codes(points[2]["warnings"] + points[8]["warnings"])


def test_python_finds_the_same_shifts_references_and_warnings(cut_short):
    run, points = package.load(cut_short).discard(100), summary(cut_short, "--discard", "100")
    for key in ("mean", "sigma", "reference"):
        found, expected = getattr(run[SHIFT], key), np.array([one["observables"][SHIFT][key] for one in points], float)
        assert np.array_equal(np.isnan(found), np.isnan(expected)) and np.isfinite(expected).sum() >= 4
        assert_close(np.nan_to_num(found), np.nan_to_num(expected), rtol=1e-6)
    for own, point in zip(run.warnings, points):
        assert [text for text in own if SHIFT in text] == [text for text in point["warnings"] if SHIFT in text]


def test_tables_mark_the_reference(cut_short):
    def marked(options):
        lines = dualym(f"summary {cut_short} {options}").stdout.splitlines()
        return [line.split()[:2] for line in lines if "reference" in line.split()]

    assert marked("") == marked(f"--observable {SHIFT}") == [["1", "3.5"], ["1.5", "4"]]
    assert marked("--cutoff 1/2") == [] and marked("--cutoff 1") == [["1", "3.5"]]
    exact = dualym("exact --lattice 2x2 --g2 2 --cutoff 1/2,1").stdout
    assert exact.splitlines()[-1].split() == ["1", "2", "0", "reference", "reference"]


@pytest.mark.parametrize("options, last_released", [("", f"{SHIFT}_tau_int"), (f"--observable {SHIFT}", "tau_int")])
def test_the_reference_is_a_column_on_the_right(whole, options, last_released):
    heading, *rows = csv.reader(dualym(f"summary {whole} --format csv {options}").stdout.splitlines())
    later = ["geometry", "graph", "q_level", "coefficients", "charge_spin",
             *(f"{name}_{field}" for name in ("plaquette_shift", "binder_cumulant")
               for field in ("mean", "sigma", "error", "tau_int")),
             "plaquette_shift_reference", f"{SHIFT}_reference"]
    assert heading[heading.index(last_released) + 1:] == later and [row[-1] for row in rows] == ["1.5"] * 3
    run = package.load(whole)
    assert list(run.table(SHIFT))[-2:] == ["warnings", "reference"] and run.table(SHIFT)["reference"] == [1.5] * 3
    assert list(run.table("energy"))[-1] == "warnings"


@pytest.mark.parametrize("cutoffs, rows", [("1/2,1", 0), ("1/2,3/2", 1)])
def test_only_shifts_from_one_reference_are_compared(whole, cutoffs, rows):
    dualym(f"run --lattice 3x2 --g2 2 --temperature 1 --cutoff {cutoffs} {SHORT} --seed 1 --output other.h5")
    assert dualym(f"compare {whole} other.h5").stdout.count(SHIFT) == rows


def test_a_figure_draws_the_reference_as_no_value(cut_short):
    run, axes = package.load(cut_short), Figure().subplots()
    entries = scan.draw_values(axes, scan.curves_of([(run, point) for point in run.points], "g2"), SHIFT, None)
    drawn = [(bars.lines[0].get_marker() == "*", x, bars.has_yerr)
             for bars in axes.containers for x in bars.lines[0].get_xdata()]
    assert sorted(drawn) == [(False, 3.5, True), (False, 4, True), (False, 4, True), (True, 3.5, False),
                             (True, 4, False)]
    assert style.REFERENCE_ENTRY in entries


@pytest.mark.parametrize("point", [0, 1, 2, -1])
def test_every_way_to_the_error_of_a_shift_gives_the_files(whole, point):
    run = package.load(whole)
    expected = run[SHIFT].mean[point], run[SHIFT].sigma[point]
    assert (expected[1] > 0) == (point in (0, 1))
    for found in (run.jackknife(SHIFT, point), run.jackknife(itemgetter(SHIFT), point),
                  package.derive(itemgetter(SHIFT), (run, point))):
        assert_close(found, expected, rtol=1e-6)
    assert_close(run.covariance(SHIFT, point), expected[1]**2, rtol=1e-6)


def test_a_withheld_shift_has_no_error_either(cut_short):
    run = package.load(cut_short)
    for point in (0, 3, 4):
        assert np.isnan([*run.jackknife(SHIFT, point), run.covariance(SHIFT, point),
                         *package.derive(itemgetter(SHIFT), (run, point))]).all()


def test_a_shift_follows_the_length_of_the_blocks(whole):
    run = package.load(whole)
    lengths = (1, 50, 400)
    expected = [np.hypot(*(run.jackknife("energy_density", point, length)[1] for point in (0, 2)))
                for length in lengths]
    assert_close([run.jackknife(SHIFT, 0, length)[1] for length in lengths], expected, rtol=1e-6)
    assert np.ptp(expected) > 1e-3 * expected[0]


def test_shifts_are_correlated_through_their_reference(whole):
    run = package.load(whole)
    sigmas = run["energy_density"].sigma
    assert_close(package.derive(lambda a, b: a[SHIFT] - b[SHIFT], (run, 0), (run, 1))[1], np.hypot(*sigmas[:2]))
    assert_close(package.derive(lambda a, b: a[SHIFT] + b["energy_density"], (run, 0), (run, 2))[1], sigmas[0])
    assert_close(run.jackknife(lambda o: o["energy_density"] - o[SHIFT], 0)[1], sigmas[2])


def sampled(options, output="a.h5"):
    dualym(f"run --lattice 2 --beta 1.2 --replicas 2 --thermalization 50 {options} --output {output}")
    return package.load(output)


def sigma_of_difference(*runs):
    return package.derive(lambda a, b: a["spin"] - b["spin"], *((run, 0) for run in runs))[1]


@pytest.mark.parametrize("other", ["--seed 2", "--seed 1 --algorithm dual-summed", "--seed 1 --cutoff 3/2"])
def test_runs_written_to_one_name_in_turn_are_independent(other):
    runs = sampled("--seed 1 --sweeps 400"), sampled(f"{other} --sweeps 400 --overwrite")
    assert_close(sigma_of_difference(*runs), np.hypot(*(run["spin"].sigma[0] for run in runs)))


def test_the_same_bins_are_one_point_in_any_file():
    run = sampled("--seed 1 --sweeps 400")
    shutil.copy("a.h5", "copy.h5")
    dualym(f"run --lattice 2 --beta 1.4 {SHORT} --seed 1 --output other.h5")
    for same in (package.load("copy.h5"), package.load(["a.h5", "other.h5"]), run.discard(0)):
        assert sigma_of_difference(run, same) == 0
        assert_close(package.derive(lambda a, b: a["spin"] + b["spin"], (run, 0), (same, 0))[1], 2 * run["spin"].sigma)


def test_points_that_share_some_data_get_an_upper_bound_and_a_warning():
    part, other = sampled("--seed 1 --sweeps 400"), sampled("--seed 2 --sweeps 400", "b.h5")
    merged, resumed = package.load(["a.h5", "b.h5"]), sampled("--sweeps 800")
    for runs in ([part, merged], [part, resumed], [part, part.discard(100)], [part, other, merged]):
        with pytest.warns(package.CorrelationWarning, match="upper bound"):
            sigma = package.derive(lambda *all: sum(one["spin"] for one in all), *((run, 0) for run in runs))[1]
        assert_close(sigma, sum(run["spin"].sigma[0] for run in runs))
