"""The counts of each barcode, and the one score for each variant that sites are sought in."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from mprasweep.analysis.measurements import EXPRESSIONS, Kind
from mprasweep.arrays import Bools, Floats, Ints

# No variant or barcode weighs more than ten of the average one.
_LEAST_VARIANCE = 0.1
# Every batch is centred. So many of the largest also get an intercept, which costs memory.
_MOST_INTERCEPTS = 48
# A wild barcode is 10 times brighter than its sequence and its batch would make it, and 3 times
# brighter than all but a hundredth of the others. Normal noise gives one in a hundred tables.
_WILD_FOLD, _WILD_GAP, _WILD_CHANCE = 10, 3, 0.01
# Depths that differ less than this move no score, and would only use up a small library's evidence.
_EVEN = 0.01
_COLUMNS = "variant", "batch", "reads", "totals", "row"


class Logs(NamedTuple):
    """Each is (entries,). Counting noise grows with `scarcity`; `precision` is 1 / variance."""

    values: Floats
    scarcity: Floats
    precision: Floats


class Noise:
    """Fits the variance of residuals as a + b × scarcity, on those that are `used`."""

    def __init__(self, scarcity: Floats, used: Bools) -> None:
        self._shares = used * (1 / max(int(np.count_nonzero(used)), 1))
        self._spread = scarcity - (scarcity * self._shares).sum()
        lever = self._spread * used
        size = lever @ lever
        # Where all are equally scarce, what spread there seems to be is rounding.
        self._lever = lever * (1 / size if size > 1e-20 else 0)

    def variances(self, residuals: Floats) -> Floats:
        squares = residuals**2
        mean = max(float(self._shares @ squares), 1e-12)
        slope = max(float(self._lever @ squares), 0)
        return np.maximum(mean + slope * self._spread, _LEAST_VARIANCE * mean)


@dataclass(frozen=True, eq=False)
class Scores:
    """`values` and their `scarcity` are (variants,), and 0 for a variant that was not read.

    `covariates` is (any, variants): what moves a score apart from the sequence. `plain` marks
    the variants that have no mutation.
    """

    values: Floats
    scarcity: Floats
    covariates: Floats
    plain: Bools
    # For single mutants: the middle and the unit of the scale that `squeezed` puts them on.
    squeeze: tuple[float, float] | None = None

    @cached_property
    def seen(self) -> Ints:
        """The variants that were read."""
        return np.flatnonzero(self.scarcity > 0)

    def squeezed(self) -> "Scores":
        """Where no effects add up, any scale will do. On this, large ones hide no small ones."""
        seen = self.values[self.seen]
        middle = float(np.median(seen))
        unit = 2 * float(max(np.median(np.abs(seen - middle)), seen.std() / 20, 1e-9))
        values = np.arcsinh((self.values - middle) / unit)
        return replace(
            self, values=values, scarcity=self.scarcity / unit**2, squeeze=(middle, unit)
        )

    def as_logs(self, values: Floats) -> Floats:
        return self.squeeze[0] + self.squeeze[1] * np.sinh(values) if self.squeeze else values

    def weights(self, residuals: Floats) -> Floats:
        """(variants,) in inverse proportion to the variance of these; 1 for the average mutant."""
        read, noise, own, mutants = self._weighing
        weights = read / noise.variances(residuals)
        # Mutants also differ by what their mutations do, but the wild type has only its noise.
        weights[own] = np.maximum(weights[own], 1 / self.scarcity[own])
        return weights * (1 / (weights @ mutants))

    @cached_property
    def _weighing(self) -> tuple[Bools, Noise, Ints, Floats]:
        """The variants that were read, their noise, the wild types, and each mutant's share."""
        read = self.scarcity > 0
        mutants, own = read & ~self.plain, np.flatnonzero(read & self.plain)
        return read, Noise(self.scarcity, read), own, mutants / np.count_nonzero(mutants)


