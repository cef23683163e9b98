"""One promoter's measured variants."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from mprasweep.analysis.calling.readings import Readings
from mprasweep.analysis.measurements import Kind
from mprasweep.arrays import Bools, Floats, Ints
from mprasweep.errors import counted
from mprasweep.lab.measured.packed import variants_of
from mprasweep.simulation.library.variants import Variants


@dataclass(frozen=True, eq=False)
class Measurement:
    """`values` is (columns, variants): DNA and RNA, bins, or how many expressions and their sum.

    `rows` is the number of rows summed into each variant, and `dropped` gives, for each reason,
    the rows that were left out. `readings` has the rows before they were summed, and `batches`
    names its batches, if there are several. In `values`, their RNA or expression is on one scale.
    """

    wild_type: Ints
    packed: Ints
    values: Floats
    rows: Ints
    readings: Readings
    dropped: dict[str, int] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    batches: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    barcode_spread: float = np.nan
    # What to call each row of `readings`, where that is not its number.
    row_names: Sequence[object] | None = None
    # (variants,) as the table was read: how many of each one's barcodes have a read.
    barcodes: Floats = field(default_factory=lambda: np.zeros(0))

    def variants(self, kept: Bools | None = None) -> Variants:
        return variants_of(self.packed if kept is None else self.packed[kept], self.wild_type)

    @property
    def kind(self) -> Kind:
        return self.readings.kind

    @property
    def reads(self) -> Floats:
        """What each variant's expression rests on: DNA reads, reads in all bins, or rows."""
        return self.kind.reads_and_totals(self.values)[0]

    @property
    def totals(self) -> Floats:
        """Each variant's expression times its `reads`."""
        return self.kind.reads_and_totals(self.values)[1]

    def expression(self, kept: Bools) -> Floats:
        """RNA over DNA, the mean bin, or the mean of the expression column."""
        return self.totals[kept] / self.reads[kept]


def about_dropped(dropped: dict[str, int]) -> list[str]:
    """A line for each reason."""
    return [f"dropped {counted(count, 'row')} with {reason}" for reason, count in dropped.items()]
