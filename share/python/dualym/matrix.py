"""The operators and the basis that `dualym exact --matrix` writes. docs/diagonalization.md describes the basis."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from .equality import ByValue
from .storage import ResultError

_FORMAT, _VERSION = "dualym-matrix", 2


@dataclass(frozen=True, repr=False, eq=False)
class Matrix(ByValue):
    electric: Any  # K, as a SciPy sparse matrix
    magnetic: Any  # W
    spins: NDArray[np.int64]  # twice-spins: [state, link]
    intertwiners: NDArray[np.int64]  # twice the running sums of each site's legs: [state, site, leg]
    links: NDArray[np.int64]  # for each: its first site, its second site and its kind in the unit cell
    plaquettes: NDArray[np.int64]  # the links of each, and then -1 up to the length of the longest
    parameters: dict[str, Any]
    legs: NDArray[np.int64] | None = field(default=None, compare=False)  # each site's links, or -1: [site, leg]

    def __repr__(self) -> str:
        lattice = self.parameters["lattice"]
        return f"<dualym.Matrix: {len(self.spins)} states on {'a graph' if lattice == 'none' else lattice}>"

    def hamiltonian(self, g2: float) -> Any:
        from scipy.sparse import identity

        a, b, c = map(float, self.parameters.get("coefficients", "0.5,2,2").split(","))
        constant = c * len(self.plaquettes) * identity(len(self.spins))
        return (a * g2 * self.electric + b / g2 * (constant - self.magnetic)).tocsr()


def _read(file: h5py.File) -> Matrix:
    from scipy.sparse import csc_matrix, diags

    electric = file["electric"][()]
    lower = csc_matrix(tuple(file["magnetic"][name][()] for name in ("data", "indices", "indptr")),
                       shape=2 * electric.shape)
    spins, intertwiners, links, plaquettes = (file[name][()].astype(np.int64) for name in (
        "basis/spins", "basis/intertwiners", "lattice/links", "lattice/plaquettes"))
    return Matrix(diags(electric, format="csr"), (lower + lower.T).tocsr(), spins, intertwiners, links, plaquettes,
                  dict(file.attrs), file["lattice/legs"][()] if "lattice/legs" in file else None)


def load_matrix(path: str | os.PathLike[str]) -> Matrix:
    name = os.fspath(path)
    with open(name, "rb") as stream:
        try:
            with h5py.File(stream, "r") as file:
                if file.attrs.get("format") != _FORMAT:
                    raise ResultError(f"{name!r} holds no matrix; dualym exact --matrix writes one")
                if file.attrs["format_version"] > _VERSION:
                    raise ResultError(f"{name!r} is from a newer dualym")
                return _read(file)
        except (OSError, KeyError) as error:
            raise ResultError(f"{name!r} is damaged, or is no HDF5 file: {error}") from None
