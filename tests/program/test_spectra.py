"""The levels, the entropies and the quenches of dualym exact."""

import itertools
import json
import re
from math import log, sqrt

import numpy as np
import pytest

from dense_spectra import cells_of_the_sites, entropies, levels_by_momentum, translations
from hamiltonian import exact, space_of, values, with_the_least_memory
from program import ROOT, assert_close, codes, dualym, refused, summary
from random_models import (count_states, draw_algebra, draw_coefficients, draw_space, log_uniform, may_be_solvable,
                           own_g2)

import dualym as package

ROWS = [json.loads(line) for line in (ROOT / "tests/reference/spectra.jsonl").read_text().splitlines()]
ENTROPIES = ("entanglement_entropy", "renyi_entropy", "extended_entropy")
TIMES = (0, 0.3, 2.5)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["lattice"] + row["boundary"])
def test_it_gives_the_reference_spectra(row):
    (point,) = exact(f"{space_of(row)} --cutoff {row['cutoff']} --g2 {row['g2']} --levels 6 --dispersion "
                     f"--region {row['region']} --evolve {','.join(map(str, row['times']))}")
    assert point["warnings"] == []
    for name in ("levels", "entanglement_entropy", "extended_entropy", "electric_evolution", "return_probability"):
        assert_close(values(point, name), row[name], rtol=2e-9, err_msg=name)
    assert_close(values(point, "spectral_gap"), row["levels"][1] - row["levels"][0], atol=2e-8, rtol=0)
    if row["dispersion"]:
        dispersion = package.load("exact.h5")["dispersion"]
        assert list(dispersion.axes["momentum"]) == list(row["dispersion"])
        assert_close(dispersion.mean[0], list(row["dispersion"].values()), rtol=2e-9)


@pytest.mark.parametrize("length, boundary, bits", [
    (2, "open", 0.93791117925), (3, "open", 1.62153031476), (4, "open", 2.32849884848),
    (2, "periodic", 2.53973418156), (3, "periodic", 3.6814831083), (4, "periodic", 4.90237180907)])
def test_it_gives_the_entropies_of_ed_lgt(length, boundary, bits):
    (point,) = exact(f"--lattice {length}x2 --boundary {boundary} --cutoff 1/2 --g2 {sqrt(4 / 4.926785688528215)!r} "
                     f"--region 0-{length - 1},0")
    assert_close(values(point, "entanglement_entropy") / log(2), bits, rtol=1e-9)


def draw_sector(random, most_states):
    geometry = random.choice(["square", "square", "honeycomb", "triangular", "graph"])
    is_deformed = random.random() < 0.25
    while True:
        space, plaquettes = draw_space(random, geometry)
        space = re.sub(r" --(polyakov|flux-tube) \d+", "", space)
        algebra, cutoff = draw_algebra(random, is_deformed, "--charges" in space)
        if "--charges" not in space and random.random() < 0.1:
            space = re.sub(r" --winding \S+", "", space) + " --winding all"
        if may_be_solvable(plaquettes, cutoff, most_states) and count_states(f"{space} {algebra}") <= most_states:
            return f"{space} {algebra}"


class Dense:
    """A random model, with the whole spectrum of its exported matrix."""

    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        usual_g2 = log_uniform(self.random, *((0.3, 4) if self.random.random() < 0.6 else (0.01, 1000)))
        a, b, c = draw_coefficients(self.random, usual_g2)
        sector = f"{draw_sector(self.random, 700)} --coefficients {a:g},{b:g},{c:g}"
        dualym(f"exact {sector} --matrix matrix.h5 --overwrite")
        self.matrix, self.g2 = package.load_matrix("matrix.h5"), float(f"{own_g2(usual_g2, a, b):.3g}")
        self.options = f"{sector} --g2 {self.g2}"
        self.hamiltonian = self.matrix.hamiltonian(self.g2).toarray()
        self.levels, self.vectors = np.linalg.eigh(self.hamiltonian)
        self.scale = abs(self.levels).max()
        self.level = int(self.matrix.parameters["q_level"].replace("none", "0"))

    def periods(self):
        parameters = self.matrix.parameters
        if parameters["lattice"] == "none" or parameters["charges"] != "none":
            return ()
        extents = [int(extent) for extent in parameters["lattice"].split("x")]
        periods = np.where([word == "periodic" for word in parameters["boundary"].split(",")], extents, 1)
        return tuple(periods) if periods.prod() > 1 else ()

    def draw_region(self):
        """Its option, and its sites."""
        count = self.matrix.intertwiners.shape[1]
        inside = self.random.choice(count, self.random.integers(1, count), replace=False)
        if self.matrix.parameters["lattice"] == "none":
            return "--region " + ":".join(map(str, inside)), inside
        kinds = [",a", ",b"] if self.matrix.parameters["geometry"] == "honeycomb" else [""]
        sites = [cells_of_the_sites(self.matrix)[site] for site in inside]
        return "--region " + ":".join(",".join(map(str, cell)) + kinds[kind] for *cell, kind in sites), inside


