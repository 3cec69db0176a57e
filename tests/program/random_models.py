"""Small models of the Hamiltonian theory, drawn from all that the options accept, and each held against `dualym exact`.

A new option of that theory gets a line in draw_model().
"""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

import numpy as np

from hamiltonian import values
from program import REAL_CLOCK, codes, dualym, summary

# `exact` takes about a second for so many states.
MOST_STATES_WHOLE = 1500
MOST_STATES_LOWEST = 40000
GOOD_SIGN = 0.3
# Of the exact values.
TOLERANCE = 1e-10
# It tells of the model, and excuses no value.
REMARKS = {"long-string"}
NOT_SAMPLED = {"states", "free_energy", "sign"}


@dataclass(frozen=True)
class Model:
    space: str  # the options that fix the states
    g2: float
    temperature: float
    extras: str
    run: str  # the options of the sampler alone
    plaquettes: int

    @property
    def options(self):
        return f"{self.space} --g2 {self.g2} --temperature {self.temperature} {self.extras}"

    @property
    def seconds_for_a_sweep(self):
        """Roughly, for the simulated clock, so that the time limit bounds the real time too."""
        if self.temperature == 0 and self.g2 > 3 and "--winding" in self.space:
            return 5e-3  # its projection grows until the string has often crossed
        x = 4 / self.g2**2
        time = 1 / self.temperature if self.temperature > 0 else 14 / np.hypot(1.5 * self.g2, 4 / self.g2)
        events = max(2, min(x / 3, 0.5) * x * self.g2 * time)
        passes = 4 if "--polyakov" in self.extras else 1
        return 1e-6 * passes * self.plaquettes * (3 + events) * (1 if "--cutoff 0.5" in self.space else 2)


@dataclass
class Outcome:
    model: Model
    complete: bool
    sign: float
    warnings: set
    pulls: dict = field(default_factory=dict)  # by observable, in sigmas

    @property
    def is_unwarned(self):
        return not self.warnings - REMARKS

    @property
    def is_clean(self):
        """It stopped by itself, before its time limit, and with no warning."""
        return self.complete and self.is_unwarned

    @property
    def has_a_good_sign(self):
        return self.sign >= GOOD_SIGN

    @property
    def worst(self):
        """The largest pull and its observable. A NaN is the worst of all."""
        return max((np.nan_to_num(np.max(np.abs(pulls)), nan=np.inf), name) for name, pulls in self.pulls.items())


def log_uniform(random, low, high):
    return float(f"{np.exp(random.uniform(np.log(low), np.log(high))):.3g}")


def draw_box(random):
    is_solid = random.random() < 0.15
    extents = random.choice([2, 2, 2, 3], 3) if is_solid else random.choice([2, 2, 2, 3, 3, 3, 4, 4, 5, 6, 8, 10], 2)
    return extents, random.random(len(extents)) < 0.5


def draw_sector(random, extents, periodic):
    options = ""
    winding = [name for name, wraps in zip("xyz", periodic) if wraps and random.random() < 0.35]
    if winding:
        options += f" --winding {','.join(winding)}"
    if random.random() < 0.3:
        sites = random.choice(np.prod(extents), 2, replace=False)
        options += " --charges " + ":".join(",".join(map(str, np.unravel_index(site, extents))) for site in sites)
    return options


def draw_extras(random, extents, has_charges):
    pairs = [] if has_charges else [f"--{name} {random.integers(1, extents[0])}" for name in ("polyakov", "flux-tube")]
    return " ".join(option for option in [*pairs, "--gap"] if random.random() < 0.12)


def draw_run(random):
    target = random.choice(["--target-error any", "--target-error any", "--target energy --target-error 3%",
                            "--target energy --target-error 1%"])
    return (f"{target} --replicas {random.choice([1, 2, 4, 4])} --thermalization {random.choice([50, 100])} "
            f"--seed {random.integers(1, 10**6)} --time-limit 20s")


def count_plaquettes(extents, periodic):
    links = extents - 1 + periodic
    return int(sum(links[mu] * links[nu] * np.prod(np.delete(extents, [mu, nu]))
                   for mu in range(len(extents)) for nu in range(mu)))


@lru_cache(maxsize=None)
def count_states(space):
    """A refusal names their number too, or a bound on it."""
    done = dualym(f"exact {space} --g2 1 --dry-run", status=None)
    return float(re.search(r"(\d[\d.e+]*) states", done.stdout + done.stderr).group(1))


def may_be_solvable(extents, periodic, cutoff, most):
    """A plaquette multiplies the states by over 1 + 2 j_max. This saves asking the program of most that are not."""
    independent = count_plaquettes(extents, periodic) * (1 if len(extents) == 2 else 0.9)
    return (1 + 2 * cutoff) ** independent < 2 * most


def draw_model(random):
    g2 = log_uniform(random, 0.1, 50)
    kind = random.choice(["ground", "ground", "cold", "any", "any"])
    shares = {"ground": 0, "cold": log_uniform(random, 0.02, 0.3), "any": random.uniform(0.01, 3)}
    temperature = float(f"{shares[kind] * g2:.3g}")
    most = MOST_STATES_WHOLE if temperature > 0 else MOST_STATES_LOWEST
    while True:
        extents, periodic = draw_box(random)
        cutoff = random.choice([0.5, 0.5, 0.5, 0.5, 1, 1, 1, 1.5, 1.5, 2, 2.5, 3, 4, 6])
        sector = draw_sector(random, extents, periodic)
        space = (f"--lattice {'x'.join(map(str, extents))} --cutoff {cutoff:g} "
                 f"--boundary {','.join('periodic' if wraps else 'open' for wraps in periodic)}{sector}")
        if may_be_solvable(extents, periodic, cutoff, most) and count_states(space) <= most:
            return Model(space, g2, temperature, draw_extras(random, extents, "charges" in sector), draw_run(random),
                         count_plaquettes(extents, periodic))


def pulls_of(point, expected):
    """What does not apply at a point is undefined on both sides, and left out."""
    pulls = {}
    for name in expected["observables"].keys() - NOT_SAMPLED:
        mean, sigma, exact = values(point, name), values(point, name, "sigma"), values(expected, name)
        applies = ~(np.isnan(mean) & np.isnan(exact))
        if applies.any():
            pulls[name] = ((mean - exact) / np.hypot(sigma, TOLERANCE * (1 + abs(exact))))[applies]
    return pulls


def try_model(model, folder=Path("."), real_clock=False):
    exact, sampled = folder / "exact.h5", folder / "sampled.h5"
    dualym(f"exact {model.options} --output {exact} --overwrite")
    clock = REAL_CLOCK if real_clock else {"DUALYM_SECONDS_PER_STEP": str(model.seconds_for_a_sweep)}
    dualym(f"run {model.options} {model.run} --output {sampled} --overwrite", env=clock)
    (point,), (expected,) = summary(str(sampled)), summary(str(exact))
    return Outcome(model, point["complete"], float(values(point, "sign")), codes(point["warnings"]),
                   pulls_of(point, expected))


def try_seed(seed, folder=Path("."), real_clock=False):
    return try_model(draw_model(np.random.default_rng(seed)), folder, real_clock)
