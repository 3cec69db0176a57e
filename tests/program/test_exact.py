"""dualym exact, against values from other programs and from mathematics."""

import os
import re
import shutil
import signal
import sys
from math import prod, sqrt
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy.sparse.linalg import eigsh
from scipy.special import mathieu_b

from dense import Spectrum
from hamiltonian import exact, in_bytes, options_of, reference_rows, values, with_the_least_memory
from program import (BUILD, DUALYM, ROOT, assert_close, codes, dualym, execute, only_error, refused, running, summary,
                     wait_until)

import dualym as package


@pytest.mark.parametrize("row", reference_rows("hamiltonian.tsv"), ids=options_of)
def test_it_gives_the_reference_values(row):
    (point,) = exact(options_of(row) + " --gap" * bool(row["gap"]))
    assert point["states"] == int(row["states"])
    for name in ("energy", "free_energy"):
        assert_close(values(point, name), float(row[name]), rtol=1e-9)
    for name in ("electric", "plaquette", "heat_capacity", "gap"):
        if row[name]:
            assert_close(values(point, name), float(row[name]), atol=1e-6, rtol=0)
    assert_close(values(point, "spin_distribution")[-1], float(row["at_cutoff"]), atol=1e-6)
    assert values(point, "energy", "sigma") == 0 and point["warnings"] == []


def lowest_of_k_less_x_w(lattice, boundary, cutoff, x):
    g2 = sqrt(4 / x)
    (point,) = exact(f"--lattice {lattice} --boundary {boundary} --cutoff {cutoff} --g2 {g2!r}")
    plaquettes = values(point, "energy") / values(point, "energy_density")
    return (values(point, "energy") - 4 * plaquettes / g2) * 2 / g2


@pytest.mark.parametrize("lattice, boundary, figure", [
    ("2x2", "periodic", -0.8277888414), ("3x2", "periodic", -0.7659945352), ("4x2", "periodic", -0.7676106491),
    ("2x2", "open", -0.2906995268), ("3x2", "open", -0.3239529466), ("4x2", "open", -0.3533617670)])
def test_it_gives_the_energies_of_ed_lgt(lattice, boundary, figure):
    x, sites = 4.926785688528215, prod(map(int, lattice.split("x")))
    assert_close(lowest_of_k_less_x_w(lattice, boundary, "1/2", x) / sites / sqrt(2 * x), figure, atol=2e-10)


@pytest.mark.parametrize("lattice, cutoff, x, factor, figure, digits", [
    ("4x2", "3/2", 1.5, 4 / 3, -3.552464886, 9), ("4x2", "2", 1.5, 4 / 3, -3.554071138, 9),
    ("2x2", "1/2", 50, 1 / 20, -3.5658, 4), ("2x2", "1", 50, 1 / 20, -5.6437, 4),
    ("2x2", "3/2", 50, 1 / 20, -6.8020, 4)])
def test_it_gives_the_published_chains(lattice, cutoff, x, factor, figure, digits):
    assert_close(factor * lowest_of_k_less_x_w(lattice, "periodic,open", cutoff, x), figure, atol=10.**-digits, rtol=0)


def test_one_plaquette_is_mathieus_equation():
    assert_close(lowest_of_k_less_x_w("2x2", "open", 6, 2), mathieu_b(2, 8) / 4 - 1, rtol=1e-9)


def test_the_exported_matrices_have_its_spectrum_and_its_basis():
    (point,) = exact("--lattice 3x2 --boundary periodic,open --cutoff 1 --g2 1.3 --charges 1 --matrix matrix.h5")
    matrix = package.load_matrix("matrix.h5")
    assert matrix.spins.shape == (point["states"], 9) and abs(matrix.magnetic - matrix.magnetic.T).max() == 0
    assert_close(matrix.electric.diagonal(), (matrix.spins * (matrix.spins + 2) / 4).sum(axis=1))
    energy = eigsh(matrix.hamiltonian(1.3), 1, which="SA", v0=np.ones(point["states"]))[0]
    assert_close(energy, values(point, "energy"), rtol=1e-10)


