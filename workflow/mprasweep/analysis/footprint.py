"""Information footprints and expression shifts, for many datasets on one library at once.

Both come from sums over the variants mutated at each position, so one matrix product gives them
all. Each variant brings a whole number: its expression over the mean, in fixed point, plus 2**40
if it is in the top bin. Sums of whole numbers are exact in any order, which keeps a dataset's
result the same to the last bit whatever it is batched with. The fixed point costs under 1e-9.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mprasweep.arrays import Bools, Floats, Ints
from mprasweep.schema.scenario import Analysis
from mprasweep.simulation.library.variants import Variants

# A library's fixed-point values add up to about half of this, and a block has under 2**13
# variants, so no sum reaches 2**53.
_TOP_BIN = 2.0**40


class Footprints(NamedTuple):
    """(datasets, length) arrays; `shift_matrix`, if asked for, is (datasets, length, 4)."""

    information: Floats
    expression_shift: Floats
    shift_matrix: Floats | None


class Tallies(NamedTuple):
    """All that footprints need of some datasets, which may be of different libraries.

    `mutants` is (datasets, bins, length, 4 or 1) counts, `in_bin` is (datasets, bins) counts of
    all variants, and `shifts` is (datasets, length, 4 or 1) sums of expression / mean - 1.
    """

    mutants: Floats
    in_bin: Floats
    shifts: Floats

    @classmethod
    def joined(cls, parts: Iterable["Tallies"]) -> "Tallies":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def footprints(self, alphabet: str, shift_matrix: bool) -> Footprints:
        size = np.maximum(self.in_bin.sum(axis=1), 1)[:, None]
        return Footprints(
            information(self.mutants, self.in_bin, alphabet),
            self.shifts.sum(axis=2) / size,
            self.shifts / size[..., None] if shift_matrix else None,
        )


def footprints(
    variants: Variants,
    datasets: Iterable[tuple[Floats, Bools | None]],
    count: int,
    settings: Analysis,
    *,
    dropouts: bool = False,
    shift_matrix: bool = False,
) -> Footprints:
    """Analyse `count` datasets, each the expression of its kept variants and the mask of those.

    The mask is None, and `dropouts` false, where every variant is kept. Such datasets may also
    come several together, as (datasets, variants) expression.
    """
    tallies = tally(variants, datasets, count, settings, dropouts, shift_matrix)
    return tallies.footprints(settings.alphabet, shift_matrix)


def tally(
    variants: Variants,
    datasets: Iterable[tuple[Floats, Bools | None]],
    count: int,
    settings: Analysis,
    dropouts: bool,
    shift_matrix: bool,
) -> Tallies:
    """The part of `footprints` that needs the library."""
    bins, by_base = settings.bins, shift_matrix or settings.alphabet == "bases"
    one = 2.0 ** (39 - math.ceil(math.log2(variants.size)))
    # Row 0 is as above; the next mark the middle bins; with dropouts, the last marks who is kept.
    rows = np.empty((count, bins - 1 + dropouts, variants.size))
    in_bin = np.empty((count, bins))
    done = 0
    for expression, kept in datasets:
        stack = np.atleast_2d(expression)
        own = slice(done, done := done + len(stack))
        if kept is None:
            in_bin[own] = _fill(rows[own], stack, one, settings)
        else:
            some = np.ones((1, rows.shape[1], expression.size))
            in_bin[own] = _fill(some, stack, one, settings)
            rows[own] = 0
            for row, values in zip(rows[own][0], some[0], strict=True):
                row[kept] = values  # quicker than for all rows at once

    shape = count, rows.shape[1], variants.wild_type.size, 4 if by_base else 1
    sums, relative, carriers = np.zeros(shape), np.zeros((count, *shape[2:])), np.zeros(shape[2:])
    for span, block in variants:
        totals = block.totals(rows[..., span].reshape(-1, block.size), by_base).reshape(shape)
        top = np.floor(totals[:, 0] / _TOP_BIN)
        relative += totals[:, 0] - top * _TOP_BIN
        totals[:, 0] = top
        sums += totals
        if not dropouts:
            carriers += block.counts if by_base else block.counts.sum(axis=1, keepdims=True)
    if dropouts:
        carriers = sums[:, -1]

    upper = sums[:, : bins - 1]
    mutants = np.concatenate([upper, (carriers - upper.sum(axis=1))[:, None]], axis=1)
    return Tallies(mutants, in_bin, relative / one - carriers)


def _fill(rows: Floats, expression: Floats, one: float, settings: Analysis) -> list[list[int]]:
    """Write the (datasets, rows, variants) of (datasets, variants) expression.

    Returns the size of each dataset's bins, from the top one down.
    """
    bins, size = settings.bins, expression.shape[1]
    if not size:
        return [[0] * bins]
    # One by one, so that the order of a sum cannot depend on the other datasets.
    means = [float(np.add.reduce(each)) / size for each in expression]
    if bins == 2:
        middles = means if settings.threshold == "mean" else map(median, expression)
        top = expression >= np.array([[middle * settings.threshold_scale] for middle in middles])
        sizes = [[count, size - count] for count in map(int, map(np.count_nonzero, top))]
    else:
        levels = bins - 1 - np.array([equal_bins(each, bins) for each in expression])
        top, sizes = levels == 0, [np.bincount(each, minlength=bins).tolist() for each in levels]
        rows[:, 1 : bins - 1] = levels[:, None] == np.arange(1, bins - 1)[:, None]

    first, scales = rows[:, 0], np.array([[one / mean if mean > 0 else 0] for mean in means])
    np.rint(np.multiply(expression, scales, out=first), out=first)
    for row, mean in enumerate(means):
        if not mean > 0:
            first[row] = one
    first += np.multiply(top, _TOP_BIN)
    return sizes


def median(values: Floats) -> float:
    """As `np.median`, with one partition rather than three."""
    half = values.size // 2
    parted = np.partition(values, half)
    return float(parted[half] if values.size % 2 else (parted[:half].max() + parted[half]) / 2)


def equal_bins(values: Floats, bins: int) -> Ints:
    """Each value's bin, from 0. Bins hold equal counts, except that equal values share one."""
    edges = np.sort(values)[np.arange(1, bins) * values.size // bins]
    return np.searchsorted(edges, values, side="right")


def information(mutants: Floats, in_bin: Floats, alphabet: str) -> Floats:
    """(datasets, length) mutual information between a position's state and the bin, in bits.

    `mutants` is (datasets, bins, length, 4 or 1) counts of mutants, and `in_bin` is
    (datasets, bins) counts of everything.
    """
    mutated = mutants.sum(axis=3)
    kinds = [mutated] if alphabet == "mutated" else list(np.moveaxis(mutants, 3, 0))
    joint = np.array([in_bin[..., None] - mutated, *kinds])
    total = np.maximum(in_bin.sum(axis=1), 1)[:, None]
    expected = joint.sum(axis=2, keepdims=True) * in_bin[..., None]
    terms = joint * total[..., None]
    with np.errstate(divide="ignore", invalid="ignore"):
        terms /= expected
    terms[~(joint > 0)] = 1  # an empty cell adds nothing
    np.log2(terms, out=terms)
    terms *= joint
    return np.maximum(terms.sum(axis=0).sum(axis=1) / total, 0)


def read_information(variants: Variants, reads: Floats, alphabet: str) -> Floats:
    """(length,) information between mutation and the bin that a read fell in.

    `reads` is (bins, variants) counts, so a variant weighs as much as it was read.
    """
    mutants = sum(block.totals(reads[:, span], by_base=True) for span, block in variants)
    return information(np.asarray(mutants)[None], reads.sum(axis=1)[None], alphabet)[0]
