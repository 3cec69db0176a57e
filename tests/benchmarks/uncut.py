"""The benchmarks of the Hamiltonian with no cut-off."""

import subprocess
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from charges import MINUTES
from harness import exact, median_ratio, report, run, value

UNCUT = "--cutoff none --replicas 2 --thermalization 100"
ENDLESS = "--target-error 1e-12"
# By g^2: the extent, the distance of the force, and the time in tens of minutes. In units of the string tension, the
# first two are about the same at each.
TOWARDS_THE_CONTINUUM = {1.2: (8, 3, 0.2), 0.9: (12, 4, 0.4), 0.6: (16, 6, 1.0), 0.45: (22, 8, 1.6)}
# Of Athenodorou and Teper, over g^2.
ROOT_OF_THE_TENSION, GLUEBALL = 0.3356, 1.586


def estimate(point, name, entry=()):
    return tuple(np.array(point["observables"][name][key], dtype=float)[entry] for key in ("mean", "sigma"))


def at_zero(couplings, estimates, degree=1):
    """The value and the sigma of a weighted polynomial, and its chi^2."""
    means, sigmas = np.transpose(estimates)
    terms, covariance = np.polyfit(couplings, means, degree, w=1 / sigmas, cov="unscaled")
    return terms[-1], covariance[-1, -1]**0.5, np.sum(((np.polyval(terms, couplings) - means) / sigmas)**2)


def _baseline_variance(binary, seconds, seed):
    """It takes the lattice, the boundary, g^2, T, the slices, its seconds and a seed."""
    fields = subprocess.check_output([binary, *f"12x12 pp 1 0.25 40 {seconds} {seed}".split()], text=True).split("|")
    return next(float(words[2])**2 for words in map(str.split, fields) if words[0] == "energy")


def uncut_speed(baseline):
    """Efficiency for the energy on 12x12 over that of the plain sampler of links, which --peer names."""
    seconds, seeds = 20, (1, 2, 3)
    with ThreadPoolExecutor() as pool:
        theirs = pool.submit(lambda: np.mean([_baseline_variance(baseline, seconds, seed) for seed in seeds]))
        ours = run(f"--lattice 12x12 --g2 1 {UNCUT} --target energy {ENDLESS} --time-limit {seconds * len(seeds)}s")
    ratio = theirs.result() * seconds / (estimate(ours, "energy")[1]**2 * ours["cpu"])
    report(f"energy {value(ours, 'energy')}", f"{ratio:.0f}", "15 or more")


def uncut_energy(_):
    """The relative sigma of the ground state's energy after ten minutes, or $DUALYM_MINUTES, on two cores."""
    for model in ("--lattice 12x12 --g2 1", "--lattice 6^3 --g2 1.5"):
        point = run(f"{model} {UNCUT} --target energy {ENDLESS} --time-limit {60 * MINUTES:g}s", 2)
        mean, sigma = estimate(point, "energy")
        report(f"{model}: {value(point, 'energy')} in {point['wall']:.0f} s", f"{sigma / mean:.2g}", "1e-4")


