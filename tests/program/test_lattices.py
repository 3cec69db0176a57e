"""The honeycomb, the triangular lattice, graphs, levels and coefficients, on both sides and against references."""

import json
import re
import runpy
import shutil
import sys
from pathlib import Path

import dualym as package
import h5py
import numpy as np
import pytest
from dualym.figures import space

from hamiltonian import assert_agrees, exact, options_of, reference_rows, sampled, sampled_beside_exact, values
from program import BUILD, ROOT, SLOW_STEPS, assert_close, bins, codes, dualym, execute, refused, summary
from random_graphs import regular_graph, renumbered, stored_graph, with_a_link_halved

ROWS = [*reference_rows("lattices.tsv"), *reference_rows("deformed.tsv")]
PRISM = f"--graph {ROOT / 'tests/reference/graphs/prism.json'}"
SHORT = "--replicas 4 --thermalization 100 --sweeps 4000"
# In the ground state, the sign of these rows is too low for a test's time. Each has a temperature with a good sign.
LOW_SIGNS = {"graphs/split-square.json-1-1.3-0": 0.8, "square-2x2-pp-2-1-0.5": 5, "square-2x2-pp-2-1-1.5": 1.5,
             "square-5x2-po-2-1-1": 1.2, "honeycomb-2x2-pp-3-3/2-0.8": 5, "honeycomb-2x2-pp-3-3/2-1.6": 1.6}
SHARES_OF_SIGMA = {"energy": 0.02, "electric": 0.04, "plaquette": 0.02}


def name_of(row):
    results = ("states", "energy", "electric", "plaquette")
    return "-".join(value for key, value in row.items() if value and key not in results)


def is_slow_to_solve(row):
    return float(row.get("temperature", 0)) > 0 and float(row["states"]) > 1000


def energy_on(graph, **options):
    return package.exact(graph=graph, **{"cutoff": "1/2", "g2": 1.2, **options})["energy"].mean[0]


@pytest.mark.parametrize("row", [pytest.param(row, marks=[pytest.mark.long] * is_slow_to_solve(row)) for row in ROWS],
                         ids=name_of)
def test_exact_gives_the_reference_values(row):
    (point,) = exact(options_of(row))
    for name, digits in (("energy", 1e-9), ("electric", 1e-6), ("plaquette", 1e-6), ("states", 0)):
        if name in row:
            assert_close(values(point, name), float(row[name]), rtol=digits)


@pytest.mark.study
@pytest.mark.parametrize("row", [row for row in ROWS if name_of(row) not in LOW_SIGNS], ids=name_of)
def test_the_sampler_gives_the_reference_values(row):
    (point,) = sampled(f"{options_of(row)} --target-error 3% --time-limit 20s")
    for name, share in SHARES_OF_SIGMA.items():
        assert_agrees(point, name, float(row[name]), share * float(row[name]))


@pytest.mark.study
@pytest.mark.parametrize("row", [row for row in ROWS if name_of(row) in LOW_SIGNS], ids=name_of)
def test_a_row_with_a_low_sign_is_right_when_warm_and_warned_when_cold(row):
    warm = options_of(row | {"temperature": LOW_SIGNS[name_of(row)]})
    (point,), (expected,) = sampled(f"{warm} --replicas 2 --sweeps 5e4"), exact(warm)
    for name, share in SHARES_OF_SIGMA.items():
        assert_agrees(point, name, values(expected, name), 2 * share * values(expected, name))
    (cold,) = sampled(f"{options_of(row)} --replicas 2 --thermalization 100 --sweeps 500")
    assert codes(cold["warnings"]) & {"no-signal", "few-events", "unresolved-states", "excited-states"}


@pytest.mark.parametrize("model", [
    "--geometry honeycomb --lattice 3x2 --boundary periodic,open --cutoff 1/2 --g2 1.2 --winding x",
    "--geometry triangular --lattice 2x2 --cutoff 1/2 --g2 1.5 --q-level 1",
    f"{PRISM} --cutoff 1 --g2 1.6 --coefficients 1,-3,0.5"])
def test_the_sampler_agrees_with_diagonalization(model):
    for point, expected in sampled_beside_exact(model, SHORT):
        for name in {"energy_density", "electric", "plaquette", "electric_map"} & expected["observables"].keys():
            assert_agrees(point, name, values(expected, name), 0.03)


