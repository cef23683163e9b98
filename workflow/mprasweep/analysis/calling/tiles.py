"""Tiled libraries, in which a strong site is confounded with its neighbours."""

import numpy as np

from mprasweep.analysis.calling.regression import Regression, orthonormal
from mprasweep.analysis.calling.significance import MIN_Z
from mprasweep.analysis.calling.sites import Call
from mprasweep.arrays import Floats

# Chosen: adjacent positions are correlated by 0.7 or more in tiles, and near 0 otherwise.
_TILED_CORRELATION = 0.25
# Chosen: an effect under this share of the strongest call's may be only that call's lack of fit.
_LACK_OF_FIT_SHARE = 0.03


def confirm_in_tiles(calls: list[Call], regression: Regression, scores: Floats) -> list[Call]:
    """The calls that stay significant among the variants with no mutation in a stronger call.

    Effects are only roughly additive, and all the variants of a tile share the same lack of fit.
    """
    if regression.gram.diagonal(1).sum() < _TILED_CORRELATION * regression.gram.trace():
        return calls
    counts = {call: regression.mutations.counts(call.span, regression.tested) for call in calls}
    in_stronger, slopes = np.zeros(scores.size, dtype=bool), dict[Call, float]()
    for call in sorted(calls, key=lambda call: -abs(call.z)):
        in_others = np.sum([counts[each] for each in calls if each != call], axis=0) > 0
        weights = regression.weights * ~np.where(counts[call] > 0, in_stronger, in_others)
        slope, error = _partial_slope(counts[call], scores * np.sign(call.z), weights, regression)
        if not slopes or slope >= MIN_Z * error + _LACK_OF_FIT_SHARE * next(iter(slopes.values())):
            slopes[call] = slope
            in_stronger |= counts[call] > 0
    return sorted(slopes)


def _partial_slope(
    counts: Floats, scores: Floats, weights: Floats, regression: Regression
) -> tuple[float, float]:
    """The slope of scores on counts, given the covariates, and its HC0 error (White 1980)."""
    basis = orthonormal(regression.basis[: regression.n_covariates], weights)
    x, y = (each - (basis @ (each * weights)) @ basis for each in (counts, scores))
    sum_squares = weights @ x**2
    if sum_squares < 1e-9:
        return 0.0, np.inf
    slope = weights @ (x * y) / sum_squares
    return float(slope), float(np.linalg.norm(weights * x * (y - slope * x)) / sum_squares)
