"""Small models with no cut-off, drawn at random, and each held against `dualym exact` at two high cut-offs."""

import re
from pathlib import Path

import numpy as np

from hamiltonian import values
from program import REAL_CLOCK, codes, dualym, summary
from random_models import (MOST_STATES_LOWEST, MOST_STATES_WHOLE, NOT_SAMPLED, Model, Outcome, count_states,
                           draw_coefficients, draw_run, draw_space, log_uniform, may_be_solvable)

LEAST_CUTOFF = 2
# Of a step of the cut-off. Each further one changes the values by far less, once they converge at all.
LARGEST_CHANGE_OF_THE_ELECTRIC = 1e-3


def is_accepted(space):
    return dualym(f"run {space} --cutoff none --g2 1 --target-error 1% --dry-run", status=None).returncode == 0


def highest_cutoff(space, plaquettes, most):
    return next((cutoff for cutoff in (6, 4, 3, LEAST_CUTOFF)
                 if may_be_solvable(plaquettes, cutoff, most) and count_states(f"{space} --cutoff {cutoff}") <= most),
                None)


def draw_model(random):
    """It has no cut-off among its options. The second value is the highest that `exact` solves quickly."""
    usual_g2 = log_uniform(random, 0.1, 50)
    share = random.choice([0, 0, log_uniform(random, 0.02, 0.3), random.uniform(0.01, 3), random.uniform(0.01, 3)])
    geometry = random.choice(["square", "square", "honeycomb", "triangular", "graph"])
    most = MOST_STATES_WHOLE if share > 0 else MOST_STATES_LOWEST
    while True:
        space, plaquettes = draw_space(random, geometry)
        if re.search("--(winding|charges|flux-tube)", space) or not may_be_solvable(plaquettes, LEAST_CUTOFF, most):
            continue
        space += " --winding all" * bool(share > 0 or random.random() < 0.2)
        if is_accepted(space) and (cutoff := highest_cutoff(space, plaquettes, most)):
            extras = "--gap" if random.random() < 0.12 and share == 0 else ""
            if share == 0 and random.random() < 0.25 and is_accepted(f"{space} --dispersion"):
                extras += " --dispersion"
            return Model(space, usual_g2, share * usual_g2, draw_coefficients(random, usual_g2), extras,
                         draw_run(random), plaquettes), cutoff


def draw_solved_model(random, folder):
    """One whose values have converged in the cut-off, with its exact points at the last two."""
    while True:
        model, cutoff = draw_model(random)
        dualym(f"exact {model.options} --cutoff {cutoff - 0.5:g},{cutoff} --output {folder / 'exact.h5'} --overwrite")
        lower, higher = summary(str(folder / "exact.h5"))
        if abs(values(higher, "electric") - values(lower, "electric")) < LARGEST_CHANGE_OF_THE_ELECTRIC:
            return model, lower, higher


def pulls_of(point, lower, higher):
    """The last change with the cut-off counts as an error. What is undefined on both sides is left out."""
    pulls = {}
    for name in (point["observables"].keys() & higher["observables"].keys()) - NOT_SAMPLED:
        mean, exact = values(point, name), values(higher, name)
        applies = ~(np.isnan(mean) & np.isnan(exact))
        if name == "dispersion":
            applies &= (values(point, "dispersion_is_bound") == 0) | (mean < exact)
        if applies.any():
            sigma = np.hypot(values(point, name, "sigma"), exact - values(lower, name))
            pulls[name] = ((mean - exact) / sigma)[applies]
    return pulls


def try_seed(seed, folder=Path("."), real_clock=False):
    model, lower, higher = draw_solved_model(np.random.default_rng(seed), folder)
    clock = REAL_CLOCK if real_clock else {"DUALYM_SECONDS_PER_STEP": "3e-4"}
    dualym(f"run {model.options} --cutoff none {model.run} --output {folder / 'sampled.h5'} --overwrite", env=clock)
    (point,) = summary(str(folder / "sampled.h5"))
    return Outcome(model, point["complete"], 1, codes(point["warnings"]), pulls_of(point, lower, higher))
