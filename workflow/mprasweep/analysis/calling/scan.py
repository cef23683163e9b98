"""The window whose mutations best explain the residuals, and how surprising that is."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from mprasweep.analysis.calling.mutations import Mutations
from mprasweep.analysis.normal import density
from mprasweep.arrays import Bools, Floats

NARROWEST, WIDEST = 4, 24


class Window(NamedTuple):
    """`z` is standard normal for a neutral window, and positive if mutations raise expression."""

    span: slice
    z: float


class Scan:
    def __init__(self, mutations: Mutations) -> None:
        self._mutated, self._size = mutations.by_position, mutations.size
        self._transposed = self._mutated.T
        self._covariances = mutations.covariances(WIDEST)
        self._rates = np.diff(self._mutated.indptr) / mutations.size
        steps, starts = np.arange(WIDEST)[:, None], np.arange(mutations.length)
        self._ends, self._earlier = starts + steps, np.maximum(starts - steps, 0)
        self._fits = (self._ends < mutations.length) & (steps + 1 >= NARROWEST)
        self._ends = np.minimum(self._ends, mutations.length - 1)

    def count(self, positions: Bools) -> Floats:
        """(variants,) mutations at these positions, less their mean."""
        counts = self._mutated @ positions.astype(float)
        return counts - counts.mean()

    def total(self, residuals: Floats, span: slice) -> float:
        """The sum of the residuals over the mutations in a span."""
        return float((self._transposed @ residuals)[span].sum())

    def best(self, residuals: Floats, open_: Bools, others: Floats) -> Window:
        """Positions that are not `open_` count for nothing. `others` is `count(open_)`.

        A window's score is the sum of the residuals over its mutations. Its variance is that of
        a permutation of the residuals among variants with the same `others`.
        """
        pairs = self._covariances * open_ * open_[self._earlier]
        added = 2 * pairs.cumsum(axis=0) - pairs[0]
        variance = np.take_along_axis(added, self._ends, axis=1).cumsum(axis=0)
        if (spread := others @ others) > 1e-9:
            variance -= self._sums(self._transposed @ others * open_) ** 2 / (spread * self._size)
        squares = residuals**2
        usable = self._fits & (variance > 1e-9)
        if not usable.any() or squares.sum() < 1e-12:
            return Window(slice(0, 0), 0.0)
        scale = np.sqrt(np.where(usable, variance, np.inf) * squares.sum())
        z = self._sums(self._transposed @ residuals * open_) / scale
        third = self._sums(self._rates * (1 - self._rates) * (1 - 2 * self._rates) * open_)
        z = _unskew(z, third * (squares @ residuals) / scale**3)
        step, start = np.unravel_index(np.abs(z).argmax(), z.shape)
        return Window(slice(int(start), int(start + step + 1)), float(z[step, start]))

    def _sums(self, values: Floats) -> Floats:
        """(widths, starts) sums over each window."""
        return values[self._ends].cumsum(axis=0)


def _unskew(z: Floats, skewness: Floats) -> Floats:
    """Shrinks a score that lies in the long tail, as when few variants are expressed at all.

    This is the Wilson-Hilferty cube root, for the gamma distribution with that skewness.
    """
    half = np.maximum(skewness * np.sign(z), 1e-9) / 2
    return np.sign(z) * 3 * np.expm1(np.log1p(half * np.abs(z)) / 3) / half


def family_p(z: float, length: int) -> float:
    """The chance that some window of a neutral promoter scores beyond ±z.

    High windows come in clumps, whose number is about Poisson. A window heads its clump if
    moving either end lowers its score, which for a random walk has the closed form below.
    """
    z = max(abs(z), 2.0)
    widths = np.arange(NARROWEST, min(WIDEST, length) + 1)
    half = z / np.sqrt(widths) / 2
    below = special.ndtr(half)
    overshoot = (below - 0.5) / half / (half * below + density(half))
    heads = (2 * half**2 * overshoot) ** 2
    heads[:1] = np.sqrt(heads[:1])  # the narrowest cannot shrink
    return -math.expm1(-2 * special.ndtr(-z) * float((length - widths + 1) @ heads))
