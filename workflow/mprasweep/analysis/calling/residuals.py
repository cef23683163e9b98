"""What is left of the scores once the sites called so far are accounted for."""

from typing import NamedTuple

import numpy as np

from mprasweep.analysis.calling.readings import Scores
from mprasweep.analysis.calling.regression import Regression
from mprasweep.arrays import Floats, Ints

_STEPS = 2  # of conjugate gradients, which go on from the last solution
_SOLVED = 1e-18  # a squared miss that is only rounding, which a further step would divide by
_AT_ONCE = 8192  # variants in a weighted copy of the basis, which then stays in the cache
_BENDS = 3  # of the line from a variant's summed effects to its score
# How far a piece's bases differ is judged as if it had so many more, like those of all pieces.
_POOLED = 12
# Added to each covariate's own product, as a share, so that one which repeats others does no harm.
_NUDGE = 1e-12
# A ridge counts as so many carriers that show nothing: at least a tenth of one, so that the fit is
# never singular, and at most ten times the typical mutation's, so that a departure can still grow.
_LEAST_RIDGE, _MOST_RIDGE = 0.1, 10
# Residuals with less variance than this are rounding: the fit is exact.
NO_NOISE = 1e-14


class Left(NamedTuple):
    """`weighted` is (variants,) `residuals` times weights, and `variance` theirs at a weight of 1.

    `totals` is (length, 4): the sum of `weighted` over each mutation's carriers.
    """

    residuals: Floats
    weighted: Floats
    variance: float
    totals: Floats


class Residuals:
    """Scores, regressed on the pieces that the regression holds.

    Each piece has a free mean effect. Each of its bases departs from that by a ridge regression,
    which is as strict as the departures are small beside the noise.
    """

    def __init__(self, scores: Scores, regression: Regression) -> None:
        self._scores, self._regression, self._weights = scores, regression, regression.weights
        self._departures = np.zeros(regression.carriers.shape)
        self._means: Floats = np.zeros(0)
        # (variants,) the sum of each one's departures.
        self._departed, self._variance = np.zeros(scores.values.size), 1.0

    def left(self) -> Left:
        regression, values, weights = self._regression, self._scores.values, self._weights
        bends: Floats = np.zeros((0, values.size))
        if regression.held.codes.size:
            predicted = self._predict()
            if self._scores.squeeze:  # nothing adds up, and a line would only undo the ridge
                values = values - predicted
            else:
                bends = _bends(predicted, self._scores.seen)
        residuals = values - _fitted(values, regression.basis, bends, weights)
        self._weights, weighted = self._scores.weights(residuals), residuals * weights
        # The noise that matters is that of the variants which can still show something.
        others = regression.others if regression.others @ weights > 0 else np.ones(values.size)
        free = max(1 - (len(regression.basis) + len(bends)) / self._scores.seen.size, 1e-3)
        self._variance = float(others @ weighted**2 / (others @ regression.weights) / free)
        return Left(residuals, weighted, self._variance, regression.mutations.totals(weighted))

    def effects(self) -> Floats:
        """(length, 4) of each mutation at the held positions, as of the last `left`."""
        regression = self._regression
        inside = (
            regression.piece == np.arange(regression.piece.max() + 1)[:, None]
        ) & regression.tested
        sums = inside @ (self._means @ regression.loadings)
        # Pieces that are always mutated together, as far as single precision can tell, share.
        means = np.linalg.lstsq(inside @ regression.gram @ inside.T, sums, rcond=1e-5)[0] @ inside
        return self._departures + means[:, None]

    def _predict(self) -> Floats:
        """(variants,) the sum of each one's effects."""
        regression = self._regression
        weights, basis = regression.weights, regression.basis
        held, columns = regression.held, regression.held.codes
        departures, carriers = self._departures.take(columns), regression.carriers.take(columns)

        # What the departures leave of the scores, as its parts along the basis and apart from it.
        rest = self._scores.values - self._departed
        along = regression.along_basis(rest)
        pull = held.totals(weights * (rest - along @ basis))
        ridge = self._ridge(departures + pull / carriers, carriers, regression.piece[columns // 4])
        miss, scale = pull - ridge * departures, carriers + ridge
        step = miss / scale
        size = miss @ step
        for to_come in reversed(range(_STEPS)):
            if size < _SOLVED:
                break
            moved = held.added_up(step)
            weighed = weights * moved
            moved_along = basis @ weighed
            length = size / (moved @ weighed - moved_along @ moved_along + ridge @ step**2)
            departures += length * step
            self._departed += length * moved
            along -= length * moved_along
            if to_come:
                apart = weighed - weights * (moved_along @ basis)
                miss -= length * (held.totals(apart) + ridge * step)
                last, size = size, miss @ (miss / scale)
                step = miss / scale + size / last * step
        self._departures.put(columns, departures)
        self._means = along[regression.covariates :]
        return self._departed + self._means @ basis[regression.covariates :]

    def _ridge(self, departures: Floats, carriers: Floats, piece: Ints) -> Floats:
        """For each mutation, the noise over the variance of its piece's true departures."""
        excess, total = departures**2 * carriers - self._variance, carriers.sum()
        typical, pooled = total / carriers.size, max(excess.sum() / total, 0)
        sums, sizes = np.bincount(piece, excess), np.bincount(piece, carriers)
        prior = _POOLED * typical
        spread = np.maximum((sums + prior * pooled) / (sizes + prior), 1e-12)
        ridge = np.maximum(self._variance / spread, _LEAST_RIDGE)
        return np.minimum(ridge, _MOST_RIDGE * typical)[piece]


def _bends(predicted: Floats, seen: Ints) -> Floats:
    """(any, variants) a line that may bend at even steps, as expression saturates."""
    shown = predicted[seen]
    low, high = shown.min(), shown.max()
    knots = low + (high - low) / (_BENDS + 1) * np.arange(_BENDS + 1)
    bends = predicted - knots[:, None]
    return np.maximum(bends, 0, out=bends)


def _fitted(values: Floats, basis: Floats, bends: Floats, weights: Floats) -> Floats:
    """(variants,) by weighted least squares on the rows of `basis` and of `bends`."""
    first, count = len(basis), len(basis) + len(bends) + 1
    products = np.zeros((count, count))
    for start in range(0, values.size, _AT_ONCE):
        roots = np.sqrt(weights[some := slice(start, start + _AT_ONCE)])
        scaled = np.empty((count, roots.size))
        for rows, place in (basis, scaled[:first]), (bends, scaled[first:-1]), (values, scaled[-1]):
            np.multiply(rows[..., some], roots, out=place)
        products += scaled @ scaled.T
    products.ravel()[:: count + 1] += _NUDGE * products.diagonal() + 1e-300
    fit = np.linalg.solve(products[:-1, :-1], products[-1, :-1])
    return fit[:first] @ basis + fit[first:] @ bends
