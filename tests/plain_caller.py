"""The site caller's method, as plainly as it can be put. It imports nothing of ours.

Every window gets a regression of its own. It takes one row for each variant, and leaves out what
only saves time or guards against odd data: near copies, outliers, heavy tails and saturation.
"""

import itertools

import numpy as np
from scipy import optimize


def left_of(values, covariates, weights):
    """What a weighted regression on the columns of `covariates` leaves of `values`."""
    root = np.sqrt(weights)[:, None]
    values = values.reshape(len(values), -1)
    return (values - covariates @ np.linalg.lstsq(covariates * root, values * root)[0]).squeeze()


def expected(dna, rna, batch):
    """The RNA that each variant's DNA would give at its batch's mean expression."""
    return dna * np.array([rna[batch == b].sum() / dna[batch == b].sum() for b in batch])


def scores(dna, rna, batch):
    usual = expected(dna, rna, batch)
    return np.log((rna + 0.5) / (usual + 0.5)) * (1 + 0.5 / usual)


def neutral_level(mutated, values, intercepts):
    """0 if variants differ in their numbers of mutations; if not, what most positions agree on."""
    if np.ptp(mutated.sum(axis=1)):
        return 0
    ones = np.ones(len(values))
    own = np.linalg.lstsq(left_of(mutated, intercepts, ones), left_of(values, intercepts, ones))[0]
    return np.median(own)


def windows(open_):
    for start, width in itertools.product(range(open_.size), range(4, 25)):
        if start + width <= open_.size and open_[start : start + width].all():
            yield start, start + width


def calls(mutated, dna, rna, batch, bar):
    """`mutated` is (variants, length). Gives each site's start, stop and z, given the others."""
    values, ones = scores(dna, rna, batch), np.ones(len(dna))
    intercepts = (batch[:, None] == np.unique(batch)).astype(float)
    open_, held = mutated.mean(axis=0) > 0.007, []

    def z(window, others, less=0):
        counts = [mutated[:, start:stop].sum(axis=1) for start, stop in (window, *others)]
        covariates = np.column_stack([intercepts, *counts[1:]])
        x, y = (left_of(each, covariates, ones) for each in (counts[0], values - less * counts[0]))
        return x @ y / np.sqrt(x @ x) / left_of(y, x[:, None], ones).std()

    level = neutral_level(mutated[:, open_].astype(float), values, intercepts)
    while open_.any():
        found = {window: z(window, held, 0 if held else level) for window in windows(open_)}
        best = max(found, key=lambda w: found[w] ** 2 - 2 * np.log(w[1] - w[0]), default=None)
        if best is None or abs(found[best]) < bar:
            break
        held.append(best)
        open_[slice(*best)] = False
    return [(*site, z(site, set(held) - {site})) for site in sorted(held)]


def effects(counts, dna, rna, batch):
    """log2 for each mutation, where `counts` is (variants, sites): a Poisson fit of the mean."""
    design = np.column_stack([counts, batch[:, None] == np.unique(batch)])
    weights, ratios = dna / (dna + np.median(dna)), rna / expected(dna, rna, batch)

    def loss(fit):
        return weights @ (np.exp(design @ fit) - ratios * (design @ fit)) / len(dna)

    return optimize.minimize(loss, np.zeros(design.shape[1])).x[: counts.shape[1]] / np.log(2)
