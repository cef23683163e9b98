"""One promoter's measured variants."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from mprasweep.arrays import Bools, Floats, Ints
from mprasweep.library.variants import Variants
from mprasweep.measured.packed import variants_of

Kind = Literal["counts", "bins", "expression"]
KINDS = {
    "counts": "DNA (ct_0) and RNA (ct_1) counts",
    "bins": "reads in Sort-Seq bins, from the lowest",
    "expression": "an expression for each row",
}


@dataclass(frozen=True, eq=False)
class Measurement:
    """`values` is (columns, variants): DNA and RNA, bins, or how many expressions and their sum.

    `rows` is the number of rows summed into each variant, and `dropped` gives, for each reason,
    the rows that were left out. `replicates` has `values` for each, where columns gave several.
    """

    wild_type: Ints
    packed: Ints
    values: Floats
    rows: Ints
    kind: Kind
    dropped: dict[str, int] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    replicates: dict[str, Floats] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    barcode_spread: float = np.nan

    def variants(self, kept: Bools | None = None) -> Variants:
        return variants_of(self.packed if kept is None else self.packed[kept], self.wild_type)

    @property
    def reads(self) -> Floats:
        """What each variant's expression rests on: DNA reads, reads in all bins, or rows."""
        return self.values.sum(axis=0) if self.kind == "bins" else self.values[0]

    @property
    def totals(self) -> Floats:
        """Each variant's expression times its `reads`."""
        return np.arange(len(self.values)) @ self.values if self.kind == "bins" else self.values[1]

    def expression(self, kept: Bools) -> Floats:
        """RNA over DNA, the mean bin, or the mean of the expression column."""
        return self.totals[kept] / self.reads[kept]


def about_dropped(dropped: dict[str, int]) -> list[str]:
    """A line for each reason."""
    return [f"dropped {count:,} rows with {reason}" for reason, count in dropped.items()]
