"""The interface of `run` and `summary`, and bad input."""

import csv
import io
import os
import pty
import subprocess
from pathlib import Path

import h5py
import pytest
from program import ENVIRONMENT, ROOT, SLOW_STEPS, bins, command, dualym, refused, summary


def test_a_decomposed_run_gives_the_reference_value_in_the_documented_fields():
    table = dualym("run --lattice 8 --beta 1.4 --replicas 1 --sweeps 1e4 --thermalization 200 --seed 1", 2)
    assert "grid 1x1x1x2" in table.stderr and "0.015" in table.stdout and "info" not in table.stdout
    (point,) = summary()
    expected = {"lattice": "8x8x8x8", "beta": 1.4, "cutoff": 1, "action": "heat-kernel", "algorithm": "dual",
                "replicas": 1, "sweeps": 10000, "complete": True, "warnings": []}
    assert {name: point[name] for name in expected} == expected
    spin = point["observables"]["spin"]
    assert abs(spin["mean"] - 0.01540) < spin["error"] == pytest.approx(3 * spin["sigma"])
    assert spin["sigma"] < 4e-5 and point["cpu_seconds"] > 0
    with h5py.File("dualym.h5") as file:
        assert (file.attrs["format_version"], file.attrs["seed"], file.attrs["action"]) == (3, 1, "heat-kernel")
        assert file.attrs["commit"] and file["results/beta"][0] == 1.4
        for name in ("spin", "sign", "plaquette"):
            assert file[f"results/{name}/error"][0] == point["observables"][name]["error"]


def test_a_lost_sign_does_not_pass_for_a_result():
    done = dualym("run --lattice 4 --beta 2.0 --thermalization 100 --sweeps 300 --replicas 4 --seed 1", 2)
    assert "no result" in done.stdout and "no-signal" in done.stderr and "--algorithm conventional" in done.stderr
    (point,) = summary()
    assert point["observables"]["spin"]["mean"] is None
    assert {"no-signal", "dense-phase"} <= {text.split(":")[0] for text in point["warnings"]}
    with h5py.File("dualym.h5") as file:
        assert b"no-signal" in file["diagnostics/warnings"][0]


def test_refused_moves_are_flagged_in_the_log_the_table_and_the_file():
    done = dualym("run --lattice 2 --beta 1.8 --algorithm dual-summed --contraction-work 200 --sweeps 50 --replicas 1 "
                  "--seed 1")
    assert "refused-moves" in done.stdout and "refused-moves" in done.stderr and summary()[0]["refused_moves"] > 0


@pytest.mark.parametrize("algorithm", ["dual", "dual-paper", "dual-summed"])
def test_extreme_couplings_run(algorithm):
    dualym(f"run --lattice 2 --beta 1e-6 --cutoff 4 --algorithm {algorithm} --sweeps 20 --thermalization 5 --seed 1")
    assert summary()[0]["warnings"][0].startswith("frozen")
    assert summary()[0]["observables"]["spin"] == {"mean": 0, "sigma": None, "error": None, "tau_int": None}


@pytest.mark.parametrize("options, cause", [
    ("--lattice 4x4x3x4 --beta 1", "odd"),
    ("--lattice 4 --beta -1", "positive"),
    ("--lattice 4 --beta nan", "finite"),
    ("--lattice 4 --beta 1 --cutoff 0.7", "multiple of 1/2"),
    ("--lattice 4 --beta 1 --grid 2x2x1x1", "needs 4 ranks"),
    ("--lattice 2 --beta 1 --grid 3x1x1x1", "does not fit the lattice"),
    ("--lattice 4 --beta 1 --grid 2x1x1x1 --algorithm dual-summed", "one rank"),
    ("--lattice 4 --beta 1 --output missing/out.h5", "cannot be written"),
    ("--lattice 4 --beta 1 --output .", "regular file"),
    ("--lattice 4 --beta 1:2:1e-12", "limit"),
    ("--lattice 4 --beta 1 --replicas 1e9", "limit"),
    ("--lattice 256 --beta 1 --memory 8G", "memory"),
    ("--lattice 4", "--beta is required"),
    ("--lattice 4 --beta 1 --beta 2", "repeated"),
    ("--lattice 4 --beta 1 --sweps 2", "--sweeps"),
    ("--lattice 4 --beta 1 --output --overwrite", "--output"),
    ("--lattice 4 --beta 1 --overrelaxation 2", "conventional only"),
    ("absent.ini", "cannot be read"),
])
def test_bad_input_gets_one_message_and_no_file(options, cause):
    assert cause in refused("run " + options, 2)
    assert not list(Path().iterdir())


def test_a_huge_parameter_file_is_refused():
    with open("huge.ini", "wb") as file:
        file.truncate(1 << 30)
    assert "limit" in refused("run huge.ini")


def test_a_parameter_file_gives_the_run_of_its_flags_and_flags_override_it():
    Path("run.ini").write_text("LATTICE = 2^4\r\nbeta = '1.4' # b\r\n\tsweeps=5\r\nseed = 7", encoding="utf-16")
    dualym("run run.ini --sweeps 50", 2)
    dualym("run --lattice 2 --beta 1.4 --sweeps 50 --seed 7 --output flags.h5")
    assert bins() == bins("flags.h5")


@pytest.mark.parametrize("example", sorted((ROOT / "share/examples").glob("*.ini")), ids=lambda path: path.name)
def test_a_dry_run_of_each_example_writes_nothing(example):
    assert "memory:" in dualym(["run", example, "--dry-run"], env=SLOW_STEPS).stdout
    assert not list(Path().iterdir())


def test_files_that_are_not_ours_or_are_newer_are_refused_by_name():
    with h5py.File("other.h5", "w") as file:
        file["x"] = [1]
    before = Path("other.h5").read_bytes()
    assert "'other.h5': it is an HDF5 file, but not a dualym" in refused("run --lattice 2 --beta 1 --output other.h5")
    assert Path("other.h5").read_bytes() == before
    dualym("run --lattice 2 --beta 1 --sweeps 5")
    with h5py.File("dualym.h5", "r+") as file:
        file.attrs["format_version"] = 99
    assert "newer" in refused("summary dualym.h5")


def test_odd_file_names_stay_text():
    name = "=a {0} {}, \"b\" 'c' %s.h5"
    assert name in dualym(["run", "--lattice", "2", "--beta", "1.4", "--sweeps", "50", "--seed", "1",
                           "--output", name]).stderr
    assert summary(name)[0]["file"] == name
    (row,) = csv.DictReader(io.StringIO(dualym(["summary", name, "--format", "csv"]).stdout))
    assert row["file"] == "'" + name
    assert float(row["spin_mean"]) == summary(name)[0]["observables"]["spin"]["mean"]


def test_progress_is_one_updating_line_on_a_terminal_even_through_mpirun():
    reader, terminal = pty.openpty()
    subprocess.run(command("run --lattice 4 --beta 1.4 --sweeps 1e9 --time-limit 3s", 2), stdin=subprocess.DEVNULL,
                   stdout=subprocess.DEVNULL, stderr=terminal, env=ENVIRONMENT, check=True, timeout=60)
    shown = os.read(reader, 1 << 16).decode()
    assert "\r1s so far" in shown and " left" in shown


def test_help():
    assert "--checkpoint-every" in dualym("run --help").stdout
    assert all(name in dualym("--help").stdout for name in ("summary", "compare", "merge", "weight"))
    assert "unknown command" in refused("rnu", 2)
