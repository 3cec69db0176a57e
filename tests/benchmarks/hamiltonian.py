"""The benchmarks of the Hamiltonian theory."""

import math
import os
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import dualym
import numpy as np

from charges import MINUTES
from harness import BUILD, efficiency, median_ratio, report, run, timed, value

# The geometry, the lattice, twice the cut-off, g^2, T, the target, and the runs. Rare negative weights make the sigma
# of a single run unsteady on the square at the cut-off 1.
AGAINST_THE_BASELINE = (("square", "8x8", 1, 1, 0.4, 50, 1), ("square", "4x4", 2, 1.6, 0.5, 20, 6),
                        ("square", "4x4x4", 1, 1.5, 0.5, 20, 1), ("honeycomb", "8x8", 1, 1, 0.5, 50, 1),
                        ("triangular", "6x6", 1, 1.5, 0.5, 30, 1), ("honeycomb", "4x4", 2, 1.5, 0.5, 20, 1))
# The options of a space, its plaquettes, and the values of g^2.
SQUARE, HONEYCOMB, TRIANGULAR = (f"--geometry {name} --lattice 4x4" for name in ("square", "honeycomb", "triangular"))
SIGNS = (("--lattice 16x2 --boundary periodic,open --cutoff 1", 16, (2, 1.5, 1, 0.5)),
         ("--lattice 4^3 --cutoff 1/2", 192, (2.5, 2, 1.5, 1)), ("--lattice 3^3 --cutoff 1", 81, (3, 2.5, 2.25, 2)),
         *((f"{space} {group}", plaquettes, couplings)
           for space, plaquettes, couplings in ((SQUARE, 16, (2, 1.6, 1.3, 1)), (HONEYCOMB, 16, (2, 1.6, 1.3, 1)),
                                                (TRIANGULAR, 32, (2.5, 2, 1.6, 1.3)))
           for group in ("--cutoff 1", "--cutoff 3/2", "--q-level 2", "--q-level 3", "--q-level 4")))
NAMES = ("energy", "plaquette")
# The options, the results, their entry, and the number of seeds.
AGAINST_A_RELEASE = (("--lattice 8x8 --g2 1 --temperature 0.4 --sweeps 4000", NAMES, (), 40),
                     ("--lattice 4x4x4 --g2 1.5 --temperature 0.5 --sweeps 1000", NAMES, (), 30),
                     ("--lattice 32x32 --g2 1 --sweeps 250", ("energy",), (), 16),
                     ("--lattice 12x8 --g2 1.3 --polyakov 4 --sweeps 250", ("force",), 2, 16),
                     ("--lattice 8x8 --g2 1.3 --gap --sweeps 500", ("electric_correlator",), 4, 16))
# By size, the step between six couplings, and the sweeps of each of two replicas.
CRITICAL_SCANS = {6: (0.028, 40000), 12: (0.024, 16000), 24: (0.01, 8000)}


def baseline_efficiencies(binary, geometry, lattice, top, g2, temperature, seconds=15, seeds=2):
    """It stops by itself after that many seconds, and prints 'name mean sigma' between bars.

    It reads any lattice but the square from a file, which the graphs.py beside it writes.
    """
    boundary = "p" * len(lattice.split("x"))
    variances = dict.fromkeys(NAMES, 0)
    with tempfile.NamedTemporaryFile(suffix=".txt") as graph:
        if geometry != "square":
            subprocess.check_call([sys.executable, Path(binary).parent / "graphs.py", geometry, lattice, boundary,
                                   graph.name])
        for seed in range(1, seeds + 1):
            words = [binary, lattice if geometry == "square" else graph.name, boundary, top, 0, g2, temperature,
                     seconds, seed]
            for name, *numbers in map(str.split, subprocess.check_output(map(str, words), text=True).split("|")):
                if name in NAMES:
                    variances[name] += float(numbers[1])**2 / seeds
    return {name: 1 / (variance * seconds) for name, variance in variances.items()}


def foam_speed(baseline):
    """Efficiency over that of the plain world-line sampler, which --peer names. Variances are averaged over runs."""
    for *case, target, runs in AGAINST_THE_BASELINE:
        geometry, lattice, top, g2, temperature = case
        with ThreadPoolExecutor() as pool:
            theirs = pool.submit(baseline_efficiencies, baseline, *case, seeds=2 * runs)
            ours = [run(f"--geometry {geometry} --lattice {lattice} --cutoff {top}/2 --g2 {g2} --replicas 8 "
                        f"--temperature {temperature} --thermalization 200 --sweeps 1e9 --time-limit 30s", seed=seed)
                    for seed in range(1, runs + 1)]
        for name in NAMES:
            ratios = [efficiency(one, name) / theirs.result()[name] for one in ours]
            report(f"{geometry} {lattice}, cut-off {top}/2, {name} {value(ours[0], name)}",
                   f"{statistics.harmonic_mean(ratios):.0f}, from {min(ratios):.0f} to {max(ratios):.0f}",
                   f"{target} or more")


def _variances_for_a_second(program, options, names, entry, seed):
    """One chain and short blocks give a far steadier sigma than the quoted one."""
    with tempfile.TemporaryDirectory() as folder:
        words = f"run --cutoff 1/2 --replicas 1 --thermalization 50 --seed {seed} {options}".split()
        seconds = timed([program, *words], folder)["cpu"]
        result = dualym.load(Path(folder) / "dualym.h5")
        return [result.jackknife(name, 0, block_sweeps=4)[1][entry]**2 * seconds for name in names]


