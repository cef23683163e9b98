"""The states of a promoter: which proteins can be bound together, and which sets transcribe."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from mprasweep import limits
from mprasweep.arrays import Bools, Floats
from mprasweep.schema.state_names import EMPTY, INACTIVE, RNAP, members


class Species(NamedTuple):
    """A factor in one of its forms. Only induced factors have an inactive one."""

    factor: str
    active: bool = True

    @property
    def name(self) -> str:
        return self.factor if self.active else self.factor + INACTIVE


class Edge(NamedTuple):
    """Two states that differ by one bound species; all three are indices."""

    unbound: int
    bound: int
    species: int


@dataclass(frozen=True, eq=False)
class States:
    """`bound[s]` holds the indices of the species in state s. State 0 is the empty promoter."""

    species: tuple[Species, ...]
    bound: tuple[tuple[int, ...], ...]
    transcribing: Bools

    def __len__(self) -> int:
        return len(self.bound)

    def name(self, state: int) -> str:
        return "+".join(members("+".join(self.species[i].name for i in self.bound[state]))) or EMPTY

    @cached_property
    def occupancy(self) -> Floats:
        """(states, species): 1 where the species is bound."""
        occupancy = np.zeros((len(self), len(self.species)))
        for state, bound in enumerate(self.bound):
            occupancy[state, list(bound)] = 1
        return occupancy

    @cached_property
    def edges(self) -> tuple[Edge, ...]:
        index = {bound: state for state, bound in enumerate(self.bound)}
        return tuple(
            Edge(index[tuple(i for i in bound if i != leaving)], state, leaving)
            for state, bound in enumerate(self.bound)
            for leaving in bound
        )

    @cached_property
    def edge_names(self) -> tuple[str, ...]:
        """Each edge as `drive` spells it."""
        return tuple(f"{self.name(edge.bound)}>{self.name(edge.unbound)}" for edge in self.edges)

    def interaction_energies(self, interactions: dict[str, float]) -> Floats:
        """(states,) sum of the energies of the pairs in each state, in kBT."""
        column = {species.name: i for i, species in enumerate(self.species)}
        energies = np.zeros(len(self))
        for pair, energy in sorted(interactions.items()):
            first, second = members(pair)
            if first in column and second in column:
                both = self.occupancy[:, column[first]] * self.occupancy[:, column[second]]
                energies += energy * both
        return energies


@lru_cache(maxsize=256)
def enumerate_states(
    species: tuple[Species, ...], exclusions: tuple[str, ...], silent: tuple[str, ...]
) -> States:
    """Every set of species, one form of a factor at most, that contains no exclusion."""
    excluded = [frozenset(members(state)) for state in exclusions]
    found: list[tuple[tuple[int, ...], frozenset[str]]] = [((), frozenset())]
    for index, (factor, _) in enumerate(species):
        grown = [((*bound, index), held | {factor}) for bound, held in found if factor not in held]
        found += [state for state in grown if not any(rule <= state[1] for rule in excluded)]
        limits.STATES.check(len(found), "factors")
    found.sort(key=lambda state: (len(state[0]), state[0]))
    quiet = {frozenset(members(state)) for state in silent}
    transcribing = np.array([RNAP in held and held not in quiet for _, held in found])
    return States(species, tuple(bound for bound, _ in found), transcribing)