def uncut_scaling(_):
    """The time and the stored bytes for a site, on a large lattice over a small one, with the same steps."""
    def costs(extent, dimensions):
        sites = extent**dimensions
        sweeps = max(4, 16000 // sites)
        point = run(f"--lattice {'x'.join([str(extent)] * dimensions)} --cutoff none --g2 2 --projection 3 "
                    f"--time-step 0.07 --replicas 1 --thermalization 0 --sweeps {sweeps}")
        return point["cpu_seconds"] / sweeps / sites, point["state_bytes"] / sites

    for what, large, small in (("64x64 over 8x8", (64, 2), (8, 2)), ("16^3 over 4^3", (16, 3), (4, 3))):
        report(f"time, {what}", median_ratio(lambda: costs(*large)[0], lambda: costs(*small)[0], 3), "about 1")
        report(f"memory, {what}", f"{costs(*large)[1] / costs(*small)[1]:.2f}", "about 1")


def uncut_scatter(_):
    """200 of the shortest runs that stop by themselves, on a chain of two squares, against a high cut-off."""
    model = "--lattice 3x2 --boundary open --g2 1"
    with ThreadPoolExecutor(2) as pool:
        points = list(pool.map(lambda seed: run(f"{model} {UNCUT} --target-error any", seed=seed), range(1, 201)))
    report("runs with a warning", sum(bool(point["warnings"]) for point in points))
    expected = exact(f"{model} --cutoff 5")
    for name in ("energy", "electric", "plaquette"):
        means, sigmas = np.transpose([estimate(point, name) for point in points])
        pulls = (means - estimate(expected, name)[0]) / sigmas
        report(f"{name}: mean pull {pulls.mean():+.2f} +- 0.07, at worst {np.abs(pulls).max():.1f}; scatter over sigma",
               f"{pulls.std(ddof=1):.2f} +- 0.05", "1")


def zero_point_energy(extent, dimensions):
    """For a plaquette of the torus: half the frequencies of three colours in each direction across a wave."""
    waves = np.meshgrid(*[np.pi * np.arange(extent) / extent] * dimensions)
    frequency = 2 * np.sqrt(sum(np.sin(wave)**2 for wave in waves)).mean()
    return 3 * frequency / dimensions


def uncut_harmonic(_):
    """The energy density at g^2 = 0, from a parabola through five couplings, against the gluons' zero-point energy."""
    couplings = (0.05, 0.1, 0.2, 0.3, 0.4)
    for extent, dimensions, of_all_space in ((12, 2, 2.874274), (6, 3, 2.387602)):
        model = f"--lattice {'x'.join([str(extent)] * dimensions)} {UNCUT} --projection 6 --sweeps 100"
        with ThreadPoolExecutor(2) as pool:
            points = list(pool.map(lambda g2: run(f"{model} --g2 {g2}"), couplings))
        for g2, point in zip(couplings, points):
            report(f"  g2 {g2}", value(point, "energy_density"))
        mean, sigma, chi2 = at_zero(couplings, [estimate(point, "energy_density") for point in points], 2)
        report(f"{extent}^{dimensions}, chi^2 {chi2:.1f}", f"{mean:.4f} +- {sigma:.4f}",
               f"{zero_point_energy(extent, dimensions):.4f} on this lattice, {of_all_space} on an infinite one")


def root_of_the_tension(point, distance):
    """From the force between that distance and the last, less Lüscher's term.

    The lattice's speed of light is 1 - O(g^2), and the mean field puts it at the root of the plaquette. With that in
    Lüscher's term and in the unit of energy, the limit is the same, and far nearer.
    """
    force, sigma = estimate(point, "force", -1)
    light = np.sqrt(estimate(point, "plaquette")[0])
    root = np.sqrt(light * (force - light * np.pi / 24 / (distance * (distance - 1))))
    return root, light * sigma / (2 * root)


def uncut_continuum(_):
    """The root of the string tension and the gap over g^2, at g^2 = 0, in 32 minutes on two cores."""
    roots, gaps = [], []
    for g2, (extent, distance, share) in TOWARDS_THE_CONTINUUM.items():
        point = run(f"--lattice {extent}x{extent} --g2 {g2} {UNCUT} --time-step 0.16 --polyakov {distance} --gap "
                    f"--target gap {ENDLESS} --time-limit {60 * MINUTES * share:g}s", 2)
        roots.append(np.divide(root_of_the_tension(point, distance), g2))
        gaps.append(np.divide(estimate(point, "gap"), g2))
        report(f"  g2 {g2}, {point['wall']:.0f} s", f"{roots[-1]}, {gaps[-1]}; warnings: {point['warnings']}")
    for name, estimates, target in (("root of the tension", roots, f"{ROOT_OF_THE_TENSION} to 2%"),
                                    ("gap", gaps, f"{GLUEBALL} to 5%")):
        mean, sigma, chi2 = at_zero(list(TOWARDS_THE_CONTINUUM), estimates)
        report(f"{name}, chi^2 {chi2:.1f}", f"{mean:.4f} +- {sigma:.4f}", target)


BENCHMARKS = [uncut_speed, uncut_energy, uncut_scaling, uncut_scatter, uncut_harmonic, uncut_continuum]
