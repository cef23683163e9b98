"""The quick way through titration: each factor in turn is conserved exactly, the others held.

With the others' fugacities held, a factor is bound with chance λ / (K + λ), and its conservation
(see `titration`) is a quadratic in λ. Each turn goes downhill on the same convex function as
Newton's method there, and needs no logarithm.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np

from mprasweep.arrays import Floats
from mprasweep.simulation.binding.states import States
from mprasweep.simulation.binding.titration import TOLERANCE

# Factors that barely affect each other's supply, as is usual, settle in the first number of rounds.
# Those that would need more than the second are left to Newton's method.
_USUAL_ROUNDS, _MOST_ROUNDS = 3, 12

# A state: exp(-its interaction energy), and its species.
_State = tuple[float, tuple[int, ...]]


@dataclass(frozen=True, eq=False)
class Depletion:
    """`owners` has the index of each species' factor.

    The factors take their turns in `order`, and settle soonest if the scarcest goes first.
    """

    states: States
    interactions: Floats
    owners: list[int]
    order: list[int]
    promoters: float
    nonspecific: float

    def weights(self, alone: Sequence[Floats], copies: Floats) -> list[Floats]:
        """Each species' (variants,) weight, from that on a lone promoter; NaN where unsettled.

        `copies` is (factors, variants), or (factors,) where all variants have the same.
        """
        with np.errstate(all="ignore"):  # what overflows never settles
            scales = (self.nonspecific / copies)[self.owners]
            affinities = [each * scale for each, scale in zip(alone, scales, strict=True)]
            found = self._fugacities(affinities, copies)
            return [each * found[f] for each, f in zip(affinities, self.owners, strict=True)]

    def _fugacities(self, affinities: list[Floats], copies: Floats) -> list[Floats]:
        """Each factor's (variants,) λ. A variant stops as it settles, whatever the others do."""
        room = self.nonspecific - copies.sum(axis=0)
        copies = np.where(room > 0, copies, np.nan)  # `titration` refuses a cell with no room
        found = list(copies / room)
        rounds = _USUAL_ROUNDS if len(found) > 1 else 1
        for _ in range(rounds):
            before, found = found, self._round(affinities, copies, found)
        solution, places = found, np.arange(affinities[0].size)
        while True:
            # A turn upsets only the factors that went before it, so the first need only be sound:
            # an overflow leaves it 0 or NaN.
            changes = (np.abs(before[f] / found[f] - 1) for f in self.order[1:])
            change = reduce(np.maximum, changes, 0 / found[self.order[0]])
            if (settled := change <= TOLERANCE).all():
                return solution
            (left,) = (~settled).nonzero()
            on_course = change[left] <= TOLERANCE ** min(rounds / _MOST_ROUNDS, 1)
            if not on_course.all():
                for each in solution:
                    each[places[left[~on_course]]] = np.nan
                if not (left := left[on_course]).size:
                    return solution
            affinities, before = ([each[left] for each in some] for some in (affinities, found))
            places, copies = places[left], copies[:, left] if copies.ndim > 1 else copies
            found, rounds = self._round(affinities, copies, before), rounds + 1
            for each, new in zip(solution, found, strict=True):
                each[places] = new

    def _round(self, affinities: list[Floats], copies: Floats, start: list[Floats]) -> list[Floats]:
        """The fugacities after a turn of each factor."""
        found = list(start)
        for factor in self.order:
            weights = list(affinities)
            for species, owner in enumerate(self.owners):
                if owner != factor:
                    weights[species] = affinities[species] * found[owner]
            empty, filled = self._split[factor]
            crowd = sum(found[:factor] + found[factor + 1 :], 1.0)
            k = _total(empty, weights) / _total(filled, weights)
            found[factor] = self._root(k, crowd, copies[factor])
        return found

    @cached_property
    def _split(self) -> dict[int, tuple[list[_State], list[_State]]]:
        """For each factor, the states without it and the states with it."""
        split: dict[int, tuple[list[_State], list[_State]]] = {f: ([], []) for f in self.order}
        for bound, energy in zip(self.states.bound, self.interactions.tolist(), strict=True):
            present = {self.owners[species] for species in bound}
            for factor, sides in split.items():
                sides[factor in present].append((math.exp(-energy), bound))
        return split

    def _root(self, k: Floats, crowd: Floats | float, copies: Floats | float) -> Floats:
        """The λ that solves copies = promoters * λ / (k + λ) + nonspecific * λ / (crowd + λ).

        That is the positive root of λ² + 2 h λ = q. It overwrites `k`.
        """
        vacant = self.nonspecific + self.promoters - copies
        h = k * ((self.nonspecific - copies) / (2 * vacant))
        h += crowd * ((self.promoters - copies) / (2 * vacant))
        q = np.multiply(k, crowd, out=k)
        q *= copies / vacant
        # sqrt(h² + q) - h, as q / (sqrt(h² + q) + |h|) + (|h| - h), which loses no digits.
        root = np.square(h)
        root += q
        np.sqrt(root, out=root)
        if isinstance(copies, float) and copies <= self.promoters:  # then h is never negative
            root += h
            return np.divide(q, root, out=root)
        size = np.abs(h)
        root += size
        np.divide(q, root, out=root)
        size -= h
        root += size
        return root


def _total(states: list[_State], weights: list[Floats]) -> Floats:
    """The sum of some states' weights."""
    total: Any = None
    for scale, bound in states:
        weight: Any = weights[bound[0]] if bound else 1.0
        for species in bound[1:]:
            weight = weight * weights[species]
        if scale != 1:
            weight = scale * weight
        total = weight if total is None else total + weight
    return total