def test_the_potential_and_the_shift_are_differences_of_energies():
    model = "--lattice 3x2 --boundary periodic,open --g2 1.5 --temperature 0.0,0.8"
    points = exact(f"{model} --cutoff 1/2,1 --polyakov 2")
    for vacuum, charged in zip(points, exact(f"{model} --cutoff 1/2,1 --charges 2")):
        assert_close(values(vacuum, "potential")[1], values(charged, "free_energy") - values(vacuum, "free_energy"))
    assert_close(values(points[1], "truncation_shift"),
                 values(points[1], "energy_density") - values(points[3], "energy_density"))


@pytest.mark.parametrize("options", ["--lattice 8x8", "--lattice 6^3", "--lattice 4x4 --temperature 1",
                                     "--lattice 6x5 --memory 20G", "--geometry honeycomb --lattice 6x5 --memory 5G"])
def test_what_will_not_fit_is_refused_with_a_run_that_works(options):
    advice = refused(f"exact {options} --cutoff 1/2 --g2 2").split("dualym run ")[1].strip("'")
    dualym(f"run {advice} --dry-run")


# Lattices of which no sector has over 1000 states, with their highest cut-off. Those over 150 take Lanczos's method.
SMALL_LATTICES = [("2x2", "oo", 6), ("3x2", "oo", 2), ("4x2", "oo", 1), ("7x2", "oo", 0.5), ("3x3", "oo", 1),
                  ("4x3", "oo", 0.5), ("2x2", "po", 1.5), ("3x2", "po", 1), ("2x3", "op", 1), ("6x2", "po", 0.5),
                  ("8x2", "po", 0.5), ("3x3", "po", 0.5), ("4x3", "po", 0.5), ("2x4", "po", 0.5), ("2x2", "pp", 0.5),
                  ("3x2", "pp", 0.5), ("2x2x2", "ooo", 0.5)]


def random_sector(random):
    lattice, boundary, highest = SMALL_LATTICES[random.integers(len(SMALL_LATTICES))]
    options = f"--lattice {lattice} --boundary {','.join(boundary)} --cutoff {random.integers(1, 2 * highest + 1) / 2}"
    winding = [axis for axis, kind in zip("xyz", boundary) if kind == "p" and random.random() < 0.5]
    if winding:
        options += f" --winding {','.join(winding)}"
    if random.random() < 0.4:
        sites = list(np.ndindex(*map(int, lattice.split("x"))))
        options += " --charges " + ":".join(",".join(map(str, site)) for site in random.choice(sites, 2, replace=False))
    return options


def averaged_levels(point):
    """Their number, and the step in energy below which the program says that it cannot part them."""
    for warning in point["warnings"]:
        if found := re.match(r"degenerate: the lowest (\d+) levels .* under (\S+),", warning):
            return int(found[1]), float(found[2])
    return 1, 0


def faint_level(point):
    found = re.search(r"faint-level: .* near (\S+),", " ".join(point["warnings"]))
    return found and float(found[1])


def assert_is_reached(level, spectrum, levels):
    if level is not None:
        assert spectrum.reached_by_k(levels)[abs(spectrum.energies / level - 1) < 1e-3].sum() > 1e-25


def assert_is_the_gap(gap, spectrum, levels):
    """A level whose share of the weight is near the program's threshold may count as reached, or not."""
    energies, weights = spectrum.energies[levels:], spectrum.reached_by_k(levels)[levels:]
    if np.isnan(gap):
        assert weights.sum() < 1e-20
        return
    distances = (energies - gap) / (1e-9 * spectrum.width)
    assert weights[abs(distances) < 1].sum() > 1e-13 * weights.sum()
    assert np.all(weights[distances < -1] < 1e-9 * weights.sum())


