"""The benchmarks of static charges, for benchmark.py."""

import os
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from harness import WILSON, report, run, timed, variance_of_a_sweep
from scipy.stats import sem

DUAL = "--action wilson --cutoff 3/2"
MINUTES = float(os.environ.get("DUALYM_MINUTES", 10))


def relative_sigma(point, name="polyakov_correlator"):
    estimate = point["observables"][name]
    return estimate["sigma"][-1] / estimate["mean"][-1]


def described(point, name="polyakov_correlator"):
    codes = [text.split(":")[0] for text in point["warnings"]]
    if point["observables"][name]["sigma"][-1] is None:
        return f"no result {codes}"
    return f"{point['observables'][name]['mean'][-1]:.6g} +- {100 * relative_sigma(point, name):.2g}% {codes or ''}"


def seconds_to_a_percent(point):
    """At the largest distance. The whole process is charged, with the vacuum's chain and the thermalization."""
    return point["cpu"] * (relative_sigma(point) / 0.01) ** 2


def peer_seconds(peer, truth, samples, **own):
    """The same of yang_mills_polycorr on 8^4, which stands beside yang_mills_local."""
    thermalization = 200
    settings = dict(size="8 8 8 8", theta=0, measevery=1, start=0, saveconf_back_every=0, conf_file="conf",
                    data_file="data", log_file="log", thermal=thermalization, sample=thermalization + samples, **own)
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "input").write_text("".join(f"{name} {text}\n" for name, text in settings.items()))
        seconds = timed([Path(peer).resolve().with_name("yang_mills_polycorr"), "input"], folder)["cpu"]
        series = np.loadtxt(Path(folder) / "data", skiprows=1)
    result = seconds / len(series) * variance_of_a_sweep(series) / (0.01 * truth) ** 2
    report("  peer", f"{series.mean():.3g} from {len(series)} samples in {seconds:.0f} s, {result:.3g} s to 1%")
    return result


def against_peer(targets, peer, **settings):
    """`targets` goes by the options of our runs. A cost is a variance, so the ratio is that of the seeds' means."""
    def costs(seed):
        points = [run(f"--lattice 8 --replicas 1 {options}", seed=seed) for options in targets]
        truth = points[0]["observables"]["polyakov_correlator"]["mean"][-1]
        for point in points:
            report("  ours", f"{described(point)} in {point['cpu']:.0f} s, {seconds_to_a_percent(point):.3g} s to 1%")
        return [peer_seconds(peer, truth, randseed=seed, **settings), *map(seconds_to_a_percent, points)]

    with ThreadPoolExecutor(2) as pool:
        theirs, *ours = np.transpose(list(pool.map(costs, range(1, 7))))
    for own, target in zip(ours, targets.values()):
        ratio = theirs.mean() / own.mean()
        sigma = ratio * np.hypot(*(sem(side) / side.mean() for side in (theirs, own)))
        report("efficiency over the peer's multilevel", f"{ratio:.3g} +- {sigma:.2g}", target)


def pair_strong(peer):
    """The dual's G(2) on 8^4 at beta = 1.5, against the peer's multilevel."""
    against_peer({f"{DUAL} --beta 1.5 --polyakov 2 --thermalization 200 --sweeps 20000": "1000 or more"}, peer,
                 beta=1.5, dist_poly=2, ml_step=2, ml_upd=300, multihit=5, overrelax=0, samples=80)


def pair_weak(peer):
    """Our multilevel's G(3) on 8^4 at beta = 2.3, with default options, against the peer's."""
    options = f"{WILSON} --beta 2.3 --polyakov 3 --sweeps 4000 --arithmetic"
    against_peer({f"{options} double": "20 or more", f"{options} single": "35 or more"}, peer, beta=2.3, dist_poly=3,
                 ml_step=4, ml_upd=20, multihit=10, overrelax=3, samples=600)


def timed_pair(lattice, beta, distance, name, target):
    point = run(f"{DUAL} --lattice {lattice} --beta {beta} --polyakov {distance} --target {name}:{distance} "
                f"--time-limit {60 * MINUTES:g}s", 2)
    report(f"{name} at r = {distance}, {lattice}, beta {beta}, {point['cpu_seconds']:.0f} CPU seconds",
           described(point, name), target)


