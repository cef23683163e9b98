"""95% confidence intervals on a binomial proportion."""

import math
from typing import NamedTuple

import numpy as np

from mprasweep.analysis.normal import Z95
from mprasweep.arrays import Floats


class Proportion(NamedTuple):
    """Estimates, with the ends of their 95% intervals."""

    value: Floats
    low: Floats
    high: Floats


def wilson(p: Floats, trials: float | Floats) -> Proportion:
    """Wilson's score interval on a proportion `p`, which keeps a width at 0 and 1.

    Its ends are (p + k/2 ± √(k p (1 - p) + k²/4)) / (1 + k), where k = z² / trials.
    """
    k = Z95**2 / trials
    centre = (p + k / 2) / (1 + k)
    half_width = np.sqrt(k * p * (1 - p) + k**2 / 4) / (1 + k)
    return Proportion(p, np.clip(centre - half_width, 0, p), np.clip(centre + half_width, p, 1))


def min_replicates(power: float) -> int:
    """The least n at which n successes in n have a lower bound, n / (n + z²), of `power`."""
    return math.ceil(Z95**2 * power / (1 - power))


def too_few_replicates(replicates: int, power: float) -> str:
    """Why no design could be chosen with so few replicates; or else ""."""
    needed = min_replicates(power)
    return (
        f"{replicates} replicates cannot show a power of {power:g}, even if none of them fails;"
        f" design.replicates must be {needed} or more"
        if replicates < needed
        else ""
    )
