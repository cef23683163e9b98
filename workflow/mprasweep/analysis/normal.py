"""The standard normal distribution, without SciPy's statistics, which take a second to import."""

import math

import numpy as np

from mprasweep.arrays import Floats

# Standard errors on each side of a 95% interval.
Z95 = 1.959964


def density(z: Floats) -> Floats:
    return np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)
