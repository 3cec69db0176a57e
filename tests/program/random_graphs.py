"""Small graphs at random: parts of the regular lattices and of some solids, cut, split and renumbered."""

import itertools
import json
from collections import Counter

import numpy as np

from program import ROOT

CELLS = {"square": (1, [[(0, 0), (1, 0), (1, 1), (0, 1)]]),
         "triangular": (1, [[(0, 0), (1, 0), (0, 1)], [(1, 0), (1, 1), (0, 1)]]),
         "honeycomb": (3, [[(1, 1), (3, 0), (4, 1), (3, 3), (1, 4), (0, 3)]])}


def stored_graph(name):
    return json.loads((ROOT / f"tests/reference/graphs/{name}.json").read_text())


def graph_of_loops(loops, wrap=lambda point: point):
    """A link is known by one end and its direction, so that a period of 2 has two links between its sites."""
    sites, numbers, links, plaquettes = {}, {}, [], []
    for loop in loops:
        plaquettes.append([])
        for first, second in map(sorted, itertools.pairwise([*loop, loop[0]])):
            key = wrap(first), tuple(np.subtract(second, first))
            if key not in numbers:
                numbers[key] = len(links)
                links.append([sites.setdefault(wrap(end), len(sites)) for end in (first, second)])
            plaquettes[-1].append(numbers[key])
    return {"links": links, "plaquettes": plaquettes}


def regular_graph(geometry, cells, periodic):
    edge, faces = CELLS[geometry]
    loops = [[tuple(edge * np.array(cell) + corner) for corner in face]
             for cell in np.ndindex(*cells) for face in faces]
    return graph_of_loops(loops, lambda point: tuple(x % (edge * size) if wraps else x
                                                     for x, size, wraps in zip(point, cells, periodic)))


def random_loops(random):
    """Plaquettes among a few sites, which mostly lie in no surface, and often share corners."""
    sites = random.integers(3, 7)
    return graph_of_loops([[(site,) for site in random.permutation(sites)[:random.integers(3, sites + 1)]]
                           for _ in range(random.integers(1, 6))])


def without_a_plaquette(graph, random):
    plaquettes = list(graph["plaquettes"])
    plaquettes.pop(random.integers(len(plaquettes)))
    used = sorted({link for links in plaquettes for link in links})
    return {"links": [graph["links"][link] for link in used],
            "plaquettes": [[used.index(link) for link in links] for links in plaquettes]}


def with_a_link_halved(graph, random):
    links, link = [list(ends) for ends in graph["links"]], int(random.integers(len(graph["links"])))
    middle, (first, second) = np.max(links) + 1, links[link]

    def through_both(sides):
        place = sides.index(link)
        halves = [link, len(links)] if first in links[sides[place - 1]] else [len(links), link]
        return sides[:place] + halves + sides[place + 1:]

    plaquettes = [through_both(sides) if link in sides else sides for sides in graph["plaquettes"]]
    return {"links": [*links[:link], [first, middle], *links[link + 1:], [middle, second]], "plaquettes": plaquettes}


def renumbered(graph, random):
    """The same model, with its sites, links and plaquettes in another order and direction."""
    old_sites = np.unique(graph["links"])
    sites, order = dict(zip(old_sites, random.permutation(len(old_sites)))), random.permutation(len(graph["links"]))
    places = np.argsort(order)
    shuffled = {"links": [[int(sites[end]) for end in random.permutation(graph["links"][link])] for link in order],
                "plaquettes": [np.roll(places[sides], random.integers(9))[::random.choice([1, -1])].tolist()
                               for sides in graph["plaquettes"]]}
    return shuffled | ({"electric": [graph["electric"][link] for link in order]} if "electric" in graph else {})


def is_a_sheet(graph):
    return max(Counter(link for sides in graph["plaquettes"] for link in sides).values()) <= 2


def draw_graph(random):
    """Some are no valid graph, such as one in pieces. The caller draws again if the program refuses it."""
    kind = random.choice(["regular", "regular", "solid", "loops"])
    if kind == "regular":
        periodic = random.random(2) < 0.5
        graph = regular_graph(random.choice(list(CELLS)), periodic + random.choice([1, 1, 2, 3], 2), periodic)
    else:
        names = ["tetrahedron", "prism", "split-square", "projective-plane"]
        graph = random_loops(random) if kind == "loops" else stored_graph(random.choice(names))
    while len(graph["plaquettes"]) > 1 and random.random() < 0.25:
        graph = without_a_plaquette(graph, random)
    while random.random() < 0.3:
        graph = with_a_link_halved(graph, random)
    if "electric" not in graph and random.random() < 0.35:
        factors = [0, 0, 0.3, 0.5, 1, 1, 1, 1, 1, 1.2, 3, random.choice([8, 50, 1000])]
        graph["electric"] = random.choice(factors, len(graph["links"])).tolist()
    return renumbered(graph, random)
