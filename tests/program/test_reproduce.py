"""`reproduce hamiltonian`, whose medium size makes the manual's reference tables."""

import csv
import subprocess
from pathlib import Path

import pytest
from program import DUALYM, ENVIRONMENT, ROOT, assert_close


def rows_of(path):
    with open(path, newline="", encoding="utf-8") as table:
        return list(csv.DictReader(table))


def exact_energies(rows):
    place = ("geometry", "lattice", "boundary", "cutoff", "q_level", "g2")
    return {tuple(row[name] for name in place): float(row["mean"]) for row in rows
            if row["observable"] == "energy_density" and row["command"].startswith("dualym exact")}


def test_every_row_of_the_manuals_table_has_its_command_and_an_error():
    rows = rows_of(ROOT / "docs/hamiltonian.csv")
    assert len(rows) > 1000
    for row in rows:
        assert row["command"] and row["convention"], row
        assert float(row["sigma"]) > 0 or row["command"].startswith("dualym exact"), row


@pytest.mark.study
def test_the_quick_size_passes_its_own_checks_and_gives_the_manuals_exact_values():
    subprocess.run([ROOT / "share/scripts/reproduce", "hamiltonian", "quick", "tables"], check=True,
                   stdin=subprocess.DEVNULL, env={**ENVIRONMENT, "DUALYM": str(DUALYM), "DUALYM_LAUNCHER": "env"})
    rows, published = rows_of("tables/hamiltonian.csv"), rows_of(ROOT / "docs/hamiltonian.csv")
    assert list(rows[0]) == list(published[0])
    assert {row["observable"] for row in rows} >= {"energy_density", "force", "spectral_gap", "dispersion"}

    found, expected = exact_energies(rows), exact_energies(published)
    assert len(found) > 100
    assert_close(list(found.values()), [expected[place] for place in found], rtol=1e-7)

    figures = {figure.name for figure in (ROOT / "docs/figures").glob("hamiltonian-*.png")}
    assert len(drawn := {figure.name for figure in Path("tables").glob("*.png")}) == 5 and drawn <= figures