@pytest.mark.parametrize("level", [None, 2])
@pytest.mark.parametrize("geometry, lattice", [("square", "3x2"), ("triangular", "2x2"), ("honeycomb", "3x2")])
def test_a_regular_lattice_is_its_graph_in_any_order(geometry, lattice, level):
    random = np.random.default_rng(1)
    graph = regular_graph(geometry, list(map(int, lattice.split("x"))), (True, True))
    energy = package.exact(geometry=geometry, lattice=lattice, q_level=level, cutoff="1/2", g2=1.2)["energy"].mean[0]
    assert_close([energy_on(renumbered(graph, random), q_level=level) for _ in range(3)], [energy] * 3, rtol=1e-11)


def test_the_states_of_a_shuffled_graph_are_counted_at_once():
    """With its links taken in their own order, that is too slow to wait for."""
    graph = renumbered(regular_graph("honeycomb", (5, 4), (True, True)), np.random.default_rng(1))
    Path("graph.json").write_text(json.dumps(graph))
    counts = [re.search(r"(\d+) states", dualym(f"exact {space} --cutoff 1/2 --g2 1 --dry-run").stdout)[1]
              for space in ("--graph graph.json", "--geometry honeycomb --lattice 5x4")]
    assert counts[0] == counts[1]


def test_a_link_in_two_halves_is_one_link():
    graph = with_a_link_halved(stored_graph("prism"), np.random.default_rng(2))
    halves = [0.5 if 6 in ends else 1 for ends in graph["links"]]
    assert_close(energy_on({**graph, "electric": halves}, cutoff=1), energy_on(stored_graph("prism"), cutoff=1),
                 rtol=1e-11)


def test_a_high_level_gives_the_undeformed_theory_with_charges_on_an_edge():
    model = "--geometry triangular --lattice 3x2 --boundary open --cutoff 1 --g2 1.2 --charges 0,0:1,1 --charge-spin 1"
    assert_close(values(*exact(f"{model} --q-level 1e6"), "energy"), values(*exact(model), "energy"), rtol=1e-9)


@pytest.mark.parametrize("level", [1, 2, 3])
def test_the_plaquette_tends_to_its_bound_at_a_level(level):
    (point,) = exact(f"--lattice 2x2 --q-level {level} --g2 0.02")
    assert_close(values(point, "plaquette"), np.cos(np.pi / (level + 2)), rtol=1e-5)


def test_the_other_sign_of_w_gives_the_usual_f_symbols_value():
    model = "--lattice 3x3 --cutoff 1/2 --g2 1.5"
    assert_close(values(*exact(model), "energy"), 19.85268889, rtol=1e-9)
    assert_close(values(*exact(f"{model} --coefficients 1/2,-2,-2"), "energy"), 19.85515739, rtol=1e-9)


def test_coefficients_change_the_units_of_every_energy_and_time():
    model, root = "--lattice 3x2 --cutoff 1/2 --polyakov 1 --gap", np.sqrt(2)
    for usual, theirs in zip(exact(f"{model} --g2 {1.1 * root} --temperature 0.0,{0.7 * root}"),
                             exact(f"{model} --g2 1.1 --temperature 0.0,0.7 --coefficients kss"), strict=True):
        assert_close(values(theirs, "energy"), (values(usual, "energy") - 24 / (1.1 * root)) / root, rtol=1e-10)
        assert_close(values(theirs, "potential"), values(usual, "potential") / root, rtol=1e-10)
        assert_close(values(theirs, "plaquette"), values(usual, "plaquette"), rtol=1e-8)


def test_the_matrix_of_a_graph_gives_its_energy_in_its_own_units():
    options = {"graph": stored_graph("split-square"), "cutoff": 1, "coefficients": (1, -3, 0.5)}
    matrix = package.exact(matrix="matrix.h5", **options)
    assert_close(np.linalg.eigvalsh(matrix.hamiltonian(1.2).toarray())[0],
                 package.exact(g2=1.2, **options)["energy"].mean[0], rtol=1e-10)


def test_a_run_on_a_graph_resumes_and_merges_once_its_file_is_gone():
    Path("my graph.json").write_text(json.dumps(stored_graph("split-square")))
    model = "--cutoff 1 --g2 1.5 --temperature 1 --charges 0:3 --replicas 2 --thermalization 20"
    run = f"run --graph 'my graph.json' {model}"
    dualym(f"{run} --seed 1 --sweeps 200 --output whole.h5")
    dualym(f"{run} --seed 1 --sweeps 70")
    Path("my graph.json").unlink()
    dualym("run --sweeps 200 --charges 3:0", ranks=2)
    assert bins() == bins("whole.h5")
    dualym(f"run --graph whole.h5 {model} --seed 2 --sweeps 200 --output other.h5")
    dualym("merge dualym.h5 other.h5 --output both.h5")
    assert summary("both.h5")[0]["replicas"] == 4
    assert "it was run with graph" in refused(f"run {PRISM}")


