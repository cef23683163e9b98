"""A promoter's factors and rules, and `p_bound` for any block of its variants."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mprasweep.arrays import Floats, Ints
from mprasweep.schema.scenario import Scenario
from mprasweep.schema.state_names import members
from mprasweep.simulation.binding import equilibrium, induction, kinetics, titration
from mprasweep.simulation.binding.depletion import Depletion
from mprasweep.simulation.binding.energy import ScaledSite, Site, site_energies
from mprasweep.simulation.binding.states import Species, States, enumerate_states
from mprasweep.simulation.fast_paths import DIRECT_WEIGHTS, unsupported
from mprasweep.simulation.library.variants import Block

# Numbers in one array of states by variants: 16 MB.
STATE_CELLS = 2_000_000
# A float overflows at exp(709), and this leaves room to sum and scale the weights.
_SAFE_EXPONENT = 600.0
# Direct weights take a call of NumPy for each state; with more states, a matrix product is quicker.
FEW_STATES = 64


def all_states(scenario: Scenario, factors: list[str]) -> States:
    """The states that `factors` can form under the scenario's rules."""
    species = tuple(
        Species(name, active)
        for name in factors
        for active in ((True, False) if scenario.factors[name].induction else (True,))
    )
    pairs = (members(pair) for pair in sorted(scenario.loops))
    species += tuple(Species(a, partner=b) for a, b in pairs if a in factors and b in factors)
    rates = tuple(scenario.rates.items())
    return enumerate_states(species, scenario.exclusions, scenario.silent, rates)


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
    def _copies(self) -> Floats:
        """(present factors, 1) medians."""
        copies = [self.scenario.factors[name].copies for name in self.present]
        return np.array(copies, dtype=float).reshape(-1, 1)

    @cached_property
    def _log_copies(self) -> Floats:
        return np.log(self._copies)

    @cached_property
    def _forms(self) -> Floats:
        """(2, species, 1): ln of each form's share of its factor, and its reference energy."""
        forms = np.zeros((2, len(self.states.species), 1))
        for i, species in enumerate(self.states.species):
            factor = self.scenario.factors[species.factor]
            if species.partner:
                partner = self.scenario.factors[species.partner]
                forms[1, i] = factor.energy + partner.energy + self.scenario.loops[species.name]
            elif factor.induction is None:
                forms[1, i] = factor.energy
            else:
                active, inactive = induction.log_shares(factor.induction)
                forms[0, i] = active if species.active else inactive
                forms[1, i] = factor.energy if species.active else factor.induction.inactive_energy
        return forms

    def energies(self, block: Block) -> Floats:
        """(species, variants) binding energies, in kBT."""
        energies = np.empty((len(self.states.species), block.size))
        found = site_energies(list(map(self._scaled, self.present)), block, self.wild_type)
        for i, species in enumerate(self.states.species):
            energies[i] = self._forms[1, i, 0]
            for name in species.sites:
                energies[i] += found[self.present.index(name)].values
        return energies

    def _scaled(self, name: str) -> ScaledSite:
        return self.sites[name], self.scenario.factors[name].matrix_scale

    def p_bound(self, block: Block, noise: Floats | None = None) -> Floats:
        """(variants,) mean rate of transcription: with one start site, its probability.

        `noise` is (present factors, variants) standard normal draws for `copy_number_cv`.
        Without it, every variant sees the median copy numbers.
        """
        if self._silent:
            return np.zeros(block.size)
        log_copies = self._log_copies
        if noise is not None:
            log_copies = log_copies + log_sigma(self.scenario.copy_number_cv) * noise
        weights = []
        if self._direct_sites:
            scales = self._median_scales if noise is None else self._scales(log_copies)
            weights = self._direct_weights(block, *scales)
        if not weights:
            return self._by_logarithms(self.energies(block), log_copies)
        if self._depletion is None:
            return equilibrium.p_bound(self.states, self.interactions, weights)
        copies = self._copies[:, 0] if noise is None else np.exp(log_copies)
        weights = self._depletion.weights(weights, copies)
        p_bound = equilibrium.p_bound(self.states, self.interactions, weights)
        if (unsettled := np.isnan(p_bound)).any():
            own = log_copies if noise is None else log_copies[:, unsettled]
            p_bound[unsettled] = self._by_logarithms(self.energies(block)[:, unsettled], own)
        return p_bound

    def _by_logarithms(self, energies: Floats, log_copies: Floats) -> Floats:
        """`p_bound` by the general path, which serves every mechanism and any energy."""
        size = energies.shape[1]
        step = max(1, STATE_CELLS // len(self.states) ** (2 if self.scenario.drive else 1))
        if step >= size:
            return self._p_bound(energies, log_copies)
        log_copies = np.broadcast_to(log_copies, (len(log_copies), size))
        spans = [slice(start, start + step) for start in range(0, size, step)]
        return np.concatenate([self._p_bound(energies[:, s], log_copies[:, s]) for s in spans])

    @cached_property
    def _depletion(self) -> Depletion | None:
        if (promoters := self.scenario.promoter_copies) is None:
            return None
        order = self._copies[:, 0].argsort(kind="stable").tolist()
        sites, owners = self.scenario.nonspecific_sites, self.owners.tolist()
        return Depletion(self.states, self.interactions, owners, order, promoters, sites)

    def _direct_weights(
        self, block: Block, scales: Iterable[Floats | float], exponent: float
    ) -> list[Floats]:
        """Each species' weight on a lone promoter at equilibrium, if none can overflow.

        `scales` and `exponent` are as from `_scales`. The Boltzmann factors of the mutations are
        shared by every grid point on this block.
        """
        energies = site_energies(self._direct_sites, block, self.wild_type)
        for energy in energies:
            exponent += energy.largest
        if exponent > _SAFE_EXPONENT:
            return []
        return [energy.boltzmann * scale for energy, scale in zip(energies, scales, strict=True)]

    @cached_property
    def _direct_sites(self) -> list[ScaledSite]:
        """Each species' site; none if the mechanism needs more than weights."""
        if unsupported(DIRECT_WEIGHTS, self.scenario) or len(self.states) > FEW_STATES:
            return []
        return [self._scaled(species.factor) for species in self.states.species]

    def _scales(self, log_copies: Floats) -> tuple[Floats, float]:
        """Each species' weight on its reference site, and a bound on any state's exponent."""
        logs = self._log_on_alone(log_copies) - self._forms[1]
        bound = sum(np.abs(logs).max(axis=1).tolist()) + max(map(abs, self.interactions.tolist()))
        return np.exp(np.minimum(logs, _SAFE_EXPONENT)), bound

    @cached_property
    def _median_scales(self) -> tuple[list[float], float]:
        scales, bound = self._scales(self._log_copies)
        return scales.ravel().tolist(), bound

    @cached_property
    def _silent(self) -> bool:
        return not any(self.states.rates.tolist())

    @cached_property
    def unmutated(self) -> Block:
        return Block.unmutated(self.wild_type)

    @cached_property
    def proteins(self) -> list[str]:
        """For each factor present, the first of the sites that loops show to be one protein's."""
        heads = {name: name for name in self.scenario.factors}
        for pair in sorted(self.scenario.loops):
            kept, gone = sorted(heads[name] for name in members(pair))
            heads = {name: kept if head == gone else head for name, head in heads.items()}
        return [heads[name] for name in self.present]

    def wild_type_occupancies(self) -> dict[str, float]:
        """The chance that each present factor's site is filled, at the median copy numbers."""
        if not self.present:
            return {}
        bound = (
            self._shares(self.energies(self.unmutated), self._log_copies)[:, 0]
            @ self.states.occupancy
        )
        return {
            name: float(bound @ [name in s.sites for s in self.states.species])
            for name in self.present
        }

    def wild_type_terms(self) -> tuple[Floats, Floats]:
        """(species, 1) ln binding rates, and energies; a weight is exp(first - second)."""
        energies = self.energies(self.unmutated)
        return self._log_on(energies, self._log_copies), energies

    def _log_on_alone(self, log_copies: Floats) -> Floats:
        """(species, variants or 1) ln of copies over non-specific sites."""
        log_fugacities = log_copies - math.log(self.scenario.nonspecific_sites)
        return log_fugacities[self.owners] + self._forms[0]

    def _log_on(self, energies: Floats, log_copies: Floats) -> Floats:
        """(species, variants or 1) the same or, with titration, ln of the fugacity."""
        scenario, log_shares = self.scenario, self._forms[0]
        if scenario.promoter_copies is None:
            return self._log_on_alone(log_copies)
        log_fugacities = titration.log_fugacities(
            self.states,
            self.interactions,
            log_shares - energies,
            self.owners,
            np.exp(log_copies) * np.ones(energies.shape[1]),
            scenario.promoter_copies,
            scenario.nonspecific_sites,
        )
        return log_fugacities[self.owners] + log_shares

    def _p_bound(self, energies: Floats, log_copies: Floats) -> Floats:
        on = self.states.transcribing
        return (self._shares(energies, log_copies)[on] * self.states.rates[on, None]).sum(axis=0)

    def _shares(self, energies: Floats, log_copies: Floats) -> Floats:
        """(states, variants) probabilities."""
        scenario, states, log_on = self.scenario, self.states, self._log_on(energies, log_copies)
        if scenario.drive:
            rates = kinetics.log_rates(states, self.interactions, scenario.drive, log_on, energies)
            return kinetics.steady_state(len(states), rates)
        return equilibrium.probabilities(states, self.interactions, log_on - energies)