def foam_release(other):
    """Our efficiency on the square lattice at the cut-off 1/2, over that of another build, which --peer names."""
    def variances(program, *case):
        *run_and_results, seeds = case
        return np.array([_variances_for_a_second(program, *run_and_results, seed) for seed in range(1, seeds + 1)])

    for case in AGAINST_A_RELEASE:
        options, names, _, seeds = case
        with ThreadPoolExecutor(2) as pool:
            ours, theirs = pool.map(lambda program: variances(program, *case),
                                    (BUILD / "dualym", os.path.abspath(other)))
        for name, logs in zip(names, np.log(theirs / ours).T):
            ratio = np.exp(logs.mean())
            report(f"{options}, {name}", f"{ratio:.2f} +- {ratio * logs.std(ddof=1) / seeds**0.5:.2f}", "0.9 or more")


def foam_scaling(_):
    """The time and the stored bytes for a plaquette and a unit of time, on a larger and on a colder lattice."""
    def costs(geometry, extent, temperature):
        volume = extent**2 / temperature
        sweeps = max(100, int(1e6 / volume))
        point = run(f"--geometry {geometry} --lattice {extent}x{extent} --cutoff 1/2 --g2 1 --replicas 1 "
                    f"--temperature {temperature} --thermalization 0 --sweeps {sweeps}")
        return point["cpu_seconds"] / sweeps / volume, point["state_bytes"] / volume

    for geometry in ("square", "honeycomb"):
        for what, case in (("64x64 over 8x8", (64, 0.4)), ("T / 10 over T", (8, 0.04))):
            for number, cost in enumerate(("time", "memory")):
                ratio = median_ratio(lambda: costs(geometry, *case)[number], lambda: costs(geometry, 8, 0.4)[number], 3)
                report(f"{geometry}, {cost}, {what}", ratio, "1.3 or less")


def precision_of(options, name, entry):
    """A result's relative sigma after ten minutes on two cores."""
    point = run(f"--cutoff 1/2 {options} --target-error 1e-12 --time-limit {60 * MINUTES:g}s", 2)
    mean, sigma = (point["observables"][name][key] for key in ("mean", "sigma"))
    mean, sigma = (mean, sigma) if entry is None else (mean[entry], sigma[entry])
    report(f"  {options}", f"{mean:.8g} +- {sigma:.2g} in {point['wall']:.0f} s; warnings: {point['warnings']}")
    return sigma / mean


def foam_energy(_):
    """The relative sigma of the ground state's energy on 32x32, after ten minutes, or $DUALYM_MINUTES, on two cores."""
    energy = precision_of("--lattice 32x32 --g2 1 --target energy_density", "energy_density", None)
    report("energy density, 32x32", f"{energy:.2g}", "1e-5")


def foam_force(_):
    """The relative sigma of the force at r = 4, on two lattices."""
    small, large = (precision_of(f"--lattice {lattice} --g2 1.3 --polyakov 4 --target force:4", "force", 2)
                    for lattice in ("12x8", "24x16"))
    report("force at r = 4, 12x8", f"{small:.2%}", "0.3%")
    report("time for the same error, 24x16 over 12x8", f"{(large / small)**2:.2f}", "2 or less")


def foam_signs(_):
    """-ln <sign> for a plaquette and a unit of time."""
    time = 2

    def rate(case):
        space, plaquettes, g2 = case
        point = run(f"{space} --g2 {g2} --temperature {1 / time} --replicas 2 --target sign --target-error 1e-9 "
                    "--time-limit 8s")
        mean, sigma = (point["observables"]["sign"][key] for key in ("mean", "sigma"))
        if mean is None or not mean > 3 * sigma:
            return "no signal"
        return f"{-math.log(mean) / plaquettes / time:.2g} +- {sigma / mean / plaquettes / time:.1g}"

    cases = [(space, plaquettes, g2) for space, plaquettes, couplings in SIGNS for g2 in couplings]
    with ThreadPoolExecutor(2) as pool:
        for (space, _, g2), found in zip(cases, pool.map(rate, cases)):
            report(f"{space} --g2 {g2}", found)


def _crossing_at_level_1(geometry, near):
    with tempfile.TemporaryDirectory() as folder:
        for size, (step, sweeps) in CRITICAL_SCANS.items():
            scan = ",".join(f"{near + step * (k - 2.5):.3f}" for k in range(6))
            options = (f"--geometry {geometry} --lattice {size}x{size} --q-level 1 --g2 {scan} --seed {size} "
                       f"--temperature {3.6 / size:g} --replicas 2 --thermalization 200 --sweeps {sweeps}")
            timed([BUILD / "dualym", "run", "--output", f"{size}.h5", *options.split()], folder)
        return dualym.crossing(Path(folder).glob("*.h5"))


def foam_critical(_):
    """h / J where the cumulants of three sizes cross at level 1, against Blöte and Deng's."""
    fields = {"square": 3.04438, "honeycomb": 4.76811}
    couplings = [round(2 / math.sqrt(3 / 8 * field), 2) for field in fields.values()]
    with ThreadPoolExecutor() as pool:
        for geometry, found in zip(fields, pool.map(_crossing_at_level_1, fields, couplings)):
            field = 8 / 3 * 4 / found.mean**2
            report(f"{geometry}: g2 {found.mean:.4f} +- {found.sigma:.4f}, warnings {found.warnings}, h / J",
                   f"{field:.4f} +- {2 * field * found.sigma / found.mean:.4f}", f"{fields[geometry]} to 0.5%")
            report("  each pair of sizes", [f"{pair.mean:.4f} +- {pair.sigma:.4f}" for pair in found.pairs])


BENCHMARKS = [foam_speed, foam_release, foam_scaling, foam_energy, foam_force, foam_signs, foam_critical]
