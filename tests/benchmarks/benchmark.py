"""The benchmarks of docs/performance.md. Each figure is a ratio of runs made one after another on one machine."""

import argparse
import os
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor

import charges
import diagonalizing
import hamiltonian
import levels
import numpy as np
import speed
import tails
import targets
import temperature
import uncut
from harness import (BUILD, WILSON, efficiency, median_of_five, median_ratio, one_core, peer_efficiency, pull, report,
                     run, value)


def sweep_seconds(options, sweeps, ranks=1):
    """Of wall time, near enough: a rank that waits for another spins, so it is charged for that too."""
    point = run(f"{options} --replicas 1 --thermalization {sweeps // 2} --sweeps {sweeps - sweeps // 2}", ranks)
    return point["cpu_seconds"] / ranks / sweeps


def dual(_):
    """dual against dual-paper."""
    tuned = run("--lattice 8 --beta 1.4 --replicas 8 --sweeps 2e4 --thermalization 200", 2)
    paper = run("--lattice 8 --beta 1.4 --replicas 2 --sweeps 4e4 --thermalization 2000 --algorithm dual-paper", 2)
    for point in (tuned, paper):
        report(f"  {point['algorithm']}", f"{value(point)}, tau {point['observables']['spin']['tau_int']:.3g}, "
               f"{pull(point, 'spin', 0.0154022, 0.0000076):+.1f} sigma from the reference")
    # The baseline is given its smaller sigma, so that the luck of two replicas cannot flatter the ratio.
    baseline = 1 / (paper["blocks"]["spin"] ** 2 * paper["cpu_seconds"])
    report("efficiency of dual over dual-paper", f"{efficiency(tuned) / baseline:.0f}", "50 or more")


def scaling(_):
    """Two ranks over one, and a large lattice over a small one."""
    for name, options, sweeps in (("dual", "--lattice 16 --beta 1.4", 600),
                                  ("heat bath", f"--lattice 16 --beta 2.3 {WILSON}", 60)):
        report(f"{name}, 16^4, two ranks over one",
               median_ratio(lambda: sweep_seconds(options, sweeps), lambda: sweep_seconds(options, sweeps, 2)),
               "1.7 or more")
    report("dual, time a site and sweep, 32^4 over 16^4",
           median_ratio(lambda: sweep_seconds("--lattice 32 --beta 1.4", 60) / 16,
                        lambda: sweep_seconds("--lattice 16 --beta 1.4", 600)), "1.3 or less")


def halo(_):
    """One chain of dual on two ranks, over two chains with a rank each."""
    def seconds(layout):
        return run(f"--lattice 16 --beta 1.4 --thermalization 0 {layout}", 2)["wall"]

    report("time of a split 16^4 over that of independent chains",
           median_ratio(lambda: seconds("--replicas 1 --sweeps 2000 --grid 2x1x1x1"),
                        lambda: seconds("--replicas 2 --sweeps 1000"), 7), "1.05 or less")


def release(other):
    """Our CPU time over that of another build of dualym, which --peer names, for the same sweeps."""
    for options in ("--lattice 8 --beta 1.4 --sweeps 4000", "--lattice 2 --beta 1.6 --sweeps 2e4",
                    "--lattice 8 --beta 1.4 --sweeps 600 --algorithm dual-paper",
                    "--lattice 8 --beta 1.0 --sweeps 2e5 --algorithm dual-summed",
                    "--lattice 8 --beta 1.6 --sweeps 1500 --algorithm dual-summed",
                    "--lattice 2 --beta 1.8 --sweeps 2000 --algorithm dual-summed",
                    "--lattice 8 --beta 1.8 --sweeps 200 --algorithm conventional",
                    f"--lattice 8 --beta 2.3 --sweeps 500 {WILSON}", f"--lattice 8 --beta 1.8 --sweeps 500 {WILSON}"):
        def seconds(program):
            return run(f"{options} --replicas 2 --thermalization 20", program=program)["cpu_seconds"]

        with one_core(), ThreadPoolExecutor(2) as pool:
            ratio = np.divide(*pool.map(seconds, (BUILD / "dualym", os.path.abspath(other))))
        report(options, f"{ratio:.2f}", "1.05 or less")


def memory(_):
    """Memory for each chain, and growth with the length of a run."""
    for algorithm in ("dual", "dual-summed"):
        small, large = (run(f"--lattice {extent} --beta 1.2 --replicas 1 --thermalization 2 --sweeps 2 --cache 24M "
                            f"--algorithm {algorithm}")["resident"] for extent in (32, 48))
        report(f"{algorithm}, bytes a site", f"{(large - small) / (48**4 - 32**4):.1f}", "48 or less")
    short, long = (run(f"--lattice 4 --beta 1.4 --replicas 2 --sweeps {sweeps}") for sweeps in (12800, 128000))
    report("a run ten times longer", f"file {long['size'] / short['size']:.2f} times, "
           f"memory {long['resident'] / short['resident']:.2f} times", "bounded")


