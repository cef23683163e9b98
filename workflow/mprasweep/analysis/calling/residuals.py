"""What is left of expression once the sites called so far are accounted for."""

import numpy as np
from scipy import special
from scipy.sparse import linalg

from mprasweep.analysis.calling.mutations import Mutations
from mprasweep.analysis.ranks import ranks
from mprasweep.arrays import Bools, Floats, Ints

_RIDGE = 3.0
_STEPS = 6
_TILTS = 0.25, 2.5


def normal_scores(values: Floats) -> Floats:
    """The normal quantile of each value's rank. Equal values share their mean rank."""
    return special.ndtri(ranks(values) / values.size)


class Residuals:
    """Rank-normalised expression, regressed on the base-specific effects of called positions.

    With `tilt`, a variant also weighs by how steeply expression answers to energy at its predicted
    level, as in the efficient score: one whose promoter is dead says little of a repressor.
    """

    def __init__(
        self, mutations: Mutations, expression: Floats, reads: Floats, tilt: bool = False
    ) -> None:
        self._mutations, self._tilt = mutations, tilt
        self._scarcity = 1 / reads
        # A variant with few reads more often has no RNA at all, whatever its sequence.
        self._scores = _remove(normal_scores(expression), [self._scarcity], np.ones(reads.size))
        self._weights = self._precision(self._scores)
        self._effects = np.zeros(4 * mutations.length)

    def standardised(self) -> tuple[Floats, Floats]:
        """(variants,) each score times its precision, and that precision; 0 if all are alike."""
        variance = np.mean(self._weights * self._scores**2)
        precision = self._weights / variance if variance > 1e-12 else 0 * self._weights
        return (
            self._scores - np.average(self._scores, weights=self._weights)
        ) * precision, precision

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
        if self._tilt and called.any() and predicted.any():
            _, linear, square = _fit(self._scores, covariates[1:3], self._weights)
            weights = self._weights * np.clip(
                1 + 2 * square * predicted / max(linear, 1e-9), *_TILTS
            )
            weighted = _remove(self._scores, covariates, weights) * weights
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


def _fit(values: Floats, covariates: list[Floats], weights: Floats) -> Floats:
    """The weighted least-squares coefficients of a constant and the covariates."""
    design = np.array([np.ones(values.size), *covariates])
    weighted = design * weights
    return np.linalg.lstsq(weighted @ design.T, weighted @ values, rcond=1e-12)[0]


def _remove(values: Floats, covariates: list[Floats], weights: Floats) -> Floats:
    """`values` less that fit."""
    return values - _fit(values, covariates, weights) @ np.array(
        [np.ones(values.size), *covariates]
    )
