"""The states of a promoter: which proteins can be bound together, and which sets transcribe."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from mprasweep import limits
from mprasweep.arrays import Bools, Floats
from mprasweep.schema.state_names import EMPTY, INACTIVE, members


class Species(NamedTuple):
    """A factor in one of its forms. Only induced factors have an inactive one.

    With a `partner`, it is one protein that holds both their sites, in a loop of DNA.
    """

    factor: str
    active: bool = True
    partner: str = ""

    @property
    def sites(self) -> tuple[str, ...]:
        return (self.factor, self.partner) if self.partner else (self.factor,)

    @property
    def name(self) -> str:
        return "+".join(self.sites) if self.active else self.factor + INACTIVE


class Edge(NamedTuple):
    """Two states that differ by one bound species; all three are indices."""

    unbound: int
    bound: int
    species: int


@dataclass(frozen=True, eq=False)
class States:
    """`bound[s]` holds the indices of the species in state s. State 0 is the empty promoter.

    `rates` is (states,): how fast each transcribes.
    """

    species: tuple[Species, ...]
    bound: tuple[tuple[int, ...], ...]
    rates: Floats

    @cached_property
    def transcribing(self) -> Bools:
        return self.rates > 0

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
    def occupied(self) -> list[tuple[int, int, tuple[int, ...], float]]:
        """Each state but the empty one: its index, its first species, the others, and its rate."""
        each = enumerate(zip(self.bound, self.rates.tolist(), strict=True))
        return [(state, bound[0], bound[1:], rate) for state, (bound, rate) in each if bound]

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

    def has_pair(self, pair: str) -> Floats:
        """(states,) 1 where both are bound, by two proteins: a loop does not touch itself."""
        holds = np.array(
            [[name in each.name.split("+") for name in members(pair)] for each in self.species]
        )
        if not holds.size:
            return np.zeros(len(self))
        return (self.occupancy @ holds).prod(axis=1) - self.occupancy @ holds.all(axis=1)

    def interaction_energies(self, interactions: dict[str, float]) -> Floats:
        """(states,) sum of the energies of the pairs in each state, in kBT."""
        energies = np.zeros(len(self))
        for pair, energy in sorted(interactions.items()):
            energies += energy * _pair_in(self, pair)
        return energies


# Grid points share their States, and ask this of them again and again.
_pair_in = lru_cache(maxsize=1024)(States.has_pair)


@lru_cache(maxsize=256)
def enumerate_states(
    species: tuple[Species, ...],
    exclusions: tuple[str, ...],
    silent: tuple[str, ...],
    rates: tuple[tuple[str, float], ...],
) -> States:
    """Every set of species, with each site filled once at most, that contains no exclusion."""
    excluded = [frozenset(members(state)) for state in exclusions]
    found: list[tuple[tuple[int, ...], frozenset[str]]] = [((), frozenset())]
    for index, each in enumerate(species):
        free = (state for state in found if state[1].isdisjoint(each.sites))
        grown = [((*bound, index), held.union(each.sites)) for bound, held in free]
        found += [state for state in grown if not any(rule <= state[1] for rule in excluded)]
        limits.STATES.check(len(found), "factors")
    found.sort(key=lambda state: (len(state[0]), state[0]))
    quiet = {frozenset(members(state)) for state in silent}
    summed = [
        (held not in quiet) * sum(r for name, r in rates if name in held) for _, held in found
    ]
    return States(species, tuple(bound for bound, _ in found), np.array(summed, dtype=float))
