"""What is left of expression once the sites called so far are accounted for."""

import numpy as np
from scipy import special
from scipy.sparse import linalg

from mprasweep.analysis.calling.mutations import Mutations
from mprasweep.arrays import Bools, Floats, Ints

_RIDGE = 3.0
_STEPS = 6


def normal_scores(values: Floats) -> Floats:
    """The normal quantile of each value's rank. Equal values share their mean rank."""
    _, inverse, counts = np.unique(values, return_inverse=True, return_counts=True)
    return special.ndtri((counts.cumsum() - counts / 2) / values.size)[inverse]


class Residuals:
    """Rank-normalised expression, regressed on the base-specific effects of called positions."""

    def __init__(self, mutations: Mutations, expression: Floats, reads: Floats) -> None:
        self._mutations = mutations
        self._scarcity = 1 / reads
        # A variant with few reads more often has no RNA at all, whatever its sequence.
        self._scores = _remove(normal_scores(expression), [self._scarcity], np.ones(reads.size))
        self._weights = self._precision(self._scores)
        self._effects = np.zeros(4 * mutations.length)

    def given(self, called: Bools, others: Floats) -> Floats:
        """(variants,) weighted residuals, which are orthogonal to 1 and to `others`.

        `others` counts each variant's mutations outside the called positions. Where every variant
        has as many mutations, one more here means one fewer in the true sites, so that even a
        neutral position would seem to matter unless that count is held fixed.
        """
        covariates = [others]
        if called.any():
            predicted = self._predict(np.flatnonzero(called.repeat(4)))
            # Energies add up, but expression saturates.
            covariates += [predicted, predicted**2, predicted * predicted**2]
        residuals = _remove(self._scores, covariates, self._weights)
        weighted = residuals * self._weights
        self._weights = self._precision(residuals)
        return weighted

    def _predict(self, columns: Ints) -> Floats:
        """Weighted ridge regression, by conjugate gradients from the last solution."""
        matrix, weights = self._mutations.columns(columns), self._weights
        transposed = matrix.T

        def project(values: Floats) -> Floats:
            return transposed @ (weights * (values - weights @ values / weights.sum()))

        normal = linalg.LinearOperator(
            (columns.size,) * 2, lambda x: project(matrix @ x) + _RIDGE * x, dtype=np.float64
        )
        self._effects[columns], _ = linalg.cg(
            normal, project(self._scores), self._effects[columns], rtol=1e-2, maxiter=_STEPS
        )
        predicted = matrix @ self._effects[columns]
        return predicted - predicted.mean()

    def _precision(self, residuals: Floats) -> Floats:
        """Weights of mean 1, from a variance of the form a + b / reads."""
        squares, spread = residuals**2, self._scarcity - self._scarcity.mean()
        if not squares.any() or np.ptp(spread) == 0:
            return np.ones(residuals.size)
        slope = max(0.0, float(spread @ squares / (spread @ spread)))
        floor = max(squares.mean() - slope * self._scarcity.mean(), 0.1 * squares.mean())
        weights = 1 / (floor + slope * self._scarcity)
        return weights / weights.mean()


def _remove(values: Floats, covariates: list[Floats], weights: Floats) -> Floats:
    """`values` less their weighted least-squares fit on a constant and the covariates."""
    design = np.array([np.ones(values.size), *covariates])
    weighted = design * weights
    fit = np.linalg.lstsq(weighted @ design.T, weighted @ values, rcond=1e-12)[0]
    return values - fit @ design
