"""The manual's commands work when pasted, and its links lead somewhere."""

import json
import os
import re
import sys
from pathlib import Path

import dualym as module
import pytest
from program import BUILD, ROOT, dualym, execute, summary


def paste(page):
    """Runs a page's blocks of shell commands, but those that build, install and test. New runs get a fixed seed."""
    script = "".join(block for block in re.findall(r"```sh\n(.*?)```", (ROOT / page).read_text(), re.S)
                     if "share/scripts" not in block and "pip install" not in block)
    script = script.replace("build/", "").replace("mpirun -np", f"{ROOT}/share/scripts/launch")
    script = re.sub("(?m)^(?!dualym exact)(.*)--lattice", r"\1--seed 1 --lattice", script)
    return execute(["bash", "-ec", script], env={"PATH": f"{BUILD}:{os.environ['PATH']}"})


@pytest.mark.long
def test_the_readmes_first_run_leads_to_a_figure():
    paste("README.md")
    assert summary("paper.h5")[-1]["observables"]["sign"]["mean"] < 0.2 and Path("paper.png").stat().st_size > 10000
    assert all(point["complete"] and not point["warnings"] for point in summary("ground.h5"))


@pytest.mark.long
def test_the_tutorial_leads_to_its_string_tension():
    assert "The files agree" in paste("docs/tutorial.md").stdout
    fit = module.load("pair.h5").fit_potential(r_min=2, coulomb=0)
    assert abs(fit.mean["string_tension"] - 1.150) < 5e-4 + 4 * fit.sigma["string_tension"] < 2e-3


def paste_with_python(page):
    paste(page)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.S)
    return execute([sys.executable, "-c", "".join(blocks)], env={"DUALYM_PROGRAM": str(BUILD / "dualym")})


def test_the_page_on_the_hamiltonian_works():
    paste_with_python("docs/hamiltonian.md")
    assert summary("8x8.h5")[0]["complete"] and len(summary("scan.h5")) == 2


@pytest.mark.long
def test_the_page_on_lattices_works():
    paste_with_python("docs/lattices.md")
    assert summary("comb.h5")[0]["complete"] and Path("tube.png").stat().st_size > 10000


@pytest.mark.long
def test_the_page_on_transitions_works():
    assert paste_with_python("docs/transitions.md").stdout.startswith("temperature")
    assert Path("crossing.png").stat().st_size > 10000


def test_the_page_on_configurations_works():
    assert paste("docs/configurations.md").stdout.count(" nersc ") == 10


def test_every_link_has_its_page_and_heading():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        assert all((page.parent / path).exists() for path in re.findall('<img src="(.*?)"', page.read_text()))
        for path, anchor in re.findall(r"]\(([\w./-]*)#?([\w-]*)\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M) if anchor else [""]
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-")
                              for text in headings], (page.name, anchor)


@pytest.mark.long
def test_a_pair_that_runs_to_its_target_has_no_warning_and_can_be_fitted():
    dualym("run --action wilson --cutoff 3/2 --seed 1 --lattice 12x6x6x8 --beta 1.4,1.6 --polyakov 4 --target force:4 "
           "--target-error 0.3% --output pair.h5", 2)
    execute([BUILD / "dualym-fit", "pair.h5", "--output", "potential.png"])
    assert all(point["complete"] and not point["warnings"] for point in summary("pair.h5"))
    assert Path("potential.png").exists() and json.loads(execute([BUILD / "dualym-fit", "pair.h5", "--format",
                                                                  "json"]).stdout)