def amplitude(_):
    """Growth with j of the cost of one uncached vertex amplitude."""
    j, *costs = np.loadtxt(subprocess.check_output([BUILD / "amplitude_cost"], text=True).splitlines()).T
    for name, cost in zip(("6j symbols known", "6j symbols computed too"), costs):
        slopes = [np.polyfit(np.log(j[first:]), np.log(cost[first:]), 1)[0] for first in (0, -2)]
        report(f"exponent, {name}", f"{slopes[0]:.2f} over j = 1 to 6, {slopes[1]:.2f} over 4 to 6", "4.5 or less")


def traffic(_):
    """What a rank sends in a sweep."""
    for name, options in (("dual", "--beta 1.4"), ("heat bath", f"--beta 2.3 {WILSON}")):
        for grid, ranks in (("1x1x1x2", 2), ("2x2x2x2", 16)):
            sent = run(f"--lattice 16 {options} --replicas 1 --thermalization 0 --sweeps 60 --grid {grid}", ranks)
            kinds = ("halo_bytes", "halo_messages", "reductions")
            report(f"{name}, 16^4 on {grid}", ", ".join(f"{sent['attributes'][k + '_per_sweep']} {k}" for k in kinds))


def checkpoint(_):
    """The cost of a checkpoint of eight chains on 32^4, against the default interval of ten minutes."""
    for name, options in (("dual", "--beta 1.4"), ("heat bath", f"--beta 2.3 {WILSON}")):
        point = run(f"--lattice 32 {options} --thermalization 1 --sweeps 1", 2)
        seconds = float(re.findall(r"saved a checkpoint in (\S+) s", point["log"])[-1])
        report(f"{name}, {point['size'] / 1e6:.0f} MB", f"{seconds:.2f} s, {100 * seconds / 600:.2f}%", "under 1%")


def conventional(peer):
    """Our heat bath against the peer's."""
    point = run(f"--lattice 8 {WILSON} --beta 1.8 --replicas 1 --thermalization 100 --sweeps 1e4")
    report("  ours", f"{value(point, 'plaquette')}, efficiency {efficiency(point, 'plaquette'):.3g}")
    report("efficiency for the plaquette, over the peer's",
           f"{efficiency(point, 'plaquette') / peer_efficiency(peer, 1.8):.1f}", "2 or more")


def summed_plaquette(peer):
    """dual-summed against both heat baths."""
    rows = ((1.0, 1000, 0.2431668, 2.0e-6, 2e5), (1.5, 30, 0.3624486, 9.3e-6, 2e4), (1.8, 2, 0.441023, 4.3e-5, 4e3))
    for beta, target, mean, sigma, sweeps in rows:
        def ratios(seed):
            point = run(f"--lattice 8 --beta {beta} --action wilson --cutoff 3/2 --algorithm dual-summed --replicas 1 "
                        f"--sweeps {sweeps:g}", seed=seed)
            ours = efficiency(point, "plaquette")
            report(f"  dual-summed, beta {beta}", f"{value(point, 'plaquette')}, efficiency {ours:.3g}, "
                   f"{pull(point, 'plaquette', mean, sigma):+.1f} sigma from the prototype's value")
            # For the uncut Wilson action, the plaquette has the one-link integral.
            links = max(efficiency(run(f"--lattice 8 --beta {beta} {WILSON} --overrelaxation {passes} --replicas 1 "
                                       "--thermalization 50 --sweeps 1500", seed=seed), "plaquette")
                        for passes in (0, 1))
            return ours / links, ours / peer_efficiency(peer, beta, 400, seed)

        over_links, over_peer = median_of_five(ratios)
        report(f"beta {beta}, over our conventional side", over_links)
        report(f"beta {beta}, over the peer", over_peer, f"{target} or more")


def summed_spin(lattice, limit, target, mean, sigma, seed=1):
    point = run(f"--lattice {lattice} --beta 1.8 --algorithm dual-summed --sweeps 1e9 --time-limit {limit}", 2, seed)
    spin = point["observables"]["spin"]
    report(f"  {point['wall']:.0f} s", f"{value(point)}, sign {value(point, 'sign')}, "
           f"{pull(point, 'spin', mean, sigma):+.1f} sigma from the reference")
    report("  from the blocks alone", f"{300 * point['blocks']['spin'] / spin['mean']:.2f}%")
    report(f"3 sigma error on {lattice}^4 after {limit}", f"{100 * spin['error'] / spin['mean']:.2f}%", target)


