"""What dualym exact should find, from NumPy's whole spectrum of the matrices that it exports."""

import numpy as np

TIMES = 0.05 * np.arange(31)  # of electric_correlator


class Spectrum:
    """Of H at one coupling. Its `energies` count from the lowest."""

    def __init__(self, matrix, g2):
        self.matrix = matrix
        self.electric = matrix.electric.diagonal()
        shifted = g2 / 2 * np.diag(self.electric - self.electric.min()) - 2 / g2 * matrix.magnetic.toarray()
        levels, self.vectors = np.linalg.eigh(shifted)
        self.lowest = levels[0] + g2 / 2 * self.electric.min() + 4 * len(matrix.plaquettes) / g2
        self.energies = levels - levels[0]
        self.width = abs(levels).max()
        self._part_the_lowest(shifted, levels[0])

    def _part_the_lowest(self, shifted, floor):
        """LAPACK mixes levels that are nearly equal, so H is taken again within their space, in long doubles."""
        near = self.energies <= 1e-6 * self.width
        space = self.vectors[:, near].astype(np.longdouble)
        levels, mixing = np.linalg.eigh((space.T @ (shifted @ space - floor * space)).astype(float))
        self.energies[near] = levels - levels[0]
        self.vectors[:, near] = self.vectors[:, near] @ mixing

    def _local_values(self, weights):
        density = self.vectors * weights @ self.vectors.T
        spins, shares = self.matrix.spins, density.diagonal()
        electric_map = shares @ (spins * (spins + 2) / 4)
        elements = self.matrix.magnetic.tocoo()
        stepped = spins[elements.row] != spins[elements.col]  # the links of the plaquette to which an element belongs
        terms = elements.data * density[elements.row, elements.col] / 2
        plaquette_map = np.array([terms[stepped[:, links].all(axis=1)].sum() for links in self.matrix.plaquettes])
        return {"energy": self.lowest + weights @ self.energies, "electric": electric_map.mean(),
                "plaquette": plaquette_map.mean(), "electric_map": electric_map, "plaquette_map": plaquette_map,
                "spin_distribution": [shares @ (spins == spin).mean(axis=1) for spin in range(spins.max() + 1)]}

    def _transitions(self, weights):
        """The squares of the elements of K less its mean, between the levels."""
        electric = self.electric - self.electric @ self.vectors**2 @ weights
        return (self.vectors.T * electric @ self.vectors)**2

    def _ground_weights(self, levels):
        return (np.arange(len(self.energies)) < levels) / levels

    def reached_by_k(self, levels):
        """The weight of each level, from the mean of so many lowest ones."""
        weights = self._ground_weights(levels)
        return self._transitions(weights) @ weights

    def ground_values(self, levels):
        return {**self._local_values(self._ground_weights(levels)), "free_energy": self.lowest,
                "electric_correlator": np.exp(-np.outer(TIMES, self.energies)) @ self.reached_by_k(levels)}

    def thermal_values(self, temperature):
        period = 1 / temperature
        total = np.exp(-period * self.energies).sum()
        weights = np.exp(-period * self.energies) / total
        squares = self._transitions(weights)
        correlator = [np.exp(-time * self.energies) @ squares @ np.exp((time - period) * self.energies) / total
                      for time in TIMES % period]
        return {**self._local_values(weights), "free_energy": self.lowest - temperature * np.log(total),
                "heat_capacity": weights @ (self.energies - weights @ self.energies)**2 * period**2,
                "electric_correlator": correlator}
