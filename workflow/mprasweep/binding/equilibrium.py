"""State probabilities at equilibrium, for any architecture.

A state's weight is the product of its species' weights and exp(-its interaction energy).
`log_weights` is (species, variants) and `interactions` is (states,), in kBT.
"""

import math
from collections.abc import Sequence

import numpy as np

from mprasweep.arrays import Floats
from mprasweep.binding.states import States


def probabilities(states: States, interactions: Floats, log_weights: Floats) -> Floats:
    """(states, variants), at any energy: weights are taken relative to the heaviest state."""
    weights = states.occupancy @ log_weights
    weights -= interactions[:, None]
    weights -= weights.max(axis=0)
    np.exp(weights, out=weights)
    weights /= weights.sum(axis=0)
    return weights


def p_bound(states: States, interactions: Floats, weights: Sequence[Floats]) -> Floats:
    """(variants,) the transcribing share, from each species' weight itself.

    This needs no exponential, but the caller must know that no product can overflow.
    """
    sums: dict[bool, Floats | float] = {False: 1.0}
    for (first, *others), energy, on in zip(
        states.bound[1:], interactions[1:].tolist(), states.transcribing[1:].tolist(), strict=True
    ):
        weight = weights[first]
        for species in others:
            weight = weight * weights[species]
        if energy:
            weight = weight * math.exp(-energy)
        sums[on] = sums[on] + weight if on in sums else weight
    total = np.add(sums[True], sums[False])
    return np.divide(sums[True], total, out=total)
