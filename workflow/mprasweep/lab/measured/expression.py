"""Each variant's expression, with its standard error."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import optimize

from mprasweep import dna
from mprasweep.analysis.measurements import HALF_READ
from mprasweep.analysis.normal import Z95
from mprasweep.arrays import Bools, Floats, Ints
from mprasweep.lab.measured.measurement import Measurement
from mprasweep.lab.measured.packed import unpack
from mprasweep.simulation.library.variants import block_size

# With fewer reads than this, the logarithm of a count hides how far barcodes differ.
_DEEP = 5
# With fewer comparisons between repeats than this, their spread is hardly known.
_FEWEST_REPEATS = 10
_WIDEST = 50  # of the spreads that are tried, lest their exponential overflow


class _Repeats(NamedTuple):
    """Separate measurements of variants.

    `rna` is the RNA reads that each should have, if any. `counting` is the variance of `values`
    from counting all else.
    """

    variant: Ints
    weights: Floats
    values: Floats
    counting: Floats
    deep: Bools
    rna: Floats | None = None


def expression_blocks(measured: Measurement, tss: int) -> Iterator[pd.DataFrame]:
    """A row for each variant that has an expression; in blocks, as their text is large."""
    wild_type, numbers = measured.wild_type, _numbers(measured)
    packed, step = measured.packed[measured.reads > 0], block_size(wild_type.size)
    for start in range(0, max(len(packed), 1), step):
        bases, own = (
            unpack(packed[start : start + step], wild_type.size),
            numbers[start : start + step],
        )
        mutations = dna.mutations_of(bases, wild_type, tss, sign="")
        names = {
            "seq": dna.decode_all(bases),
            "mutations": [" ".join(each) or "WT" for each in mutations],
        }
        yield pd.DataFrame(names, own.index).join(own)


def _numbers(measured: Measurement) -> pd.DataFrame:
    """The columns that follow a variant's sequence and mutations.

    Its error is that of counting, and that of the spread between a variant's barcodes or, if it
    has only one, its replicates. The spread is one number, estimated from all variants.
    """
    kind, read = measured.kind, measured.reads > 0
    reads, totals = np.maximum(measured.reads, 1), measured.totals
    source, repeats = _repeats(measured)
    spread, size = _spread(repeats) if source else 0.0, reads.size
    weight = np.maximum(np.bincount(repeats.variant, repeats.weights, size), 1e-300)
    # 1 over the number of repeats, if they weigh alike.
    uneven = np.bincount(repeats.variant, (repeats.weights / weight[repeats.variant]) ** 2, size)
    expression = totals / reads
    if kind.ordinal:
        error = np.sqrt(spread * uneven + _between_reads(measured) / reads)
        low, high = (expression + sign * Z95 * error for sign in (-1, 1))
        low, high = np.clip([low, high], 0, len(measured.values) - 1)
    else:
        # The variance of the logarithm of a sum of log-normal terms (Fenton, 1960).
        variance = np.log1p(np.expm1(spread) * uneven) if source or kind.counted else np.nan
        centre = expression
        if kind.counted:
            rna = measured.readings.summed(measured.readings.totals)
            # With no RNA read, this gives Jeffreys's upper end of 2.5 reads.
            variance = variance + 1 / (np.maximum(rna, 1) + HALF_READ) + 1 / (reads + HALF_READ)
            centre = np.where(totals > 0, expression, HALF_READ / reads)
        error, fold = centre * np.sqrt(variance), np.exp(Z95 * np.sqrt(variance))
        low, high = expression / fold, centre * fold
    columns = {"barcodes": measured.barcodes.astype(int)}
    if kind.counted:
        columns["dna_reads" if kind.has_rna else "reads"] = measured.reads.astype(int)
    if kind.has_rna:
        columns["rna_reads"] = rna.astype(int)
    columns |= {"expression": expression, "standard_error": error, "low": low, "high": high}
    table = pd.DataFrame({name: values[read] for name, values in columns.items()})
    counting = ["counting"] * kind.counted
    return table.assign(error_from=" and ".join([*counting, *filter(None, [source])]) or "nothing")


def _repeats(measured: Measurement) -> tuple[str, _Repeats]:
    """Barcodes, if enough variants have several; or else replicates; or else nothing.

    Replicates that stand in one row share its barcode, and so are summed as one repeat.
    """
    readings = measured.readings
    _, by_row = np.unique(readings.row, return_inverse=True)
    for source, unit in (("barcodes", by_row), ("replicates", np.arange(by_row.size))):
        repeats = _summed(measured, unit)
        if _comparisons(repeats.variant) >= _FEWEST_REPEATS:
            one_each = measured.barcodes.max() == 1 or measured.rows.max() <= readings.batches > 1
            return "replicates" if one_each else source, repeats
    return "", repeats


def _summed(measured: Measurement, unit: Ints) -> _Repeats:
    """`unit` says which repeat each entry of the readings is part of."""
    readings, kind = measured.readings, measured.kind
    reads, totals, expected = (
        np.bincount(unit, each).astype(float)
        for each in (readings.reads, readings.totals, readings.reads * readings.levels)
    )
    variant = np.zeros(reads.size, dtype=int)
    variant[unit] = readings.variant
    variant, reads, totals, expected = (x[expected > 0] for x in (variant, reads, totals, expected))
    if kind.ordinal:
        counting = _between_reads(measured)[variant] / reads
        return _Repeats(variant, reads, (totals - expected) / reads, counting, reads >= _DEEP)
    if not kind.counted:
        logs = kind.logs(expected, totals, 1)[0]
        return _Repeats(variant, expected, logs, 0 * logs, reads > 0)
    rna = (
        expected
        * (np.bincount(variant, totals) / np.bincount(variant, expected).clip(1e-300))[variant]
    )
    # A column of DNA that replicates share was counted once.
    dna_reads = reads * measured.reads[variant] / np.bincount(variant, reads)[variant]
    shared = unit.size == unit.max() + 1 and reads.sum() > 1.5 * measured.reads.sum()
    counting = (not shared) / (dna_reads + HALF_READ)
    logs = np.log((totals + HALF_READ) / expected)
    return _Repeats(variant, expected, logs, counting, np.minimum(rna, dna_reads) >= _DEEP, rna)


def _between_reads(measured: Measurement) -> Floats:
    """(variants,) the variance of a read's bin, drawn toward the usual one by two reads' worth."""
    bins, reads = np.arange(len(measured.values)), measured.reads
    squares = bins**2 @ measured.values - measured.totals**2 / np.maximum(reads, 1)
    freedom = np.maximum(reads - 1, 0)
    usual = squares.sum() / freedom.sum() if squares.sum() > 0 else bins.var()
    return (squares + 2 * usual) / (freedom + 2)


def _comparisons(variant: Ints) -> int:
    return variant.size - np.unique(variant).size


def _spread(repeats: _Repeats) -> float:
    """The variance between repeats beyond that of counting, as Paule and Mandel (1982) find it."""
    variant, _, values, counting, deep, rna = repeats
    rna = np.full(variant.size, np.inf) if rna is None else rna
    if _comparisons(variant[deep]) >= _FEWEST_REPEATS:
        variant, values, counting, rna = variant[deep], values[deep], counting[deep], rna[deep]
    freedom = _comparisons(variant)

    def excess(spread: float) -> float:
        # Dim repeats add more counting noise than bright ones take away.
        precision = 1 / (counting + 1 / (rna / np.exp(min(spread, _WIDEST)) + HALF_READ) + spread)
        sums = [np.bincount(variant, each)[variant] for each in (precision * values, precision)]
        return float(precision @ (values - sums[0] / sums[1]) ** 2 - freedom)

    least = 1e-12  # expression has no counting noise, and 0 would divide by it
    if excess(least) <= 0:
        return 0.0
    return float(
        optimize.brentq(excess, least, 2 * values.var() * values.size / freedom, rtol=1e-6)
    )
