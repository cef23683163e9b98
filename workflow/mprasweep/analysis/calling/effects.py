"""How much a mutation in each site changes expression.

Mean expression is taken to be exp(Σ effect × mutations in the site), and is fitted by Poisson
pseudo-maximum likelihood (Gourieroux, Monfort and Trognon 1984). That fits the mean itself, so
unlike a mean of logarithms it does not shrink at low depth, and tables of different depth can be
compared. Errors are HC3 sandwich errors (MacKinnon and White 1985), which assume only that
variants are independent.
"""

import math
from typing import NamedTuple

import numpy as np

from mprasweep.analysis.footprint import median
from mprasweep.arrays import Floats

_MAX_STEPS = 40  # chosen: of Newton's method; about five are usual
# Chosen: a normal prior with an SD of 4 keeps an effect finite where no mutant is expressed.
_EFFECT_PRECISION = 1 / 4.0**2
_COVARIATE_PRECISION = 1e-6  # numerical: for collinear covariates
_MAX_LOG_MEAN = 50  # numerical: so that a long step cannot overflow
_MAX_LEVERAGE = 0.9  # chosen: above it, a variant all but determines a coefficient
_STEP_TOL = 1e-4  # numerical: a step this short leaves an error of about its square
# Chosen: convergence is quadratic, so a step under this share of an effect leaves its sign final.
_SIGN_TOL = 0.25


class Effects(NamedTuple):
    """`log2` is (sites,). `influence` is (sites, variants): each variant's influence on it."""

    log2: Floats
    influence: Floats

    @property
    def error(self) -> Floats:
        return np.sqrt((self.influence**2).sum(axis=1))

    @property
    def z(self) -> Floats:
        return np.nan_to_num(self.log2 / np.maximum(self.error, 1e-12))


class PoissonFit:
    """`counts` is (sites, variants) mutations, and `covariates` is (any, variants).

    Expression is `totals` / `reads`, with a weight of reads / (reads + median reads). Iteration is
    lazy, since the effects' signs are known some steps before their sizes.
    """

    def __init__(self, counts: Floats, covariates: Floats, reads: Floats, totals: Floats) -> None:
        self._sites, self._read = len(counts), reads > 0
        self._expressed = bool(totals @ self._read)
        self._design = np.vstack([counts, covariates, np.ones(reads.size)])
        self._coefficients = np.zeros(len(self._design))
        self._prior = np.full(len(self._design), _COVARIATE_PRECISION)
        self._prior[: self._sites] = _EFFECT_PRECISION
        self._steps, self._last_step = 0, math.inf
        if self._expressed:
            self._weights = weights = reads / (reads + median(reads[self._read]))
            self._observed = weights * totals / np.where(self._read, reads, 1)
            self._observed *= weights.sum() / self._observed.sum()
            self._design[:-1] -= (self._design[:-1] @ weights / weights.sum())[:, None]

    def signs(self) -> Floats:
        """(sites,) the signs of the effects; 0 if nothing is expressed."""
        effects = self._coefficients[: self._sites]
        while self._unconverged and self._last_step >= _SIGN_TOL * np.abs(effects).min(initial=1):
            self._newton_step()
        return np.sign(effects)

    def effects(self) -> Effects:
        sites, design = self._sites, self._design
        if not self._expressed:
            return Effects(np.full(sites, np.nan), np.full(design[:sites].shape, np.nan))
        while self._unconverged:
            self._newton_step()
        sensitivity, predicted = self._inverse_hessian @ design, self._predicted
        # HC3: dividing by 1 − leverage approximates the leave-one-out residual.
        leverage = np.minimum(np.einsum("kv,kv->v", sensitivity, design) * predicted, _MAX_LEVERAGE)
        residuals = (self._observed - predicted) / (1 - leverage)
        exact = leverage >= _MAX_LEVERAGE
        if exact.any():  # a site's only variant has no residual, so it gets the others' relative SD
            others = self._read & ~exact
            residuals[exact] = predicted[exact] * np.std(residuals[others] / predicted[others])
        influence = sensitivity[:sites] * (residuals / math.log(2))
        return Effects(self._coefficients[:sites] / math.log(2), influence)

    @property
    def _unconverged(self) -> bool:
        return self._expressed and self._last_step >= _STEP_TOL and self._steps < _MAX_STEPS

    def _newton_step(self) -> None:
        design, beta, prior = self._design, self._coefficients, self._prior
        self._predicted = self._weights * np.exp(np.minimum(beta @ design, _MAX_LOG_MEAN))
        hessian = (design * self._predicted) @ design.T + np.diag(prior)
        self._inverse_hessian = np.linalg.inv(hessian)
        gradient = design @ (self._observed - self._predicted) - prior * beta
        step = self._inverse_hessian @ gradient
        self._steps, self._last_step = self._steps + 1, float(np.abs(step).max())
        beta += step / max(1, self._last_step)