def summed_small(_):
    """One minute of dual-summed on 2^4, on two cores, for each of three seeds."""
    for seed in (1, 2, 3):
        summed_spin(2, "1m", "0.5% or less", 0.1479261, 0.0000270, seed)


def summed_large(_):
    """Ten minutes of dual-summed on 8^4, on two cores."""
    summed_spin(8, "10m", "0.3% or less", 0.0824262, 0.0000277)


def estimator(_):
    """The improved estimator against the plain one, on the same chains."""
    for options in ("--lattice 8 --beta 1.0 --sweeps 2e5", "--lattice 8 --beta 1.5 --sweeps 2e4",
                    "--lattice 2 --beta 1.8 --sweeps 2e4"):
        plain, improved = (run(f"{options} --algorithm dual-summed --replicas 2 --estimator {kind}", 2)
                           for kind in ("plain", "improved"))
        report(options, f"variance cut {(plain['blocks']['spin'] / improved['blocks']['spin']) ** 2:.3g} times; "
               f"{value(plain)} and {value(improved)}")


def error_bars(_):
    """The scatter of 50 seeds' means against their quoted sigmas, for dual on 8^4 at beta = 1.6."""
    options = "--lattice 8 --beta 1.6 --replicas 4 --thermalization 500 --sweeps 2000"
    points = [run(options, 2, seed) for seed in range(50)]
    spins = [point["observables"]["spin"] for point in points]
    means, sigmas = (np.array([spin[field] for spin in spins]) for field in ("mean", "sigma"))
    blocks = np.array([point["blocks"]["spin"] for point in points])
    report("  mean", f"{means.mean():.6f} +- {means.std(ddof=1) / 50**0.5:.6f}, reference 0.038655 +- 0.000012")
    report("  runs with a warning", sum(bool(point["warnings"]) for point in points))
    report("  runs over 3 sigma from the reference", int((np.abs(means - 0.0386546) > 3 * sigmas).sum()))
    report("  scatter over the sigma from blocks alone", f"{means.std(ddof=1) / np.sqrt((blocks**2).mean()):.2f}")
    report("scatter over quoted sigma", f"{means.std(ddof=1) / np.sqrt((sigmas**2).mean()):.2f} +- 0.10", "1")


def choosing(_):
    """The efficiency for <j> of three algorithms, from 15 seconds of each on two cores."""
    for lattice, beta in ((2, 1.0), (2, 1.4), (2, 1.8), (8, 1.0), (8, 1.4), (8, 1.6), (8, 1.7), (8, 1.8)):
        for algorithm in ("dual", "dual-summed", "conventional"):
            point = run(f"--lattice {lattice} --beta {beta} --algorithm {algorithm} --replicas 2 --thermalization 100 "
                        "--sweeps 1e9 --time-limit 15s", 2)
            figure = 1 / (point["blocks"]["spin"] ** 2 * point["cpu_seconds"])
            report(f"{lattice}^4, beta {beta}, {algorithm}", f"{figure:.2g}; {value(point)}")


def main():
    benchmarks = {function.__name__: function for function in (
        dual, scaling, halo, release, memory, amplitude, traffic, checkpoint, conventional, summed_plaquette,
        summed_small, summed_large, estimator, error_bars, choosing, *charges.BENCHMARKS, *targets.BENCHMARKS,
        *temperature.BENCHMARKS, *speed.BENCHMARKS, *tails.BENCHMARKS, *hamiltonian.BENCHMARKS, *levels.BENCHMARKS,
        *uncut.BENCHMARKS, *diagonalizing.BENCHMARKS)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter,
                                     epilog="\n".join(f"{name:20}{f.__doc__}" for name, f in benchmarks.items()))
    parser.add_argument("names", nargs="+", choices=benchmarks, metavar="NAME")
    parser.add_argument("--peer", help="the yang_mills_local binary of claudio-bonati/yang-mills, built for SU(2)")
    arguments = parser.parse_args()
    need_peer = {"conventional", "summed_plaquette", "release", "pair_strong", "pair_weak", "force_steered",
                 "link_updates", "dense_vacuum", "foam_speed", "foam_release", "uncut_speed"}
    if not arguments.peer and need_peer & set(arguments.names):
        parser.error("that benchmark needs --peer")
    for name in arguments.names:
        benchmarks[name](arguments.peer)


if __name__ == "__main__":
    main()
