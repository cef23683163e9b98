"""Signal and noise of a footprint."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mprasweep.arrays import Floats
from mprasweep.schema.scenario import SMOOTHING


class Metrics(NamedTuple):
    """`signal` and `snr` are (datasets, regions); `noise` is (datasets,)."""

    signal: Floats
    noise: Floats
    snr: Floats


def smooth(footprints: Floats, width: int) -> Floats:
    """Centred mean over `width` positions of the last axis; at the ends, over those that exist."""
    length = footprints.shape[-1]
    sums, counts = np.array(footprints, dtype=float, order="C"), np.ones(length)
    for step in range(1, min(width // 2, length - 1) + 1):
        sums[..., step:] += footprints[..., :-step]
        sums[..., :-step] += footprints[..., step:]
        counts[step:] += 1
        counts[:-step] += 1
    return sums / counts


def metrics(information: Floats, regions: Sequence[slice], smoothing: int) -> Metrics:
    """Mean smoothed information in each region and outside them all, for (datasets, length).

    Noise is NaN if the regions leave nothing outside. A signal of 0 has a ratio of 0.
    """
    smoothed = smooth(information, smoothing)
    signal = np.empty((len(smoothed), len(regions)))
    outside = np.ones(smoothed.shape[1], dtype=bool)
    for i, region in enumerate(regions):
        signal[:, i] = smoothed[:, region].mean(axis=1)
        outside[region] = False
    with np.errstate(divide="ignore", invalid="ignore"):
        noise = smoothed.compress(outside, axis=1).sum(axis=1) / outside.sum()
        snr = np.where((signal == 0) & outside.any(), 0, signal / noise[:, None])
    return Metrics(signal, noise, snr)


def smooth_known(values: Floats) -> Floats:
    """As `smooth`, but a NaN stays one, and is left out of its neighbours' means."""
    known = np.isfinite(values)
    sums, shares = (smooth(each, SMOOTHING) for each in (np.nan_to_num(values), known * 1.0))
    return np.divide(sums, shares, out=np.full(values.shape, np.nan), where=known)


def smoothed_z(z: Floats) -> Floats:
    """Still of unit spread where nothing binds."""
    return smooth_known(z) * np.sqrt(SMOOTHING)
