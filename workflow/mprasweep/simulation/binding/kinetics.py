"""The steady state of a promoter's state graph, with or without detailed balance."""

from collections.abc import Mapping

import numpy as np

from mprasweep.arrays import Floats
from mprasweep.simulation.binding.states import States

Rates = Mapping[tuple[int, int], Floats]

# A float overflows at exp(709).
SAFE_EXPONENT = 700.0


def log_rates(
    states: States, interactions: Floats, drive: dict[str, float], log_on: Floats, energies: Floats
) -> Rates:
    """ln rate of every (from, to) transition, from (species, variants or 1) arrays.

    Binding has rate exp(log_on). Unbinding has rate exp(energy + the interactions lost + drive).
    """
    rates = {}
    for edge, name in zip(states.edges, states.edge_names, strict=True):
        lost = interactions[edge.bound] - interactions[edge.unbound]
        rates[edge.unbound, edge.bound] = log_on[edge.species]
        rates[edge.bound, edge.unbound] = energies[edge.species] + (lost + drive.get(name, 0.0))
    return rates


def steady_state(size: int, log_rates: Rates) -> Floats:
    """(states, variants) probabilities, by Grassmann-Taksar-Heyman elimination.

    The method never subtracts, so it keeps every digit however far apart the rates lie. It runs
    on logarithms where a product of rates could overflow.
    """
    largest = max((max(rate.max(), -rate.min()) for rate in log_rates.values()), default=0)
    linear = 2 * (size - 1) * largest < SAFE_EXPONENT
    add, times, over = (
        (np.add, np.multiply, np.divide) if linear else (np.logaddexp, np.add, np.subtract)
    )
    rates = {edge: np.exp(rate) if linear else rate for edge, rate in log_rates.items()}

    def total(terms: list[Floats]) -> Floats:
        result = terms[0]
        for term in terms[1:]:
            result = add(result, term)
        return result

    # Take out the last state, passing its traffic on to the others, until one is left.
    for last in range(size - 1, 0, -1):
        neighbours = [state for state in range(last) if (last, state) in rates]
        leaving = total([rates[last, state] for state in neighbours])
        for source in neighbours:
            rates[source, last] = over(rates[source, last], leaving)
            for target in neighbours:
                if target != source:
                    detour = times(rates[source, last], rates[last, target])
                    direct = rates.get((source, target))
                    rates[source, target] = detour if direct is None else add(direct, detour)

    weights: list[Floats] = [np.array([1.0 if linear else 0.0])]
    for state in range(1, size):
        sources = [source for source in range(state) if (source, state) in rates]
        weights.append(total([times(weights[source], rates[source, state]) for source in sources]))
    stacked = np.array(np.broadcast_arrays(*weights))
    if not linear:
        stacked = np.exp(stacked - stacked.max(axis=0))
    return stacked / stacked.sum(axis=0)