def pair_far(_):
    """Ten minutes, or $DUALYM_MINUTES, of G(6) on two cores."""
    timed_pair("16x6x6x8", 1.5, 6, "polyakov_correlator", "0.1% or less")


def force(_):
    """The same of the force at r = 4 and beta = 1.8."""
    timed_pair("12x6x6x8", 1.8, 4, "force", "0.05% or less")


def force_rough(_):
    """The same at beta = 2.0."""
    timed_pair("12x6x6x8", 2.0, 4, "force", "0.4% or less")


def pair_ranks(_):
    """Two ranks over one, and what the machine gives two programs that never meet."""
    options = f"{DUAL} --lattice 16x6x6x8 --beta 1.5 --thermalization 50 --polyakov 3 --sweeps 1200 --replicas"
    ratios = []
    for _ in range(3):
        one, two = (run(f"{options} 2", ranks)["wall"] for ranks in (1, 2))
        with ThreadPoolExecutor(2) as pool:
            apart = max(point["wall"] for point in pool.map(run, [f"{options} 1"] * 2))
        ratios.append((one / two, one / apart))
    ranks, programs = np.median(ratios, axis=0)
    report("two ranks over one", f"{ranks:.2f}, and {programs:.2f} for two separate programs", "1.8 or more")


def pair_scaling(_):
    """The cost of G(6) over G(3), and the memory of a long ladder."""
    model = f"{DUAL} --lattice 16x6x6x8 --beta 1.5 --thermalization 50 --replicas 1 --sweeps 6000"
    near, far = (seconds_to_a_percent(run(f"{model} --polyakov {r}")) for r in (3, 6))
    report("cost of a fixed relative error, G(6) over G(3)", f"{far / near:.2f}", "5 or less")
    point = run(f"{DUAL} --lattice 16 --beta 1.5 --polyakov 8 --thermalization 1 --sweeps 1 --cache 24M")
    report("--polyakov 8 on 16^4 with 8 replicas", f"{point['resident'] / 1e9:.2f} GB", "2 GB or less")


def pair_frontier(_):
    """Where the signal of the force at r = 3 ends on 8x6x6x6, from 30 s on two cores for each point."""
    for model, betas in (("--cutoff 1", (1.6, 1.7, 1.8, 1.9)), (DUAL, (1.8, 1.9, 2.0, 2.1))):
        for beta in betas:
            point = run(f"{model} --lattice 8x6x6x6 --beta {beta} --polyakov 3 --replicas 1 --thermalization 30 "
                        "--sweeps 1e9 --time-limit 30s", 2)
            report(f"{point['action']}, beta {beta}", f"{described(point, 'force')}, {point['sweeps']} sweeps")


def electric_flux(_):
    """Its sigma for a plane of 6x6 at Wilson beta = 1.5, after two minutes, or $DUALYM_MINUTES, on two cores."""
    minutes = float(os.environ.get("DUALYM_MINUTES", 2))
    point = run(f"{DUAL} --lattice 6 --beta 1.5 --electric-flux --time-limit {60 * minutes:g}s --target-error 1e-9", 2)
    flux = point["observables"]["electric_flux"]
    report("electric flux", f"{flux['mean'][0]:.4f} +- {flux['sigma'][0]:.4f}", "a sigma of 0.02")


def tube_width(_):
    """Its relative sigma at r = 4 and Wilson beta = 1.7, after ten minutes, or $DUALYM_MINUTES, on two cores."""
    point = run(f"{DUAL} --lattice 12x6x6x6 --beta 1.7 --flux-tube 4 --target flux_tube_width --target-error 1e-9 "
                f"--time-limit {60 * MINUTES:g}s", 2)
    width = point["observables"]["flux_tube_width"]
    report("width", f"{width['mean']:.4f} +- {width['sigma'] / width['mean']:.1%}", "3%")


BENCHMARKS = (pair_strong, pair_weak, pair_far, force, force_rough, pair_ranks, pair_scaling,
              pair_frontier, electric_flux, tube_width)
