"""Binding sites, and their energy on every variant."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mprasweep.arrays import Floats, Ints
from mprasweep.simulation.library.variants import Block

# Arrays that a block keeps. A sweep of sites or scales would otherwise add some at every point.
MEMO_SIZE = 64
# A scan's energies are found for so many offsets together, which bounds their memory.
_OFFSETS_AT_ONCE = 32


@dataclass(frozen=True, eq=False)
class Site:
    """A matrix laid on the promoter.

    `matrix` is (site length, 4), in kBT, as the forward strand reads it, and 0 at the bases of
    the reference site. `index` is the promoter index of its first row, and `reverse` says that
    the factor itself reads the other strand. A site that `is_blind` ignores mutations.
    """

    matrix: Floats
    index: int
    scan: bool
    reverse: bool = False
    is_blind: bool = False

    @property
    def span(self) -> slice:
        return slice(self.index, self.index + len(self.matrix))

    @cached_property
    def blind(self) -> "Site":
        """This site, with the wild type's energy on every variant."""
        return replace(self, is_blind=True)

    def energy(self, block: Block, wild_type: Ints, scale: float) -> Floats:
        """(variants,) as `site_energies` gives it."""
        return site_energies([(self, scale)], block, wild_type)[0].values


# A site, and the `matrix_scale` of its factor.
ScaledSite = tuple[Site, float]


@dataclass(frozen=True, eq=False)
class SiteEnergy:
    """`values` is (variants,) energy above the reference site's: scale * Σ matrix[i, base_i].

    For a scanning factor it is the free energy over all offsets, -ln Σ exp(-energy).
    """

    values: Floats

    @cached_property
    def largest(self) -> float:
        """Of either sign."""
        return float(np.abs(self.values).max())

    @cached_property
    def boltzmann(self) -> Floats:
        """exp(-energy). Look at `largest` first, as this can overflow."""
        return np.exp(-self.values)


def site_energies(sites: Sequence[ScaledSite], block: Block, wild_type: Ints) -> list[SiteEnergy]:
    """Each site's energy on the block, which keeps them for the next grid point."""
    memo = block.memo
    try:
        return [memo[site] for site in sites]
    except KeyError:
        if 2 * len(memo) >= MEMO_SIZE:  # an energy comes with its Boltzmann factors
            memo.clear()
    new = [site for site in dict.fromkeys(sites) if site not in memo]
    memo.update((site, SiteEnergy(values)) for site, values in _found(new, block, wild_type))
    return [memo[site] for site in sites]


def _found(
    sites: list[ScaledSite], block: Block, wild_type: Ints
) -> Iterator[tuple[ScaledSite, Floats]]:
    """The sites that neither scan nor are blind share one pass over the block's mutations."""
    fixed = {}
    for site, scale in sites:
        if site.is_blind:
            seeing, unmutated = replace(site, is_blind=False), Block.unmutated(wild_type)
            yield (site, scale), seeing.energy(unmutated, wild_type, scale).repeat(block.size)
        elif site.scan:
            yield (site, scale), _free_energy(block, wild_type, scale * site.matrix)
        else:
            fixed[site, scale] = _costs(wild_type, scale * site.matrix, np.array([site.index]))
    if fixed:
        costs, starts = zip(*fixed.values(), strict=True)
        sums = block.add_up(np.concatenate(costs, axis=2)).T
        yield from zip(fixed, map(np.add, sums, starts), strict=True)


def _free_energy(block: Block, wild_type: Ints, matrix: Floats) -> Floats:
    free = np.full(block.size, np.inf)
    offsets = np.arange(wild_type.size - len(matrix) + 1)
    for some in np.array_split(offsets, -(-offsets.size // _OFFSETS_AT_ONCE)):
        costs, start = _costs(wild_type, matrix, some)
        energies = block.add_up(costs) + start
        lowest = energies.min(axis=1)
        summed = np.log(np.exp(lowest[:, None] - energies).sum(axis=1)) - lowest
        free = -np.logaddexp(-free, summed)
    return free


def _costs(wild_type: Ints, matrix: Floats, offsets: Ints) -> tuple[Floats, Floats]:
    """(length, 4, offsets) what each mutation adds to the (offsets,) energy of the wild type."""
    rows = np.arange(len(matrix))
    covered = offsets[:, None] + rows
    unmutated = matrix[rows, wild_type[covered]]
    costs = np.zeros((wild_type.size, 4, offsets.size))
    costs[covered, :, np.arange(offsets.size)[:, None]] = matrix - unmutated[..., None]
    return costs, unmutated.sum(axis=1)