@dataclass(frozen=True, eq=False)
class Readings:
    """An entry for each barcode in each batch that read it. Its expression is `totals` / `reads`.

    `variant` counts up to `size`. A `batch` is what was sequenced together: a replicate, or a part
    of the library. `row` is where the entry stands in its table.
    """

    kind: Kind
    size: int
    variant: Ints
    batch: Ints
    reads: Floats
    totals: Floats
    row: Ints

    @classmethod
    def of(cls, kind: Kind, size: int, variant: Ints, columns: Floats) -> "Readings":
        """One batch, whose rows count from 0. `columns` is as `reads_and_totals` takes it.

        A row whose variant is -1 is left out.
        """
        reads, totals = kind.reads_and_totals(columns)
        rows = np.flatnonzero((reads + totals != 0) & (variant >= 0))
        batch = np.zeros(rows.size, dtype=np.int32)
        return cls(kind, size, variant[rows], batch, reads[rows], totals[rows], rows)

    @classmethod
    def stacked(cls, parts: Sequence["Readings"]) -> "Readings":
        """Parts of one kind and one list of variants, whose batches keep their numbers."""
        if len(parts) == 1:
            return parts[0]
        columns: dict[str, Any] = {
            key: np.concatenate([vars(part)[key] for part in parts]) for key in _COLUMNS
        }
        return replace(parts[0], **columns)

    @classmethod
    def joined(cls, parts: Sequence["Readings"]) -> "Readings":
        """The same, but that no two parts share a batch, and that they may differ in kind."""
        if len({part.kind for part in parts}) > 1:
            parts = [part.as_expression() for part in parts]
        firsts = np.cumsum([0, *(part.batches for part in parts[:-1])])
        return cls.stacked(
            [replace(part, batch=part.batch + n) for part, n in zip(parts, firsts, strict=True)]
        )

    def as_expression(self) -> "Readings":
        read = self.among(self.reads > 0)
        ones = np.ones(read.reads.size)
        return replace(read, kind=EXPRESSIONS, reads=ones, totals=read.totals / read.reads)

    def among(self, kept: Bools | Ints | slice) -> "Readings":
        return replace(self, **{key: vars(self)[key][kept] for key in _COLUMNS})

    def moved(self, into: Ints, size: int) -> "Readings":
        """On another list of variants. `into` is each one's place there, or -1 for none."""
        moved = replace(self, size=size, variant=into[self.variant])
        return moved.among(np.flatnonzero(moved.variant >= 0))

    def of_variants(self, kept: Bools) -> "Readings":
        return self.moved(places_among(kept), int(kept.sum()))

    @cached_property
    def batches(self) -> int:
        return int(self.batch.max(initial=0)) + 1

    @cached_property
    def members(self) -> list[Ints | slice]:
        """The entries of each batch that has a read."""
        if self.batches == 1:
            return [slice(None)] * bool(self.reads.any())
        order = np.argsort(self.batch, kind="stable")
        parts = np.split(order, np.flatnonzero(np.diff(self.batch[order])) + 1)
        return [own for own in parts if self.reads[own].any()]

    def summed(self, values: Floats) -> Floats:
        """From (entries,) to (variants,)."""
        return np.bincount(self.variant, values, self.size).astype(float, copy=False)

    def shares(self, weights: Floats) -> Floats:
        """(batches, variants) the share of each variant's weight that lies in each batch."""
        if self.batches == 1:
            return (self.summed(weights) > 0)[None].astype(float)
        places = (-np.bincount(self.batch)).argsort().argsort().clip(max=_MOST_INTERCEPTS - 1)
        cells, count = places[self.batch] * self.size + self.variant, places.max() + 1
        sums = np.bincount(cells, weights, count * self.size).reshape(count, self.size)
        return sums / np.maximum(sums.sum(axis=0), 1e-300)

    @cached_property
    def levels(self) -> Floats:
        """(entries,) the mean expression of each one's batch, which no jackpot can move."""
        levels = np.zeros(self.reads.size)
        for own in self.members:
            reads, totals = self.reads[own], self.totals[own]
            ratios = totals / np.maximum(reads, 1)
            weights = np.minimum(reads, _top_of_positive(reads))
            levels[own] = np.minimum(ratios, _top_of_positive(ratios)) @ weights / weights.sum()
        return levels

    def scales(self) -> Floats:
        """(variants,) what brings summed totals to what they would be in a batch of mean level."""
        if self.batches == 1:
            return np.ones(self.size)
        reads, expected = self.summed(self.reads), self.summed(self.reads * self.levels)
        usual = reads * (expected.sum() / max(reads.sum(), 1))
        return np.divide(usual, expected, out=np.ones(self.size), where=expected > 0).round(12)

    def pooled(self) -> tuple[Floats, Floats]:
        """(variants,) reads and totals, with every batch on one scale."""
        return self.summed(self.reads), self.summed(self.totals) * self.scales()

    def expression(self) -> tuple[Floats, Bools]:
        """That of the variants which have a read, and (variants,) which those are."""
        reads, totals = self.pooled()
        return totals[reads > 0] / reads[reads > 0], reads > 0

    @cached_property
    def logs(self) -> Logs:
        """Each entry's expression on a scale where effects add up, about its own batch's level.

        A barcode with no DNA read has no weight, and gives its RNA to its variant's others.
        """
        found = Logs(*np.zeros((3, self.reads.size)))
        for own in self.members:
            variant, reads, totals = self.variant[own], self.reads[own], self.totals[own]
            if not (read := reads > 0).all():
                spare, sums = (np.bincount(variant, each) for each in (totals * ~read, reads))
                totals = totals + reads * (spare / np.maximum(sums, 1))[variant]
            if level := self.levels[own][0]:
                values, scarcity = self.kind.logs(np.maximum(reads, 1), totals, level)
                depth = read / (1 + scarcity)
                values -= values @ depth / depth.sum()
                found.values[own], found.scarcity[own] = values, scarcity
                found.precision[own] = read / Noise(scarcity, read).variances(values)
        return found

    @cached_property
    def precision(self) -> Floats:
        """(variants,) that of each one's logs together; 0 if it shows nothing."""
        return self.summed(self.logs.precision)

    def scores(self, plain: Bools) -> Scores:
        """The mean of a variant's logs. A mean of its counts would follow its brightest barcode."""
        values, scarcity, precision = self.logs
        total = self.precision
        inverse = np.divide(1, total, out=np.zeros(self.size), where=total > 0)
        # A barcode with few reads more often has no RNA at all, whatever its sequence.
        depth = 1 / (1 + scarcity)
        means = [self.summed(precision * each) * inverse for each in (values, depth, depth**2)]
        depths = means[1:] if means[1][total > 0].std() > _EVEN else []
        return Scores(means[0], inverse, np.vstack([self.shares(precision), *depths]), plain)

    def wild(self, fitted: Floats) -> Bools:
        """(entries,) those far from the (variants,) scores that their sequences predict."""
        found = np.zeros(self.reads.size, dtype=bool)
        if self.kind.ordinal:  # ranks have no outliers
            return found
        values, scarcity, precision = self.logs
        # A long tail is no outlier: a repressed promoter's few bright variants are its signal.
        relative = self.totals / np.maximum(np.maximum(self.reads, 1) * self.levels, 1e-300)
        apart = relative > _WILD_GAP * _top_of_positive(relative)
        # A dim barcode is ordinary, unless it is dim for a jackpot of DNA.
        flooded = self.reads > _WILD_FOLD * _top(self.reads)
        odd = np.flatnonzero(apart | flooded)
        own, predicted = values[odd], fitted[self.variant[odd]]
        beyond = np.where(flooded[odd], np.abs(own - predicted), own - np.maximum(predicted, 0))
        suspects = odd[beyond > math.log(_WILD_FOLD) * (1 + scarcity[odd] * self.kind.has_rna)]
        bar = -special.ndtri(_WILD_CHANCE / found.size)
        while suspects.size:
            misses = values - fitted[self.variant]
            variance = Noise(scarcity, (precision > 0) & ~found).variances(misses)[suspects]
            if not (new := misses[suspects] ** 2 > bar**2 * variance).any():
                break
            found[suspects[new]], suspects = True, suspects[~new]
        if not found.any():
            return found
        # The RNA of a wild barcode with no DNA read only made its siblings look wild.
        lent = self.summed((found & (self.reads == 0)).astype(float)) > 0
        return found & ((self.reads == 0) | ~lent[self.variant])


def places_among(kept: Bools) -> Ints:
    """Each variant's place among those that are kept, or -1."""
    return np.where(kept, kept.cumsum() - 1, -1)


def _top(values: Floats, skipped: int = 0) -> float:
    """The largest, but for a hundredth of them. The `skipped` least do not count."""
    rank = skipped + (values.size - skipped - 1) * 99 // 100
    return float(np.partition(values, rank)[rank])


def _top_of_positive(values: Floats) -> float:
    return _top(values, int(np.count_nonzero(values <= 0)))
