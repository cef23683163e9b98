"""The design of the regression: tested positions, covariates, and the windows selected so far."""

from functools import cached_property

import numpy as np

from mprasweep.analysis.calling.mutations import ColumnSubset, Mutations
from mprasweep.analysis.calling.readings import Readings
from mprasweep.arrays import Bools, Floats

# Chosen: window widths, in bp. A wider site is selected as several windows, which are then merged.
MIN_WIDTH, MAX_WIDTH = 4, 24

# Chosen: the lowest mutation rate that is tested, between errors of synthesis and sequencing (to
# about 0.5%) and designed rates (from 1%); or this share of the typical rate, if that is less.
_MIN_RATE, _MIN_RATE_SHARE = 0.007, 0.1
# Chosen: the mutation count is fixed by design if it has under this share of a binomial variance.
# Read errors of 1% give a library at 10% about half as much.
_FIXED_COUNT_DISPERSION = 0.2
# Numerical: the Gram matrix is summed in single precision, so this share of a variance is error.
GRAM_TOLERANCE = 1e-4
# Chosen: rows by which the basis's buffer grows, so that it is seldom copied.
_BUFFER_ROWS = 4


def tested_positions(mutations: Mutations, readings: Readings) -> Bools:
    """(length,) true where the precision-weighted mutation rate is above that of errors."""
    weights = readings.precision
    if not weights.any():  # nothing is expressed
        weights = readings.summed(readings.reads)
    rates = mutations.totals(weights).sum(axis=1) / weights.sum()
    ordered = np.sort(rates)
    typical = ordered[np.searchsorted(ordered.cumsum(), ordered.sum() / 2)]
    return (rates > 0) & (rates >= min(_MIN_RATE, _MIN_RATE_SHARE * typical))


class Regression:
    """Weighted least squares on the covariates and on each selected segment's mutation count.

    `basis` is (any, variants), orthonormal under the weights; its first `n_covariates` rows span
    the covariates. `gram` is (length, length): XᵀWX of the tested positions, with the covariates
    partialled out. `carriers` is (length, 4): the summed weight of each mutation's carriers.
    """

    def __init__(
        self, mutations: Mutations, tested: Bools, weights: Floats, covariates: Floats
    ) -> None:
        self.mutations, self.tested, self.weights = mutations, tested, weights
        self.carriers = mutations.totals(weights) * tested[:, None]
        # (variants,) the number of mutations at the positions not yet selected.
        self.unselected_counts = mutations.all_counts(tested)
        self.excess_counts = self._excess_counts()
        self.basis = orthonormal(np.vstack([covariates, self.excess_counts]), weights)
        projected = np.array([mutations.totals(row * weights) for row in self.basis]).sum(axis=2)
        self.gram = mutations.gram(weights) - projected.T @ projected
        self.gram[~self.tested] = self.gram[:, ~self.tested] = 0
        self._buffer = self.basis
        self.unselected, self.n_covariates = self.tested.copy(), len(self.basis)
        # (any, length) each position's inner product with the basis rows from `add_window`.
        self.loadings = np.zeros((0, mutations.length))
        # (length,) the index of the selected segment that contains each position, or -1.
        self.segment = np.full(mutations.length, -1)
        self.selected = ColumnSubset(mutations)

    def _excess_counts(self) -> Floats:
        """(variants,) mutation count minus the mutants' mean, if the design fixes the count.

        The excess is then misread bases, so it is a nuisance covariate. It is 0 for wild-type
        controls, and for every variant of a library whose count varies by design.
        """
        counts, rates = self.unselected_counts, self.carriers.sum(axis=1) / self.weights.sum()
        mutants = self.weights * (counts > rates.sum() / 4)
        if not mutants.any():
            return 0 * counts
        excess = (counts - mutants @ counts / mutants.sum()) * (mutants > 0)
        limit = _FIXED_COUNT_DISPERSION * mutants.sum() * (rates @ (1 - rates))
        return np.round(excess, 9) * (mutants @ excess**2 < limit)

    @cached_property
    def count_varies(self) -> bool:
        """Whether the total mutation count has more variance than a minimal window's.

        The effect of a neutral mutation is then identified.
        """
        return bool(self.gram.sum() * self.tested.sum() > MIN_WIDTH * self.gram.trace())

    def covariance_with_count(self) -> Floats:
        """(length,) each unselected position's partial covariance with `unselected_counts`."""
        unselected = self.unselected
        return (self.gram @ unselected - (self.loadings @ unselected) @ self.loadings) * unselected

    def add_window(self, span: slice) -> None:
        """One step of forward selection: adds the span's mutation count by Gram–Schmidt."""
        self.segment[span] = self.segment.max() + 1
        self.unselected[span] = False
        counts = self.mutations.counts(span, self.tested)
        self.unselected_counts -= counts
        self.selected.add(4 * span.start + self.carriers[span].ravel().nonzero()[0])
        orthogonal = counts - self.project(counts) @ self.basis
        sum_squares = self.weights @ orthogonal**2
        if sum_squares > GRAM_TOLERANCE * (self.weights @ counts):
            loading = (
                self.gram[span].sum(axis=0) - self.loadings[:, span].sum(axis=1) @ self.loadings
            )
            self._extend_basis(orthogonal * sum_squares**-0.5)
            self.loadings = np.concatenate([self.loadings, loading[None] * sum_squares**-0.5])

    def _extend_basis(self, row: Floats) -> None:
        rows = len(self.basis)
        if rows == len(self._buffer):
            self._buffer = np.empty((rows + _BUFFER_ROWS, row.size))
            self._buffer[:rows] = self.basis
        self._buffer[rows] = row
        self.basis = self._buffer[: rows + 1]

    def project(self, values: Floats) -> Floats:
        """From (variants,) to the coefficient of each row of the basis."""
        return self.basis @ (values * self.weights)


def orthonormal(covariates: Floats, weights: Floats) -> Floats:
    """(any, variants) rows with the same span that are orthonormal under these weights."""
    products = (covariates * weights) @ covariates.T
    scales = 1 / np.sqrt(np.maximum(products.diagonal(), 1e-300))
    eigenvalues, eigenvectors = np.linalg.eigh(products * scales * scales[:, None])
    kept = eigenvalues > 1e-10
    return (eigenvectors[:, kept] * scales[:, None] / np.sqrt(eigenvalues[kept])).T @ covariates
