"""The benchmarks of runs that steer themselves, for benchmark.py."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from charges import DUAL, MINUTES, described, relative_sigma
from harness import report, run

LADDER = f"{DUAL} --lattice 10x4x4x4 --beta 1.3 --polyakov 3"
CASES = (("--lattice 4 --beta 1.5 --algorithm dual-summed", "spin", "", 0.012, 2e5),
         (LADDER, "polyakov_correlator", ":3", 0.005, 1.2e4),
         (LADDER, "force", ":3", 0.0007, 1.2e4))


def last(point, name, field):
    return np.ravel(point["observables"][name][field])[-1]


def shortest_seconds(model, name, error, steered):
    """Of the runs with a fixed number of sweeps, a tenth apart, the first that would have done with the same seed."""
    sweeps = max(row["sweeps"] for row in steered["ensembles"]) / 4
    while True:
        point = run(f"{model} --replicas 2 --thermalization 200 --sweeps {sweeps:.0f}", seed=steered["seed"])
        short = any("--target-error any' runs" in text or "--discard" in text for text in point["warnings"])
        if not short and last(point, name, "error") <= error * last(point, name, "mean"):
            return point["cpu_seconds"]
        sweeps *= 1.1


def self_stopped(_):
    """100 runs for each of three targets: their scatter over their sigma, their mean, and their time over the least."""
    with ThreadPoolExecutor(2) as pool:
        for model, name, label, error, sweeps in CASES:
            options = f"{model} --target {name}{label}"
            long = run(f"{options} --sweeps {sweeps:.0f}", 2, seed=1000)
            points = list(pool.map(lambda seed: run(f"{options} --target-error {100 * error}%", seed=seed), range(100)))
            means, sigmas = (np.array([last(point, name, field) for point in points]) for field in ("mean", "sigma"))
            report(f"{name}: scatter over sigma", f"{means.std(ddof=1) / np.sqrt((sigmas**2).mean()):.2f}",
                   "0.8 to 1.15")
            pull = (means.mean() - last(long, name, "mean")) / np.hypot(means.std() / 10, last(long, name, "sigma"))
            report("  their mean less a long run's", f"{pull:+.1f} sigma", "within 4")
            seconds = [point["cpu_seconds"] + float(point["attributes"]["steering_seconds"]) for point in points[:8]]
            least = list(pool.map(lambda point: shortest_seconds(model, name, error, point), points[:8]))
            report("  time over the shortest, the median of 8", f"{np.median(np.divide(seconds, least)):.2f}",
                   "1.5 or less")


def force_steered(peer):
    """The CPU time to an error of the force, over that of another build under a time limit. Both run at once."""
    options = f"{DUAL} --lattice 12x6x6x8 --beta 1.8 --polyakov 4 --replicas 2 --thermalization 200 " \
              f"--time-limit {60 * MINUTES:g}s"
    with ThreadPoolExecutor(2) as pool:
        points = [pool.submit(run, f"{options} --target force:4"),
                  pool.submit(run, f"{options} --sweeps 1e9", program=peer)]
    ours, theirs = (job.result() for job in points)
    report("  ours, and the other", f"{described(ours, 'force')}; {described(theirs, 'force')}")
    costs = [point["cpu"] * relative_sigma(point, "force") ** 2 for point in (ours, theirs)]
    report("time to a given error, over the other's", f"{costs[0] / costs[1]:.2f}", "0.5 or less")


def steering(_):
    """The share of a run that goes to looks and to moving chains, with about 100 ensembles."""
    point = run(f"{DUAL} --lattice 16x4x4x12 --beta 1.0 --wilson-loop 10x10 --target-error 0.3%", 2)
    share = float(point["attributes"]["steering_seconds"]) / point["wall"]
    report(f"{len(point['ensembles'])} ensembles, {point['wall']:.0f} s: steering", f"{share:.1%}", "under 3%")
    report("  the ranks' time in sweeps", f"{point['cpu_seconds'] / 2 / point['wall']:.0%}")


BENCHMARKS = (self_stopped, force_steered, steering)
