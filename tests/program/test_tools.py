"""compare, merge, weight, and the Python tools."""

import csv
import json
import shutil
from pathlib import Path

import dualym as module
import h5py
import numpy as np
import pytest
from program import ROOT, assert_close, dualym, refused, summary
from python_tools import tool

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
    return tool("plot", arguments, status)


def test_compare_passes_a_true_pair(runs):
    listing = dualym("compare dual.h5 links.h5").stdout
    assert "agree: 12 of 12" in listing and "A has 0 points that B lacks, and B has 1 point that A lacks" in listing


def test_compare_fails_a_pair_that_differs():
    """One run is measured from its very start, so it reads low."""
    run = "run --lattice 4 --beta 1.5 --seed 1 "
    dualym(run + "--sweeps 1000 --thermalization 100 --output good.h5")
    dualym(run + "--sweeps 3 --thermalization 0 --replicas 64 --output early.h5")
    assert "DIFFERENT" in dualym("compare good.h5 early.h5", status=1).stdout


def test_compare_lists_points_with_no_signal_and_never_counts_them(runs):
    listing = dualym("compare lost.h5 links.h5").stdout
    assert "no signal, not compared" in listing and "6 of 6" in listing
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


@pytest.mark.parametrize("reference", ["foam-weights.jsonl", "source-weights.jsonl"])
def test_weight_matches_every_reference_row(reference):
    for line in (ROOT / "tests/reference" / reference).read_text().splitlines():
        foam = json.loads(line)
        Path("foam").write_text("".join(f"{a} {b} {c} {d} {nu} {mu} {n}/2\n"
                                        for a, b, c, d, mu, nu, n in foam["plaquettes"]))
        source = " ".join(f"--{key.replace('_', '-')} {foam[key]}"
                          for key in ("polyakov", "wilson_loop") if key in foam)
        printed = dualym(f"weight --lattice {foam['lattice']} {source} foam").stdout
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
                assert_close(mean, estimates.mean[point], rtol=1e-12)
                assert_close(sigma, estimates.sigma[point], rtol=1e-8, atol=1e-15)


def test_discarding_a_start_cures_it_in_every_tool():
    run = "run --lattice 8 --beta 1.5 --seed 1 --replicas 8 "
    dualym(run + "--sweeps 128 --thermalization 0 --output early.h5", 2)
    dualym(run + "--sweeps 88 --thermalization 40 --output late.h5", 2)
    advice = [text for text in summary("early.h5")[0]["warnings"] if text.startswith(("short-thermalization", "drift"))]
    assert len(advice) == 2 and all("--discard" in text for text in advice)
    (cut,), (late,) = summary("early.h5", "--discard", "40"), summary("late.h5")
    assert (cut["observables"], cut["sweeps"]) == (late["observables"], 88)
    assert not any(text.startswith(("short-thermalization", "drift")) for text in cut["warnings"])
    assert module.load("early.h5").discard(40)["spin"].mean == pytest.approx(late["observables"]["spin"]["mean"])
    assert "+0.00" not in dualym("compare early.h5 late.h5 --discard 40").stdout.splitlines()[3]
    plot("early.h5", "--discard", "40", "--output", "cut.png")
    assert "leaves no sweep" in refused("summary early.h5 --discard 128")


def test_the_block_length_can_be_chosen(runs):
    point = summary("dual.h5", "--block-sweeps", "500")[0]
    assert point["block_sweeps"] == 512
    sigma = module.load("dual.h5").jackknife("spin", 0, block_sweeps=512)[1]
    assert point["observables"]["spin"]["sigma"] == pytest.approx(sigma, rel=1e-9)


