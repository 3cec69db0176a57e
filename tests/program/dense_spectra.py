"""Momenta, entropies and quenches from the matrices that `dualym exact` exports, with none of its symmetries."""

import numpy as np


def translations(matrix, periods):
    """For each shift, in cells, the number of each state's image. A cell's links and sites follow one another."""
    states = {(tuple(spins), labels.tobytes()): number
              for number, (spins, labels) in enumerate(zip(matrix.spins, matrix.intertwiners))}
    found = {}
    for shift in np.ndindex(*periods):
        sites = moved_sites(matrix, periods, shift)
        numbers = {tuple(link): number for number, link in enumerate(matrix.links)}
        links = [numbers[sites[first], sites[second], kind] for first, second, kind in matrix.links]
        spins, labels = matrix.spins[:, np.argsort(links)], matrix.intertwiners[:, np.argsort(sites)]
        found[shift] = np.array([states[tuple(own), its.tobytes()] for own, its in zip(spins, labels)])
    return found


def cells_of_the_sites(matrix):
    """Each site's coordinates, and then its kind. An open honeycomb lacks the sites that no hexagon has."""
    extents = np.array([int(extent) for extent in matrix.parameters["lattice"].split("x")])
    is_open = np.broadcast_to([word == "open" for word in matrix.parameters["boundary"].split(",")], len(extents))
    if matrix.parameters["geometry"] != "honeycomb":
        return [(*cell[::-1], 0) for cell in np.ndindex(*extents[::-1])]
    box = extents + is_open
    sites = [(x, y, kind) for y, x, kind in np.ndindex(box[1], box[0], 2)]
    return [site for site in sites if not is_open.all() or site not in ((0, 0, 1), (*extents, 0))]


def moved_sites(matrix, periods, shift):
    sites = cells_of_the_sites(matrix)
    return np.array([sites.index((*((x + step) % period if period > 1 else x
                                    for x, step, period in zip(site, shift, periods)), site[-1])) for site in sites])


def levels_by_momentum(hamiltonian, images, periods):
    found = {}
    for momentum in np.ndindex(*periods):
        projector = np.zeros(hamiltonian.shape, dtype=complex)
        for shift, image in images.items():
            projector[np.arange(len(image)), image] += np.exp(-2j * np.pi * np.dot(momentum, np.divide(shift, periods)))
        weights, vectors = np.linalg.eigh(projector / len(images))
        waves = vectors[:, weights > 0.5]
        found[momentum] = np.linalg.eigvalsh(waves.conj().T @ hamiltonian @ waves)
    return found


def entropies(matrix, inside, states, level=0):
    """Von Neumann's, Renyi's and the extended one. Each column of `states` has the root of its probability."""
    ends = np.isin(matrix.links[:, :2], inside).sum(axis=1)
    is_inside = np.isin(np.arange(matrix.intertwiners.shape[1]), inside)

    def numbered(links, sites):
        labels = np.hstack([matrix.spins[:, links], matrix.intertwiners[:, sites].reshape(len(states), -1)])
        return np.unique(labels, axis=0, return_inverse=True)[1].ravel()

    rows, columns = numbered(ends > 0, is_inside), numbered(ends < 2, ~is_inside)
    overlaps = (states @ states.conj().T) * (columns[:, None] == columns)
    choice = np.eye(rows.max() + 1)[rows]
    weights = np.linalg.eigvalsh(choice.T @ overlaps @ choice).clip(1e-300)
    dimensions = matrix.spins[:, ends == 1] + 1
    if level:
        dimensions = np.sin(np.pi * dimensions / (level + 2)) / np.sin(np.pi / (level + 2))
    entropy = -weights @ np.log(weights)
    return entropy, -np.log(weights @ weights), entropy + overlaps.diagonal().real @ np.log(dimensions).sum(axis=1)
