"""The kinds of measurement that a table can hold, each declared once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from mprasweep.analysis.ranks import ranks
from mprasweep.arrays import Floats

# Half a read keeps the logarithm of a Poisson count finite, and all but unbiased.
HALF_READ = 0.5


@dataclass(frozen=True)
class Kind:
    """Expression is always totals over reads, and is named `quantity`.

    `logs` puts reads and totals, in a batch of some mean level, on a scale where effects add up.
    It also gives their counting variance, up to a factor.
    """

    title: str
    quantity: str
    logs: Callable[[Floats, Floats, float], tuple[Floats, Floats]]
    # What a fit to this kind cannot tell, and why a variant has no expression.
    caveat: str
    unread: str = "no read"
    # Whether its columns count reads; and whether they keep only the order of cells.
    counted: bool = True
    ordinal: bool = False

    @property
    def has_rna(self) -> bool:
        return self.counted and not self.ordinal

    def reads_and_totals(self, columns: Floats) -> tuple[Floats, Floats]:
        """From DNA and RNA, from bins, or from a number of expressions and their sum."""
        if self.ordinal:
            return columns.sum(axis=0), np.arange(len(columns)) @ columns
        return columns[0], columns[1]


def _of_counts(dna: Floats, rna: Floats, level: float) -> tuple[Floats, Floats]:
    """ln(RNA / expected), stretched where the half read would flatten it."""
    expected = dna * level
    variance = HALF_READ / expected
    return np.log((rna + HALF_READ) / (expected + HALF_READ)) * (1 + variance), variance


def _of_bins(reads: Floats, totals: Floats, _: float) -> tuple[Floats, Floats]:
    """Gates keep only the order of cells, so the mean bin becomes its rank's normal quantile."""
    return special.ndtri(ranks(totals / reads) / reads.size), 1 / reads


def _of_expression(rows: Floats, totals: Floats, _: float) -> tuple[Floats, Floats]:
    """Where there are zeros, the dimmest values that are not show how finely it was measured."""
    values = totals / rows
    floor = 0 if values.all() else np.quantile(values[values > 0], 0.05)
    return np.log(values + floor), 1 / rows


COUNTS = Kind(
    "DNA (ct_0) and RNA (ct_1) counts",
    "RNA per DNA read",
    _of_counts,
    caveat="The fitted barcode_noise is all the noise beyond that of counting reads. That includes"
    " PCR's copies of one RNA molecule, so it can be large even if barcodes do not differ.",
    unread="no DNA read for the variant",
)
BINS = Kind(
    "reads in Sort-Seq bins, from the lowest",
    "mean bin",
    _of_bins,
    caveat="Bins keep only the order of cells, so the matrices' scale trades against the noise and"
    " the background.",
    ordinal=True,
)
EXPRESSIONS = Kind(
    "an expression for each row",
    "expression",
    _of_expression,
    caveat="The table has no counts, so the noise includes that of counting, and the depth is the"
    " preset's.",
    counted=False,
)