def assert_matches_the_dense_solution(options, couplings, temperatures=(0.0,)):
    points = exact(f"{options} --g2 {','.join(map(str, couplings))} --temperature {','.join(map(str, temperatures))} "
                   "--gap --matrix matrix.h5")
    matrix = package.load_matrix("matrix.h5")
    spectra = {g2: Spectrum(matrix, g2) for g2 in couplings}
    assert len(points) == len(couplings) * len(temperatures)
    for point in points:
        spectrum = spectra[point["g2"]]
        assert codes(point["warnings"]) <= {"degenerate", "no-gap", "faint-level", "long-string"}
        if point["temperature"] > 0:
            expected = spectrum.thermal_values(point["temperature"])
        else:
            levels, resolution = averaged_levels(point)
            assert np.all(np.diff(spectrum.energies[:levels]) <= 1.1 * resolution)
            assert resolution < 1e-7 * spectrum.width
            assert_is_the_gap(values(point, "gap"), spectrum, levels)
            assert_is_reached(faint_level(point), spectrum, levels)
            expected = spectrum.ground_values(levels)
        for name in expected.keys() & point["observables"].keys():
            found = np.atleast_1d(values(point, name))[:np.size(expected[name])]  # but for spins that no state has
            assert_close(found, expected[name], rtol=1e-9, atol=0 if "energy" in name else 1e-7,
                         err_msg=f"{name} of {options} at g2 = {point['g2']}, T = {point['temperature']}")
    return points


@pytest.mark.parametrize("seed", [*range(12), *(pytest.param(n, marks=pytest.mark.study) for n in range(12, 200))])
def test_a_random_model_matches_a_dense_solution(seed):
    random = np.random.default_rng(seed)
    couplings = [float(f"{g2:.4g}") for g2 in np.exp(random.uniform(np.log([0.01, 2]), np.log([2, 1000])))]
    temperature = round(3 * random.choice(couplings) * random.random() + 1e-4, 4)
    assert_matches_the_dense_solution(random_sector(random), couplings, (0.0, temperature))


def test_a_string_on_either_edge_of_a_ladder_is_shared_between_them():
    points = assert_matches_the_dense_solution("--lattice 6x2 --boundary periodic,open --cutoff 1/2 --winding x",
                                               (2.0, 10.0, 50.0))
    assert [codes(point["warnings"]) for point in points] == [set(), set(), {"degenerate"}]
    for point in points[1:]:
        assert_close(values(point, "electric_map")[:12:2], 0.375, atol=5e-4)


def test_lanczos_finds_every_level_that_is_nearly_the_lowest():
    points = assert_matches_the_dense_solution("--lattice 8x2 --boundary periodic,open --cutoff 1/2 --winding x",
                                               (4.0, 6.0, 50.0))
    assert [averaged_levels(point)[0] for point in points] == [1, 1, 2]


def test_lanczos_converges_in_a_tight_cluster_of_levels():
    """The string's six places are split in the order x^2 alone, so its share in each has a limit."""
    points = exact("--lattice 2x6 --boundary periodic,open --cutoff 1/2 --winding x --g2 70.0,100.0,275.0,761.0")
    rows = [values(point, "electric_map")[[0, 4, 8, 12, 16, 20]] for point in points]
    assert_close(rows, [rows[0]] * 4, atol=1e-4)
    assert_close(np.sum(rows, axis=1), 0.75, atol=1e-4)


def test_the_warning_of_equal_levels_is_in_the_log_and_in_the_file():
    model = "--lattice 6x2 --boundary periodic,open --cutoff 1/2 --winding x --g2 50"
    log = dualym(f"exact {model} --output equal.h5").stderr
    (warning,) = summary("equal.h5")[0]["warnings"]
    assert warning.startswith("degenerate: the lowest 2 levels are equal") and warning in log
    assert [str(notice) for notice in package.load("equal.h5").warnings[0]] == [warning]


def test_the_gap_at_weak_coupling():
    (point,) = assert_matches_the_dense_solution("--lattice 2x2 --cutoff 1/2", (0.1,))
    assert_close(values(point, "gap"), 51.4744, rtol=1e-6)


def test_a_correlator_may_fall_through_the_subnormal_numbers():
    """The level is that of one plaquette's loop, 3 g^2 / 2."""
    (point,) = exact("--lattice 3x3 --cutoff 1/2 --g2 500 --gap")
    correlator = values(point, "electric_correlator")
    assert_close(values(point, "gap"), 750, rtol=1e-6)
    assert np.any((correlator > 0) & (correlator < np.finfo(float).tiny))
    assert_close(package.load("exact.h5")["electric_correlator"].mean[0], correlator)


def test_there_is_no_gap_where_k_reaches_no_level():
    for point in assert_matches_the_dense_solution("--lattice 2x2 --cutoff 1/2 --winding x,y", (0.1, 2.0)):
        assert np.isnan(values(point, "gap")) and "no-gap" in codes(point["warnings"])


