"""One analysis: Python and the program give the same errors and warnings, and every export follows from them."""

import json
import random
import shutil
import subprocess
from pathlib import Path

import dualym as package
import h5py
import numpy as np
import pandas
import pytest
from program import ROOT, assert_close, codes, command, dualym, reseal, summary

LINKS = "--algorithm conventional --action wilson --cutoff none --multilevel off --thermalization 100"
RUNS = {
    "links": f"{LINKS} --lattice 4 --beta 2.3 --polyakov 2 --replicas 2 --sweeps 1024 --seed 6",
    "loops": f"{LINKS} --lattice 4 --beta 0.7,2.6 --polyakov 2 --wilson-loop 2x3 --flux-tube 1 --replicas 3 "
             "--sweeps 99",
    "frozen": "--algorithm dual-summed --lattice 2 --beta 0.3 --replicas 2 --sweeps 300",
    "rare": "--lattice 2 --beta 0.9,1.3 --replicas 4 --thermalization 0 --sweeps 700",
    "short": "--algorithm dual-paper --lattice 2 --beta 1.5 --replicas 2 --thermalization 3 --sweeps 9",
    "signless": "--lattice 2 --beta 1.8,3 --replicas 2 --thermalization 30 --sweeps 200",
    "negative": "--algorithm conventional --lattice 2 --beta 2.4 --replicas 1 --thermalization 5 --sweeps 500",
    "unsure": "--lattice 2 --beta 1.4,1.5,1.6,1.7 --replicas 2 --thermalization 100 --sweeps 30",
    "ceiling": "--lattice 2 --beta 1.3,1.35,1.4,1.45 --sweeps 1500 --target-error 25%",
    "drifting": "--lattice 8 --beta 1.5 --replicas 4 --thermalization 0 --sweeps 128",
    "ladder": "--lattice 4x4x2x2 --beta 1.2,1.6 --polyakov 2 --wilson-loop 2x1 --flux-tube 1 --replicas 2 "
              "--thermalization 5 --sweeps 150",
    "worm": "--lattice 6x4x4x2 --beta 0.9,1.7 --action wilson --polyakov 2 --polyakov-map --replicas 2 "
            "--thermalization 10 --sweeps 60",
    "wrapped": "--lattice 12x4x4x2 --beta 1.75 --action wilson --replicas 1 --thermalization 10 --sweeps 300",
    "single": f"{LINKS} --lattice 4 --beta 2.3,500 --polyakov-map --arithmetic single --replicas 2 --sweeps 200",
    "one": "--lattice 2 --beta 1.4 --polyakov 1 --replicas 1 --thermalization 20 --sweeps 1",
    "long": f"{LINKS} --lattice 2 --beta 2.3 --polyakov 1 --replicas 2 --sweeps 2048 --seed 1",
    "brief": f"{LINKS} --lattice 2 --beta 2.3 --polyakov 1 --replicas 2 --sweeps 60 --seed 2",
}


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("analysis")
    for name, options in RUNS.items():
        dualym(f"run {options} {'' if '--seed' in options else '--seed 1'} --output {name}.h5", cwd=folder)
    dualym("merge --output merged.h5 long.h5 brief.h5", cwd=folder)
    for path in (ROOT / "tests/data").glob("*.h5"):
        shutil.copy(path, folder)
    return folder


@pytest.fixture(autouse=True)
def files(stored, in_a_scratch_folder):
    shutil.copytree(stored, ".", dirs_exist_ok=True)


def general(warnings, run):
    """Those that follow from the bins alone. Of a file with no table of findings, Python can be sure of fewer."""
    has_table = "findings/code" in run.diagnostics
    own = ("cutoff", "dense-phase", "homology", "poor-overlap", "deconfined", "near-limit", "few-trips", "unchecked",
           *(() if has_table else ("few-moves", "few-events")))
    texts = [text for text in warnings if not (text.startswith(own) or "cube moves" in text or "tube never" in text)]
    return sorted(text if has_table else text.split(";")[0] for text in texts)


