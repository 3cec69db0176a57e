"""Work that starts in Python, and the figures and fits of the Hamiltonian theory."""

import json
import re
import signal
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient

from program import ENVIRONMENT, REAL_CLOCK, ROOT, assert_close, dualym, execute, summary, sweeps_done, wait_until
from python_tools import tool

import dualym as package

SHORT = {"replicas": 2, "thermalization": 50, "sweeps": 400, "seed": 1}

pytestmark = pytest.mark.usefixtures("with_the_built_program")


@pytest.mark.parametrize("ranks", [1, 2])
def test_run_passes_python_values_and_no_shell_sees_them(ranks, capsys):
    name = "-a $(touch b); c.h5"
    run = package.run(name, ranks, lattice=(3, 2), g2=np.array([1.5, 2]), cutoff=0.5, temperature=[0, 1], gap=True,
                      overwrite=False, **SHORT)
    assert run.parameters_of(1) == {"cutoff": 0.5, "g2": 1.5, "temperature": 1} and "gap" in run
    assert [path.name for path in Path().glob("*.h5")] == [name] and not Path("b").exists()
    assert "starting" in capsys.readouterr().err


def test_a_refusal_and_a_missing_program_say_why(monkeypatch):
    with pytest.raises(ValueError, match="--lattice"):
        package.run("a.h5", lattice=3, beta=1)
    monkeypatch.setenv("DUALYM_PROGRAM", "nowhere")
    with pytest.raises(FileNotFoundError, match="DUALYM_PROGRAM"):
        package.run("a.h5", lattice=2, beta=1)


@pytest.mark.parametrize("ranks", [1, 2])
def test_ctrl_c_saves_and_stops(ranks):
    script = (f"import dualym, signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
              f"dualym.run('dualym.h5', {ranks}, lattice=2, beta=1, sweeps=1e9, checkpoint_every='1s')")
    with subprocess.Popen([sys.executable, "-c", script], env={**ENVIRONMENT, **REAL_CLOCK}, text=True,
                          stderr=subprocess.PIPE) as job:
        wait_until(lambda: sweeps_done().max() > 0)
        job.send_signal(signal.SIGINT)
        log = job.communicate(timeout=120)[1]
    assert "KeyboardInterrupt" in log and "saved" in log and not summary()[0]["complete"]


@pytest.mark.filterwarnings("ignore::dualym.MergeWarning")
def test_several_files_are_joined_as_by_merge():
    package.run("a.h5", lattice=2, beta=[1.2, 1.4], **SHORT)
    package.run("b.h5", lattice=2, beta=[1.4, 1.6], **{**SHORT, "seed": 2})
    joined = package.load(["a.h5", Path("b.h5")])
    dualym("merge a.h5 b.h5 --output both.h5")
    assert joined.beta.tolist() == [1.2, 1.4, 1.6]
    assert_close(joined["spin"].sigma, package.load("both.h5")["spin"].sigma)
    package.run("c.h5", lattice=4, beta=1.2, **SHORT)
    with pytest.raises(ValueError, match="lattice"):
        package.load(["a.h5", "c.h5"])


def test_what_merge_warns_of_reaches_python():
    package.run("a.h5", lattice=2, beta=[1.2, 1.4, 1.6], **SHORT)
    with pytest.warns(package.RunWarning):
        package.run("b.h5", lattice=2, beta=1.2, target_error="0.001%", **{**SHORT, "seed": 2, "thermalization": 2})
    with pytest.warns(package.MergeWarning) as caught:
        package.load(["a.h5", "b.h5"])
    making = "dualym merge a.h5 b.h5 --output a-joined.h5"
    log = dualym(making.removeprefix("dualym ")).stderr.replace("'dualym summary", f"'{making} && dualym summary")
    assert "'b.h5' is incomplete" in log and "differ in thermalization" in log and making in log
    assert {one.filename for one in caught} == {__file__}
    assert [str(one.message) for one in caught] == re.findall("] warning: (.*)", log)


def test_a_point_is_found_by_any_form_of_its_couplings():
    run = package.exact(lattice="2x2", cutoff=["1/2", 1], g2=[1.3, 2])
    for half in ("1/2", "0.5", Fraction(1, 2), np.array(0.5), np.float32(0.5)):
        assert run.point(cutoff=half, g2="2") == 1
    for wrong in ("half", "1/0", [0.5, 1]):
        with pytest.raises(ValueError, match="a coupling is one number"):
            run.point(cutoff=wrong, g2=2)