def test_a_level_that_k_barely_reaches_is_named():
    """The shortest strings have one K, so it hardly joins them. Their levels lie in steps of sqrt(5) / g^2."""
    clear, faint = assert_matches_the_dense_solution(
        "--lattice 3x3 --boundary open --cutoff 1/2 --charges 0,0:2,2", (100.0, 1000.0))
    assert_close([100 * values(clear, "gap"), 1000 * faint_level(faint)], sqrt(5), rtol=1e-3)
    assert clear["warnings"] == [] and values(faint, "gap") > 750


def test_a_gap_above_levels_that_cannot_be_seen_is_flagged():
    (point,) = exact("--lattice 5x2 --boundary open,periodic --cutoff 1/2 --winding y --g2 100 --gap")
    assert values(point, "gap") > 75 and codes(point["warnings"]) == {"faint-level"}


@pytest.mark.long
def test_half_a_million_states_converge():
    """A sum over them has more rounding than the residual that is sought. The second point is another program's."""
    first, second = exact("--lattice 4x4 --cutoff 1/2 --g2 1.0,1.3 --gap")
    assert first["warnings"] == second["warnings"] == []
    assert_close([values(second, "energy"), values(second, "gap")], [39.70031072, 4.271898884], rtol=1e-9)


def needed_bytes(options):
    """By each sector that --dry-run lists."""
    return list(map(in_bytes, re.findall(r"states, in about (\S+ \w+)", dualym(f"exact {options} --dry-run").stdout)))


def test_a_dry_run_counts_the_states_of_every_sector_and_writes_nothing():
    plan = dualym("exact --lattice 4x3 --cutoff 1/2 --g2 2 --polyakov 2 --output exact.h5 --dry-run").stdout
    assert re.findall(r"(\d+) states", plan) == ["11273", "22304", "24534"] and "with a pair at distance 2" in plan
    assert not any(Path().iterdir())


def test_a_list_of_cutoffs_needs_the_memory_of_its_highest():
    model = "--lattice 3x2 --boundary periodic,open --g2 1"
    lowest, middle, highest = needed_bytes(f"{model} --cutoff 1/2,1,3/2")
    assert lowest < middle < highest and [highest] == needed_bytes(f"{model} --cutoff 3/2")
    cutoffs = f"{model} --cutoff 1/2,1,3/2"
    dualym(f"exact {cutoffs} --memory {1.01 * highest / 1024:.0f}K")


@pytest.mark.parametrize("model, cutoff", [("--lattice 3x2 --boundary periodic,open --cutoff 1/2,1,3/2", "1"),
                                           ("--lattice 4x3 --cutoff 1/2 --polyakov 2", "1/2")])
def test_a_refusal_names_the_memory_of_the_largest_sector(model, cutoff):
    """That is neither the highest cut-off in the first case, nor the sector with no charges in the second."""
    dualym(f"exact {with_the_least_memory(model + ' --g2 1')}")
    text = refused(f"exact {with_the_least_memory(model + ' --g2 1', 0.99)} --overwrite")
    assert f"at cut-off {cutoff} " in text and "needs" in text


def test_the_energy_of_a_string_that_winds():
    (point,) = exact("--lattice 3x3 --cutoff 1/2 --winding x --g2 1.6")
    assert_close(values(point, "energy"), 21.055543317, rtol=1e-9)


def test_a_point_that_fails_does_not_lose_the_others():
    """At strong coupling the string has six places, and the least memory holds the vectors of fewer."""
    model = "--lattice 2x6 --boundary periodic,open --cutoff 1/2 --winding x --g2 1.6,761.0"
    done = dualym(f"exact {with_the_least_memory(model)} --output scan.h5", status=1)
    assert "1 of the 2 points failed" in only_error(done)
    solved, failed = summary("scan.h5")
    assert_close(values(solved, "energy"), values(exact(model)[0], "energy"), rtol=1e-12)
    assert np.isnan(values(failed, "energy")) and solved["warnings"] == []
    assert re.match("failed: .* give a larger --memory", failed["warnings"][0])


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_leaves_no_file(number):
    with running("exact --lattice 3x3 --cutoff 1/2 --g2 1.0:3.0:0.01 --temperature 1 --output e.h5") as job:
        wait_until(lambda: "solving cutoff 1/2: 847 states" in Path("job.log").read_text())
        assert Path("e.h5.lock").exists()
        job.send_signal(number)
        assert job.wait() == -number
    assert not list(Path().glob("e.h5*"))


