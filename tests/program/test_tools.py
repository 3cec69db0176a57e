"""compare, merge, weight, and the Python tools."""

import json
import shutil
from pathlib import Path

import dualym as module
import numpy as np
import pytest
from program import BUILD, ROOT, dualym, execute, refused, summary

RUNS = {
    "dual": "--beta 1.2,1.4 --sweeps 3000",
    "longer": "--beta 1.4,1.5 --sweeps 7001 --seed 2",
    "links": "--beta 1.2,1.4,3 --sweeps 3000 --algorithm conventional",
    "summed": "--beta 1.2,1.4 --sweeps 3000 --algorithm dual-summed",
    "wilson": "--beta 1.4 --sweeps 100 --action wilson",
    "lost": "--beta 1.4,3 --sweeps 300",
}


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    for name, options in RUNS.items():
        seed = "" if "--seed" in options else "--seed 1"
        dualym(f"run --lattice 2 --thermalization 200 --replicas 4 {options} {seed} --output {name}.h5", cwd=folder)
    return folder


@pytest.fixture
def runs(stored):
    shutil.copytree(stored, ".", dirs_exist_ok=True)


def plot(*arguments, status=0):
    return execute([BUILD / "dualym-plot", *arguments], status)


def test_compare_passes_a_true_pair(runs):
    assert "agree: 4 of 4" in dualym("compare dual.h5 links.h5").stdout


def test_compare_fails_a_pair_that_differs():
    """One run is measured from its very start, so it reads low."""
    run = "run --lattice 4 --beta 1.5 --seed 1 "
    dualym(run + "--sweeps 1000 --thermalization 100 --output good.h5")
    dualym(run + "--sweeps 3 --thermalization 0 --replicas 64 --output early.h5")
    assert "DIFFERENT" in dualym("compare good.h5 early.h5", status=1).stdout


def test_compare_lists_points_with_no_signal_and_never_counts_them(runs):
    listing = dualym("compare lost.h5 links.h5").stdout
    assert "no signal, not compared" in listing and "2 of 2" in listing
    dualym("run --lattice 2 --beta 3 --sweeps 100 --thermalization 100 --seed 1 --output nothing.h5")
    assert "Nothing could be compared" in dualym("compare nothing.h5 links.h5", status=1).stdout


def test_compare_and_merge_refuse_other_models(runs):
    assert "action is heat-kernel" in refused("compare dual.h5 wilson.h5")
    assert "action is wilson" in refused("merge --output pool.h5 dual.h5 wilson.h5")
    assert "algorithm" in refused("merge --output pool.h5 dual.h5 links.h5")
    assert not Path("pool.h5").exists()


def test_merge_pools_runs_of_unequal_length(runs):
    dualym("merge --output pool.h5 dual.h5 longer.h5")
    pool = summary("pool.h5")
    assert [(point["beta"], point["replicas"]) for point in pool] == [(1.2, 4), (1.4, 8), (1.5, 4)]
    parts = [summary("dual.h5")[1], summary("longer.h5")[0]]
    means = [part["observables"]["spin"]["mean"] for part in parts]
    weights = [part["sweeps"] * part["observables"]["sign"]["mean"] for part in parts]
    assert pool[1]["observables"]["spin"]["mean"] == pytest.approx(np.average(means, weights=weights), rel=1e-12)
    assert "same chain" in refused("merge --output again.h5 pool.h5 dual.h5")
    assert "--overwrite" in refused("merge --output pool.h5 dual.h5")
    assert "one of the inputs" in refused("merge --output dual.h5 --overwrite dual.h5 longer.h5")
    assert "cannot be resumed" in refused("run --lattice 2 --beta 1.4 --output pool.h5")


def test_weight_matches_every_reference_row():
    for line in (ROOT / "tests/reference/foam-weights.jsonl").read_text().splitlines():
        foam = json.loads(line)
        Path("foam").write_text("".join(f"{a} {b} {c} {d} {nu} {mu} {n}/2\n"
                                        for a, b, c, d, mu, nu, n in foam["plaquettes"]))
        printed = dualym(f"weight --lattice {foam['lattice']} foam").stdout
        assert float(printed) == pytest.approx(foam["weight"], rel=1e-9, abs=0), foam["name"]
        assert (printed == "0\n") == (foam["weight"] == 0)
    assert dualym(["weight", "--lattice", "4", ROOT / "share/examples/cube.foam"]).stdout == "6.25000000000e-02\n"


def test_the_python_jackknife_reproduces_the_files_sigma(runs):
    dualym("merge --output pool.h5 dual.h5 longer.h5")
    for path in ("dual.h5", "summed.h5", "links.h5", "pool.h5"):
        run = module.load(path)
        for name, estimates in run.observables.items():
            for point in range(2):
                mean, sigma = run.jackknife(name, point)
                np.testing.assert_allclose(mean, estimates.mean[point], rtol=1e-12)
                np.testing.assert_allclose(sigma, estimates.sigma[point], rtol=1e-8, atol=1e-15)


def test_python_opens_the_stored_format_and_refuses_a_damaged_file(runs):
    assert module.load(ROOT / "tests/data/format-1-dual.h5").parameters["format_version"] == 1
    content = bytearray(Path("dual.h5").read_bytes())
    content[-1000] ^= 1
    Path("dual.h5").write_bytes(content)
    with pytest.raises(module.ResultError, match="corrupted"):
        module.load("dual.h5")


def test_plots_come_in_each_format_and_keep_names_as_text(runs):
    name = "=$a_{b$, 'c'.h5"
    shutil.copy("dual.h5", name)
    plot(name, "lost.h5", "links.h5", "--output", "scan.svg")
    drawn = Path("scan.svg").read_text()
    assert name in drawn.replace("\\$", "$") and "no signal" in drawn and "conv." in drawn
    plot("dual.h5", "--history", "--output", "history.png")
    assert Path("history.png").read_bytes().startswith(b"\x89PNG")
    plot("summed.h5", "--observable", "spin_distribution", "--index", "2", "--output", "top.pdf")
    assert Path("top.pdf").read_bytes().startswith(b"%PDF")
    assert "no observable" in plot("links.h5", "--observable", "twist", "--output", "x.png", status=2).stderr