SEEDS = [*range(8), *(pytest.param(seed, marks=pytest.mark.study) for seed in range(8, 80))]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_levels_of_a_random_model_and_their_momenta(seed):
    dense = Dense(seed)
    count = int(dense.random.choice([1, 3, 10, 40]))
    (point,) = exact(f"{dense.options} --levels {count} --dispersion")
    close = dict(atol=1e-11 * dense.scale, rtol=0, err_msg=dense.options)
    levels = values(point, "levels")
    assert np.isnan(levels[len(dense.levels):]).all()
    assert_close(levels[:len(dense.levels)], dense.levels[:count], **close)
    assert_close(values(point, "energy"), dense.levels[0], **{**close, "atol": 1e-8 * dense.scale})
    if len(dense.levels) > 1:
        assert_close(values(point, "spectral_gap"), dense.levels[1] - dense.levels[0], **close)
    if periods := dense.periods():
        images = translations(dense.matrix, periods)
        assert_has_the_momenta(point, levels_by_momentum(dense.hamiltonian, images, periods), close)


def assert_has_the_momenta(point, expected, close):
    levels, dimensions = values(point, "levels"), len(next(iter(expected)))
    momenta = np.transpose([values(point, name) if name in point["observables"] else 0 * levels
                            for name in (f"level_momentum_{axis}" for axis in "xyz"[:dimensions])])
    for momentum, own in expected.items():
        found = levels[(momenta == momentum).all(axis=1)]
        assert_close(found, own[:len(found)], **close)
    dispersion = package.load("exact.h5")["dispersion"]
    for label, found in zip(dispersion.axes["momentum"], dispersion.mean[0], strict=True):
        momentum = tuple(map(int, label.split("_")))
        above = expected[momentum][int(momentum == tuple(momenta[0])):]
        is_shared = found < close["atol"]  # the ground state's momentum is then one of several
        assert np.isnan(found) == (len(above) == 0) or is_shared
        if not np.isnan(found):
            assert_close(found, (expected[momentum] if is_shared else above)[0] - levels[0], **close)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_entropies_of_a_random_model(seed):
    dense = Dense(1000 + seed)
    region, inside = dense.draw_region()
    temperature = min(1000.0, float(f"{max(dense.levels[-1] - dense.levels[0], 1) / 8:.3g}"))
    ground, warm = exact(f"{dense.options} {region} --temperature 0.0,{temperature}")
    weights = np.exp((dense.levels[0] - dense.levels) / temperature)
    mixtures = [(warm, dense.vectors * np.sqrt(weights / weights.sum()))]
    equal = int((re.findall(r"degenerate: the lowest (\d+)", str(ground["warnings"])) or [1])[0])
    if np.all(dense.levels[equal:] - dense.levels[equal - 1] > 1e-7 * dense.scale):  # or LAPACK would mix them
        mixtures.append((ground, dense.vectors[:, :equal] / sqrt(equal)))
    for point, states in mixtures:
        assert_close([values(point, name) for name in ENTROPIES], entropies(dense.matrix, inside, states, dense.level),
                     atol=1e-7, err_msg=f"{dense.options} {region}")


def draw_start(dense):
    """Its option and its vector, which is None if it is not unique."""
    electric = dense.matrix.electric.diagonal()
    least = np.isclose(electric, electric.min(), rtol=1e-12)
    if least.sum() == 1 and dense.random.random() < 0.6:
        return "", least.astype(float)
    g2 = float(f"{np.clip(dense.g2 * log_uniform(dense.random, 0.3, 3), *sorted([dense.g2, 1])):.3g}")
    levels, vectors = np.linalg.eigh(dense.matrix.hamiltonian(g2).toarray())
    return f"--quench-from {g2}", vectors[:, 0] if np.all(levels[1:] - levels[0] > 1e-6 * abs(levels).max()) else None


