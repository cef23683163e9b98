"""How surprising a score is: among so many windows, and with residuals that are not normal."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import special

from mprasweep.analysis.calling.regression import NARROWEST, WIDEST
from mprasweep.analysis.normal import density
from mprasweep.arrays import Floats

# Where a window is known to be significant, a part of it shows an effect from this z.
SHOWS = 3.0
# The share of alpha that single positions and single bases get.
LONE = 0.1
# The bound is found at these exponential tilts, per standard deviation, and interpolated between.
_TILTS = np.concatenate([-np.geomspace(12, 0.02, 20), np.geomspace(0.02, 12, 20)])
_BINS = 256  # of the residuals, so that the tilts cost the same in a library of any size


def quick_exp(exponents: Floats) -> Floats:
    """In single precision, as the gram is, and cut off before it underflows, which is slow."""
    return np.exp(np.maximum(exponents, -80, dtype=np.float32))


def tamer(residuals: Floats, carried: Floats) -> Callable[[Floats, Floats], Floats]:
    """What shrinks the z of a sum of so many draws, if it lies in a long tail of the residuals.

    A few bright variants would otherwise be a site wherever two of them meet. This is the
    saddlepoint bound, for the residuals as often as they are `carried`.
    """
    low = residuals.min()
    bins = ((residuals - low) * ((_BINS - 1) / (residuals.max() - low + 1e-300))).astype(np.intp)
    counts, sums = np.bincount(bins, carried), np.bincount(bins, carried * residuals)
    filled = counts.nonzero()[0]
    values, shares = sums[filled] / counts[filled], counts[filled] / counts.sum()
    values -= shares @ values
    values /= math.sqrt(shares @ values**2) or 1
    # The values rise, so each tilt's largest exponent is at one end. Taken out, none overflows.
    tops = np.maximum(_TILTS * values[0], _TILTS * values[-1])
    tilted = quick_exp(_TILTS[:, None] * values - tops[:, None]).astype(float)
    totals = tilted @ shares
    means = tilted @ (shares * values) / totals
    surprise = np.copysign(
        np.sqrt(2 * np.maximum(_TILTS * means - tops - np.log(totals), 0)), _TILTS
    )

    def tamed(z: Floats, draws: Floats) -> Floats:
        root = np.sqrt(np.maximum(draws, 1))
        bound = np.interp(z / root, means, surprise) * root
        return np.copysign(np.minimum(np.abs(z), np.abs(bound)), z)

    return tamed


def family_p(z: float, length: int) -> float:
    """The chance that some window of a neutral promoter scores beyond ±z.

    High windows come in clumps, whose number is about Poisson. A window heads its clump if
    moving either end lowers its score, which for a random walk has the closed form below.
    """
    z, length = max(abs(float(z)), 2.0), max(length, NARROWEST)
    widths = np.arange(NARROWEST, min(WIDEST, length) + 1)
    half = z / 2 / np.sqrt(widths)
    below = special.ndtr(half)
    one_end = half * (2 * below - 1) / (half * below + density(half))
    both_ends = one_end**2
    both_ends[0] = one_end[0]  # the narrowest cannot shrink
    return -math.expm1(-math.erfc(z / math.sqrt(2)) * ((length + 1 - widths) @ both_ends))


def lone_p(chance: float, length: int) -> float:
    """From the chance for one position or base to that for any: each position has four tests."""
    return chance * 4 * length / LONE


@lru_cache(maxsize=1024)
def window_bar(alpha: float, length: int) -> float:
    """The z at which `family_p` is alpha."""
    # `family_p` is flat below 2, and underflows before 40. The halvings leave about 2e-6.
    low, high = 2.0, 40.0
    for _ in range(24):
        middle = (low + high) / 2
        low, high = (middle, high) if family_p(middle, length) > alpha else (low, middle)
    return high
