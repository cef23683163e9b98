"""A library as a sparse matrix, for regression."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from mprasweep.arrays import Bools, Floats, Ints
from mprasweep.library.variants import Variants

# Cells of a dense block of variants: enough for a quick product, and few enough to stay in cache.
_CACHED_CELLS = 2**18


@dataclass(frozen=True, eq=False)
class Mutations:
    """`codes` has the mutations of all variants in a row, and `per_variant` how many each has."""

    codes: Ints
    per_variant: Ints
    length: int

    @classmethod
    def of(cls, variants: Variants) -> "Mutations":
        length, codes, counts = variants.wild_type.size, [], []
        for _, block in variants:
            slots = block.codes.astype(np.int32)
            used = slots < 4 * length
            codes.append(slots.T.ravel() if used.all() else slots.T[used.T])
            counts.append(used.sum(axis=0, dtype=np.int32))
        return cls(np.concatenate(codes), np.concatenate(counts), length)

    def among(self, kept: Bools | None) -> "Mutations":
        if kept is None or kept.all():
            return self
        codes = self.codes[kept.repeat(self.per_variant)]
        return Mutations(codes, self.per_variant[kept], self.length)

    @property
    def size(self) -> int:
        return self.per_variant.size

    @property
    def plain(self) -> Bools:
        """(variants,) those that are the wild type."""
        return self.per_variant == 0

    @cached_property
    def by_base(self) -> "sparse.csr_array[np.bool_]":
        """(variants, 4 * length): true where a variant has that mutation."""
        starts = np.zeros(self.size + 1, dtype=np.int32)
        self.per_variant.cumsum(out=starts[1:])
        cells = np.ones(self.codes.size, bool), self.codes, starts
        return sparse.csr_array(cells, (self.size, 4 * self.length))

    @cached_property
    def _carriers(self) -> sparse.csr_array:
        """(4 * length, variants) `by_base` turned over, as ones, which products need."""
        turned = self.by_base.tocsc()
        return sparse.csr_array(
            (np.ones(turned.nnz), turned.indices, turned.indptr), turned.shape[::-1]
        )

    @cached_property
    def per_code(self) -> Ints:
        """(4 * length,) how many variants have each mutation."""
        return np.diff(self._carriers.indptr)

    @cached_property
    def by_position(self) -> sparse.csc_array:
        """(variants, length): 1 where a variant is mutated."""
        rows = self._carriers
        starts = rows.indptr[::4].copy()
        return sparse.csc_array((rows.data, rows.indices, starts), (self.size, self.length))

    def columns(self, codes: Ints) -> sparse.csc_array:
        """(variants, codes): 1 where a variant has that mutation."""
        return sparse.csc_array(self._carriers[codes].T)

    def carriers_of(self, codes: Ints) -> Ints:
        """The variants that have each of these mutations, which must be in order, in a row."""
        if not codes.size:
            return codes
        first, stop, starts = codes[0], codes[-1] + 1, self._carriers.indptr
        variants = self._carriers.indices[starts[first] : starts[stop]]
        if self.per_code[codes].sum() < variants.size:  # other mutations lie between them
            variants = variants[(np.bincount(codes - first) > 0).repeat(self.per_code[first:stop])]
        return variants.astype(np.intp)

    def counts(self, span: slice, tested: Bools, base: int | None = None) -> Floats:
        """(variants,) each one's mutations at the tested positions of a span, or to `base`."""
        codes = 4 * span.start + tested[span].repeat(4).nonzero()[0]
        chosen = codes if base is None else codes[base::4]
        return np.bincount(self.carriers_of(chosen), None, self.size).astype(float)

    def all_counts(self, tested: Bools) -> Floats:
        """(variants,) each one's mutations at any tested position. The others have few."""
        return self.per_variant - self.counts(slice(0, self.length), ~tested)

    def totals(self, values: Floats) -> Floats:
        """(length, 4) sums of `values`, one for each variant, over each mutation's carriers."""
        return (self._carriers @ values).reshape(-1, 4)

    def together(self, weights: Floats) -> Floats:
        """(length, length) the summed weight of the variants that are mutated at both positions."""
        length, roots = self.length, np.sqrt(weights, dtype=np.float32)
        pairs, step = np.zeros((length, length)), max(_CACHED_CELLS // length, length)
        starts = self.by_base.indptr
        for first in range(0, self.size, step):
            counts = self.per_variant[first : first + step]
            dense = np.zeros((counts.size, length), np.float32)
            cells = np.arange(0, dense.size, length).repeat(counts)
            cells += self.codes[starts[first] : starts[first + counts.size]] >> 2
            dense.ravel()[cells] = roots[first : first + step].repeat(counts)
            pairs += dense.T @ dense
        return pairs


class Picked:
    """Products with some mutations alone, which cost as little as those are few.

    `codes` lists them in the order that they were picked. To make a sparse matrix for each new
    list would take longer than its products do.
    """

    def __init__(self, mutations: Mutations) -> None:
        self._mutations = mutations
        none: Ints = np.zeros(0, dtype=np.intp)
        self.codes = self._variants = self._sizes = self._starts = none

    def pick(self, codes: Ints) -> None:
        """Adds these mutations, which must be in order and each have a carrier."""
        self.codes = np.concatenate([self.codes, codes])
        self._variants = np.concatenate([self._variants, self._mutations.carriers_of(codes)])
        self._sizes = self._mutations.per_code[self.codes]
        self._starts = self._sizes.cumsum() - self._sizes

    def totals(self, values: Floats) -> Floats:
        """From (variants,) to (codes,) sums over the carriers of each."""
        carried = values.take(self._variants, mode="clip")  # which checks no bounds
        return np.add.reduceat(carried, self._starts)

    def added_up(self, effects: Floats) -> Floats:
        """From (codes,) effects to (variants,) the sum of each one's."""
        sums = np.bincount(self._variants, effects.repeat(self._sizes), self._mutations.size)
        return sums.astype(float, copy=False)
