"""The true shapes of the links and plaquettes of the Hamiltonian theory's lattices, for maps."""

from __future__ import annotations

import json
from typing import Any

import numpy as np

from ..result import Result
from ..schema import Array

_OBLIQUE_AXES = np.array([[1, 0], [0.5, 3**0.5 / 2]])
_THIRD = 1 / 3
# By geometry and by the name in a label: the corners, along the axes of a cell. docs/lattices.md draws them.
_OUTLINES: dict[str, dict[str, list[tuple[float, float]]]] = {
    "square": {"x": [(0, 0), (1, 0)], "y": [(0, 0), (0, 1)], "xy": [(0, 0), (1, 0), (1, 1), (0, 1)]},
    "triangular": {"x": [(0, 0), (1, 0)], "y": [(0, 0), (0, 1)], "d": [(1, 0), (0, 1)],
                   "up": [(0, 0), (1, 0), (0, 1)], "down": [(1, 0), (1, 1), (0, 1)]},
    "honeycomb": {"x": [(0, 0), (2 * _THIRD, -_THIRD)], "y": [(0, 0), (-_THIRD, 2 * _THIRD)],
                  "z": [(0, 0), (-_THIRD, -_THIRD)],
                  "hexagon": [(0, 0), (2 * _THIRD, -_THIRD), (1, 0), (2 * _THIRD, 2 * _THIRD), (0, 1),
                              (-_THIRD, 2 * _THIRD)]},
}
_GAP_AT_A_SITE = 0.08  # of a link's length
_WRAPPED = 1.9  # a link that is this many times as long as most wraps a period
_VIEW = np.array([[1, 0], [0, 1], [0.42, 0.27]])  # of three dimensions


def is_a_graph(run: Result) -> bool:
    return bool(run.parameters.get("graph", "none") != "none")


def shortened(link: Array) -> Array:
    """So that the links of a site do not run into one another."""
    return np.asarray(link + _GAP_AT_A_SITE * (link[::-1] - link))


def outlines_in_a_cell(run: Result) -> dict[str, Array]:
    """Of the links and plaquettes in the plane of x and y, along the cell's axes."""
    own = _OUTLINES[run.parameters.get("geometry", "square")]
    return {name: np.array(corners, dtype=float) for name, corners in own.items()}


def in_the_plane(run: Result, places: Array) -> Array:
    """From coordinates along the cell's axes."""
    return places if run.parameters.get("geometry", "square") == "square" else np.asarray(places @ _OBLIQUE_AXES)


def extents_of(run: Result) -> list[int]:
    return [int(extent) for extent in run.parameters["lattice"].split("x")]


def _pair_of_the_tube(run: Result) -> list[Any]:
    """Its cells. It lies along x, and is centred in each open direction."""
    distance, extents = int(run.parameters["flux_tube"]), np.array(extents_of(run))
    is_open = np.array((run.parameters["boundary"].split(",") * 3)[:len(extents)]) == "open"
    along = distance * (np.arange(len(extents)) == 0)
    last = extents - (run.parameters.get("geometry") != "honeycomb")
    first = np.where(is_open, (last - along) // 2, 0)
    return [first, first + along]


def charges_of(run: Result, name: str) -> list[tuple[Any, Array]]:
    """Those of a map: for each its cell, with three coordinates, and its place in that."""
    sites: list[list[Any]] = []
    if run.parameters.get("charges", "none") != "none":
        sites = [site.split(",") for site in run.parameters["charges"].split(":")]
    elif name == "flux_tube":
        sites = [list(cell) for cell in _pair_of_the_tube(run)]
    return [(np.array([int(part) for part in [*site, 0] if str(part) != "b"][:3]),
             np.full(2, -_THIRD * (str(site[-1]) == "b")))
            for site in sites]


def _laid_out(links: Any) -> Array:
    """Sites that have no positions are placed by the lowest modes of the graph's Laplacian."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import laplacian
    from scipy.sparse.linalg import eigsh

    sites = links.max() + 1
    if sites < 6:
        angles = 2 * np.pi * np.arange(sites) / sites
        return np.column_stack([np.cos(angles), np.sin(angles)])
    joined = coo_matrix((np.ones(len(links)), tuple(links.T)), shape=(sites, sites))
    levels, modes = eigsh(laplacian(joined + joined.T).tocsc(), 4, sigma=-1e-3, v0=np.cos(np.arange(sites)))
    return np.asarray(modes[:, np.argsort(levels)[1:]] @ _VIEW)


class GraphOutlines:
    """Of a user's graph. What wraps a period is drawn as a stub or a dot at its first site."""

    def __init__(self, run: Result) -> None:
        graph = json.loads(run.parameters["graph"])
        self._links, self._plaquettes = np.array(graph["links"]), graph["plaquettes"]
        self._charges = run.parameters["charges"]
        self.has_positions = "positions" in graph
        places = np.array(graph["positions"], dtype=float) if self.has_positions else _laid_out(self._links)
        lengths = np.linalg.norm(places[self._links[:, 1]] - places[self._links[:, 0]], axis=1)
        self._usual = float(np.median(lengths))
        self._wraps = (lengths > _WRAPPED * self._usual) & self.has_positions
        self._places = places @ _VIEW if self.has_positions else places

    def charges(self) -> list[Array]:
        return [] if self._charges == "none" else [self._places[int(site)] for site in self._charges.split(":")]

    def links(self) -> list[Array]:
        outlines = []
        for (first, second), wraps in zip(self._places[self._links], self._wraps):
            if wraps:
                second = first + (first - second) * 0.5 * self._usual / np.linalg.norm(first - second)
            outlines.append(shortened(np.array([first, second])))
        return outlines

    def plaquettes(self) -> list[Array]:
        dot = 0.15 * self._usual * np.array([[1, 0], [0, 1], [-1, 0], [0, -1]])
        corners = [self._places[self._walk(links)] for links in self._plaquettes]
        return [own[0] + dot if self._wraps[links].any() else own for own, links in zip(corners, self._plaquettes)]

    def _walk(self, links: list[int]) -> list[int]:
        first, second = self._links[links[0]]
        sites = [first if first in self._links[links[-1]] else second]
        for link in links[:-1]:
            sites.append(self._links[link].sum() - sites[-1])
        return sites
