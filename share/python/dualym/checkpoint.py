"""The state of one chain, from a result file's checkpoint. docs/file-format.md gives its bytes."""

from __future__ import annotations

from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .ensemble import Ensemble, at_point
from .schema import family_path
from .storage import read_result

PLANES = list(combinations(range(4), 2))


def read_sites(path: str, family: str, ensemble: Ensemble, replica: int) -> NDArray[np.uint8]:
    """Indexed by x0, x1, x2, x3 and the byte. The run may have gone on, so the chain is looked up afresh."""
    def read(file: Any) -> NDArray[np.uint8] | None:
        bins, chains, group = (file[family_path(name, family)] for name in ("bins", "chains", "checkpoint"))
        names = chains["ensemble"].asstr()[()] if "ensemble" in chains else ensemble.name
        rows = np.flatnonzero(at_point(bins, ensemble.couplings) & (names == ensemble.name) &
                              (bins["replica"][()] == replica) & (group["present"][()] != 0))
        return np.asarray(group["sites"][rows[0]].transpose(3, 2, 1, 0, 4)) if len(rows) else None

    sites = read_result(path, True, read)
    if sites is None:
        raise ValueError(f"{path!r} has no checkpoint of the replica {replica} of {ensemble.name}")
    return sites


def matrices(sites: NDArray[np.uint8]) -> NDArray[np.complex128]:
    """A quaternion stands for q0 - i q . sigma."""
    w, x, y, z = np.moveaxis(np.ascontiguousarray(sites).view("<f8").reshape(*sites.shape[:4], 4, 4), -1, 0)
    return np.asarray(np.stack([w - 1j * z, -y - 1j * x, y - 1j * x, w + 1j * z], -1).reshape(*w.shape, 2, 2))


def twice_spins(sites: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """By plane. A labelled vertex names its 24 plaquettes by the colours of their two links: docs/model.md."""
    if sites.shape[-1] == len(PLANES):
        return sites
    names = [(a, b) for a, b in combinations(range(8), 2) if b - a != 4]
    faces = np.zeros((8, 8), dtype=int)
    for number, (a, b) in enumerate(names):
        faces[a, b] = faces[b, a] = number
    x = np.indices(sites.shape[:4])
    face = np.stack([faces[mu + 4 * (x[mu] % 2), nu + 4 * (x[nu] % 2)] for mu, nu in PLANES], axis=-1)
    return np.asarray(np.take_along_axis(sites, face // 2, axis=-1) >> 4 * (face % 2) & 15, dtype=np.uint8)
