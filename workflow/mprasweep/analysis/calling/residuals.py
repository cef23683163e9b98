"""The fit of the selected segments to the scores, and its residuals."""

from typing import NamedTuple

import numpy as np

from mprasweep.analysis.calling.readings import Scores
from mprasweep.analysis.calling.regression import Regression
from mprasweep.arrays import Floats, Ints

_CG_STEPS = 2  # chosen: conjugate-gradient steps in each refit, from the previous solution
_CG_TOLERANCE = 1e-18  # numerical: a further step would divide by a squared gradient this small
_BLOCK_SIZE = 8192  # chosen: variants in a weighted copy of the basis, so that it stays in cache
_KNOTS = 3  # chosen: interior knots of the spline from summed effects to score
# Chosen: a segment's variance of deviations is shrunk to the pooled one by this many mutations.
_PRIOR_MUTATIONS = 12
_JITTER = 1e-12  # numerical: the share added to the diagonal, for collinear covariates
# Chosen: the ridge penalty is at least 0.1 carriers, so that the fit is never singular, and at
# most 10 times the mean mutation's carriers, so that a deviation can still grow.
_MIN_RIDGE, _MAX_RIDGE = 0.1, 10
MIN_VARIANCE = 1e-14  # numerical: below this residual variance, the fit is exact


class ResidualFit(NamedTuple):
    """`residuals` r and `weighted` w × r are (variants,); `variance` is σ² at a weight of 1.

    `totals` is (length, 4): Σ w × r over each mutation's carriers.
    """

    residuals: Floats
    weighted: Floats
    variance: float
    totals: Floats


