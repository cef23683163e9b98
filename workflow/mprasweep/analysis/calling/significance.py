"""P-values that allow for multiple testing and for residuals that are not normal."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import special

from mprasweep.analysis.calling.regression import MAX_WIDTH, MIN_WIDTH
from mprasweep.analysis.normal import density
from mprasweep.arrays import Floats

# Chosen: the threshold of follow-up tests, which are not adjusted for multiplicity.
MIN_Z = 3.0
# Chosen: the Bonferroni share of alpha for single positions and bases. Windows get the rest.
SINGLE_BASE_ALPHA_SHARE = 0.1
# Chosen: the exponential tilts, per standard deviation, between which the correction interpolates.
_TILTS = np.concatenate([-np.geomspace(12, 0.02, 20), np.geomspace(0.02, 12, 20)])
_BINS = 256  # chosen: residuals are binned, so that the tilts cost the same at any library size


def exp_float32(exponents: Floats) -> Floats:
    """exp in single precision, clipped before it underflows, which is slow."""
    return np.exp(np.maximum(exponents, -80, dtype=np.float32))


def saddlepoint_correction(
    residuals: Floats, frequencies: Floats
) -> Callable[[Floats, Floats], Floats]:
    """A function (z, n) → corrected z, for a standardised sum of n draws from the residuals.

    With K the empirical cumulant generating function and K′(t) = z / √n, it caps |z| at the signed
    root √(2n (t K′(t) − K(t))) (Lugannani and Rice 1980). With heavy tails, a window that two
    extreme variants share would otherwise be significant. Both arguments are (variants,).
    """
    low = residuals.min()
    bins = ((residuals - low) * ((_BINS - 1) / (residuals.max() - low + 1e-300))).astype(np.intp)
    counts, sums = np.bincount(bins, frequencies), np.bincount(bins, frequencies * residuals)
    filled = counts.nonzero()[0]
    values, probabilities = sums[filled] / counts[filled], counts[filled] / counts.sum()
    values -= probabilities @ values
    values /= math.sqrt(probabilities @ values**2) or 1
    # Log-sum-exp shifts. The values are sorted, so each tilt's largest exponent is at one end.
    shifts = np.maximum(_TILTS * values[0], _TILTS * values[-1])
    tilted = exp_float32(_TILTS[:, None] * values - shifts[:, None]).astype(float)
    totals = tilted @ probabilities
    means = tilted @ (probabilities * values) / totals
    signed_roots = np.copysign(
        np.sqrt(2 * np.maximum(_TILTS * means - shifts - np.log(totals), 0)), _TILTS
    )

    def saddlepoint_corrected_z(z: Floats, draws: Floats) -> Floats:
        root_n = np.sqrt(np.maximum(draws, 1))
        bound = np.interp(z / root_n, means, signed_roots) * root_n
        return np.copysign(np.minimum(np.abs(z), np.abs(bound)), z)

    return saddlepoint_corrected_z


def scan_p_value(z: float, length: int) -> float:
    """P(max |Z| ≥ z) over all windows of `length` neutral positions, by Poisson clumping.

    Each end of a window of width w contributes z² / 2w × nu(z / √w), the chance that it is a local
    maximum (Siegmund and Venkatraman 1995), with the function nu of Siegmund and Yakir (2007).
    """
    z, length = max(abs(float(z)), 2.0), max(length, MIN_WIDTH)
    widths = np.arange(MIN_WIDTH, min(MAX_WIDTH, length) + 1)
    half = z / 2 / np.sqrt(widths)
    cdf = special.ndtr(half)
    one_end = half * (2 * cdf - 1) / (half * cdf + density(half))
    both_ends = one_end**2
    both_ends[0] = one_end[0]  # the narrowest window cannot shrink
    return -math.expm1(-math.erfc(z / math.sqrt(2)) * ((length + 1 - widths) @ both_ends))


def single_base_p_value(p_value: float, length: int) -> float:
    """The Bonferroni adjustment for four tests a position: itself and its three substitutions."""
    return p_value * 4 * length / SINGLE_BASE_ALPHA_SHARE


@lru_cache(maxsize=1024)
def scan_critical_z(alpha: float, length: int) -> float:
    """The z at which `scan_p_value` is alpha, by bisection to about 2e-6."""
    # `scan_p_value` is flat below 2, and underflows before 40.
    low, high = 2.0, 40.0
    for _ in range(24):
        middle = (low + high) / 2
        low, high = (middle, high) if scan_p_value(middle, length) > alpha else (low, middle)
    return high
