"""Usage: temperature.py SECONDS [OPTION...]   Every row of tests/reference/temperature.tsv, at that time for a model."""

import csv
import sys
from itertools import groupby

import numpy as np
from harness import ROOT, report, run


def pulls(point, rows):
    """For each row that the run has measured: its name, how many sigma it is off, and our sigma over the row's."""
    for row in rows:
        if row["observable"] in point["observables"]:
            index = tuple(int(k) for k in row["index"].split(",") if k)
            mean, sigma = (np.array(point["observables"][row["observable"]][key], dtype=float)[index]
                           for key in ("mean", "sigma"))
            off = (mean - float(row["value"])) / np.hypot(sigma, float(row["sigma"]))
            yield f"{row['observable']}{list(index)}", off, sigma / float(row["sigma"])


def main():
    with open(ROOT / "tests/reference/temperature.tsv") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    failed = False
    for model, own in groupby(rows, lambda row: "--lattice {lattice} --action {action} --beta {beta} --cutoff {cutoff}".format(**row)):
        own = list(own)
        measures = "--polyakov-map --target polyakov_map" if len(own) > 2 else "--algorithm dual-summed --target twist"
        if "--algorithm" in sys.argv:
            measures = measures.replace("--algorithm dual-summed --target twist", "--target plaquette")
        point = run(f"{model} {measures} --time-limit {sys.argv[1]}s {' '.join(sys.argv[2:])}", 2)
        names, offs, ratios = zip(*pulls(point, own))
        worst = np.argmax(np.abs(offs))  # which picks any NaN
        failed |= not abs(offs[worst]) <= 4
        report(model, f"{len(offs)} rows, the worst {names[worst]} at {offs[worst]:+.1f} sigma; our sigma is "
                      f"{np.median(ratios):.2g} times theirs; {[text.split(':')[0] for text in point['warnings']]}")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
