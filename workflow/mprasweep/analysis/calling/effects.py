"""How much a mutation in each site changes expression.

Mean expression is taken to be exp(Σ effect × mutations in the site), and is fitted by Poisson
pseudo-likelihood. That fits the mean itself, so unlike a mean of logarithms it does not shrink as
reads get few, and two tables of different depth can be compared. Errors are the sandwich
estimator's, which assumes only that variants are independent.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mprasweep.analysis.calling.mutations import Mutations
from mprasweep.arrays import Floats

_STEPS = 40
_PRIOR = 1 / 4.0**2  # keeps an effect finite where no mutant is expressed at all


class Effects(NamedTuple):
    """`log2` is (sites,). `influence` is (variants, sites): each one's part in its error."""

    log2: Floats
    influence: Floats

    @property
    def error(self) -> Floats:
        return np.sqrt((self.influence**2).sum(axis=0))


def site_counts(mutations: Mutations, sites: Sequence[slice]) -> Floats:
    """(variants, sites) mutations."""
    inside = np.zeros((mutations.length, len(sites)))
    for column, site in enumerate(sites):
        inside[site, column] = 1
    return mutations.by_position @ inside


def effects(counts: Floats, expression: Floats, reads: Floats) -> Effects:
    """`counts` is from `site_counts`. A variant with no `reads` counts for nothing."""
    weights = reads / (reads + np.median(reads[reads > 0]))
    mean = weights @ expression / weights.sum()
    if not mean > 0:
        return Effects(np.full(counts.shape[1], np.nan), np.full(counts.shape, np.nan))
    design = np.column_stack([np.ones(len(counts)), counts - weights @ counts / weights.sum()])
    relative, fit = expression / mean, np.zeros(design.shape[1])
    prior = np.diag([0, *[_PRIOR] * counts.shape[1]])
    for _ in range(_STEPS):
        predicted = np.exp(np.minimum(design @ fit, 50))
        inverse = np.linalg.pinv(
            (design.T * (weights * predicted)) @ design + prior, hermitian=True
        )
        step = inverse @ (design.T @ (weights * (relative - predicted)) - prior @ fit)
        fit += step / max(1, np.abs(step).max())
        if np.abs(step).max() < 1e-7:
            break
    pull = design @ inverse
    # Each variant's miss is scaled to what it would be had the variant been left out.
    leverage = np.minimum((pull * design).sum(axis=1) * weights * predicted, 0.9)
    misses = weights * (relative - predicted) / (1 - leverage)
    return Effects(fit[1:] / math.log(2), pull[:, 1:] * misses[:, None] / math.log(2))
