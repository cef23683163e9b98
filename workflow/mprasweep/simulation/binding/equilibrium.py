"""State probabilities at equilibrium, for any architecture.

A state's weight is the product of its species' weights and exp(-its interaction energy).
`log_weights` is (species, variants) and `interactions` is (states,), in kBT.
"""

import math
from collections.abc import Sequence
from functools import reduce

import numpy as np

from mprasweep.arrays import Floats
from mprasweep.simulation.binding.states import States


def probabilities(states: States, interactions: Floats, log_weights: Floats) -> Floats:
    """(states, variants), at any energy: weights are taken relative to the heaviest state."""
    weights = states.occupancy @ log_weights
    weights -= interactions[:, None]
    weights -= weights.max(axis=0)
    np.exp(weights, out=weights)
    weights /= weights.sum(axis=0)
    return weights


def p_bound(states: States, interactions: Floats, weights: Sequence[Floats]) -> Floats:
    """(variants,) the mean rate of transcription, from each species' weight itself.

    This needs no exponential, but the caller must know that no product can overflow.
    """
    sums: dict[float, Floats | float] = {0: 1.0}  # by rate
    energies = interactions.tolist()
    for state, first, others, rate in states.occupied:
        weight = weights[first]
        for species in others:
            weight = weight * weights[species]
        if energies[state]:
            weight = weight * math.exp(-energies[state])
        sums[rate] = sums[rate] + weight if rate in sums else weight
    silent = sums.pop(0)
    total = np.add(reduce(np.add, sums.values()), silent)
    flux = reduce(np.add, [each if rate == 1 else rate * each for rate, each in sums.items()])
    return np.divide(flux, total, out=total)
