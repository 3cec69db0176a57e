"""Binder's cumulant against an Ising model that is built here, and the crossing of several sizes."""

import contextlib
import itertools
import json

import dualym as package
import numpy as np
import pytest
from dualym.crossings import _pair_crossing
from dualym.size_curves import Curve

from hamiltonian import assert_agrees, sampled
from program import BUILD, dualym, execute

CRITICAL_FIELDS = {"square": 3.04438, "honeycomb": 4.76811}  # h / J of Blöte and Deng, on the dual lattices
FIT = BUILD / "dualym-fit"


def ising_cumulant(extents, is_periodic, g2, temperature):
    """Of the mean of the spins over space and time. Beyond an edge they are 1; a torus keeps the even states."""
    cells = list(itertools.product(*map(range, extents)))
    states = np.arange(2**len(cells))
    spins = {cell: 1 - 2 * (states >> number & 1) for number, cell in enumerate(cells)}

    def spin(x, y):
        return spins.get((x % extents[0], y % extents[1]) if is_periodic else (x, y), 1)

    starts = itertools.product(*(range(0 if is_periodic else -1, extent) for extent in extents))
    walls = sum((spin(x, y) != spin(x + 1, y)) + 0.0 + (spin(x, y) != spin(x, y + 1)) for x, y in starts)
    flips = sum(np.eye(len(states))[states ^ 1 << number] for number in range(len(cells)))
    action = (g2 / 2 * 0.75 * np.diag(walls) - 2 / g2 * flips) / temperature
    order = np.diag(sum(spins.values()) / len(cells))

    def trace(source):
        levels, vectors = np.linalg.eigh(action - source * order)
        return np.exp(-levels) @ (1 + is_periodic * np.sum(vectors * vectors[::-1], axis=0))

    sources = np.linspace(0, 1, 6)
    series = np.polynomial.polynomial.polyfit(sources**2, [trace(source) + trace(-source) for source in sources], 5)
    return 24 * series[2] * series[0] / (2 * series[1])**2 - 3


@pytest.mark.parametrize("space, extents, is_periodic", [("3x3", (3, 3), True), ("4x3 --boundary open", (3, 2), False)])
def test_the_cumulant_at_level_1_is_the_ising_models(space, extents, is_periodic):
    for point in sampled(f"--lattice {space} --q-level 1 --g2 1.4,1.9 --temperature 0.4 --replicas 2 --sweeps 25000"):
        assert_agrees(point, "binder_cumulant", ising_cumulant(extents, is_periodic, point["g2"], 0.4), 0.04)


def test_a_large_torus_at_level_1_reaches_its_twisted_foams():
    (point,) = sampled("--lattice 8x8 --q-level 1 --g2 0.8 --temperature 0.5 --replicas 2 --thermalization 20 "
                       "--sweeps 1000")
    assert point["acceptance"]["cluster"] == 1 and point["acceptance"]["plane"] == 1
    assert not [text for text in point["warnings"] if text.startswith("homology")]


def scan(size, couplings, more="", geometry="square"):
    name = f"{geometry}-{size}.h5"
    dualym(f"run --geometry {geometry} --lattice {size}x{size} --q-level 1 --g2 {couplings} --seed {size} {more} "
           f"--output {name}")
    return name


def test_two_commands_find_a_crossing_and_say_what_it_lacks():
    files = [scan(size, "1.7:2.05:0.07", f"--temperature {4 / size} --replicas 2 --thermalization 50 --sweeps 4000")
             for size in (4, 8)]
    done = execute([FIT, "--crossing", "binder_cumulant", *files, "--format", "json", "--output", "crossing.png"])
    found = json.loads(done.stdout)
    assert found["coupling"] == "g2" and abs(found["mean"] - 1.87) < 0.1 and 0 < found["sigma"] < 0.05
    assert "finite-size" in done.stderr
    with pytest.warns(package.FitWarning):
        assert package.crossing(files).mean == found["mean"]
    with pytest.raises(ValueError, match="two sizes"):
        package.crossing(files[:1])
    other = scan(6, "1.5,2.3", "--sweeps 50 --thermalization 0", "honeycomb")
    assert "only the size may differ" in execute([FIT, "--crossing", "binder_cumulant", files[0], other], 2).stderr


@pytest.mark.long
@pytest.mark.parametrize("geometry", CRITICAL_FIELDS)
def test_the_crossings_at_level_1_give_the_ising_models_critical_points(geometry):
    critical = 2 / np.sqrt(3 / 8 * CRITICAL_FIELDS[geometry])
    couplings = ",".join(f"{round(critical, 2) + step:.2f}" for step in (-0.05, -0.03, -0.01, 0.01, 0.03, 0.05))
    files = [scan(size, couplings, f"--temperature {4 / size} --replicas 2 --thermalization 50 --sweeps 9000", geometry)
             for size in (6, 12)]
    with pytest.warns(package.FitWarning):
        found = package.crossing(files)
    assert found.sigma < 0.01 and abs(found.mean - critical) < 4 * found.sigma


def scaling_curve(size, couplings, noise, random):
    """All sizes cross at 1, where the value is the Ising model's."""
    mean = -2 / (1 + np.exp(size * (couplings - 1) - 2.39))
    sigma = noise * (mean + 2.02)
    return Curve(size, couplings, mean + sigma * random.normal(size=len(mean)), sigma, [])


def test_the_error_of_a_crossing_covers_it_on_any_scan():
    random, pulls, fitted = np.random.default_rng(1), [], 0
    for _ in range(1000):
        width, noise = np.exp(random.uniform(np.log([0.05, 0.003]), np.log([3, 0.1])))
        steps = np.linspace(-1, 1, random.integers(2, 12))
        steps += random.uniform(-0.8, 0.8) + random.choice([0, 0.2]) * random.normal(size=len(steps))
        couplings = 1 + width * np.sort(steps)
        with contextlib.suppress(ValueError):
            found = _pair_crossing(*(scaling_curve(size, couplings, noise, random) for size in (6, 12)))
            pulls.append(abs(found.mean - 1) / found.sigma)
            fitted += not found.is_coarse
    assert len(pulls) > 500 and fitted > 150 and np.mean(np.array(pulls) > 3) < 0.005 and np.max(pulls) < 4.5
