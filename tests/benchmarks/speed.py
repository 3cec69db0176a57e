"""The benchmarks of link updates, of multilevel's choices and of dense foams, for benchmark.py."""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from charges import DUAL, MINUTES, described
from harness import BUILD, WILSON, median_ratio, report, run, run_peer


def update_seconds(options, sweeps, program=BUILD / "dualym"):
    """For each sweep of a thermalization, which measures nothing."""
    point = run(f"{options} --replicas 1 --thermalization {sweeps} --sweeps 1", program=program)
    return point["cpu_seconds"] / sweeps


def link_updates(peer):
    """Heat-bath updates a second over the peer's, and a large lattice against a small one. Refusals do not count."""
    options = f"{WILSON} --beta 2.3 --overrelaxation 0"
    accepted = run(f"{options} --lattice 8 --replicas 1 --thermalization 50 --sweeps 20")["acceptance"]["heat_bath"]
    for arithmetic, target in (("double", 6), ("single", 12)):
        report(f"{arithmetic}: accepted updates a second, over the peer's",
               median_ratio(lambda: accepted * run_peer(peer, 2.3, 100, 0, False)[0],
                            lambda: update_seconds(f"{options} --lattice 8 --arithmetic {arithmetic}", 1000)), target)
    single = f"{WILSON} --beta 2.3 --arithmetic single --lattice"
    report("single: time for a link, 32^4 over 8^4",
           median_ratio(lambda: update_seconds(f"{single} 32", 16) / 256, lambda: update_seconds(f"{single} 8", 4000)),
           "1.5 or less")


def multilevel_auto(_):
    """The cost of a relative error with --multilevel auto, over the least of a scan round its choice."""
    seconds = 60 * float(os.environ.get("DUALYM_MINUTES", 1))

    def cost(model, scheme):
        point = run(f"{model} --multilevel {scheme} --sweeps 1e9 --time-limit {seconds:g}s")
        estimate = point["observables"]["polyakov_correlator"]
        variance = point["polyakov_blocks"] ** 2 * (point["cpu_seconds"] - point["thermalization_seconds"])
        return variance, estimate["mean"][-1], point["scheme"]

    for lattice, r in (("8", 3), ("10x6x6x8", 5)):
        for beta in os.environ.get("DUALYM_BETAS", "1.9,2.0,2.1,2.2,2.3,2.4").split(","):
            model = f"{WILSON} --arithmetic single --lattice {lattice} --beta {beta} --polyakov {r} --replicas 1 " \
                    "--thermalization 100"
            own, _, (updates, thickness) = cost(model, "auto")
            schemes = [f"{max(1, updates // 4)}:{thickness}", f"{4 * updates}:{thickness}",
                       f"{updates}:{6 - thickness}", f"{max(2, updates // 8)}:4/8:2"]
            with ThreadPoolExecutor(2) as pool:
                others = [found[0] for found in pool.map(lambda scheme: cost(model, scheme), schemes)]
            report(f"r = {r}, beta {beta}: auto is {updates}:{thickness}; its cost over that of",
                   ", ".join(f"{scheme} {own / other:.2g}" for scheme, other in zip(schemes, others)), "1.5 or less")


def multilevel_loops(_):
    """The errors with --multilevel auto over those with off, where Wilson loops are asked for too."""
    options = "--algorithm conventional --action wilson --cutoff 3/2 --lattice 4x6x4x4 --beta 1.7 --polyakov 2 " \
              "--wilson-loop 2x2 --replicas 1 --sweeps 1e9 --time-limit 30s --multilevel"
    with ThreadPoolExecutor(2) as pool:
        auto, off = pool.map(run, (f"{options} auto", f"{options} off"))
    for name in ("plaquette", "wilson_loop", "polyakov_correlator"):
        ratios = np.divide(*(np.ravel(point["observables"][name]["sigma"]) for point in (auto, off)))
        report(name, ", ".join(f"{ratio:.2f}" for ratio in ratios), "1 or less")


def dense_vacuum(other):
    """Independent foams for each CPU second, over those of another build. Both run at once."""
    options = f"{DUAL} --lattice 12x6x6x8 --beta 2.0 --algorithm dual-summed --replicas 1 --thermalization 50 " \
              f"--sweeps 1e9 --time-limit {60 * MINUTES:g}s"
    with ThreadPoolExecutor(2) as pool:
        points = list(pool.map(lambda program: run(options, program=program),
                               (BUILD / "dualym", os.path.abspath(other))))
    taus = [point["observables"]["unsigned_spin"]["tau_int"] for point in points]
    rates = [point["sweeps"] / point["cpu_seconds"] for point in points]
    report("  sweeps a second, and tau_int of the unsigned <j>", f"{np.round(rates, 1)}, {np.round(taus, 2)}")
    report("independent foams a second, over the other's", f"{rates[0] / rates[1] * taus[1] / taus[0]:.2f}",
           "2.5 or more")


def force_frontier(_):
    """Ten minutes, or $DUALYM_MINUTES, of the dual's force at r = 3 and beta = 2.1, on two cores."""
    point = run(f"{DUAL} --lattice 8x6x6x6 --beta 2.1 --polyakov 3 --target force:3 --time-limit {60 * MINUTES:g}s", 2)
    report(f"force at r = 3, {point['sweeps']} sweeps", described(point, "force"), "5% or less")


BENCHMARKS = (link_updates, multilevel_auto, multilevel_loops, dense_vacuum, force_frontier)
