"""What a release gave, later ones give too."""

import csv
import platform
import shutil
import zlib

import dualym as module
import h5py
import pytest
from program import ROOT, SHORT, assert_close, bins, dualym, summary


def checksum_of_bins(kind):
    """Of the first observable, which follows the state as a whole, and of the signs, in every ensemble."""
    dualym(f"run {SHORT[kind]} --seed 1 --replicas 2 --sweeps 60 --overwrite")
    watched = [values for path, values in sorted(bins().items()) if path.endswith(("sign", "spin/signed_sum"))]
    return f"{zlib.crc32(b''.join(watched)):08x}"


@pytest.mark.skipif(platform.machine() != "x86_64", reason="bins are identical within one architecture")
@pytest.mark.parametrize("kind", SHORT)
def test_a_seed_gives_the_released_bins_until_the_revision_rises(kind):
    with open(ROOT / "tests/data/released-bins.tsv") as table:
        released = {row["kind"]: row["crc32"] for row in csv.DictReader(table, delimiter="\t")}
    assert checksum_of_bins(kind) == released[kind]


@pytest.mark.parametrize("name", ["steered", "multilevel", "merged"])
def test_a_released_file_gives_its_stored_means(name):
    path = shutil.copy(ROOT / f"tests/data/format-3-{name}.h5", "dualym.h5")
    with h5py.File(path) as file:
        stored = file["results/plaquette/mean"][()]
    assert_close([point["observables"]["plaquette"]["mean"] for point in summary()], stored, rtol=1e-12)
    assert_close(module.load(path)["plaquette"].mean, stored, rtol=1e-12)


def test_a_released_run_with_a_target_goes_on():
    shutil.copy(ROOT / "tests/data/format-3-steered.h5", "dualym.h5")
    before = summary()[0]["total_sweeps"]
    dualym("run --target-error 5%")
    assert summary()[0]["complete"] and summary()[0]["total_sweeps"] > before
