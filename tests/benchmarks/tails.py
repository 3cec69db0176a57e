"""How often the shortest runs that stop themselves are far off with no warning, for benchmark.py."""

import os
import tempfile
from pathlib import Path

import h5py
import numpy as np
from harness import BUILD, ROOT, WILSON, report, timed

RUNS = int(os.environ.get("DUALYM_RUNS", 2000))
AT_ONCE = 250
# The options, beta, the result, and its true value with sigma. Without that, it is the mean of all the runs.
KINDS = {
    "lost-sign": ("--action wilson --cutoff 1/2 --lattice 4x2x2x2 --algorithm conventional --target-error any "
                  "--sweeps 6284", 3.0, "spin", (0.186, 0.001)),
    "episodes": ("--lattice 2 --target-error 25%", 1.5, "spin", (0.05271, 0.00003)),
    "low-ceiling": ("--lattice 2 --target-error 25% --sweeps 1500", 1.49, "spin", (0.05019, 0.00005)),
    "high-ceiling": ("--lattice 2 --target-error 25% --sweeps 5000", 1.49, "spin", (0.05019, 0.00005)),
    "worm": ("--lattice 4x4x4x2 --action wilson --cutoff 3/2 --polyakov-map --target polyakov_sum --target-error any",
             1.0, "polyakov_sum", None),
    "multilevel": (f"{WILSON} --lattice 4x2x2x4 --polyakov 2 --multilevel 4 --target-error any", 2.0,
                   "polyakov_susceptibility", None),
    "loops": ("--lattice 4x2x2x2 --wilson-loop 2x1 --target-error any", 1.0, "wilson_loop", None),
    "pair": ("--lattice 4x2x2x2 --polyakov 1 --target-error any", 1.2, "potential", None),
}


def many_runs(options, beta, name, seed):
    """Couplings 1e-8 apart give independent runs of one model. Returns the means, sigmas, and which have no warning."""
    betas = f"{beta}:{beta + (AT_ONCE - 1) * 1e-8:.9f}:1e-8"
    with tempfile.TemporaryDirectory() as folder:
        timed([ROOT / "share/scripts/launch", "2", BUILD / "dualym", "run", "--beta", betas, "--seed", str(seed),
               *options.split()], folder)
        with h5py.File(Path(folder) / "dualym.h5") as file:
            mean, sigma = (file["results"][name][key][()].reshape(AT_ONCE, -1)[:, -1] for key in ("mean", "sigma"))
            findings = file["diagnostics/findings"]
            doubts = ~np.isin(findings["code"].asstr()[()], ["cutoff", "heavy-tails"])
            return mean, sigma, ~np.isin(np.arange(AT_ONCE), findings["point"][()][doubts])


def tails(_):
    """2000 runs, or $DUALYM_RUNS, of each kind, or of those in $DUALYM_KINDS."""
    for kind in os.environ.get("DUALYM_KINDS", ",".join(KINDS)).split(","):
        options, beta, name, truth = KINDS[kind]
        batches = [many_runs(options, beta, name, seed) for seed in range(1, 1 + RUNS // AT_ONCE)]
        mean, sigma, clean = map(np.concatenate, zip(*batches))
        value, doubt = truth or (np.nanmean(mean), 0)
        pulls = ((mean - value) / np.hypot(sigma, doubt))[clean]
        spread = f", mean {pulls.mean():+.2f} sigma, scatter {pulls.std():.2f} sigma" if clean.any() else ""
        report(f"{kind}: {len(mean)} runs, {clean.sum()} with no warning{spread}; over 4 sigma off",
               int((~(abs(pulls) <= 4)).sum()), "under 1 in 1000")


BENCHMARKS = (tails,)
