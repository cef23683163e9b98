"""A promoter's factors and rules, and `p_bound` for any block of its variants."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mprasweep.arrays import Floats, Ints
from mprasweep.binding import equilibrium, induction, kinetics, titration
from mprasweep.binding.energy import Site
from mprasweep.binding.states import Species, States, enumerate_states
from mprasweep.library.variants import Block
from mprasweep.settings.scenario import Scenario

_CELLS = 2_000_000


def all_states(scenario: Scenario, factors: list[str]) -> States:
    """The states that `factors` can form under the scenario's rules."""
    species = tuple(
        Species(name, active)
        for name in factors
        for active in ((True, False) if scenario.factors[name].induction else (True,))
    )
    return enumerate_states(species, scenario.exclusions, scenario.silent)


def log_sigma(cv: float) -> float:
    """σ of the log-normal distribution with this coefficient of variation."""
    return math.sqrt(math.log1p(cv**2))


@dataclass(frozen=True, eq=False)
class Architecture:
    scenario: Scenario
    wild_type: Ints
    sites: dict[str, Site]

    @cached_property
    def present(self) -> list[str]:
        """The factors with any copies. The others take part in no state."""
        return [name for name, factor in self.scenario.factors.items() if factor.copies > 0]

    @cached_property
    def states(self) -> States:
        return all_states(self.scenario, self.present)

    @cached_property
    def interactions(self) -> Floats:
        return self.states.interaction_energies(self.scenario.interactions)

    @cached_property
    def owners(self) -> Ints:
        """(species,) index of each species' factor among those present."""
        return np.array([self.present.index(s.factor) for s in self.states.species], dtype=int)

    @cached_property
    def _log_copies(self) -> Floats:
        copies = [self.scenario.factors[name].copies for name in self.present]
        return np.log(copies).reshape(-1, 1)

    @cached_property
    def _forms(self) -> Floats:
        """(2, species, 1): ln of each form's share of its factor, and its reference energy."""
        forms = np.zeros((2, len(self.states.species), 1))
        for i, species in enumerate(self.states.species):
            factor = self.scenario.factors[species.factor]
            if factor.induction is None:
                forms[1, i] = factor.energy
            else:
                active, inactive = induction.log_shares(factor.induction)
                forms[0, i] = active if species.active else inactive
                forms[1, i] = factor.energy if species.active else factor.induction.inactive_energy
        return forms

    def energies(self, block: Block) -> Floats:
        """(species, variants) binding energies, in kBT."""
        energies = np.empty((len(self.states.species), block.size))
        for i, species in enumerate(self.states.species):
            scale = self.scenario.factors[species.factor].matrix_scale
            above = self.sites[species.factor].energy(block, self.wild_type, scale)
            np.add(above, self._forms[1, i, 0], out=energies[i])
        return energies

    def p_bound(self, block: Block, noise: Floats | None = None) -> Floats:
        """(variants,) probability of transcription.

        `noise` is (present factors, variants) standard normal draws for `copy_number_cv`.
        Without it, every variant sees the median copy numbers.
        """
        if not self.states.transcribing.any():
            return np.zeros(block.size)
        energies, log_copies = self.energies(block), self._log_copies
        if noise is not None:
            log_copies = log_copies + log_sigma(self.scenario.copy_number_cv) * noise
        step = max(1, _CELLS // len(self.states) ** (2 if self.scenario.drive else 1))
        if step >= block.size:
            return self._p_bound(energies, log_copies)
        log_copies = np.broadcast_to(log_copies, (len(log_copies), block.size))
        spans = [slice(start, start + step) for start in range(0, block.size, step)]
        return np.concatenate([self._p_bound(energies[:, s], log_copies[:, s]) for s in spans])

    def wild_type_terms(self) -> tuple[Floats, Floats]:
        """(species, 1) ln binding rates, and energies; a weight is exp(first - second)."""
        energies = self.energies(Block.from_bases(self.wild_type[None], self.wild_type))
        return self._log_on(energies, self._log_copies), energies

    def _log_on(self, energies: Floats, log_copies: Floats) -> Floats:
        """(species, variants or 1) ln of copies over non-specific sites, or of the fugacity."""
        scenario, log_shares = self.scenario, self._forms[0]
        if scenario.promoter_copies is None:
            log_fugacities = log_copies - math.log(scenario.nonspecific_sites)
        else:
            log_fugacities = titration.log_fugacities(
                self.states,
                self.interactions,
                log_shares - energies,
                self.owners,
                np.exp(log_copies) * np.ones(energies.shape[1]),
                scenario.promoter_copies,
                scenario.nonspecific_sites,
            )
        return np.asarray(log_fugacities[self.owners] + log_shares)

    def _p_bound(self, energies: Floats, log_copies: Floats) -> Floats:
        scenario, states, log_on = self.scenario, self.states, self._log_on(energies, log_copies)
        if not scenario.drive:
            return equilibrium.p_bound(states, self.interactions, log_on - energies)
        rates = kinetics.log_rates(states, self.interactions, scenario.drive, log_on, energies)
        shares = kinetics.steady_state(len(states), rates)
        return np.asarray(shares[states.transcribing].sum(axis=0))
