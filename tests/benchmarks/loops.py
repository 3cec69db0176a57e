"""Every row of the reference tables of loops, on two cores.

Usage: loops.py TABLE SECONDS [OPTION...]. A model runs in turns of SECONDS until each sigma is below 1%, or for ten
turns. With --algorithm conventional it has one turn. The status is 1 if a row is over 4 sigma off.
"""

import csv
import json
import subprocess
import sys
import tempfile
from itertools import groupby

import numpy as np
from harness import BUILD, ROOT, timed

MODEL = ("lattice", "action", "beta", "cutoff")


def charge_options(rows):
    def most(observable, key):
        return max((int(row[key]) for row in rows if row["observable"] == observable), default=0)

    pairs, r, t = most("polyakov_correlator", "r"), most("wilson_loop", "r"), most("wilson_loop", "t")
    return [f"--polyakov={pairs}"] * (pairs > 0) + [f"--wilson-loop={r}x{t}"] * (r > 0)


def compared(point, row):
    """The pull, and our relative sigma."""
    estimate = point["observables"][row["observable"]]
    entry = (int(row["r"]) - 1, int(row["t"]) - 1)[:1 + (row["observable"] == "wilson_loop")]
    mean, sigma = (np.array(estimate[key], dtype=float)[entry] for key in ("mean", "sigma"))
    return (mean - float(row["value"])) / np.hypot(sigma, float(row["sigma"])), sigma / float(row["value"])


def check(rows, seconds, options):
    model = [f"--{key}={rows[0][key]}" for key in MODEL]
    with tempfile.TemporaryDirectory() as folder:
        for turn in range(1, 2 if "conventional" in options else 11):
            timed([ROOT / "share/scripts/launch", "2", BUILD / "dualym", "run", *model, *charge_options(rows), *options,
                   *f"--seed 7 --replicas 2 --thermalization 200 --sweeps 1e9 --time-limit {seconds}s".split()], folder)
            (point,) = json.loads(subprocess.check_output([BUILD / "dualym", "summary", "dualym.h5", "--format=json"],
                                                          cwd=folder))
            pulls, sigmas = np.array([compared(point, row) for row in rows]).T
            if sigmas.max() < 0.01:
                break
    print(*model, f"{len(rows)} rows in {turn} turns: worst pull {np.abs(pulls).max():.1f}, worst sigma "
          f"{100 * sigmas.max():.2g}%", *(text.split(":")[0] for text in point["warnings"]), flush=True)
    return np.abs(pulls).max() < 4


def main():
    table, seconds, *options = sys.argv[1:]
    with open(ROOT / "tests/reference" / table, newline="") as stream:
        models = groupby(csv.DictReader(stream, delimiter="\t"), lambda row: [row[key] for key in MODEL])
        return int(not all([check(list(rows), seconds, options) for _, rows in models]))


if __name__ == "__main__":
    sys.exit(main())