def test_a_file_of_format_5_gives_its_means_and_goes_on():
    with h5py.File(shutil.copy(ROOT / "tests/data/format-5-graph.h5", "dualym.h5")) as file:
        stored = file["results/energy/mean"][()]
    assert_close(package.load("dualym.h5")["energy"].mean, stored, rtol=1e-12)
    dualym("run --sweeps 300")
    assert summary()[0]["sweeps"] == 300


def test_a_graph_as_people_save_it_gives_the_result_of_a_clean_one():
    graph = stored_graph("tetrahedron")
    floats = json.dumps({key: np.array(rows, float).tolist() for key, rows in graph.items()} | {"electric": None},
                        indent=2)
    for encoding in ("utf-8-sig", "utf-16"):
        Path("graph.json").write_text(floats, encoding, newline="\r\n")
        assert energy_on("graph.json") == energy_on({key: np.array(rows) for key, rows in graph.items()})


TRIANGLE = {"links": [[0, 1], [1, 2], [2, 0]], "plaquettes": [[0, 1, 2]]}
BOW_TIE = [[0, 1], [1, 2], [2, 0], [0, 3], [3, 4], [4, 0]]


@pytest.mark.parametrize("changes, named", [
    ({"plaquettes": [[0, 1, 2], [0, 1]]}, "plaquette 1 does not close"),
    ({"links": BOW_TIE, "plaquettes": [[0, 1, 2, 3, 4, 5]]}, "plaquette 0 meets site 0 twice"),
    ({"plaquettes": [[0, 1, 3]]}, "plaquette 0 has link 3"),
    ({"links": [[0, 1], [1, 2], [2, -1]]}, "link 2 goes to site -1"),
    ({"positions": [[0, 0], [1, 0]]}, "link 1 goes to site 2"),
    ({"links": [[0, 1], [1, 2.5], [2, 0]]}, "link 1: '2.5'"),
    ({"links": [[0, 1], [1, 2], [2, 0], [0, 1]]}, "link 3 is in no plaquette"),
    ({"electric": [1, -1, 1]}, "link 1 has the negative factor"),
    ({"electric": [1, 1]}, "2 factors, for 3 links"),
    ({"electrics": [1, 1, 1]}, "did you mean 'electric'"),
    ({"links": [[0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3]], "plaquettes": [[0, 1, 2], [3, 4, 5]]}, "in pieces"),
    ({"links": [[0, 1]] * 7, "plaquettes": [[0, 1]]}, "site 0 has 7 links, and the limit is 6"),
    ({"links": [[k, (k + 1) % 17] for k in range(17)], "plaquettes": [list(range(17))]}, "the limit is 16")])
def test_a_bad_graph_is_refused_with_its_entry(changes, named):
    Path("graph.json").write_text(json.dumps(TRIANGLE | changes))
    assert named in refused("run --graph graph.json --cutoff 1/2 --g2 1")


@pytest.mark.parametrize("options, named", [
    ("--lattice 2^3 --q-level 2", "braiding"), ("--lattice 3x3 --q-level 2 --cutoff 3/2", "at most 1"),
    ("--lattice 3x3 --q-level 2 --charges 1", "open edge"), ("--lattice 3x3 --q-level 13", "--cutoff is required"),
    (f"{PRISM} --cutoff 1 --lattice 3x3", "cannot go with --graph"), (f"{PRISM} --cutoff 1 --polyakov 1", "no axis"),
    (f"{PRISM} --cutoff 1 --charges 0:6", "no such site"),
    (f"{PRISM} --cutoff 1/2 --charges 0:1 --charge-spin 2", "room"),
    ("--geometry honeycomb --lattice 4x1 --cutoff 1", "an extent of 1"),
    ("--geometry triangular --lattice 2^3 --cutoff 1", "two extents"),
    ("--lattice 3x3 --cutoff 1 --coefficients 0,1,1", "A must be positive"),
    ("--lattice 3x3 --cutoff 1 --charge-spin 1", "needs --charges")])
def test_options_that_do_not_fit_are_refused_with_the_cause(options, named):
    assert named in refused(f"run --g2 1 {options}")


def test_a_refusal_names_a_run_that_works_on_its_graph():
    Path("a torus.json").write_text(json.dumps(regular_graph("honeycomb", (8, 8), (True, True)), default=int))
    refusal = refused("exact --graph 'a torus.json' --cutoff 1/2 --g2 1")
    advice = re.search("'dualym (run .*) --target-error 1%'", refusal)
    dualym(f"{advice[1]} --sweeps 10 --thermalization 0 --replicas 1")


