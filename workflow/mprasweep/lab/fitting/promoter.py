"""ln `p_bound` of a library as a function of a scenario's parameters, with its derivatives.

The parameters are one vector, in kBT: each factor's cost for every mutation in its site, and then
each factor's energy on the wild type, each loop's free energy, and each interaction.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from mprasweep.analysis.calling.mutations import Mutations
from mprasweep.arrays import Floats, Ints
from mprasweep.simulation.binding import equilibrium
from mprasweep.simulation.model import Model


class Response(NamedTuple):
    """(variants,) ln p_bound, and its (energies, variants) derivatives, per kBT.

    A cost acts as its factor's energy does, so `d_site_energy` is the first (factors, variants).
    """

    log_p: Floats
    d_site_energy: Floats
    d_energy: Floats


class PromoterResponse:
    """`names` has the dotted path of each energy, and `costs` each factor's part of the vector."""

    def __init__(self, model: Model, mutations: Mutations) -> None:
        architecture, settings = model.architecture, model.settings
        self.model, self.factors, self._states = model, architecture.present, architecture.states
        self.codes: dict[str, Ints] = {}
        self.costs: dict[str, slice] = {}
        start: list[float] = []
        for name in self.factors:
            site = model.layout.sites[name]
            wild_type = architecture.wild_type[site.span]
            costs = site.matrix - site.matrix[np.arange(wild_type.size), wild_type][:, None]
            mutant = np.arange(4) != wild_type[:, None]
            self.codes[name] = 4 * site.index + np.flatnonzero(mutant)
            self.costs[name] = slice(len(start), len(start) + self.codes[name].size)
            start += (settings.factors[name].matrix_scale * costs[mutant]).tolist()
        self._indicators = [
            sparse.csr_array(mutations.columns(codes)) for codes in self.codes.values()
        ]
        self._indicators_transposed = [each.T.tocsr() for each in self._indicators]

        species = self._states.species
        self._site_incidence = np.array(
            [[name in s.sites for name in self.factors] for s in species], dtype=float
        )
        pairs = [
            pair for pair in sorted(settings.interactions) if self._states.has_pair(pair).any()
        ]
        loops = [each.name for each in species if each.partner]
        # Incidence matrices: (species, site and loop energies) and (states, interactions).
        in_loop = np.array([[each.name == loop for loop in loops] for each in species], dtype=float)
        self._energy_incidence = np.hstack(
            [self._site_incidence, in_loop.reshape(len(species), -1)]
        )
        self._pair_incidence = (
            np.array([self._states.has_pair(pair) for pair in pairs])
            .reshape(-1, len(self._states))
            .T
        )

        log_on, energies = architecture.wild_type_terms()
        site_energies = [
            energies[[s.name for s in species].index(name), 0] for name in self.factors
        ]
        parameters = [*site_energies, *(settings.loops[loop] for loop in loops)]
        self._constant = (log_on - energies)[:, 0] + self._energy_incidence @ parameters
        self.energies = slice(len(start), len(start) + len(parameters) + len(pairs))
        self.start = np.array(
            [*start, *parameters, *(settings.interactions[pair] for pair in pairs)]
        )
        self.names = [
            *(f"factors.{name}.energy" for name in self.factors),
            *(f"loops.{loop}" for loop in loops),
            *(f"interactions.{pair}" for pair in pairs),
        ]

    def evaluate(self, parameters: Floats) -> Response:
        states = self._states
        (energies, interactions) = np.split(
            parameters[self.energies], [self._energy_incidence.shape[1]]
        )
        mutation_costs = np.array(
            [
                x @ parameters[span]
                for x, span in zip(self._indicators, self.costs.values(), strict=True)
            ]
        )
        log_weights = (self._constant - self._energy_incidence @ energies)[
            :, None
        ] - self._site_incidence @ mutation_costs
        state_terms = equilibrium.probabilities(
            states, self._pair_incidence @ interactions, log_weights
        )
        p_bound = states.rates @ state_terms + 1e-300
        # d ln p / d ln(a state's weight)
        state_terms *= states.rates[:, None] / p_bound - 1
        d_energy = (
            -np.hstack([states.occupancy @ self._energy_incidence, self._pair_incidence]).T
            @ state_terms
        )
        return Response(np.log(p_bound), d_energy[: len(self.factors)], d_energy)

    def gradient(self, response: Response, d_log_p: Floats) -> Floats:
        """(parameters,) the product of (variants,) `d_log_p` with the Jacobian of ln p_bound."""
        costs = (
            x @ (slope * d_log_p)
            for x, slope in zip(self._indicators_transposed, response.d_site_energy, strict=True)
        )
        return np.concatenate([*costs, response.d_energy @ d_log_p])

    def jacobian(self, response: Response, rows: int, step: int) -> Iterator[tuple[slice, Floats]]:
        """(variants, parameters) blocks of the Jacobian: the first `rows` of every `step`."""
        for first in range(0, response.log_p.size, step):
            span = slice(first, first + rows)
            pairs = zip(self._indicators, response.d_site_energy, strict=True)
            costs = (x[span].toarray() * slope[span, None] for x, slope in pairs)
            yield span, np.hstack([*costs, response.d_energy[:, span].T])
