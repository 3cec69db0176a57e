"""The triamond lattice as a graph, and a run on it. Usage: triamond.py [CELLS]

It is the Laves graph: three links meet at each site, and the shortest loops have ten. A cubic cell has eight sites.
"""

import itertools
import sys

import numpy as np

import dualym

EDGE = 4  # of a cell
SITES_OF_A_CELL = [(0, 0, 0), (1, 2, 3), (2, 3, 1), (3, 1, 2), (2, 2, 2), (3, 0, 1), (0, 1, 3), (1, 3, 0)]
RING = 10

Point = tuple[int, ...]


def neighbours(point: Point) -> list[Point]:
    """They lie across the diagonal of a face of the unit cube."""
    steps = np.array([step for step in itertools.product((-1, 0, 1), repeat=3) if step.count(0) == 1])
    return [tuple(other) for other in (point + steps).tolist() if tuple(np.mod(other, EDGE)) in SITES_OF_A_CELL]


def rings_after(path: list[Point]) -> list[list[Point]]:
    """Those that go on from this path. Each starts at its lowest point, and is taken one way round."""
    if len(path) == RING:
        return [path] if path[0] in neighbours(path[-1]) and path[1] < path[-1] else []
    onward = [point for point in neighbours(path[-1]) if point > path[0] and point not in path]
    return [ring for point in onward for ring in rings_after([*path, point])]


def triamond(cells: int) -> dict[str, list[Point]]:
    """On a torus of so many cells along each edge. It needs two or more, or a ring would meet a site twice."""
    origins = EDGE * np.array(list(itertools.product(range(cells), repeat=3)))
    positions = [tuple(point) for origin in origins for point in (origin + SITES_OF_A_CELL).tolist()]
    numbers = {point: number for number, point in enumerate(positions)}

    def ends(first: Point, second: Point) -> Point:
        return tuple(sorted(numbers[tuple(np.mod(point, EDGE * cells))] for point in (first, second)))

    links = sorted({ends(point, other) for point in positions for other in neighbours(point)})
    link_between = {pair: number for number, pair in enumerate(links)}
    rings = np.array([ring for site in SITES_OF_A_CELL for ring in rings_after([site])])
    plaquettes = [tuple(link_between[ends(ring[k - 1], ring[k])] for k in range(RING))
                  for origin in origins for ring in origin + rings]
    return {"links": links, "plaquettes": plaquettes, "positions": positions}


if __name__ == "__main__":
    graph = triamond(int(sys.argv[1]) if len(sys.argv) > 1 else 2)
    run = dualym.run("triamond.h5", graph=graph, cutoff="1/2", g2=2, temperature=0.5, target_error="3%")
    print(f"{len(graph['plaquettes'])} rings: the plaquette is {run['plaquette'].mean[0]:.4f} "
          f"+- {run['plaquette'].sigma[0]:.4f} (1 sigma), and the sign {run['sign'].mean[0]:.3f}")
