"""The sampler's operators for the gap on a square torus at the cut-off 1/2, and their exact correlators."""

import numpy as np
from scipy.sparse import identity
from scipy.sparse.linalg import eigsh, expm_multiply

STEP = 0.05  # of the correlators' times


def areas(matrix):
    """By state and plaquette: 1 on the smaller side of the loops, and 1/2 if both sides are equal."""
    sides = {0: np.zeros(len(matrix.spins), dtype=bool)}
    while len(sides) < len(matrix.plaquettes):
        for known in list(sides):
            for other, links in enumerate(matrix.plaquettes):
                shared = np.intersect1d(links, matrix.plaquettes[known])
                if other not in sides and len(shared):
                    sides[other] = sides[known] ^ (matrix.spins[:, shared[0]] == 1)
    inside = np.transpose([sides[number] for number in sorted(sides)])
    excess = 2 * inside.sum(axis=1, keepdims=True) - len(sides)
    return np.where(excess == 0, 0.5, inside ^ (excess > 0))


def operators(matrix):
    """Each is diagonal. The two pairings of a junction's corners add up to 3/2 less the straight one."""
    casimirs = np.float32(0.75) * (matrix.spins == 1)
    sides = casimirs[:, matrix.plaquettes]
    area, loop = areas(matrix), sides.prod(axis=2)
    junctions = (matrix.spins == 1)[:, matrix.legs[:, :4]].all(axis=2)
    singlets = junctions * (3 - 2 * (matrix.intertwiners[:, :, 1] == 0))
    fields = (casimirs, loop, area, (sides * np.roll(sides, 1, axis=2)).sum(axis=2), area * loop, junctions, singlets)
    return np.transpose([field.sum(axis=1, dtype=float) for field in fields])


def connected_correlators(matrix, g2, times):
    """By time and two operators, in the ground state."""
    hamiltonian, diagonals = matrix.hamiltonian(g2), operators(matrix)
    (level,), ground = eigsh(hamiltonian, 1, which="SA", v0=np.exp(-diagonals[:, 0] / 2))
    images = (diagonals - ground.T**2 @ diagonals) * ground
    generator, later, found = STEP * (level * identity(len(ground)) - hamiltonian), images, []
    for _ in range(times):
        found.append(images.T @ later)
        later = expm_multiply(generator, later)
    return np.array(found)
