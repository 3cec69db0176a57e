"""The benchmarks of the Hamiltonian's sampled levels."""

import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import dualym
import numpy as np
from scipy.linalg import eigh

from hamiltonian import precision_of
from harness import BUILD, exact, pull, report, run, timed, value

sys.path.append(str(Path(__file__).resolve().parents[1] / "program"))
import gap_operators  # noqa: E402

# By g^2, the first time and the length of the windows from which the sampler reads the gap, in steps.
WINDOWS_OF_THE_GAP = {1: (8, 4), 1.3: (8, 4), 2: (8, 4), 3: (6, 3)}
RIDGE = 1e-5  # of the sampler's eigenproblem
# A model, the cut-offs of its runs and of exact, and the number of runs.
SHORT_RUNS = (*((f"--lattice 4x4 --g2 {g2}", "1/2", "1/2", 100) for g2 in (0.7, 1.3, 3, 8)),
              ("--lattice 5x2 --boundary periodic,open --g2 2.5", "1", "1", 100),
              ("--geometry honeycomb --lattice 4x4 --g2 1.2", "1/2", "1/2", 100),
              ("--lattice 5x2 --boundary periodic,open --g2 2.5", "none", "3/2", 40))


def foam_gap(_):
    """The relative sigma of the gap on 8x8, after ten minutes on two cores."""
    options = "--lattice 8x8 --g2 1.3 --gap --target gap"
    report("gap, 8x8", f"{precision_of(options, 'gap', None):.2%}", "0.5%")


def foam_gap_bias(_):
    """How far the gap on 4x4 lies above the truth, from the exact correlators of the sampler's operators."""
    with tempfile.TemporaryDirectory() as folder:
        timed([BUILD / "dualym", "exact", *"--lattice 4x4 --cutoff 1/2 --matrix matrix.h5".split()], folder)
        matrix = dualym.load_matrix(Path(folder) / "matrix.h5")
    for g2, (start, span) in WINDOWS_OF_THE_GAP.items():
        matrices = gap_operators.connected_correlators(matrix, g2, start + 2 * span)
        mixture = eigh(matrices[2 * span], matrices[0] + RIDGE * matrices[0, 0, 0] * np.eye(7))[1][:, -1]
        first, second = (mixture @ matrices @ mixture)[start:].reshape(2, span).sum(axis=1)
        truth = exact(f"--lattice 4x4 --cutoff 1/2 --g2 {g2} --gap")["observables"]["gap"]["mean"]
        gap = np.log(first / second) / (span * gap_operators.STEP)
        report(f"g2 {g2}", f"{gap / truth - 1:.2%}", "0.5% at g2 = 1.3")


def foam_spectral_gap(_):
    """spectral_gap to a sigma of 0.45% on two small tori, against exact."""
    for lattice in ("4x4", "4x3"):
        for g2 in (0.7, 1, 1.3, 2, 3):
            model = f"--lattice {lattice} --cutoff 1/2 --g2 {g2} --dispersion"
            point = run(f"{model} --target spectral_gap --target-error 1.35%", 2)
            truth = exact(model)["observables"]["spectral_gap"]["mean"]
            report(f"{lattice}, g2 {g2}: {value(point, 'spectral_gap')} in {point['wall']:.0f} s for {truth:.4f}",
                   f"{pull(point, 'spectral_gap', truth, 0):+.1f} sigma", "within 4, with no warning")


def foam_large_gap(_):
    """The relative sigma of spectral_gap on 12x12, after ten minutes on two cores."""
    options = "--lattice 12x12 --g2 1.3 --dispersion --target spectral_gap"
    report("spectral_gap, 12x12", f"{precision_of(options, 'spectral_gap', None):.2%}", "0.5%")


def _unflagged_pulls(point, truth, name):
    mean, sigma = (np.array(point["observables"][name][key], dtype=float, ndmin=1) for key in ("mean", "sigma"))
    pulls = (mean - np.array(truth["observables"][name]["mean"], dtype=float)) / sigma
    if name == "dispersion":
        return pulls[np.array(point["observables"]["dispersion_is_bound"]["mean"]) == 0]
    return pulls[:0] if point["warnings"] else pulls


def short_levels(_):
    """Runs that stop themselves at an error of 15%, against exact. Only values with no warning or mark count."""
    for model, cutoff, exact_cutoff, runs in SHORT_RUNS:
        truth = exact(f"{model} --cutoff {exact_cutoff} --gap --dispersion")
        for option, names in (("--gap", ["gap"]), ("--dispersion", ["spectral_gap", "dispersion"])):
            options = f"{model} --cutoff {cutoff} {option} --target {names[0]} --target-error 15% --time-limit 20s"
            with ThreadPoolExecutor(2) as pool:
                points = list(pool.map(lambda seed: run(options, seed=seed), range(1, runs + 1)))
            for name in names:
                pulls = np.concatenate([_unflagged_pulls(point, truth, name) for point in points])
                report(f"{model} --cutoff {cutoff}, {name}, {len(pulls)} values of {runs} runs",
                       f"mean {pulls.mean():+.2f}, rms {np.sqrt(np.mean(pulls**2)):.2f}, worst {abs(pulls).max():.1f}"
                       if len(pulls) else "none", "0, 1 and under 4 sigma")


BENCHMARKS = [foam_gap, foam_gap_bias, foam_spectral_gap, foam_large_gap, short_levels]
