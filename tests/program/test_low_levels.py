"""The sampler's gap and dispersion, against diagonalization."""

import re
import shutil

import dualym as package
import h5py
import numpy as np
import pytest

from gap_operators import connected_correlators
from hamiltonian import assert_agrees, exact, sampled, values
from program import ROOT, assert_close, bins, codes, dualym, refused, summary

RUN = "--replicas 4 --thermalization 200"


def connected_in_the_bins(pairs, times, blocks=64):
    """By pair and time, the mean and its sigma."""
    with h5py.File("dualym.h5") as file:
        counts = file["bins/count"][()].ravel()

        def in_blocks(name):
            parts = [file[f"bins/{prefix}operator_{name}/signed_sum"][()] for prefix in ("", "further_")]
            sums = np.concatenate(parts, axis=2).reshape(len(counts), -1, *parts[0].shape[3:])
            return np.array([sums[own].sum(axis=0) / counts[own].sum()
                             for own in np.array_split(np.flatnonzero(counts), blocks)])

        means, products = in_blocks("means"), in_blocks("products")[..., :times]
    first, second = np.transpose(pairs)
    mean = means.mean(axis=0)
    linear = means[:, first] * mean[second] + mean[first] * means[:, second] - mean[first] * mean[second]
    connected = products - linear[..., None]
    return connected.mean(axis=0), connected.std(axis=0, ddof=1) / np.sqrt(blocks)


def test_the_correlators_of_the_gaps_operators_are_the_exact_ones():
    model, times = "--lattice 3x3 --cutoff 1/2 --g2 1", 6
    dualym(f"exact {model} --matrix matrix.h5")
    expected = connected_correlators(package.load_matrix("matrix.h5"), 1, times)
    sampled(f"{model} --gap {RUN} --sweeps 5000")
    pairs = sorted(zip(*np.triu_indices(7)), key=lambda pair: pair[1] > 2)

    mean, sigma = connected_in_the_bins(pairs, times)
    for (a, b), own, its_sigma in zip(pairs, mean, sigma, strict=True):
        assert np.all(its_sigma < 0.02 * np.sqrt(expected[0, a, a] * expected[0, b, b])), (a, b)
        assert np.all(abs(own - expected[:, a, b]) < 4 * its_sigma), (a, b)


@pytest.mark.parametrize("lattice", ["4x4", pytest.param("5x4", marks=pytest.mark.long)])
def test_the_gap_of_an_open_lattice_is_its_lowest_standing_wave(lattice):
    """Sums over all plaquettes read 4.18 on 4x4, where it is 3.137."""
    model = f"--lattice {lattice} --boundary open --cutoff 1/2 --g2 1.1 --gap"
    (point,) = sampled(f"{model} {RUN} --sweeps 5000")
    assert_agrees(point, "gap", values(*exact(model), "gap"), 0.12)
    assert "faint-states" not in codes(point["warnings"])


def test_the_gap_of_a_large_open_lattice_is_withheld():
    (point,) = sampled("--lattice 16x16 --boundary open --cutoff 1/2 --g2 2 --gap --replicas 2 --thermalization 10 "
                       "--sweeps 50")
    assert np.isnan(values(point, "gap")) and np.isfinite(values(point, "electric_correlator")).all()
    assert any(text.startswith("faint-states: the gap is withheld") for text in point["warnings"])


def test_a_gap_beside_a_short_period_is_flagged():
    (point,) = sampled(f"--lattice 3x2 --cutoff 1/2 --g2 1 --gap {RUN} --sweeps 1000")
    assert "faint-states" in codes(point["warnings"])


@pytest.mark.parametrize("files", ["old.h5 new.h5", "new.h5 old.h5"])
def test_a_released_run_takes_another_coupling_and_shares_its_gap_with_a_new_one(files):
    shutil.copy(ROOT / "tests/data/format-4-every-family.h5", "old.h5")
    dualym("run --output old.h5 --sweeps 600 --g2 1.8,2.2")
    dualym("run --lattice 3x2 --boundary periodic,open --cutoff 1/2 --g2 2.2 --polyakov 1 --flux-tube 1 --gap "
           "--replicas 1 --thermalization 20 --sweeps 600 --seed 77 --output new.h5")
    dualym(f"merge {files} --output both.h5")
    (point,) = [point for point in summary("both.h5") if point["replicas"] == 2]
    assert np.isfinite(values(point, "gap_correlator")).all()


def assert_has_the_dispersion(point, expected, largest_sigma):
    assert_agrees(point, "spectral_gap", values(expected, "spectral_gap"), largest_sigma)
    pulls = (values(point, "dispersion") - values(expected, "dispersion")) / values(point, "dispersion", "sigma")
    is_bound = values(point, "dispersion_is_bound") == 1
    assert np.all(pulls > -4) and np.all(pulls[~is_bound] < 4) and not is_bound.all()


@pytest.mark.parametrize("model", [
    "--lattice 4x3 --g2 1.3", "--geometry triangular --lattice 4x2 --boundary periodic,open --g2 1.5",
    pytest.param("--geometry honeycomb --lattice 3x3 --g2 1", marks=pytest.mark.long),
    pytest.param("--lattice 4x3 --boundary periodic,open --g2 1.1", marks=pytest.mark.long)])
