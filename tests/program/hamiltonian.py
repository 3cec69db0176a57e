"""What the tests of the Hamiltonian theory share: its reference files, and the comparison of two files."""

import csv
import re

import numpy as np

from program import ROOT, dualym, refused, summary

SECTORS = {"0": "", "flux": "--winding x"}


def reference_rows(name):
    with open(ROOT / "tests/reference" / name) as file:
        return list(csv.DictReader(file, delimiter="\t"))


def space_of(row):
    if row.get("geometry", "").endswith(".json"):
        return f"--graph {ROOT / 'tests/reference' / row['geometry']}"
    boundary = ",".join({"p": "periodic", "o": "open"}[letter] for letter in row["boundary"])
    return f"--geometry {row.get('geometry', 'square')} --lattice {row['lattice']} --boundary {boundary}"


def sector_of(row):
    if "sector" in row:
        return SECTORS.get(row["sector"], f"--charges {row['sector'][1:]}")
    return f"--charges {row['charges']} --charge-spin {row['charge_spin']}" if row.get("charges") else ""


def options_of(row):
    return (f"{space_of(row)} --q-level {row.get('level', 'none')} --cutoff {row['cutoff']} {sector_of(row)} "
            f"--g2 {row['g2']} --temperature {row.get('temperature', 0)}")


def exact(options, output="exact.h5"):
    dualym(f"exact {options} --output {output} --overwrite")
    return summary(output)


def in_bytes(size):
    number, unit = size.split()
    return float(number) * {"KiB": 2**10, "MiB": 2**20, "GiB": 2**30}[unit]


def with_the_least_memory(options, factor=1.01):
    """A refusal names the least memory, rounded."""
    least = in_bytes(re.search(r"needs (\S+ \w+)", refused(f"exact {options} --memory 1K"))[1])
    return f"{options} --memory {factor * least / 1024:.0f}K"


def sampled(options, output="dualym.h5"):
    dualym(f"run {options} --seed 1 --output {output} --overwrite")
    return summary(output)


def sampled_beside_exact(model, length):
    """A pair of points for the ground state, and one for a temperature."""
    both = f"{model} --temperature 0.0,1.0"
    return zip(sampled(f"{both} {length}"), exact(both), strict=True)


def values(point, name, field="mean"):
    return np.array(point["observables"][name][field], dtype=float)


def assert_agrees(point, name, expected, largest_sigma, expected_sigma=0):
    mean, sigma = values(point, name), values(point, name, "sigma")
    assert np.all(sigma <= largest_sigma), f"{name}: sigma {sigma}"
    assert np.all(abs(mean - expected) <= 4 * np.hypot(sigma, expected_sigma)), f"{name}: {mean} +- {sigma}, {expected}"