def example_triamond(cells):
    return runpy.run_path(str(ROOT / "share/examples/triamond.py"))["triamond"](cells)


def test_the_example_builds_the_triamond():
    graph = example_triamond(2)
    assert [len(graph[key]) for key in ("positions", "links", "plaquettes")] == [64, 96, 96]
    assert set(np.bincount(np.ravel(graph["links"]))) == {3} and set(np.bincount(np.ravel(graph["plaquettes"]))) == {10}


@pytest.mark.long
def test_the_example_runs_on_the_triamond():
    assert "96 rings" in execute([sys.executable, ROOT / "share/examples/triamond.py"]).stdout


def test_a_hopeless_run_on_a_graph_gives_up():
    Path("graph.json").write_text(json.dumps(regular_graph("honeycomb", (16, 16), (True, True)), default=int))
    log = dualym("run --graph graph.json --cutoff 1 --g2 0.9 --temperature 0.5 --target-error 1% --seed 1",
                 env=SLOW_STEPS).stderr
    (point,) = summary()
    assert {"no-signal", "hopeless"} <= codes(point["warnings"]) and "giving up" in log
    assert point["total_sweeps"] < 3600  # which the sign at the sweeps' ends would need


@pytest.mark.parametrize("geometry, side", [("honeycomb", 3**-0.5), ("triangular", 1)])
def test_a_map_is_drawn_in_the_true_shape_of_its_lattice(geometry, side):
    run = package.exact("exact.h5", geometry=geometry, lattice="2x2", boundary="open", cutoff="1/2", g2=1)
    for outline in space.outlines_in_a_cell(run).values():
        corners = space.in_the_plane(run, outline)
        assert_close(np.linalg.norm(corners - np.roll(corners, 1, axis=0), axis=1), side, rtol=1e-12)
    execute([BUILD / "dualym-plot", "exact.h5", "--observable", "plaquette_map", "--output", "map.png"])
    assert Path("map.png").stat().st_size > 10000


def test_the_map_of_a_graph_is_drawn_with_no_positions():
    exact(f"{PRISM} --cutoff 1/2 --g2 1 --charges 0:4")
    execute([BUILD / "dualym-plot", "exact.h5", "--observable", "flux_tube", "--output", "map.png"])
    assert Path("map.png").stat().st_size > 10000


TWO_SQUARES = {"links": [[0, 1], [1, 4], [3, 4], [0, 3], [1, 2], [2, 5], [4, 5]],
               "plaquettes": [[0, 1, 2, 3], [4, 5, 6, 1]]}
WHEEL = {"links": [[0, 1], [1, 2], [0, 2], [2, 3], [0, 3], [3, 4], [0, 4], [4, 5], [0, 5], [1, 5]],
         "plaquettes": [[0, 1, 2], [2, 3, 4], [4, 5, 6], [6, 7, 8], [8, 9, 0]]}


def with_a_heavy_link_inside(graph):
    inner = np.argmax(np.bincount(np.ravel(graph["plaquettes"])))
    return graph | {"electric": np.where(np.arange(len(graph["links"])) == inner, 1000, 1)}


def tube_with_a_heavy_link():
    """Two hexagons round a hole. A loop of spin 1 round that has links of the heavy one alone."""
    return {"links": [[2, 5], [6, 4], [3, 7], [0, 1], [6, 7], [4, 1], [5, 1], [3, 4], [2, 0], [7, 2]],
            "plaquettes": [[3, 8, 9, 4, 1, 5], [7, 5, 6, 0, 9, 2]], "electric": [1, 1, 0.3, 1, 1, 1, 1, 0, 1000, 1]}


def ring_with_heavy_rungs():
    """The two rims are light, and H allows them only together."""
    graph = regular_graph("square", (3, 1), (True, False))
    return graph | {"electric": np.where(np.bincount(np.ravel(graph["plaquettes"])) == 2, 50, 1)}


@pytest.mark.parametrize("graph, cutoff, g2, temperature", [
    (with_a_heavy_link_inside(TWO_SQUARES), "1/2", 6, 8), (WHEEL | {"electric": [1, 0] * 5}, "1/2", 20, 3),
    (tube_with_a_heavy_link(), "1", 35, 24), (ring_with_heavy_rungs(), "1/2", 10, 15),
    (with_a_heavy_link_inside(regular_graph("square", (3, 3), (True, True))), "1/2", 20, 12),
    (with_a_heavy_link_inside(TWO_SQUARES), "1", 6, 0)])
