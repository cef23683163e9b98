"""Libraries of single mutants, in which a position has three variants at most.

The scan counts each variant once, so it has no power at one position. Replicate barcodes do.
"""

from collections.abc import Iterator

import numpy as np
from scipy import special

from mprasweep.analysis.calling.mutations import Mutations
from mprasweep.analysis.calling.readings import Readings, Scores
from mprasweep.analysis.calling.significance import single_base_p_value
from mprasweep.analysis.calling.sites import ISOLATION_RATIO, SMALLEST_P, Call
from mprasweep.arrays import Bools, Floats

# Chosen: the limit is above 1, as errors of synthesis and sequencing add second mutations.
_MAX_MEAN_MUTATIONS = 1.25
_NEIGHBOURS = 2  # chosen: positions compared on each side
_SD_PER_MAD = 1.4826  # derived: 1 / Φ⁻¹(3/4), for a normal distribution
MIN_BARCODES = 3  # chosen: with this many, outliers are judged against the variant's own score


def is_single_mutant_library(mutations: Mutations, tested: Bools, weights: Floats) -> bool:
    counts = mutations.all_counts(tested)
    return bool(weights @ counts < _MAX_MEAN_MUTATIONS * weights @ (counts > 0))


def isolated_calls(
    mutations: Mutations, readings: Readings, scores: Scores, tested: Bools, alpha: float
) -> Iterator[Call]:
    """Positions and bases with a significant robust z, and far more effect than neighbours."""
    weights, n_tested = scores.weights(scores.values), int(tested.sum())
    centred = scores.values - np.median(scores.values[weights > 0])
    deviations = np.abs(centred * np.sqrt(weights))[weights > 0]
    robust_sd = max(_SD_PER_MAD * np.median(deviations), deviations.std() / 20, 1e-9)
    # Where most positions matter, a neutral one differs from the median but not from the wild type.
    controls = weights * scores.is_wild_type
    neutral = controls @ centred / controls.sum() if controls.any() else 0
    carriers = mutations.totals(weights) * tested[:, None]
    sums = mutations.totals(weights * centred) * tested[:, None]
    base_effects = sums / np.maximum(carriers, 1e-300)
    position_effects = sums.sum(axis=1) / np.maximum(carriers.sum(axis=1), 1e-300)
    for position in np.flatnonzero(tested).tolist():
        best = int(np.abs(base_effects[position]).argmax())
        ratios = np.delete(base_effects[position] / (base_effects[position, best] or 1), best)
        one_base = (carriers[position] > 0).sum() > 1 and ratios.max() < ISOLATION_RATIO
        base, chosen = (best, [best]) if one_base else (None, [0, 1, 2, 3])
        total, weight = sums[position, chosen].sum(), carriers[position, chosen].sum()
        z = float(total / np.sqrt(weight) / robust_sd)
        near = np.arange(max(position - _NEIGHBOURS, 0), position + _NEIGHBOURS + 1)
        neighbours = position_effects[near[(near != position) & (near < tested.size)]] * np.sign(z)
        p_value = single_base_p_value(2 * special.ndtr(-abs(z)), n_tested)
        reference = max(neighbours.max(initial=0), neutral * np.sign(z))
        if p_value <= alpha and reference < ISOLATION_RATIO * abs(total / weight):
            is_carrier = mutations.counts(slice(position, position + 1), tested, base) > 0
            barcode_p = _barcode_quantile_test(readings, is_carrier[readings.variant], np.sign(z))
            p_value = max(p_value, single_base_p_value(2 * barcode_p, n_tested), SMALLEST_P)
            if p_value <= alpha:
                yield Call(position, position + 1, z, p_value, base)


def _barcode_quantile_test(readings: Readings, is_carrier: Bools, sign: float) -> float:
    """The binomial p-value of 3/4 of the carriers' barcodes lying so far into the tail of all.

    `is_carrier` is (entries,). Batches may share barcodes, so n is the most in any one batch.
    """
    read = readings.logs.precision > 0
    values, is_carrier = sign * readings.logs.values[read], is_carrier[read]
    count = int(np.bincount(readings.batch[read][is_carrier]).max())
    tail = np.mean(values >= np.quantile(values[is_carrier], 0.25, method="lower"))
    return float(special.bdtrc(count - (count - 1) // 4 - 1, count, tail))