class SegmentModel:
    """A single-index model: score = covariates + segment counts + spline(index).

    The index is the sum of the effects of a variant's mutations in the selected segments.
    A mutation's effect is its segment's unpenalised mean plus a deviation. Deviations are fitted by
    ridge regression, with an empirical-Bayes penalty for each segment.
    """

    def __init__(self, scores: Scores, regression: Regression) -> None:
        self._scores, self._regression, self._weights = scores, regression, regression.weights
        self._deviations = np.zeros(regression.carriers.shape)
        self._mean_coefficients: Floats = np.zeros(0)
        self._summed_deviations, self._variance = np.zeros(scores.values.size), 1.0

    def refit(self) -> ResidualFit:
        """Updates the effects and the spline, then the weights that the next refit will use."""
        regression, values, weights = self._regression, self._scores.values, self._weights
        spline: Floats = np.zeros((0, values.size))
        if regression.selected.codes.size:
            predictor = self._update_effects()
            if self._scores.asinh:  # in single mutants, a spline would only undo the shrinkage
                values = values - predictor
            else:
                spline = _spline_basis(predictor, self._scores.observed)
        residuals = values - _least_squares_fit(values, regression.basis, spline, weights)
        self._weights, weighted = self._scores.weights(residuals), residuals * weights
        # Each variant counts in σ² as often as it enters the tests of unselected positions.
        counts = regression.unselected_counts
        counts = counts if counts @ weights > 0 else np.ones(values.size)
        df_share = max(1 - (len(regression.basis) + len(spline)) / self._scores.observed.size, 1e-3)
        self._variance = float(counts @ weighted**2 / (counts @ regression.weights) / df_share)
        totals = regression.mutations.totals(weighted)
        return ResidualFit(residuals, weighted, self._variance, totals)

    def effects(self) -> Floats:
        """(length, 4) the effect of each mutation at a selected position, as of the last refit."""
        regression = self._regression
        segments = np.arange(regression.segment.max() + 1)[:, None]
        inside = (regression.segment == segments) & regression.tested
        sums = inside @ (self._mean_coefficients @ regression.loadings)
        # The minimum-norm solution shares an effect among segments that are collinear.
        means = np.linalg.lstsq(inside @ regression.gram @ inside.T, sums, rcond=1e-5)[0] @ inside
        return self._deviations + means[:, None]

    def _update_effects(self) -> Floats:
        """(variants,) the linear predictor, after Jacobi-preconditioned conjugate gradients."""
        regression = self._regression
        weights, basis = regression.weights, regression.basis
        selected, codes = regression.selected, regression.selected.codes
        deviations, carriers = self._deviations.take(codes), regression.carriers.take(codes)

        # The covariates and segment means are profiled out, by projection on the basis.
        partial = self._scores.values - self._summed_deviations
        coefficients = regression.project(partial)
        totals = selected.totals(weights * (partial - coefficients @ basis))
        unshrunk = deviations + totals / carriers
        ridge = self._ridge_penalty(unshrunk, carriers, regression.segment[codes // 4])
        gradient, diagonal = totals - ridge * deviations, carriers + ridge
        direction = gradient / diagonal
        norm = gradient @ direction
        for remaining in reversed(range(_CG_STEPS)):
            if norm < _CG_TOLERANCE:
                break
            change = selected.predict(direction)
            weighted = weights * change
            projected = basis @ weighted
            step = norm / (change @ weighted - projected @ projected + ridge @ direction**2)
            deviations += step * direction
            self._summed_deviations += step * change
            coefficients -= step * projected
            if remaining:
                orthogonal = weighted - weights * (projected @ basis)
                gradient -= step * (selected.totals(orthogonal) + ridge * direction)
                previous, norm = norm, gradient @ (gradient / diagonal)
                direction = gradient / diagonal + norm / previous * direction
        self._deviations.put(codes, deviations)
        self._mean_coefficients = coefficients[regression.n_covariates :]
        return self._summed_deviations + self._mean_coefficients @ basis[regression.n_covariates :]

    def _ridge_penalty(self, deviations: Floats, carriers: Floats, segment: Ints) -> Floats:
        """(codes,) σ² / τ², where τ² is a moment estimate of the variance of true deviations."""
        excess, total = deviations**2 * carriers - self._variance, carriers.sum()
        mean_carriers, pooled = total / carriers.size, max(excess.sum() / total, 0)
        sums, sizes = np.bincount(segment, excess), np.bincount(segment, carriers)
        prior = _PRIOR_MUTATIONS * mean_carriers
        tau_squared = np.maximum((sums + prior * pooled) / (sizes + prior), 1e-12)
        ridge = np.maximum(self._variance / tau_squared, _MIN_RIDGE)
        return np.minimum(ridge, _MAX_RIDGE * mean_carriers)[segment]


def _spline_basis(predictor: Floats, observed: Ints) -> Floats:
    """(knots + 1, variants) max(predictor − knot, 0) at even knots, which models saturation."""
    values = predictor[observed]
    low, high = values.min(), values.max()
    knots = low + (high - low) / (_KNOTS + 1) * np.arange(_KNOTS + 1)
    spline = predictor - knots[:, None]
    return np.maximum(spline, 0, out=spline)


def _least_squares_fit(values: Floats, basis: Floats, spline: Floats, weights: Floats) -> Floats:
    """(variants,) fitted values, by weighted least squares on the rows of `basis` and `spline`."""
    split, count = len(basis), len(basis) + len(spline) + 1
    products = np.zeros((count, count))
    for start in range(0, values.size, _BLOCK_SIZE):
        block = slice(start, start + _BLOCK_SIZE)
        roots = np.sqrt(weights[block])
        scaled = np.empty((count, roots.size))
        for rows, out in (basis, scaled[:split]), (spline, scaled[split:-1]), (values, scaled[-1]):
            np.multiply(rows[..., block], roots, out=out)
        products += scaled @ scaled.T
    products.ravel()[:: count + 1] += _JITTER * products.diagonal() + 1e-300
    coefficients = np.linalg.solve(products[:-1, :-1], products[-1, :-1])
    return coefficients[:split] @ basis + coefficients[split:] @ spline
