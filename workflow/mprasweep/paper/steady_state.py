"""The steady state of Figure S15, by spanning trees, as a check on the solver."""

import math
from collections.abc import Mapping

import numpy as np

from mprasweep.arrays import Floats
from mprasweep.simulation.binding import kinetics
from mprasweep.simulation.binding.states import States
from mprasweep.simulation.binding.trees import rooted_trees
from mprasweep.simulation.model import Model


def tree_steady_state(states: States, rates: Mapping[tuple[int, int], float]) -> Floats:
    """(states,) probabilities, by the matrix-tree theorem."""
    sums = [
        sum(math.prod(rates[edge] for edge in tree) for tree in rooted_trees(states, root))
        for root in range(len(states))
    ]
    return np.array(sums) / sum(sums)


def disagreement(model: Model, drive: dict[str, float]) -> float:
    """The largest relative difference between the trees and the solver, on the wild type."""
    architecture, states = model.architecture, model.architecture.states
    log_on, energies = architecture.wild_type_terms()
    logs = kinetics.log_rates(states, architecture.interactions, drive, log_on, energies)
    by_trees = tree_steady_state(states, {edge: math.exp(log[0]) for edge, log in logs.items()})
    return float(np.abs(kinetics.steady_state(len(states), logs)[:, 0] / by_trees - 1).max())
