"""Choosing the prior's width by cross-validation, and then the MAP estimate with its errors."""

from typing import NamedTuple

import numpy as np

from mprasweep.arrays import Floats
from mprasweep.lab.fitting.problem import INITIAL_COST_SD, Posterior
from mprasweep.progress import Report, unreported

# All four are chosen.
_PRIOR_SD_SCALES = 0.25, 0.5, 1, 2, 4  # multiples of the empirical Bayes SDs
_FOLDS = 5  # so each fit sees 80% of the variants, and is nearly as good as the whole
_ENOUGH_HELD_OUT = 3000  # variants: a correlation's error is 1/√n < 0.02, so skip further folds
_MIN_GAIN = 2.0  # in held-out log likelihood; a smaller one is taken for noise


class Estimate(NamedTuple):
    """`vector` is the mode, `error` its standard errors and `prior_error` the prior's SDs.

    The rest are (variants,). `held_out` is the level by a fit that did not see the variant, and
    `log_likelihoods` are by that fit; or else NaN. `weights` multiply the log likelihoods.
    """

    vector: Floats
    error: Floats
    prior_error: Floats
    held_out: Floats
    log_likelihoods: Floats
    weights: Floats


def estimate(posterior: Posterior, used: Floats, advance: Report = unreported) -> Estimate:
    """`used` is (variants,) 1, or 0 for those that the fit must never see."""
    fold = np.random.default_rng(0).permutation(used.size) % _FOLDS
    n_folds = int(np.clip(np.ceil(_ENOUGH_HELD_OUT * _FOLDS / used.sum()), 1, _FOLDS))
    fits: dict[int, list[Floats]] = {}
    totals: dict[int, float] = {}
    weights, cost_sds = used, np.full((len(posterior.promoter.factors), 2), INITIAL_COST_SD)

    def cross_validate(step: int, starts: list[Floats]) -> float:
        prior = posterior.prior_precision(_PRIOR_SD_SCALES[step] * cost_sds)
        fits[step], totals[step] = [], 0.0
        for k, start in enumerate(starts):
            mode = posterior.find_mode(start, weights * (fold != k), prior, tolerance=0.1)
            fits[step].append(mode)
            totals[step] += float(posterior.log_likelihoods(mode) @ (weights * (fold == k)))
        advance(1)
        return totals[step]

    # Each fold starts from the scenario, as a start from a fit to everything would leak.
    preliminary = posterior.start
    for _ in range(2):
        preliminary = posterior.find_mode(
            preliminary, weights * (fold != 0), posterior.prior_precision(cost_sds), tolerance=0.3
        )
        weights = used * posterior.likelihood.weights(
            posterior.levels(preliminary)[0], preliminary[posterior.nuisance], used
        )
        cost_sds = posterior.empirical_bayes_sds(preliminary, weights * (fold != 0), cost_sds)
        advance(1)
    best = _PRIOR_SD_SCALES.index(1)
    cross_validate(best, [preliminary, *[posterior.start] * (n_folds - 1)])
    for direction in (1, -1):
        while 0 <= best + direction < len(_PRIOR_SD_SCALES) and best + direction not in totals:
            if cross_validate(best + direction, fits[best]) <= totals[best] + _MIN_GAIN:
                break
            best += direction

    held_out, log_likelihoods = np.full((2, used.size), np.nan)
    for k, mode in enumerate(fits[best]):
        in_fold = (fold == k) & (used > 0)
        held_out[in_fold] = posterior.levels(mode)[0][in_fold]
        log_likelihoods[in_fold] = posterior.log_likelihoods(mode)[in_fold]
    prior = posterior.prior_precision(_PRIOR_SD_SCALES[best] * cost_sds)
    vector = posterior.find_mode(fits[best][0], weights, prior, tolerance=0.1)
    posterior.relax_scale_priors(vector, posterior.standard_errors(vector, weights, prior))
    prior = posterior.prior_precision(_PRIOR_SD_SCALES[best] * cost_sds)
    vector = posterior.find_mode(vector, weights, prior, rounds=20, tolerance=0.02)
    error, prior_error = (
        posterior.standard_errors(vector, each, prior) for each in (weights, 0 * weights)
    )
    return Estimate(vector, error, prior_error, held_out, log_likelihoods, weights)
