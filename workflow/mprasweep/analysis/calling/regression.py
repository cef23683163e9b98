"""What a library can tell: which positions it tests, and how their effects are entangled."""

from functools import cached_property

import numpy as np

from mprasweep.analysis.calling.mutations import Mutations, Picked
from mprasweep.analysis.calling.readings import Readings
from mprasweep.arrays import Bools, Floats

# Of a window, in bp. A wider site is held in several pieces, which are then joined.
NARROWEST, WIDEST = 4, 24

# Errors of synthesis and sequencing reach about 0.5% a base, and designed rates start at 1%. In a
# library of few mutations, they are told apart by their share of the typical rate.
_ERROR_RATE, _ERROR_SHARE = 0.007, 0.1
# A count of mutations is fixed if it has less than this share of a binomial count's variance.
# Read errors of 1% give a library at 10% about half as much.
_FIXED = 0.2
# Products are summed in single precision, so less than this share of a variance is rounding.
ROUNDING = 1e-4
# The basis gets room for so many more rows at a time, so that it is seldom copied.
_ROOM = 4


def tested_positions(mutations: Mutations, readings: Readings) -> Bools:
    """Those that were mutated on purpose, by the share of the evidence that is mutated at each."""
    weights = readings.precision
    if not weights.any():  # nothing is expressed
        weights = readings.summed(readings.reads)
    rates = mutations.totals(weights).sum(axis=1) / weights.sum()
    ordered = np.sort(rates)
    typical = ordered[np.searchsorted(ordered.cumsum(), ordered.sum() / 2)]
    return (rates > 0) & (rates >= min(_ERROR_RATE, _ERROR_SHARE * typical))


class Regression:
    """The weighted regression of any score on covariates, and on each position that is `held`.

    `gram` is (length, length): the covariances of the tested positions' mutations, given the
    covariates. It is all that tells tiles from singles or from a random library.
    """

    def __init__(
        self, mutations: Mutations, tested: Bools, weights: Floats, covariates: Floats
    ) -> None:
        self.mutations, self.tested, self.weights = mutations, tested, weights
        self.carriers = mutations.totals(weights) * tested[:, None]
        # (variants,) how many mutations each has at the positions that are still open.
        self.others = mutations.all_counts(tested)
        self.miscount = self._miscount()
        self.basis = orthonormal(np.vstack([covariates, self.miscount]), weights)
        shared = np.array([mutations.totals(row * weights) for row in self.basis]).sum(axis=2)
        self.gram = mutations.together(weights) - shared.T @ shared
        self.gram[~self.tested] = self.gram[:, ~self.tested] = 0
        self._room = self.basis
        self.open, self.covariates = self.tested.copy(), len(self.basis)
        # (any, length) each position's covariance with the rows that `hold` adds to the basis.
        self.loadings = np.zeros((0, mutations.length))
        # (length,) the number of the piece that holds each position.
        self.piece = np.full(mutations.length, -1)
        self.held = Picked(mutations)

    def _miscount(self) -> Floats:
        """(variants,) where all mutants should have as many mutations, how many more each has.

        That is a misread base, which says nothing of what a mutation does. Wild-type controls do,
        and get 0, as does every variant of a library whose count really varies.
        """
        counts, rates = self.others, self.carriers.sum(axis=1) / self.weights.sum()
        mutants = self.weights * (counts > rates.sum() / 4)
        if not mutants.any():
            return 0 * counts
        excess = (counts - mutants @ counts / mutants.sum()) * (mutants > 0)
        fixed = mutants @ excess**2 < _FIXED * mutants.sum() * (rates @ (1 - rates))
        return np.round(excess, 9) * fixed

    @cached_property
    def anchored(self) -> bool:
        """Whether differing counts of mutations fix the neutral level as well as a window would."""
        return bool(self.gram.sum() * self.tested.sum() > NARROWEST * self.gram.trace())

    def with_count(self) -> Floats:
        """(length,) the covariance of each open position with the count of all open mutations."""
        return (self.gram @ self.open - (self.loadings @ self.open) @ self.loadings) * self.open

    def hold(self, span: slice) -> None:
        """Takes a piece out of the search, and its count of mutations in as a covariate."""
        self.piece[span] = self.piece.max() + 1
        self.open[span], counts = False, self.mutations.counts(span, self.tested)
        self.others -= counts
        self.held.pick(4 * span.start + self.carriers[span].ravel().nonzero()[0])
        new = counts - self.along_basis(counts) @ self.basis
        if (size := self.weights @ new**2) > ROUNDING * (self.weights @ counts):
            loading = (
                self.gram[span].sum(axis=0) - self.loadings[:, span].sum(axis=1) @ self.loadings
            )
            self._extend_basis(new * size**-0.5)
            self.loadings = np.concatenate([self.loadings, loading[None] * size**-0.5])

    def _extend_basis(self, row: Floats) -> None:
        if (rows := len(self.basis)) == len(self._room):
            self._room = np.empty((rows + _ROOM, row.size))
            self._room[:rows] = self.basis
        self._room[rows] = row
        self.basis = self._room[: rows + 1]

    def along_basis(self, values: Floats) -> Floats:
        """From (variants,) to the coefficient of each row of the basis."""
        return self.basis @ (values * self.weights)


def orthonormal(covariates: Floats, weights: Floats) -> Floats:
    """(any, variants) rows with the same span that are orthonormal under these weights."""
    products = (covariates * weights) @ covariates.T
    scales = 1 / np.sqrt(np.maximum(products.diagonal(), 1e-300))
    sizes, turns = np.linalg.eigh(products * scales * scales[:, None])
    kept = sizes > 1e-10
    return (turns[:, kept] * scales[:, None] / np.sqrt(sizes[kept])).T @ covariates
