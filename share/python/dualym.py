"""Load a dualym result file into NumPy arrays, and redo its error analysis from the bins.

    import dualym
    run = dualym.load("scan.h5")
    print(run.beta, run["spin"].mean, run["spin"].error, run.warnings)
    mean, sigma = run.jackknife("spin", point=0)
"""

from __future__ import annotations

import os
import zlib
from dataclasses import dataclass
from typing import Any, BinaryIO

import h5py
import numpy as np
from numpy.typing import NDArray

__all__ = ["Estimates", "Result", "ResultError", "load"]

Array = NDArray[np.float64]
FORMAT_VERSION = 1
_SEAL_BYTES = 44


class ResultError(ValueError):
    """The file is not a whole dualym result of a known format."""


@dataclass(frozen=True)
class Estimates:
    """One observable at every beta: shape [P], or [P, K] if it has an index. NaN marks an undefined value."""

    mean: Array
    sigma: Array
    error: Array  # 3 sigma
    tau_int: Array


@dataclass(frozen=True)
class Result:
    path: str
    parameters: dict[str, Any]  # the attributes of the file
    beta: Array
    observables: dict[str, Estimates]
    warnings: list[list[str]]  # for each beta
    diagnostics: dict[str, NDArray[Any]]  # the other datasets under /diagnostics
    bins: dict[str, NDArray[Any]]  # the datasets under /bins, such as "sign" and "spin/signed_sum"

    def __getitem__(self, name: str) -> Estimates:
        return self.observables[name]

    def series(self, name: str, point: int) -> list[tuple[Array, Array, Array]]:
        """For each replica at beta[point], bin by bin: the ratio's numerator, its denominator, and the sweeps."""
        paths = {"sign": ("sign", "count"), "unsigned_spin": ("spin/sum", "count")}
        top, bottom = paths.get(name, (f"{name}/signed_sum", "sign"))
        replicas = []
        for chain in np.flatnonzero(self.bins["beta"] == self.beta[point]):
            used = self.bins["count"][chain] > 0
            if used.any():
                tops, bottoms, sweeps = (self.bins[path][chain][used].astype(float) for path in (top, bottom, "count"))
                replicas.append((tops, bottoms, sweeps))
        return replicas

    def jackknife(self, name: str, point: int, block_sweeps: float | None = None) -> tuple[Array, Array]:
        """The mean and sigma at beta[point]. Sigma is the larger of two jackknives: over blocks, and over replicas.

        Blocks are as long as the file's own unless `block_sweeps` is given. This gives numbers even where the file
        withholds them for want of a signal, so look at the warnings.
        """
        replicas = self.series(name, point)
        if not replicas:
            return np.array(np.nan), np.array(np.nan)
        if block_sweeps is None:
            block_sweeps = self.diagnostics["block_sweeps"][point]
        mean, by_blocks = _jackknife(replicas, block_sweeps)
        _, by_replicas = _jackknife(replicas, np.inf)
        return mean, np.fmax(by_blocks, by_replicas)


def _block_starts(sweeps: Array, block_sweeps: float) -> list[int]:
    """Bins that are left over join the last block."""
    starts, filled = [0], 0.0
    for index, count in enumerate(sweeps):
        filled += count
        if filled >= block_sweeps:
            starts.append(index + 1)
            filled = 0.0
    return starts[:-1] or [0]


def _jackknife(replicas: list[tuple[Array, Array, Array]], block_sweeps: float) -> tuple[Array, Array]:
    blocks = [[np.add.reduceat(part, _block_starts(parts[2], block_sweeps)) for part in parts] for parts in replicas]
    top, bottom, sweeps = (np.concatenate(column) for column in zip(*blocks))
    top = top.T  # blocks last, so that an observable's index broadcasts
    with np.errstate(divide="ignore", invalid="ignore"):
        total = top.sum(axis=-1, keepdims=True)
        mean = total / bottom.sum()
        shifts = (total - top) / (bottom.sum() - bottom) - mean
        return mean[..., 0], np.sqrt(((1 - sweeps / sweeps.sum()) * shifts**2).sum(axis=-1))


def _seal_is_intact(stream: BinaryIO) -> bool:
    length = stream.seek(0, os.SEEK_END) - _SEAL_BYTES
    stream.seek(0)
    crc = 0
    for start in range(0, length, 1 << 24):
        crc = zlib.crc32(stream.read(min(1 << 24, length - start)), crc)
    return stream.read() == f"\ndualym-crc32 {length:020} {crc:08x}\n".encode()


def _datasets(group: h5py.Group) -> dict[str, NDArray[Any]]:
    found: dict[str, NDArray[Any]] = {}
    group.visititems(lambda path, item: found.update({path: item[()]}) if isinstance(item, h5py.Dataset) else None)
    return found


def _read(file: h5py.File, path: str, intact: bool) -> Result:
    version = file.attrs.get("format_version", 0)
    if isinstance(version, np.integer) and version > FORMAT_VERSION:
        raise ResultError(f"{path!r} has format version {version}, newer than this module reads; upgrade dualym")
    if not all(name in file.attrs for name in ("format", "format_version", "algorithm")):
        raise ResultError(f"{path!r} is an HDF5 file, but not a dualym result file")
    if not intact:
        raise ResultError(f"{path!r} is truncated, corrupted or edited: its checksum does not match")
    observables = {
        name: Estimates(*(group[field][()] for field in ("mean", "sigma", "error", "tau_int")))
        for name, group in file["results"].items()
        if name != "beta"
    }
    diagnostics = _datasets(file["diagnostics"])
    warnings = [text.decode().splitlines() for text in diagnostics.pop("warnings")]
    return Result(
        path, dict(file.attrs), file["results/beta"][()], observables, warnings, diagnostics, _datasets(file["bins"])
    )


def load(path: str | os.PathLike[str], verify: bool = True) -> Result:
    """Read a result file, also that of a run still going. `verify=False` skips the checksum."""
    name = os.fspath(path)
    with open(name, "rb") as stream:  # one descriptor: a running job may rename a newer file into place
        intact = not verify or _seal_is_intact(stream)
        try:
            with h5py.File(stream, "r") as file:
                return _read(file, name, intact)
        except (OSError, KeyError, RuntimeError, OverflowError) as error:
            raise ResultError(f"{name!r} is not a dualym result file, or is truncated or corrupted") from error
