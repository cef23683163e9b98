"""State probabilities at equilibrium, for any architecture.

A state's weight is the product of its species' weights and exp(-its interaction energy).
`log_weights` is (species, variants) and `interactions` is (states,), in kBT.
"""

import numpy as np

from mprasweep.arrays import Floats
from mprasweep.binding.states import States

_SAFE_EXPONENT = 300.0
_FEW_STATES = 64


def probabilities(states: States, interactions: Floats, log_weights: Floats) -> Floats:
    """(states, variants), at any energy: weights are taken relative to the heaviest state."""
    weights = states.occupancy @ log_weights
    weights -= interactions[:, None]
    weights -= weights.max(axis=0)
    np.exp(weights, out=weights)
    weights /= weights.sum(axis=0)
    return weights


def p_bound(states: States, interactions: Floats, log_weights: Floats) -> Floats:
    """(variants,) the transcribing share of the total weight."""
    largest = len(log_weights) * log_weights.max(initial=0) + np.abs(interactions).max()
    if len(states) > _FEW_STATES or largest > _SAFE_EXPONENT:
        shares = probabilities(states, interactions, log_weights)
        return np.asarray(shares[states.transcribing].sum(axis=0))

    # Nothing can overflow, so one exponential for each species serves every state.
    weights = np.exp(log_weights)
    on, off = np.zeros(weights.shape[1]), np.ones(weights.shape[1])
    for state in range(1, len(states)):
        first, *others = states.bound[state]
        weight = weights[first]
        for species in others:
            weight = weight * weights[species]
        if interactions[state]:
            weight = weight * np.exp(-interactions[state])
        total = on if states.transcribing[state] else off
        total += weight
    off += on
    on /= off
    return on
