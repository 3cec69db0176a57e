"""Every command in a warning works when pasted, and cures it."""

import re
import subprocess
from pathlib import Path

import pytest
from program import BUILD, ENVIRONMENT, codes, dualym, summary

LINKS = "--algorithm conventional --action wilson --cutoff none"


def paste(warning):
    """Runs the warning's first command in a shell, and returns the codes that its result has."""
    pasted = re.search(r"'(dualym .*?)'($|;|, which | runs | goes )", warning)[1]
    before = set(Path().glob("*.h5"))
    done = subprocess.run(["bash", "-c", pasted], capture_output=True, text=True, timeout=300,
                          env={**ENVIRONMENT, "PATH": f"{BUILD}:{ENVIRONMENT['PATH']}"})
    assert done.returncode == 0, done.stderr
    if " summary " in pasted:
        return set(done.stdout.splitlines()[2].split())
    (path,) = (set(Path().glob("*.h5")) - before) or before
    return codes(text for point in summary(path) for text in point["warnings"])


@pytest.mark.long
@pytest.mark.parametrize("code, options, uses", [
    ("short-run", "--lattice 4 --beta 1.5 --sweeps 40 --replicas 2", "run"),
    ("short-run", "--lattice 2 --beta 1.4 --sweeps 30 --thermalization 100 --replicas 2", "run"),
    ("short-thermalization", "--lattice 8 --beta 1.5 --sweeps 1000 --thermalization 3 --replicas 2", "summary"),
    ("short-thermalization", "--lattice 2 --beta 1.3 --algorithm dual-paper --sweeps 400 --thermalization 0", "run"),
    ("drift", "--lattice 8 --beta 1.5 --sweeps 128 --thermalization 0", "summary"),
    ("few-moves", "--lattice 2 --beta 1.0 --sweeps 100 --replicas 1", "run"),
    ("few-events", "--lattice 2 --beta 1.5 --sweeps 600 --replicas 1", "run"),
    ("few-events", "--lattice 4 --beta 0.9 --flux-tube 1 --sweeps 20 --replicas 1", "run"),
    ("poor-overlap", "--lattice 2 --beta 1.6 --polyakov 1 --sweeps 20 --thermalization 100 --replicas 1", "run"),
    ("frozen", "--lattice 2 --beta 0.3 --algorithm dual-summed --sweeps 100", "run"),
    ("no-signal", "--lattice 2 --beta 3 --sweeps 300", "run"),
    ("no-signal", "--lattice 4 --beta 4 --sweeps 100 --algorithm conventional", "run"),
    ("dense-phase", "--lattice 4 --beta 2.0 --thermalization 100 --sweeps 300 --replicas 2", "run"),
    ("cutoff", "--lattice 2 --beta 1.3 --cutoff 1/2 --sweeps 2000", "run"),
    ("cutoff", "--lattice 2 --beta 2 --algorithm conventional --sweeps 200", "run"),
    ("refused-moves", "--lattice 2 --beta 1.4 --algorithm dual-summed --contraction-work 20 --sweeps 500", "run"),
    ("homology", "--lattice 8x2x6x4 --beta 0.9 --action wilson --polyakov 2 --sweeps 30 --replicas 1", "run"),
    ("no-data", "--lattice 4 --beta 1.3 --thermalization 5e4 --replicas 1 --time-limit 0.3s", "run"),
])
def test_a_pasted_remedy_cures_its_warning(code, options, uses):
    name = "it's a $run.h5"
    dualym(["run", *options.split(), "--seed", "1", "--output", name])
    warning = next(text for text in summary(name)[0]["warnings"] if text.startswith(code))
    assert f"'dualym {uses} " in warning and code not in paste(warning)
    assert code != "short-run" or re.search(r"needs about \d+ sweeps", warning)


def test_a_discard_is_advised_for_the_beta_that_needs_it():
    dualym("run --lattice 8 --beta 1.0,1.6 --sweeps 1000 --thermalization 20 --replicas 2 --seed 1", 2)
    calm, slow = (point["warnings"] for point in summary())
    (advice,) = (text for text in slow if text.startswith("short-thermalization"))
    assert "short-thermalization" not in codes(calm) and int(re.search(r"--beta 1.6 --discard (\d+)", advice)[1]) <= 500


def test_a_merged_file_is_not_told_to_resume():
    dualym(f"run {LINKS} --lattice 2 --beta 2.3 --sweeps 20 --replicas 2 --seed 1 --output part.h5")
    dualym("merge --output pool.h5 part.h5")
    assert "short-run" not in paste(next(text for text in summary("pool.h5")[0]["warnings"] if "short-run" in text))
