"""Small models of the Hamiltonian theory, drawn from all that the options accept, and each held against `dualym exact`.

A new option of that theory gets a line in draw_model().
"""

import json
import re
import shlex
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

import numpy as np

from hamiltonian import values
from program import REAL_CLOCK, codes, dualym, summary
from random_graphs import draw_graph

# `exact` takes about a second for so many states.
MOST_STATES_WHOLE = 1500
MOST_STATES_LOWEST = 40000
GOOD_SIGN = 0.3
LEAST_G2 = 0.01
# Of the exact values.
TOLERANCE = 1e-10
# It tells of the model, and excuses no value.
REMARKS = {"long-string"}
NOT_SAMPLED = {"states", "free_energy", "sign"}


def own_g2(usual_g2, a, b):
    return usual_g2 * np.sqrt(abs(b) / a) / 2


@dataclass(frozen=True)
class Model:
    space: str  # the options that fix the states
    g2: float  # these two are for the usual coefficients
    temperature: float
    coefficients: tuple
    extras: str
    run: str  # the options of the sampler alone
    plaquettes: int

    @property
    def options(self):
        a, b, c = self.coefficients
        return (f"{self.space} --coefficients {a:g},{b:g},{c:g} --g2 {own_g2(self.g2, a, b):.3g} "
                f"--temperature {self.temperature * np.sqrt(a * abs(b)):.3g} {self.extras}")

    @property
    def seconds_for_a_sweep(self):
        """Roughly, for the simulated clock, so that the time limit bounds the real time too."""
        if self.temperature == 0 and self.g2 > 3 and "--winding" in self.space:
            return 5e-3  # its projection grows until the string has often crossed
        x = 4 / self.g2**2
        time = 1 / self.temperature if self.temperature > 0 else 14 / np.hypot(1.5 * self.g2, 4 / self.g2)
        events = max(2, min(x / 3, 0.5) * x * self.g2 * time)
        passes = 4 if re.search("--polyakov|--charges", self.space) else 1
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


def draw_site(random, geometry, extents):
    cell = ",".join(str(random.integers(extent)) for extent in extents)
    return cell + (random.choice([",a", ",b"]) if geometry == "honeycomb" else "")


def draw_regular_space(random, geometry):
    is_solid = geometry == "square" and random.random() < 0.15
    extents = random.choice([2, 2, 2, 3], 3) if is_solid else random.choice([2, 2, 2, 3, 3, 3, 4, 4, 5, 6, 8, 10], 2)
    periodic = random.random(len(extents)) < 0.5
    counted = extents - ~periodic if geometry == "honeycomb" else extents
    options = (f"--geometry {geometry} --lattice {'x'.join(map(str, counted))} "
               f"--boundary {','.join('periodic' if wraps else 'open' for wraps in periodic)}")
    if winding := [name for name, wraps in zip("xyz", periodic) if wraps and random.random() < 0.35]:
        options += f" --winding {','.join(winding)}"
    if random.random() < 0.3:
        options += f" --charges {draw_site(random, geometry, extents)}:{draw_site(random, geometry, extents)}"
    else:
        options += "".join(f" --{name} {random.integers(1, extents[0])}" for name in ("polyakov", "flux-tube")
                           if random.random() < 0.12)
    return options, count_plaquettes(extents, periodic) * (2 if geometry == "triangular" else 1)


def draw_space(random, geometry):
    """The options that fix the lattice and the charges' places, and the number of plaquettes."""
    if geometry != "graph":
        return draw_regular_space(random, geometry)
    graph = draw_graph(random)
    options = "--graph " + shlex.quote(json.dumps(graph, separators=(",", ":")))
    if random.random() < 0.3:
        options += " --charges {}:{}".format(*random.choice(np.max(graph["links"]) + 1, 2, replace=False))
    return options, len(graph["plaquettes"])