def test_results_are_equal_if_they_hold_the_same():
    run = package.run("a.h5", lattice=2, beta=[1.2, 1.4], **SHORT)
    again = package.load(Path("a.h5").rename("moved.h5"))
    other = package.run("a.h5", lattice=2, beta=[1.2, 1.4], **{**SHORT, "seed": 2})
    assert run == again and run["spin"] == again["spin"] and [other, None, again].index(run) == 2
    assert run != other and run != run.discard(100) and run["spin"] != other["spin"] and run != "a.h5"


def test_derive_adds_independent_errors_and_knows_a_point_that_comes_twice():
    model = {"lattice": "3x2", "cutoff": "1/2", "g2": [1, 2], "temperature": 1}
    run, exact = package.run("a.h5", **model, **SHORT), package.exact("exact.h5", **model)
    sigmas = run["energy"].sigma

    def sigma_of_difference(*points):
        return package.derive(lambda a, b: a["energy"] - b["energy"], *points)[1]

    assert_close(sigma_of_difference((run, 0), (run, 1)), np.hypot(*sigmas))
    assert_close(sigma_of_difference((run, 0), (exact, 0)), sigmas[0])
    assert sigma_of_difference((run, 0), (package.load("a.h5"), 0)) == 0


def test_python_redoes_the_shift_of_a_cutoff():
    run = package.run("a.h5", lattice="3x2", cutoff=[0.5, 1], g2=2, temperature=1, **SHORT).discard(100)
    expected = [point["observables"]["truncation_shift"] for point in summary("a.h5", "--discard", "100")]
    assert_close(run["truncation_shift"].mean, [one["mean"] for one in expected], rtol=1e-9)
    assert_close(run["truncation_shift"].sigma, [one["sigma"] for one in expected], rtol=1e-6)


def test_the_terms_of_a_covariance_cancel_whatever_the_replicas_scatter():
    run = package.run("a.h5", lattice="6x6", cutoff=0.5, g2=2, temperature=np.linspace(2, 2.1, 12), **SHORT)
    heat = run["heat_capacity"]
    assert np.all(heat.sigma < 0.3 * heat.mean)
    assert_close(run.discard(0)["heat_capacity"].sigma, heat.sigma, rtol=1e-6)


def test_the_hamiltonian_is_fitted_and_drawn():
    model = {"lattice": "6x2", "boundary": "periodic,open", "cutoff": "1/2", "g2": 2.5, "polyakov": 4, "gap": True}
    run = package.run("a.h5", flux_tube=2, **model, **{**SHORT, "sweeps": 1000})
    package.exact("exact.h5", **model)
    (fit,) = json.loads(tool("fit", "a.h5 --format json").stdout)
    r, line = np.arange(1, 5), fit["mean"]
    fitted = line["constant"] + line["string_tension"] * r + line["coulomb"] * np.log(r)
    assert np.all(abs(fitted - run["potential"].mean[0]) < 4 * run["potential"].sigma[0])
    assert "1 sigma" in tool("fit", "a.h5 --luscher --sigmas 1").stdout
    assert "1 sigma" in dualym("summary a.h5 --sigmas 1").stdout
    for options in ("exact.h5", "exact.h5 --observable plaquette --against g2", "--observable gap",
                    "--observable flux_tube", "exact.h5 --observable plaquette_map"):
        tool("plot", f"a.h5 {options} --sigmas 1 --output figure.svg")
        assert "bars are $1" in Path("figure.svg").read_text()


@pytest.mark.parametrize("name", ["fit", "plot"])
def test_a_command_also_starts_as_a_module(name):
    assert f"usage: dualym-{name}" in execute([sys.executable, "-m", f"dualym.commands.{name}", "--help"]).stdout


@pytest.mark.parametrize("name", ["euclidean", "hamiltonian"])
def test_the_examples_go_from_a_run_to_a_figure(name):
    execute([sys.executable, ROOT / f"share/examples/{name}.py"])
    assert Path(f"{name}.png").stat().st_size > 10000


@pytest.mark.long
@pytest.mark.parametrize("name, figures", [("euclidean", 2), ("hamiltonian", 3)])
def test_the_notebooks_run_in_a_kernel(name, figures):
    notebook = nbformat.read(ROOT / f"share/examples/{name}.ipynb", 4)
    NotebookClient(notebook, timeout=900, startup_timeout=300).execute()
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in one for one in shown) == figures
    assert any("<table>" in one.get("text/html", "") for one in shown)
    assert "Warning:" not in str([cell.get("outputs") for cell in notebook.cells])
