"""dualym exact, against values from other programs and from mathematics."""

from math import prod, sqrt

import numpy as np
import pytest
from scipy.sparse.linalg import eigsh
from scipy.special import mathieu_b

from hamiltonian import exact, options_of, reference_rows, values
from program import assert_close, dualym, refused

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


@pytest.mark.parametrize("options", ["--lattice 8x8", "--lattice 6^3", "--lattice 4x4 --temperature 1"])
def test_what_will_not_fit_is_refused_with_a_run_that_works(options):
    advice = refused(f"exact {options} --cutoff 1/2 --g2 2").split("dualym run ")[1].strip("'")
    dualym(f"run {advice} --dry-run")
