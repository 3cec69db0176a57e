"""Runs the reference rows whose ground state is beyond the tests, each with a short projection."""

import argparse
import os
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "program"))
from hamiltonian import options_of, values  # noqa: E402
from program import REAL_CLOCK, codes, dualym, summary  # noqa: E402
from test_lattices import LOW_SIGNS, ROWS, SHARES_OF_SIGMA, name_of  # noqa: E402


def report_on(row, projection, time_limit):
    dualym(f"run {options_of(row)} --projection {projection} --replicas 4 --seed 1 --sweeps 1e9 "
           f"--time-limit {time_limit} --overwrite", env=REAL_CLOCK)
    (point,) = summary()
    print(f"{name_of(row)}: sign {values(point, 'sign'):.3f} +- {values(point, 'sign', 'sigma'):.3f},",
          *sorted(codes(point["warnings"])))
    for name in SHARES_OF_SIGMA:
        mean, sigma, exact = values(point, name), values(point, name, "sigma"), float(row[name])
        print(f"  {name}: {mean:.4f} +- {sigma:.4f} for {exact:.4f}, {(mean - exact) / sigma:+.1f} sigma", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--projection", default="3")
    parser.add_argument("--time-limit", default="1m", help="for each row")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for row in ROWS:
            if name_of(row) in LOW_SIGNS:
                report_on(row, options.projection, options.time_limit)


if __name__ == "__main__":
    main()