def test_a_released_exact_file_opens_whole():
    path = shutil.copy(ROOT / "tests/data/format-4-exact.h5", "released.h5")
    fresh = exact("--lattice 3x2 --boundary periodic,open --cutoff 1/2,1 --g2 1.5 --temperature 0.0,0.8 "
                  "--polyakov 1 --gap")
    released, loaded = summary(path), package.load(path)
    assert [point["warnings"] for point in released] == loaded.warnings == [[]] * 4
    with h5py.File(path) as file:
        for name in loaded:
            stored = file[f"results/{name}/mean"][()]
            np.testing.assert_array_equal(loaded[name].mean, stored)
            np.testing.assert_array_equal([values(point, name) for point in released], stored)
            defined = np.isfinite(stored)
            assert_close(np.array([values(point, name) for point in fresh])[defined], stored[defined], atol=1e-7)
    assert set(loaded) == set(released[0]["observables"]) >= {"gap", "potential", "electric_map", "heat_capacity"}


def test_a_released_matrix_file_has_the_basis_and_the_operators_of_today():
    dualym("exact --lattice 3x2 --boundary open --cutoff 1 --charges 1 --matrix matrix.h5")
    released, fresh = package.load_matrix(ROOT / "tests/data/matrix-1.h5"), package.load_matrix("matrix.h5")
    assert released.parameters.items() <= fresh.parameters.items()
    for name in ("spins", "intertwiners", "links", "plaquettes"):
        np.testing.assert_array_equal(getattr(released, name), getattr(fresh, name))
    assert_close(released.hamiltonian(1.3).toarray(), fresh.hamiltonian(1.3).toarray(), atol=1e-14)


def test_a_matrix_file_of_version_2_has_the_basis_and_the_operators_of_today():
    dualym("exact --geometry honeycomb --lattice 2x1 --boundary open --cutoff 1 --matrix matrix.h5")
    released, fresh = package.load_matrix(ROOT / "tests/data/matrix-2.h5"), package.load_matrix("matrix.h5")
    for name in ("spins", "intertwiners", "links", "plaquettes", "legs"):
        np.testing.assert_array_equal(getattr(released, name), getattr(fresh, name))
    assert_close(released.hamiltonian(1.3).toarray(), fresh.hamiltonian(1.3).toarray(), atol=1e-14)


def test_its_page_of_the_manual_works():
    page = (ROOT / "docs/diagonalization.md").read_text()
    shell, python = ("".join(re.findall(f"```{kind}\n(.*?)```", page, re.S)) for kind in ("sh", "python"))
    printed = execute(["bash", "-ec", shell], env={"PATH": f"{BUILD}:{os.environ['PATH']}"}).stdout
    assert all(Path(f"{name}.png").stat().st_size > 10000 for name in ("levels", "dispersion", "entropy", "string"))
    assert "24534 states" in printed and len(summary("exact.h5")) == 4
    execute([sys.executable, "-c", python], env={"DUALYM_PROGRAM": str(DUALYM)})


@pytest.mark.parametrize("options", ["--boundary open --dispersion --levels 3", "--charges 2 --dispersion --gap",
                                     "--dispersion --temperature 1 --region 0,0", "--dispersion --evolve 1"])
def test_the_run_that_a_refusal_advises_is_accepted(options):
    text = refused(f"exact --lattice 6x6 --cutoff 1/2 --g2 1 --memory 100M {options}")
    command = re.search("'dualym (run [^']*)'", text)[1]
    dualym(f"{command} --dry-run")
    assert ("--dispersion" in command) == ("--evolve" in options) and "which cannot give --" in text


def test_many_levels_need_no_room_for_a_whole_spectrum():
    model = "--lattice 4x3 --boundary periodic,open --cutoff 1/2 --g2 1.3 --levels 60"
    (tight,), (roomy,) = exact(with_the_least_memory(model)), exact(model)
    assert_close(values(tight, "levels"), values(roomy, "levels"), rtol=1e-10)