def test_the_dispersion_agrees_with_diagonalization(model):
    model += " --cutoff 1/2 --dispersion"
    assert_has_the_dispersion(*sampled(f"{model} {RUN} --sweeps 8000"), *exact(model), 0.13)


@pytest.mark.long
def test_an_entry_that_is_far_too_high_is_marked():
    """With no momentum, the lowest state has loops that wind, which the plaquettes' waves hardly reach."""
    (point,) = sampled(f"--lattice 4x3 --cutoff 1/2 --g2 0.7 --dispersion {RUN} --sweeps 5000")
    assert values(point, "dispersion_is_bound")[[0, -1]].tolist() == [1, 0] and point["warnings"] == []


@pytest.mark.parametrize("model", [
    "--lattice 4x2 --cutoff 1/2 --g2 1", "--lattice 3x4 --boundary periodic,open --cutoff 1/2 --g2 0.3",
    "--geometry honeycomb --lattice 3x3 --boundary periodic,open --cutoff 1/2 --g2 0.7",
    "--lattice 4x2 --boundary periodic,open --cutoff 1 --g2 1.6"])
def test_strings_round_a_short_period_leave_only_upper_bounds(model):
    """The second reads 8.97(6), where two strings lie at 8.325."""
    (point,) = sampled(f"{model} --dispersion {RUN} --sweeps 1000")
    assert "faint-states" in codes(point["warnings"]) and np.all(values(point, "dispersion_is_bound") == 1)


def test_a_projection_that_the_correlators_come_round_is_flagged_with_a_longer_one():
    (point,) = sampled(f"--lattice 3x3 --cutoff 1/2 --g2 1.3 --dispersion --projection 1.7 {RUN} --sweeps 3000")
    (text,) = [text for text in point["warnings"] if "come round" in text]
    assert float(re.search(r"--projection (\S+)", text)[1]) > 4
    dualym(re.search("'dualym (run [^']*)'", text)[1] + " --dry-run")


def test_the_dispersion_resumes_on_other_ranks_and_python_redoes_it():
    run = "run --lattice 3x3 --cutoff 1/2 --g2 1.3 --temperature 0.0,1.0 --gap --dispersion --replicas 2 --seed 1 "
    dualym(run + "--thermalization 20 --sweeps 100")
    dualym("run --sweeps 1000", 3)
    dualym(run + "--thermalization 20 --sweeps 1000 --output unbroken.h5")
    assert bins() == bins("unbroken.h5")
    stored = package.load("dualym.h5")
    for name in ("gap", "dispersion", "spectral_gap"):
        assert_close(stored.discard(0)[name].mean[0], stored[name].mean[0], rtol=1e-6)
        assert np.isnan(stored[name].mean[1]).all()
    assert np.all(stored.discard(0)["dispersion_is_bound"].mean[0] == 1)


@pytest.mark.long
@pytest.mark.parametrize("model, cutoff", [("--lattice 5x2 --boundary periodic,open --g2 2.5", "3/2"),
                                           ("--lattice 3x3 --g2 2.2", "1")])
def test_the_dispersion_with_no_cutoff_agrees_with_a_high_one(model, cutoff):
    (point,) = sampled(f"{model} --cutoff none --dispersion {RUN} --sweeps 6000")
    (expected,) = exact(f"{model} --cutoff {cutoff} --dispersion")
    for name in ("dispersion", "spectral_gap"):
        assert_agrees(point, name, values(expected, name), 0.12)


@pytest.mark.parametrize("option", ["--gap", "--dispersion"])
def test_a_level_with_no_cutoff_is_flagged_where_strings_that_wind_may_lie_under_it(option):
    """On a ring of three plaquettes, the plaquettes read 2.95 where those strings lie at 1.88."""
    (point,) = sampled(f"--lattice 4x4 --cutoff none --g2 1 {option} --replicas 2 --thermalization 20 --sweeps 100")
    assert any("two strings round" in text for text in point["warnings"])
    assert option == "--gap" or np.all(values(point, "dispersion_is_bound") == 1)


def test_a_stored_run_with_both_kinds_of_dispersion_is_read_and_goes_on():
    with h5py.File(shutil.copy(ROOT / "tests/data/format-5-levels.h5", "dualym.h5")) as file:
        stored = {name: file[f"results/{name}/mean"][()] for name in ("gap", "dispersion", "spectral_gap")}
    for name, means in stored.items():
        assert np.isfinite(means).all()
        assert_close([values(point, name) for point in summary()], means, rtol=1e-9)
        assert_close(package.load("dualym.h5").discard(0)[name].mean, means, rtol=1e-6)
    dualym("run --sweeps 400")
    assert [point["complete"] for point in summary()] == [True, True]


@pytest.mark.parametrize("options, named", [
    ("--lattice 4x4 --boundary open", "no periodic direction"), ("--lattice 4x4 --winding x", "a string"),
    ("--lattice 4x4 --charges 1", "a charge"), ("--lattice 4x4 --temperature 1", "add 0"),
    ("--lattice 4x20 --boundary periodic,open", "so many"), ("--lattice 128x128", "so many")])
def test_a_dispersion_that_cannot_be_sampled_is_refused(options, named):
    assert named in refused(f"run {options} --cutoff 1/2 --g2 1 --dispersion --sweeps 1")
