"""The benchmarks of the worm and of finite temperature, for benchmark.py."""

import csv
import os
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby

import numpy as np
from charges import DUAL
from harness import ROOT, WILSON, report, run

SECONDS = 60 * float(os.environ.get("DUALYM_MINUTES", 2))


def entry(point, name, index=()):
    return [np.array(point["observables"][name][key], dtype=float)[index] for key in ("mean", "sigma")]


def codes(point):
    return [text.split(":")[0] for text in point["warnings"]]


def worm_map(_):
    """Two minutes, or $DUALYM_MINUTES, of G(3, 3, 3) on two cores."""
    point = run(f"{DUAL} --lattice 6x6x6x4 --beta 1.5 --polyakov-map --target polyakov_map:3,3,3 "
                f"--time-limit {SECONDS:g}s", 2)
    mean, sigma = entry(point, "polyakov_map", (3, 3, 3))
    report(f"G(3, 3, 3) = {mean:.4g} {codes(point)}, sigma", f"{sigma / mean:.2%}", "1% or less")


def worm_twist(_):
    """The same of one plane's twist, at the transition. Sigma from two replicas is noisy, so it takes ten seeds."""
    for seed in map(int, os.environ.get("DUALYM_SEEDS", "1,2,3,4,5,6,7,8,9,10").split(",")):
        point = run(f"{DUAL} --lattice 8x8x8x2 --beta 1.875 --algorithm dual-summed --target twist_by_plane:03 "
                    f"--time-limit {SECONDS:g}s", 2, seed)
        mean, sigma = entry(point, "twist_by_plane", 2)
        report(f"twist {mean:.3f}, sign {entry(point, 'sign')[0]:.2f} {codes(point)}, sigma", f"{sigma:.4f}",
               "0.01 or less")


def temperature_rows(_):
    """Every row of tests/reference/temperature.tsv on each side, with that time for each model in the dual."""
    with open(ROOT / "tests/reference/temperature.tsv") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    options = "--lattice {lattice} --action {action} --beta {beta} --cutoff {cutoff}"
    for model, own in groupby(rows, lambda row: options.format(**row)):
        own = list(own)
        mapped = any(row["observable"] == "polyakov_map" for row in own)
        for algorithm, target, seconds in (("dual-summed", "twist", SECONDS),
                                           ("conventional", "plaquette", SECONDS / 4)):
            aim = "--polyakov-map --target polyakov_map" if mapped else f"--target {target}"
            point = run(f"{model} --algorithm {algorithm} {aim} --time-limit {seconds:g}s", 2)
            pulls = {}
            for row in (row for row in own if row["observable"] in point["observables"]):
                mean, sigma = entry(point, row["observable"], tuple(int(k) for k in row["index"].split(",") if k))
                name = f"{row['observable']} {row['index']}"
                pulls[name] = (mean - float(row["value"])) / np.hypot(sigma, float(row["sigma"]))
            worst = list(pulls)[np.argmax(np.abs(list(pulls.values())))]  # which picks any NaN
            report(f"{model}, {algorithm}", f"{len(pulls)} rows, the worst {worst} at {pulls[worst]:+.1f} sigma "
                                            f"{codes(point)}", "within 4")


def temperature_scatter(_):
    """100 seeds that stop themselves, on each side: their scatter over their sigma. Two are at the transition."""
    for model, name, index, error in (
            (f"{DUAL} --lattice 4 --beta 1.3 --polyakov-map", "polyakov_map", (2, 2, 2), "20%"),
            (f"{DUAL} --lattice 4x4x4x2 --beta 1.87 --polyakov-map", "polyakov_sum", (), "any"),
            (f"{WILSON} --lattice 8x8x8x2 --beta 1.874 --arithmetic single", "binder_cumulant", (), "any")):
        labels = ":" + ",".join(map(str, index)) if index else ""
        options = f"{model} --target {name}{labels} --target-error {error}"
        with ThreadPoolExecutor(2) as pool:
            points = list(pool.map(lambda seed: run(options, seed=seed), range(100)))
        means, sigmas = np.array([entry(point, name, index) for point in points]).T
        report(f"{name}: scatter over sigma", f"{means.std(ddof=1) / np.sqrt((sigmas**2).mean()):.2f} +- 0.07", "1")


BENCHMARKS = (worm_map, worm_twist, temperature_rows, temperature_scatter)