def assert_as_the_program(run, *options, block_sweeps=None):
    for point, expected in enumerate(summary(run.path, *options)):
        for name, entry in expected["observables"].items():
            mean, sigma, tau = (np.array(entry[key], dtype=float) for key in ("mean", "sigma", "tau_int"))
            found = [run.jackknife(name, point, block_sweeps)]
            if block_sweeps is None:
                found.append((run[name].mean[point], run[name].sigma[point]))
                np.testing.assert_allclose(run[name].tau_int[point], tau, rtol=1e-3, atol=1e-12, err_msg=name)
            for own in found:  # both must withhold the same entries
                np.testing.assert_allclose(own[0], mean, rtol=1e-8, atol=1e-13, err_msg=f"{name} {options}")
                np.testing.assert_allclose(own[1], sigma, rtol=1e-5, err_msg=f"{name} {options}")
        if block_sweeps is None:
            assert general(run.warnings[point], run) == general(expected["warnings"], run), options


@pytest.mark.parametrize("name", [*RUNS, "merged", "format-1-dual", "format-1-conventional", "format-2-dual-summed"])
def test_python_agrees_with_the_program_on_every_entry(name):
    run, chance = package.load(f"{name}.h5"), random.Random(name)
    assert_as_the_program(run)
    sweeps = int(run.diagnostics["sweeps"].min())
    for discard in {0, *(chance.randrange(int(0.9 * sweeps) + 1) for _ in range(3))}:
        block = chance.choice([1, 3, 20, 10**6])
        assert_as_the_program(run.discard(discard), "--discard", str(discard))
        assert_as_the_program(run.discard(discard), "--discard", str(discard), "--block-sweeps", str(block),
                              block_sweeps=block)


def test_a_good_sign_that_is_still_uncertain_is_called_short():
    points = [point for point in summary("unsure.h5") if point["observables"]["spin"]["mean"] is None]
    good = [point for point in points if point["observables"]["sign"]["mean"] > 0.9]
    assert good
    for point in good:
        (warning,) = (text for text in point["warnings"] if text.startswith(("short-run", "no-signal")))
        assert warning.startswith("short-run: 30 sweeps a replica is too few to be sure of the sign")
        assert "'dualym run --output unsure.h5 --target-error any' runs until it has enough" in warning


def test_a_discard_keeps_every_warning_that_python_cannot_work_out():
    assert "dense-phase" in codes(package.load("signless.h5").discard(50).warnings[1])
    with h5py.File("signless.h5", "r+") as file:
        file["diagnostics/findings/code"][0] = "from-the-future"
    reseal("signless.h5")
    assert "from-the-future" in [one.code for own in package.load("signless.h5").discard(50).warnings for one in own]


def test_a_discard_is_analysed_afresh():
    rest = package.load("format-2-discard.h5").discard(9e2)
    assert 0.02 < rest["potential"].sigma[0, 1] < 0.04 and "short-run" in codes(rest.warnings[0])
    frozen = package.load("frozen.h5").discard(10)
    assert frozen["spin"].mean == 0 and np.isnan(frozen["spin"].sigma) and "frozen" in codes(frozen.warnings[0])
    assert np.isnan(frozen.jackknife(lambda o: 1 + o["spin"], 0)[1])


@pytest.mark.parametrize("name", ["links", "rare", "ladder", "merged"])
def test_every_covariance_and_function_has_the_files_sigma(name):
    run = package.load(f"{name}.h5")
    for key, estimates in run.items():
        sigma = estimates.sigma[0].ravel()
        covariance = run.covariance(key, 0).reshape(len(sigma), len(sigma))
        np.testing.assert_allclose(np.sqrt(np.diag(covariance)), sigma, rtol=1e-5, err_msg=key)
        if sigma.all():
            np.testing.assert_allclose(run.jackknife(lambda o: 2 * o[key], 0)[1].ravel(), 2 * sigma, rtol=1e-5)
    if name in ("links", "ladder"):
        step = np.array([-1, 1])
        assert_close(np.sqrt(step @ run.covariance("potential", 0) @ step), run["force"].sigma[0, 0], rtol=1e-6)


def test_a_complex_function_keeps_both_parts():
    run = package.load("links.h5")
    mean, sigma = run.jackknife(lambda o: o["spin"] + 1j * o["plaquette"], 0)
    assert_close(mean, run["spin"].mean[0] + 1j * run["plaquette"].mean[0])
    assert_close(sigma, run["spin"].sigma[0] + 1j * run["plaquette"].sigma[0], rtol=1e-6)


