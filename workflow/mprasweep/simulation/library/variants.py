"""Variants stored as their mutations, never as strings.

A mutation's code is `4 * position + new base`. Code `4 * length` is padding, for variants with
fewer mutations than their neighbours.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from mprasweep.arrays import Bools, Floats, Ints

# A block's size is part of the random streams, so these two cannot change without changing every
# library. Under 2**13 variants, the sums of a footprint stay exact.
MAX_BLOCK = 8000
_DENSE_CELLS = 2_000_000
# Up to so many rows, counting each is quicker than building a sparse matrix for all.
_FEW_ROWS = 3


def block_size(length: int) -> int:
    """Variants in a block: few enough that a (variants, length) matrix stays small."""
    return min(MAX_BLOCK, _DENSE_CELLS // length)


@dataclass(eq=False)
class Block:
    """Consecutive variants of a library. `codes` is (mutation slots, variants)."""

    codes: Ints
    length: int
    # Arrays that later stages derive from this block, kept for the next grid point.
    memo: dict[object, Any] = field(default_factory=dict, repr=False)

    @classmethod
    def from_bases(cls, bases: Ints, wild_type: Ints) -> "Block":
        """From (variants, length) bases."""
        positions, used = in_slots(bases != wild_type)
        new = np.take_along_axis(bases.T, positions, axis=0)
        codes = np.where(used, 4 * positions + new, 4 * wild_type.size)
        return cls(codes.astype(np.uint16), wild_type.size)

    @classmethod
    def unmutated(cls, wild_type: Ints) -> "Block":
        """The wild type alone."""
        return cls.from_bases(wild_type[None], wild_type)

    @property
    def size(self) -> int:
        return int(self.codes.shape[1])

    def bases(self, wild_type: Ints) -> Ints:
        """(variants, length) bases."""
        bases = np.tile(np.append(wild_type, 0).astype(np.uint8), (self.size, 1))
        bases[np.arange(self.size), self.codes >> 2] = self.codes & 3
        return bases[:, :-1]

    def add_up(self, table: Floats) -> Floats:
        """Each variant's sum of `table` over its mutations: (length, 4, ...) to (variants, ...)."""
        entries = np.zeros((4 * self.length + 1, *table.shape[2:]))
        entries[:-1] = table.reshape(entries[:-1].shape)
        sums = np.zeros((self.size, *table.shape[2:]))
        for slot in self.codes:
            sums += entries.take(slot, axis=0)
        return sums

    @cached_property
    def counts(self) -> Floats:
        """(length, 4) variants that carry each mutation."""
        counts = np.bincount(self.codes.ravel(), minlength=4 * self.length + 1)
        return counts[:-1].reshape(self.length, 4).astype(float)

    def totals(self, rows: Floats, by_base: bool) -> Floats:
        """Each row's sum over the variants mutated at each position, split by new base or not.

        (rows, variants) to (rows, length, 4 or 1). For whole numbers with sums below 2**53 the
        result is exact, so it does not depend on which rows were computed together.
        """
        if len(rows) > _FEW_ROWS:
            # Here, so that a lone dataset does not wait for SciPy.
            from mprasweep.simulation.library.sparse import totals

            places, width = (self.codes, 4) if by_base else (self.codes >> 2, 1)
            return totals(places, width * self.length, rows).reshape(-1, self.length, width)
        sums = np.zeros((len(rows), 4 * self.length + 1))
        for row, total in zip(rows, sums, strict=True):
            for slot in self.codes:
                total += np.bincount(slot, row, total.size)
        split = sums[:, :-1].reshape(len(rows), self.length, 4)
        return split if by_base else split.sum(axis=2, keepdims=True)


def in_slots(mutated: Bools) -> tuple[Ints, Bools]:
    """From a (variants, length) mask: (slots, variants) positions, and which slots are used."""
    counts = mutated.sum(axis=1)
    used = np.arange(counts.max(initial=0)) < counts[:, None]
    positions = np.zeros(used.shape, dtype=np.intp)
    positions[used] = np.flatnonzero(mutated) % mutated.shape[1]
    return np.ascontiguousarray(positions.T), np.ascontiguousarray(used.T)


@dataclass(frozen=True)
class Variants:
    """A library, read block by block so that its size does not set the memory needed."""

    wild_type: Ints
    size: int
    block: Callable[[slice], Block]

    @classmethod
    def from_bases(cls, bases: Ints, wild_type: Ints) -> "Variants":
        """From (variants, length) bases."""
        spans = _spans(len(bases), wild_type.size)
        blocks = {span.start: Block.from_bases(bases[span], wild_type) for span in spans}
        return cls(wild_type, len(bases), lambda span: blocks[span.start])

    def __iter__(self) -> Iterator[tuple[slice, Block]]:
        return ((span, self.block(span)) for span in _spans(self.size, self.wild_type.size))


def _spans(size: int, length: int) -> list[slice]:
    step = block_size(length)
    return [slice(start, min(start + step, size)) for start in range(0, size, step)]