@pytest.mark.parametrize("seed", SEEDS)
def test_the_quench_of_a_random_model(seed):
    for draw in itertools.count(2000 + seed, 1000):
        dense = Dense(draw)
        option, start = draw_start(dense)
        if start is not None:
            break
    region, inside = dense.draw_region()
    (point,) = exact(f"{dense.options} {option} {region} --evolve {','.join(map(str, TIMES))}")
    matrix = dense.matrix
    states = dense.vectors @ (np.exp(-1j * np.outer(dense.levels, TIMES)) * (start @ dense.vectors)[:, None])
    expected = {
        "return_probability": abs(start @ states)**2,
        "electric_evolution": matrix.electric.diagonal() @ abs(states)**2 / len(matrix.links),
        "plaquette_evolution": (states.conj() * (matrix.magnetic @ states)).real.sum(0) / (2 * len(matrix.plaquettes)),
        "entropy_evolution": [entropies(matrix, inside, state[:, None], dense.level)[0] for state in states.T]}
    if "electric_map" in point["observables"]:
        expected["electric_map_evolution"] = abs(states.T)**2 @ (matrix.spins * (matrix.spins + 2) / 4)
    for name, figures in expected.items():
        assert_close(values(point, name), figures, atol=2e-8, rtol=0, err_msg=f"{name}: {dense.options} {option}")


EVERYTHING = "--cutoff 1/2 --g2 1.2 --gap --levels 4 --dispersion --region 0-1,0 --evolve 0.7"


def results_of(options):
    (point,) = exact(options)
    return np.concatenate([values(point, name).ravel() for name in point["observables"] if name != "heat_capacity"])


def test_no_result_depends_on_the_threads():
    first, second = (results_of(f"--lattice 4x4 {EVERYTHING} --threads {threads}") for threads in (1, 3))
    assert np.isfinite(first).all() and first.tobytes() == second.tobytes()


@pytest.mark.parametrize("model", ["--lattice 4x3", "--lattice 4x3 --charges 1", "--lattice 3x2 --geometry triangular"])
def test_it_gives_the_same_where_h_is_not_stored(model):
    options = f"{model} --cutoff 1/2 --g2 1.2 --levels 3 --evolve 0.5"
    tight = with_the_least_memory(options)
    assert "H is not stored" in dualym(f"exact {tight} --dry-run").stdout
    assert_close(results_of(tight), results_of(options), atol=1e-10)


def test_python_gives_a_region_and_the_times_as_lists(with_the_built_program):
    times = np.linspace(0, 1, 4)
    result = package.exact(lattice="3x3", cutoff=0.5, g2=1.5, region=[(0, 0), (0, 1), (0, 2)], evolve=times)
    assert_close(result["entanglement_entropy"].mean, ROWS[0]["entanglement_entropy"], rtol=1e-9)
    assert_close(result["return_probability"].axes["real_time"], times)


def test_a_ground_state_that_has_a_momentum_is_found():
    """With this sign of B, a string on a ladder is lowest in the odd mixture of its two places."""
    (point,) = exact("--lattice 3x2 --cutoff 1/2 --winding x --coefficients 0.5,-2,2 --g2 1.5 --levels 1")
    assert values(point, "level_momentum_y") == 1
    assert_close(values(point, "energy"), values(point, "levels"), rtol=1e-12)


def test_a_quench_from_equal_ground_states_fails_and_keeps_the_other_values():
    dualym("exact --lattice 6x2 --boundary periodic,open --cutoff 1/2 --winding x --g2 2 --evolve 1 --quench-from 50 "
           "--output exact.h5", status=1)
    (point,) = summary("exact.h5")
    assert codes(point["warnings"]) == {"failed"} and "no one state is the start" in point["warnings"][0]
    assert np.isfinite(values(point, "energy")) and np.isnan(values(point, "return_probability")).all()


@pytest.mark.parametrize("options, named", [
    ("--region 0-2,0-2", "all of the lattice's sites"), ("--region 0-3,0", "along x"), ("--region 2-1,0", "must rise"),
    ("--region 0", "for each direction"), ("--region=-1,0", "from 0 up"), ("--levels 0", "--levels"),
    ("--evolve=-1", "a time"), ("--evolve 1e9", "rounding"), ("--quench-from 2", "--evolve"),
    ("--evolve 1 --charges 0,0:1,1", "has 2 of them"), ("--evolve 1 --winding x", "--quench-from"),
    ("--threads 0", "--threads"),
    ("--geometry honeycomb --boundary open --region 1,1:0,0,b", "no site at 0,0,b")])
def test_bad_input_is_refused_by_its_cause(options, named):
    assert named in refused(f"exact --lattice 3x3 --cutoff 1/2 --g2 1 {options}")


@pytest.mark.parametrize("option", ["--levels 2", "--region 0,0", "--evolve 1"])
def test_a_run_refuses_what_only_exact_gives(option):
    assert "is for 'dualym exact'" in refused(f"run --lattice 3x3 --cutoff 1/2 --g2 1 --sweeps 1 {option}")
