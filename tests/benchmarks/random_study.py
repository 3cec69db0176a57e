"""Holds self-stopped runs of random models against `dualym exact`, with a line for each, and then the totals."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "program"))
import random_models  # noqa: E402
import random_uncut  # noqa: E402


def try_and_report(try_seed, seed):
    start = time.time()
    with tempfile.TemporaryDirectory() as folder:
        try:
            outcome = try_seed(seed, Path(folder), real_clock=True)
        except (AssertionError, subprocess.SubprocessError) as error:
            print(f"{seed}\tfailed\t{error!r}", flush=True)
            return None
    pull, name = outcome.worst
    state = "clean" if outcome.is_clean else ",".join(sorted(outcome.warnings)) or "incomplete"
    print(f"{seed}\t{time.time() - start:.1f}s\t{pull:.1f}\t{name}\t{outcome.sign:.2f}\t{state}\t"
          f"{outcome.model.options} {outcome.model.run}", flush=True)
    return outcome


def print_totals(outcomes):
    unwarned = [one for one in outcomes if one.is_unwarned]
    good = [one for one in outcomes if one.has_a_good_sign]
    worst = np.array([one.worst[0] for one in unwarned])
    print(f"# {len(outcomes)} models, {len(unwarned)} unwarned; of those, {np.sum(worst > 4)} over 4 sigma and "
          f"{np.sum(worst > 5)} over 5, the worst {worst.max():.2f}")
    print(f"# {len(good)} with a sign of {random_models.GOOD_SIGN} or more; "
          f"{np.mean([one.is_unwarned for one in good]):.1%} of them had no warning, and "
          f"{np.mean([one.is_clean for one in good]):.1%} also stopped by themselves")
    print("# their warnings:", dict(Counter(code for one in good for code in one.warnings).most_common()))
    for name in sorted({name for one in unwarned for name in one.pulls}):
        pulls = np.concatenate([one.pulls[name] for one in unwarned if name in one.pulls])
        print(f"# {name}: {len(pulls)} pulls, mean {pulls.mean():.2f}, rms {np.sqrt(np.mean(pulls**2)):.2f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int, help="the first seed")
    parser.add_argument("count", type=int)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--uncut", action="store_true", help="draw models with no cut-off")
    options = parser.parse_args()
    work = partial(try_and_report, (random_uncut if options.uncut else random_models).try_seed)
    with ThreadPoolExecutor(options.jobs) as pool:
        outcomes = list(pool.map(work, range(options.first, options.first + options.count)))
    print_totals([one for one in outcomes if one is not None])
    if None in outcomes:
        sys.exit(f"# the program failed on {outcomes.count(None)} models")


if __name__ == "__main__":
    main()
