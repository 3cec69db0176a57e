"""Ratios of sums over bins, their blocks, and their jackknife, for many columns at once."""

from __future__ import annotations

import numpy as np

from . import rules
from .schema import Array

# For each replica, an array of the shape [bins, 3, columns]: the numerators, the denominators and the sweeps.
Series = list[Array]


def totals(series: Series) -> Array:
    """One block for each replica."""
    return np.array([bins.sum(axis=0) for bins in series])


def ratio(sums: Array) -> Array:
    return np.where(sums[..., 1, :] == 0, np.nan, sums[..., 0, :] / sums[..., 1, :])


def blocked(series: Series, block_sweeps: float) -> Array:
    """Joins each replica's bins into blocks of at least this length. What is left over joins its last block."""
    blocks = [series[0][:0]]
    for bins in series:
        starts, filled = [0], 0.0
        for index, sweeps in enumerate(bins[:, 2, 0].tolist(), 1):
            filled += sweeps
            if filled >= block_sweeps:
                starts.append(index)
                filled = 0.0
        if len(bins) > 0:
            blocks.append(np.add.reduceat(bins, starts[:-1] or [0]))
    return np.concatenate(blocks)


def portion(series: Series, start: float, end: float) -> Series:
    """Each replica's bins between two fractions of its length."""
    return [bins[int(start * len(bins) + 0.5):int(end * len(bins) + 0.5)] for bins in series]


def sigma_of_few_events(variance: Array, third_moment: Array, caution: Array | float = 1) -> Array:
    """A wider sigma where some shifts are so lopsided that their value rests on few events, and 0 elsewhere."""
    event = np.where(variance > 0, np.abs(third_moment) / variance, 0)
    reach = 2 * caution * event
    return np.where(variance < rules.FEW_EVENTS * event**2, reach + np.sqrt(reach**2 + variance), 0)


def allowing_for_few_events(shifts: Array, taus: float) -> Array:
    """For a covariance, from a run of so many autocorrelation times."""
    variance = (shifts**2).sum(axis=0)
    least_third_moment = variance * np.sqrt(variance * rules.COVARIANCE_EVENT_IN_TAUS / taus)
    wider = sigma_of_few_events(variance, np.maximum(abs((shifts**3).sum(axis=0)), least_third_moment))
    return np.asarray(shifts * np.where(wider > 0, wider / np.sqrt(variance), 1))


class Jackknife:
    """How far each ratio moves when one block at a time is left out. The squares of `shifts` add up to sigma^2."""

    def __init__(self, blocks: Array) -> None:
        whole = blocks.sum(axis=0)
        self.mean = ratio(whole)
        shifts, weights = ratio(whole - blocks) - self.mean, 1 - blocks[:, 2] / whole[2]
        variance = (weights * shifts**2).sum(axis=0) + (np.nan if len(blocks) < 2 else 0)
        rounding = np.sqrt(variance) <= rules.ROUNDING * np.abs(self.mean)
        variance[rounding] = 0
        self.sigma = np.sqrt(variance)
        self.shifts = np.where(rounding, 0, np.sqrt(weights) * shifts)
        self._third_moment = (weights * shifts**3).sum(axis=0)

    def sigma_of_few_events(self, caution: Array | float = 1) -> Array:
        return sigma_of_few_events(self.sigma**2, self._third_moment, caution)

    def scaled(self, sigma: Array) -> Array:
        return np.where(sigma == 0, 0, self.shifts * (sigma / self.sigma))