def test_a_light_loop_behind_heavy_plaquettes_is_sampled(graph, cutoff, g2, temperature):
    model = dict(graph=graph, cutoff=cutoff, g2=g2, temperature=temperature)
    run, expected = package.run("run.h5", **model, sweeps=20000, replicas=2, seed=1), package.exact("exact.h5", **model)
    assert "hidden-loop" not in codes(run.warnings[0])
    assert np.all(run["electric_map"].sigma < 0.02)
    assert np.all(abs(run["electric_map"].mean - expected["electric_map"].mean) <= 4 * run["electric_map"].sigma)


@pytest.mark.parametrize("graph, g2, temperature, is_hidden", [
    (with_a_heavy_link_inside(TWO_SQUARES), 0.3, 0.05, True), (WHEEL | {"electric": [1, 0] * 5}, 5, 0, True),
    (with_a_heavy_link_inside(regular_graph("square", (4, 4), (True, True))), 0.3, 0.05, True),
    (TWO_SQUARES | {"electric": [1000, *[1] * 6]}, 0.3, 0.05, False), (WHEEL, 5, 0, False),
    (stored_graph("prism"), 20, 0.1, False), (stored_graph("split-square"), 20, 0.1, False)])
def test_such_a_loop_is_flagged_where_it_may_come_and_go(graph, g2, temperature, is_hidden):
    run = package.run("run.h5", graph=graph, cutoff="1/2", g2=g2, temperature=temperature, sweeps=300, replicas=1,
                      thermalization=0, seed=1)
    assert ("hidden-loop" in codes(run.warnings[0])) == is_hidden


def test_a_closed_surface_of_two_faces_is_met_or_flagged_at_strong_coupling():
    """Half of all bubbles are opened by one face, and closed by the other."""
    graph = {"links": [[1, 0], [1, 2], [0, 2]], "plaquettes": [[2, 0, 1], [0, 1, 2]], "electric": [8, 1, 1.2]}
    model = f"--graph '{json.dumps(graph)}' --cutoff 1/2"
    (short,) = sampled(f"{model} --g2 22 --sweeps 500 --replicas 4")
    assert any("cube moves were accepted" in text for text in short["warnings"])
    (point,) = sampled(f"{model} --g2 4 --target-error 3% --replicas 4")
    assert_agrees(point, "plaquette", values(*exact(f"{model} --g2 4"), "plaquette"), 0.001)


def test_runs_that_never_meet_a_rare_loop_of_spin_one_allow_for_it():
    """It runs round a hole, and has the weight 4e-4. Couplings 1e-8 apart give independent runs."""
    Path("hole.json").write_text(json.dumps({
        "links": [[2, 0], [3, 2], [0, 1], [1, 0], [1, 3], [2, 3]], "plaquettes": [[4, 2, 0, 5], [1, 0, 3, 4]],
        "electric": [3, 1, 0.5, 0, 0, 1]}))
    model = "--graph hole.json --cutoff 2 --temperature 1.55 --g2 24.1"
    (expected,) = exact(model)
    for point in sampled(f"{model}:24.10000011:1e-8 --replicas 2 --thermalization 100 --sweeps 10000"):
        assert_agrees(point, "electric_map", values(expected, "electric_map"), 0.003)


def test_a_heavy_plaquette_does_not_shorten_the_moves_of_a_light_one():
    graph = {"links": [[1, 4], [2, 3], [3, 4], [0, 4], [0, 3], [1, 2]], "plaquettes": [[0, 3, 4, 1, 5], [5, 0, 2, 1]],
             "electric": [0, 1, 1000, 1, 1, 0]}
    model = f"--graph '{json.dumps(graph)}' --charges 3:0 --cutoff 3 --g2 2 --temperature 0.27"
    (point,) = sampled(f"{model} --target-error 1% --replicas 2 --thermalization 100")
    assert_agrees(point, "plaquette", values(*exact(model), "plaquette"), 0.0008)


@pytest.mark.parametrize("b", [2, -2])
def test_the_ground_state_of_very_heavy_plaquettes_is_that_of_the_second_order(b):
    """The first guess is then the empty lattice to the last bit."""
    graph = {"links": [[0, 2], [3, 1], [3, 0], [1, 2], [3, 2], [1, 0]], "plaquettes": [[2, 4, 0], [4, 1, 3], [0, 3, 5]],
             "electric": [1000, 1, 1000, 1000, 1, 1]}
    (point,) = exact(f"--graph '{json.dumps(graph)}' --cutoff 3/2 --coefficients 0.5,{b},0 --g2 2")
    assert_close(values(point, "plaquette_map"), b / 2 / (0.75 * np.array([2001, 1002, 2001])), rtol=1e-4)
