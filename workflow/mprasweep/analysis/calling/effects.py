"""How much a mutation in each site changes expression.

Mean expression is taken to be exp(Σ effect × mutations in the site), and is fitted by Poisson
pseudo-likelihood. That fits the mean itself, so unlike a mean of logarithms it does not shrink as
reads get few, and two tables of different depth can be compared. Errors are the sandwich
estimator's, which assumes only that variants are independent.
"""

import math
from typing import NamedTuple

import numpy as np

from mprasweep.analysis.footprint import median
from mprasweep.arrays import Floats

_STEPS = 40  # of Newton's method at most; about five are usual
_PRIOR = 1 / 4.0**2  # keeps an effect finite where no mutant is expressed at all
_FAINT = 1e-6  # the same for covariates, so that one which repeats others does no harm
_LARGEST_LOG = 50  # of a prediction, so that a wild step cannot overflow
_ALONE = 0.9  # the leverage of a variant that all but sets a number by itself
_SETTLED = 1e-4  # a step this short leaves an error of about its square
# Steps shrink fast once they are under this, so one that is this share of an effect cannot turn it.
_CLOSE = 0.25


class Effects(NamedTuple):
    """`log2` is (sites,). `influence` is (sites, variants): each one's part in its error."""

    log2: Floats
    influence: Floats

    @property
    def error(self) -> Floats:
        return np.sqrt((self.influence**2).sum(axis=1))

    @property
    def z(self) -> Floats:
        return np.nan_to_num(self.log2 / np.maximum(self.error, 1e-12))


class MeanFit:
    """`counts` is (sites, variants) mutations, and `covariates` is (any, variants).

    Expression is `totals` / `reads`. A variant with no reads counts for nothing. The fit goes only
    as far as it is asked to: the effects' signs are known some steps before their sizes.
    """

    def __init__(self, counts: Floats, covariates: Floats, reads: Floats, totals: Floats) -> None:
        self._sites, self._seen = len(counts), reads > 0
        self._expressed = bool(totals @ self._seen)
        self._design = np.vstack([counts, covariates, np.ones(reads.size)])
        self._fit, self._prior = np.zeros(len(self._design)), np.full(len(self._design), _FAINT)
        self._prior[: self._sites] = _PRIOR
        self._steps, self._last_step = 0, math.inf
        if self._expressed:
            self._weights = weights = reads / (reads + median(reads[self._seen]))
            self._observed = weights * totals / np.where(self._seen, reads, 1)
            self._observed *= weights.sum() / self._observed.sum()
            self._design[:-1] -= (self._design[:-1] @ weights / weights.sum())[:, None]

    def signs(self) -> Floats:
        """(sites,) those of the effects; 0 if nothing is expressed."""
        effects = self._fit[: self._sites]
        while self._unsettled and self._last_step >= _CLOSE * np.abs(effects).min(initial=1):
            self._step()
        return np.sign(effects)

    def effects(self) -> Effects:
        sites, design = self._sites, self._design
        if not self._expressed:
            return Effects(np.full(sites, np.nan), np.full(design[:sites].shape, np.nan))
        while self._unsettled:
            self._step()
        pull, predicted = self._inverse @ design, self._predicted
        # Each variant's miss is scaled to what it would be had the variant been left out.
        leverage = np.minimum(np.einsum("kv,kv->v", pull, design) * predicted, _ALONE)
        misses = (self._observed - predicted) / (1 - leverage)
        if (alone := leverage >= _ALONE).any():  # a site's only variant is fitted exactly
            others = self._seen & ~alone
            misses[alone] = predicted[alone] * np.std(misses[others] / predicted[others])
        return Effects(self._fit[:sites] / math.log(2), pull[:sites] * (misses / math.log(2)))

    @property
    def _unsettled(self) -> bool:
        return self._expressed and self._last_step >= _SETTLED and self._steps < _STEPS

    def _step(self) -> None:
        design, fit, prior = self._design, self._fit, self._prior
        self._predicted = self._weights * np.exp(np.minimum(fit @ design, _LARGEST_LOG))
        self._inverse = np.linalg.inv((design * self._predicted) @ design.T + np.diag(prior))
        step = self._inverse @ (design @ (self._observed - self._predicted) - prior * fit)
        self._steps, self._last_step = self._steps + 1, float(np.abs(step).max())
        fit += step / max(1, self._last_step)
