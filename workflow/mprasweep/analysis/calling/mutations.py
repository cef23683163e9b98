"""A library as a sparse design matrix."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from mprasweep.arrays import Bools, Floats, Ints
from mprasweep.simulation.library.variants import Variants

# Chosen: cells in a dense block of variants, enough for a fast product that stays in cache.
_BLOCK_CELLS = 2**18


@dataclass(frozen=True, eq=False)
class Mutations:
    """`codes` is 4 × position + base of every mutation, concatenated over variants.

    `per_variant` is (variants,) their number in each. Carriers are the variants with a mutation.
    """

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
    def is_wild_type(self) -> Bools:
        """(variants,) true for a variant with no mutation."""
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
        """(4 * length, variants) the transpose of `by_base`, as floats for products."""
        transposed = self.by_base.tocsc()
        return sparse.csr_array(
            (np.ones(transposed.nnz), transposed.indices, transposed.indptr), transposed.shape[::-1]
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
        """The carriers of each of these sorted codes, concatenated."""
        if not codes.size:
            return codes
        first, stop, starts = codes[0], codes[-1] + 1, self._carriers.indptr
        variants = self._carriers.indices[starts[first] : starts[stop]]
        if self.per_code[codes].sum() < variants.size:  # other mutations lie between them
            variants = variants[(np.bincount(codes - first) > 0).repeat(self.per_code[first:stop])]
        return variants.astype(np.intp)

    def counts(self, span: slice, tested: Bools, base: int | None = None) -> Floats:
        """(variants,) the number of mutations at a span's tested positions, or only to `base`."""
        codes = 4 * span.start + tested[span].repeat(4).nonzero()[0]
        chosen = codes if base is None else codes[base::4]
        return np.bincount(self.carriers_of(chosen), None, self.size).astype(float)

    def all_counts(self, tested: Bools) -> Floats:
        """(variants,) the number of mutations at all tested positions."""
        # Subtracting is faster, as untested positions have few carriers.
        return self.per_variant - self.counts(slice(0, self.length), ~tested)

    def totals(self, values: Floats) -> Floats:
        """(length, 4) sums of `values`, one for each variant, over each mutation's carriers."""
        return (self._carriers @ values).reshape(-1, 4)

    def gram(self, weights: Floats) -> Floats:
        """(length, length) XᵀWX for X = `by_position`, summed in single precision."""
        length, roots = self.length, np.sqrt(weights, dtype=np.float32)
        pairs, step = np.zeros((length, length)), max(_BLOCK_CELLS // length, length)
        starts = self.by_base.indptr
        for first in range(0, self.size, step):
            counts = self.per_variant[first : first + step]
            dense = np.zeros((counts.size, length), np.float32)
            cells = np.arange(0, dense.size, length).repeat(counts)
            cells += self.codes[starts[first] : starts[first + counts.size]] >> 2
            dense.ravel()[cells] = roots[first : first + step].repeat(counts)
            pairs += dense.T @ dense
        return pairs


class ColumnSubset:
    """Products with a growing subset of the columns of `Mutations.by_base`.

    `codes` lists the columns in the order added. Building a sparse matrix for each new subset
    would take longer than its products do.
    """

    def __init__(self, mutations: Mutations) -> None:
        self._mutations = mutations
        empty: Ints = np.zeros(0, dtype=np.intp)
        self.codes = self._variants = self._sizes = self._starts = empty

    def add(self, codes: Ints) -> None:
        """Adds these mutations, which must be sorted and each have a carrier."""
        self.codes = np.concatenate([self.codes, codes])
        self._variants = np.concatenate([self._variants, self._mutations.carriers_of(codes)])
        self._sizes = self._mutations.per_code[self.codes]
        self._starts = self._sizes.cumsum() - self._sizes

    def totals(self, values: Floats) -> Floats:
        """From (variants,) to (codes,) sums over the carriers of each."""
        carried = values.take(self._variants, mode="clip")  # skips the bounds check
        return np.add.reduceat(carried, self._starts)

    def predict(self, effects: Floats) -> Floats:
        """From (codes,) effects to (variants,) their sum over each variant's mutations."""
        sums = np.bincount(self._variants, effects.repeat(self._sizes), self._mutations.size)
        return sums.astype(float, copy=False)
