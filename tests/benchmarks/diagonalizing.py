"""The benchmarks of dualym exact."""

import statistics
import subprocess

from harness import exact, pull, report, run, value


def diagonalization(peer):
    """The ground state of 4x4 at the cut-off 1/2 on one thread, against a --peer that prints its CPU seconds."""
    ours = [exact("--lattice 4x4 --cutoff 1/2 --g2 1 --threads 1") for _ in range(5)]
    seconds = statistics.median(one["cpu"] for one in ours)
    report("dualym exact", f"{seconds:.3f} CPU seconds, {ours[0]['resident'] / 1e6:.0f} MB")
    if peer:
        theirs = float(subprocess.check_output(peer.split(), text=True).split()[-1])
        report(f"the peer's {theirs:.1f} s over ours", f"{theirs / seconds:.0f}", "30 or more")


def _beside_the_sampler(model, target):
    point = exact(f"{model} --memory 11G")
    energy = point["observables"]["energy"]["mean"]
    report(f"{point['states']} states, energy {energy:.11g}",
           f"{point['wall']:.0f} s, {point['resident'] / 1e9:.1f} GB", target)
    sampled = run(f"{model} --target energy --target-error 1e-12 --time-limit 30s", 2)
    for name in ("energy", "plaquette"):
        report(f"  the sampler's {name} {value(sampled, name)}, in sigma",
               f"{pull(sampled, name, point['observables'][name]['mean'], 0):+.1f}", "within 4")


def large_square(_):
    """The ground state of the 5x5 torus, for which H is not stored."""
    _beside_the_sampler("--lattice 5x5 --cutoff 1/2 --g2 1.3", "30 minutes on two cores, in 12 GB")


def large_honeycomb(_):
    """The same for 5x5 hexagons."""
    _beside_the_sampler("--geometry honeycomb --lattice 5x5 --cutoff 1/2 --g2 1.3", "2 minutes")


BENCHMARKS = [diagonalization, large_square, large_honeycomb]