def test_an_underflow_is_named_and_leaves_the_potential():
    dualym("run --lattice 32x4x4x16 --beta 0.2 --polyakov 16 --action wilson --replicas 1 --thermalization 2 --sweeps "
           "8 --seed 1")
    run = package.load("dualym.h5")
    assert "underflow" in codes(run.warnings[0])
    assert not any(text.code == "withheld" and "polyakov_correlator" in text for text in run.warnings[0])
    assert np.isnan(run["polyakov_correlator"].mean[0, -1]) and np.isfinite(run["potential"].mean).all()
    assert np.isnan(run.jackknife(lambda o: np.log(o["polyakov_correlator"][-1]), 0)[0])
    assert_as_the_program(run.discard(0))


@pytest.mark.parametrize("code", ["drift", "replicas-disagree"])
def test_the_warnings_watch_a_rungs_overlap(code):
    dualym("run --lattice 6x4x4x4 --beta 1.3 --polyakov 1 --replicas 4 --thermalization 100 --sweeps 512 --seed 1")
    assert code not in codes(summary()[0]["warnings"])
    with h5py.File("dualym.h5", "r+") as file:
        sums = file["bins/ensembles/rung/overlap/signed_sum"]
        sums[(-1, slice(None), 0) if code != "drift" else (slice(-4, None), slice(32), 0)] *= 1.02
    reseal("dualym.h5")
    assert any(text.startswith(code) and "overlap" in text for text in summary()[0]["warnings"])
    assert_as_the_program(package.load("dualym.h5").discard(0))


def exported(run):
    run.write_pyerrors("out.json", ["plaquette"])
    (structure,) = json.loads(Path("out.json").read_text())["obsdata"]
    return {replica["name"]: dict(replica["deltas"]) for one in structure["data"] for replica in one["replica"]}


def test_pyerrors_names_and_numbers_follow_the_chain():
    whole = exported(package.load("long.h5"))
    options = RUNS["long"].replace("2048", "1500")
    dualym(f"run {options} --output part.h5")
    dualym(f"run {options.replace('thermalization 100', 'thermalization 132')} --output later.h5")
    for run in (package.load("long.h5").discard(500), *map(package.load, ("part.h5", "later.h5", "merged.h5"))):
        other = exported(run)
        for name, deltas in whole.items():
            shared = sorted(deltas.keys() & other[name].keys())
            assert len(shared) > 80 and np.corrcoef([[one[k] for k in shared]
                                                     for one in (deltas, other[name])])[0, 1] > 0.9999
    assert exported(package.load("merged.h5")).keys() == whole.keys() | exported(package.load("brief.h5")).keys()
    for change in ("--sweeps 4000", "--sweeps 2048 --overrelaxation 2"):
        dualym(f"run {RUNS['long'].replace('--sweeps 2048', change)} --overwrite")
        assert not exported(package.load("dualym.h5")).keys() & whole.keys()


def test_a_result_is_at_home_in_a_notebook():
    run = package.load("loops.h5")
    assert len(repr(run)) < 600 and "spin" in run and "colour" not in run and run.get("colour") is None
    assert dict(run) == run.observables and len(run) == len(run.observables)
    with pytest.raises(KeyError, match="did you mean 'potential'"):
        run["potentail"]
    with pytest.raises(ValueError, match="whole number"):
        run.discard(1.5)
    table = pandas.DataFrame(run.table("force", "wilson_loop", "spin"))
    assert len(table) == 2 * (1 + 6 + 1) and len(pandas.DataFrame(run.table())) > 100
    assert table.query("observable == 'wilson_loop' and beta == 2.6 and r == 2 and t == "
                       "3")["sigma"].item() == run["wilson_loop"].sigma[1, 1, 2]


def test_commands_in_warnings_follow_a_file_that_was_moved():
    name = "-it's $a b!.h5"
    shutil.move("drifting.h5", name)
    warnings = package.load(name).warnings[0]
    assert warnings == summary(name)[0]["warnings"]
    pasted = next(text for text in warnings if "summary" in text).partition("'dualym ")[2][:-1]
    subprocess.run(["bash", "-c", f'"$0" {pasted}', *command([])], check=True, capture_output=True)