def draw_algebra(random, is_deformed, has_charges):
    """The options that fix the spins, and the cut-off."""
    cutoff = random.choice([0.5, 0.5, 0.5, 0.5, 1, 1, 1, 1.5, 1.5, 2, 2.5, 3, 4, 6])
    level = f" --q-level {int(2 * cutoff) + random.choice([0, 0, 0, 1, 2, 9])}" if is_deformed else ""
    spin = f" --charge-spin {random.choice([1, 1, 1, 1.5, 2]):g}" if has_charges and random.random() < 0.3 else ""
    return f"--cutoff {cutoff:g}{level}{spin}", cutoff


def draw_coefficients(random, usual_g2):
    if random.random() < 0.8:
        return 0.5, 2, 2
    a, b = log_uniform(random, 0.1, 10), log_uniform(random, 0.1, 10) * random.choice([1, 1, -1])
    return (a, b, random.integers(3)) if own_g2(usual_g2, a, b) >= LEAST_G2 else draw_coefficients(random, usual_g2)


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
    """Of the largest sector that the model needs. It is infinite if either side refuses the model."""
    done = dualym(f"exact {space} --g2 1 --memory 1G --dry-run", status=None)
    assert done.returncode in (0, 2), done.stderr
    is_refused = done.returncode != 0 or "left out" in done.stderr
    if not is_refused and "--charge-spin" in space:
        is_refused = dualym(f"run {space} --g2 1 --target-error 1% --dry-run", status=None).returncode == 2
    return np.inf if is_refused else max(map(float, re.findall(r"(\d+) states", done.stdout)))


def may_be_solvable(plaquettes, cutoff, most):
    """A plaquette multiplies the states by about 1 + 2 j_max or more. This saves asking the program of most."""
    return (1 + 2 * cutoff) ** (0.9 * plaquettes) < 2 * most


def takes_the_dispersion(space):
    """At a level or with a period of 2 it always warns, which would excuse all the run's other values."""
    regular = re.search(r"--lattice (\S+) --boundary (\S+)", space)
    if not regular or "--q-level" in space or ("2", "periodic") in zip(regular[1].split("x"), regular[2].split(",")):
        return False
    return dualym(f"run {space} --g2 1 --dispersion --target-error 1% --dry-run", status=None).returncode == 0


def draw_model(random):
    usual_g2 = log_uniform(random, 0.1, 50)
    kind = random.choice(["ground", "ground", "cold", "any", "any"])
    share = {"ground": 0, "cold": log_uniform(random, 0.02, 0.3), "any": random.uniform(0.01, 3)}[kind]
    geometry = random.choice(["square", "square", "honeycomb", "triangular", "graph"])
    is_deformed, coefficients = random.random() < 0.25, draw_coefficients(random, usual_g2)
    while True:
        space, plaquettes = draw_space(random, geometry)
        algebra, cutoff = draw_algebra(random, is_deformed, re.search("--(charges|polyakov|flux-tube)", space))
        most = MOST_STATES_WHOLE if share > 0 else MOST_STATES_LOWEST
        if may_be_solvable(plaquettes, cutoff, most) and count_states(f"{space} {algebra}") <= most:
            extras = "--gap" if random.random() < 0.12 else ""
            run = draw_run(random)
            if share == 0 and random.random() < 0.5 and takes_the_dispersion(f"{space} {algebra}"):
                extras += " --dispersion"
            return Model(f"{space} {algebra}", usual_g2, share * usual_g2, coefficients, extras, run, plaquettes)


def pulls_of(point, expected):
    """What does not apply at a point is undefined on both sides, and left out. An upper bound may be too high."""
    pulls = {}
    for name in expected["observables"].keys() - NOT_SAMPLED:
        mean, sigma, exact = values(point, name), values(point, name, "sigma"), values(expected, name)
        applies = ~(np.isnan(mean) & np.isnan(exact))
        if name == "dispersion":
            applies &= (values(point, "dispersion_is_bound") == 0) | (mean < exact)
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
