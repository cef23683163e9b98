"""One promoter's measured variants."""

from dataclasses import dataclass

import numpy as np

from mprasweep.arrays import Bools, Floats, Ints
from mprasweep.library.variants import Block, Variants
from mprasweep.measured.columns import Kind
from mprasweep.measured.packed import unpack


@dataclass(frozen=True, eq=False)
class Measurement:
    """`values` is (columns, variants); `rows` is the number of rows summed into each variant.

    `dropped` gives, for each reason, the rows that were left out while reading.
    """

    wild_type: Ints
    packed: Ints
    values: Floats
    rows: Ints
    kind: Kind
    dropped: dict[str, int]
    warnings: list[str]

    def variants(self, kept: Bools) -> Variants:
        packed, wild_type = self.packed[kept], self.wild_type

        def block(span: slice) -> Block:
            return Block.from_bases(unpack(packed[span], wild_type.size), wild_type)

        return Variants(wild_type, len(packed), block)

    @property
    def reads(self) -> Floats:
        """What each variant's expression rests on: DNA reads, reads in all bins, or rows."""
        if self.kind == "expression":
            return self.rows.astype(float)
        return self.values[0] if self.kind == "counts" else self.values.sum(axis=0)

    def expression(self, kept: Bools) -> Floats:
        """RNA over DNA, the mean bin, or the mean of the expression column."""
        if self.kind == "bins":
            return np.arange(len(self.values)) @ self.values[:, kept] / self.reads[kept]
        return self.values[-1, kept] / self.reads[kept]