def test_an_indexed_observable_has_a_row_for_each_entry(runs):
    table = dualym("summary dual.h5 --observable twist_by_plane").stdout.splitlines()
    assert len(table) == 2 + 2 * 6 and table[4].split()[:2] == ["1.2", "03"]
    plain = dualym("summary dual.h5 --format csv").stdout.splitlines()[0]
    text = dualym("summary dual.h5 --format csv --observable spin_distribution").stdout
    rows = list(csv.DictReader(text.splitlines()))
    assert text.startswith(plain) and [row["j"] for row in rows] == ["0", "0.5", "1"] * 2
    assert float(rows[4]["mean"]) == summary("dual.h5")[1]["observables"]["spin_distribution"]["mean"][1]
    assert "it has spin, plaquette" in refused("summary dual.h5 --observable colour")


def test_couplings_that_differ_by_rounding_are_one(runs):
    """The stored file is of format 1, which kept such a value as it was typed."""
    shutil.copy(ROOT / "tests/data/format-1-rounded-beta.h5", "old.h5")
    assert summary("old.h5")[0]["beta"] == 1.2000000000000002
    assert "agree: 5 of 5" in dualym("compare old.h5 links.h5").stdout
    dualym("merge --output pool.h5 dual.h5 old.h5")
    assert [(point["beta"], point["replicas"]) for point in summary("pool.h5")] == [(1.2, 6), (1.4, 4)]
    plot("old.h5", "--history", "--beta", "1.2", "--output", "history.png")
    dualym("run --output old.h5 --beta 1.2 --sweeps 1100")
    assert len(summary("old.h5")) == 1
    assert "repeated" in refused("run --lattice 2 --beta 1.2,1.2000000000000002")


def test_merge_judges_and_records_each_part_by_itself():
    run = "run --lattice 2 --algorithm dual-summed --sweeps 3000 --replicas 2 "
    dualym(run + "--beta 1.2 --thermalization 0 --estimator plain --output a.h5")
    dualym(run + "--beta 1.3 --thermalization 500 --seed 1 --output b.h5")
    assert "differ in estimator" in dualym("merge --output pool.h5 a.h5 b.h5").stderr
    dualym("merge --output again.h5 pool.h5")
    assert [any("short-therm" in text for text in point["warnings"]) for point in summary("again.h5")] == [True, False]
    with h5py.File("again.h5") as file:
        assert file.attrs["estimator"] == "improved, plain"
        assert list(file["chains/estimator"]) == [b"plain"] * 2 + [b"improved"] * 2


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


def test_a_map_is_drawn_by_default_merged_and_compared():
    run = "run --lattice 4x4x2x2 --beta 1.3 --polyakov-map --replicas 1 --thermalization 50 --sweeps 3000"
    for name, options in (("a", "--seed 1"), ("b", "--seed 2"), ("links", "--seed 1 --algorithm conventional")):
        dualym(f"{run} {options} --output {name}.h5")
    dualym("merge --output pool.h5 a.h5 b.h5")
    assert "polyakov_sum" in dualym("compare pool.h5 links.h5").stdout
    plot("pool.h5", "links.h5", "--output", "map.svg")
    assert "equipotential" in Path("map.svg").read_text()


def test_figures_take_negative_values_and_say_what_they_leave_out():
    dualym("run --algorithm conventional --action wilson --cutoff none --lattice 4 --beta 2.3,2.3000001 --polyakov 2 "
           "--flux-tube 1 --multilevel off --replicas 2 --thermalization 20 --sweeps 400 --seed 1")

    def draw(options):
        done = plot("dualym.h5", "--output", "a.svg", *options.split())
        return done.stderr + Path("a.svg").read_text()

    assert "not drawn: 2 at or below zero" in draw("--observable binder_cumulant --logy")
    assert "−2" in draw("dualym.h5 --observable binder_cumulant --yrange -2:0 --no-shift")
    assert "2.3000001" in draw("--fit --coulomb -1e-3 --beta 2.3000001")
    assert draw("--observable flux_tube").count("grey is zero") == 2
    assert "spin_distribution" in dualym("run --target spin_distribution:1 --sweeps 401").stdout
