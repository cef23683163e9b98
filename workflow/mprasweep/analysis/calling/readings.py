"""The counts of each barcode, and the score of each variant: the regression's response."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from mprasweep.analysis.measurements import EXPRESSIONS, Kind
from mprasweep.arrays import Bools, Floats, Ints

# Chosen: the floor of a fitted variance, as a share of the mean. It caps weights at 10 times.
_MIN_VARIANCE_SHARE = 0.1
# Chosen, to limit memory: every batch is centred, but the smallest share the last intercept.
_MAX_INTERCEPTS = 48
# Chosen: an outlier is 10 times its prediction and 3 times the 99th percentile, and is significant
# at 0.01 after a Bonferroni correction over barcodes.
_OUTLIER_FOLD, _OUTLIER_GAP, _OUTLIER_ALPHA = 10, 3, 0.01
# Chosen: depth is a covariate only above this SD. Below it, it only costs degrees of freedom.
_MIN_DEPTH_SD = 0.01
_COLUMNS = "variant", "batch", "reads", "totals", "row"


class Logs(NamedTuple):
    """Each is (entries,). `precision` is 1 / the total variance of `values`.

    `counting_variance` is the part due to finite reads, up to a factor.
    """

    values: Floats
    counting_variance: Floats
    precision: Floats


class VarianceFunction:
    """Var(residual) = a + b × predictor with b ≥ 0, by least squares on the `used` squares."""

    def __init__(self, predictor: Floats, used: Bools) -> None:
        self._mean_weights = used * (1 / max(int(np.count_nonzero(used)), 1))
        self._centred = predictor - (predictor * self._mean_weights).sum()
        centred = self._centred * used
        sum_squares = centred @ centred
        # A constant predictor leaves only rounding error, and gets no slope.
        self._slope_weights = centred * (1 / sum_squares if sum_squares > 1e-20 else 0)

    def variances(self, residuals: Floats) -> Floats:
        squares = residuals**2
        mean = max(float(self._mean_weights @ squares), 1e-12)
        slope = max(float(self._slope_weights @ squares), 0)
        return np.maximum(mean + slope * self._centred, _MIN_VARIANCE_SHARE * mean)


@dataclass(frozen=True, eq=False)
class Scores:
    """`values` and their `variance` are (variants,), and 0 for a variant that was not read.

    `covariates` is (any, variants): the nuisance terms for batch and depth.
    """

    values: Floats
    variance: Floats
    covariates: Floats
    is_wild_type: Bools
    # The centre and scale of `to_asinh`, which only libraries of single mutants get.
    asinh: tuple[float, float] | None = None

    @cached_property
    def observed(self) -> Ints:
        """The indices of the variants that were read."""
        return np.flatnonzero(self.variance > 0)

    def to_asinh(self) -> "Scores":
        """asinh((y − median) / (2 MAD)), so that large effects do not mask small ones.

        Single mutants have no effects to add, so any monotone scale is valid.
        """
        observed = self.values[self.observed]
        centre = float(np.median(observed))
        scale = 2 * float(max(np.median(np.abs(observed - centre)), observed.std() / 20, 1e-9))
        values = np.arcsinh((self.values - centre) / scale)
        return replace(
            self, values=values, variance=self.variance / scale**2, asinh=(centre, scale)
        )

    def as_logs(self, values: Floats) -> Floats:
        """The inverse of `to_asinh`, if that was applied."""
        return self.asinh[0] + self.asinh[1] * np.sinh(values) if self.asinh else values

    def weights(self, residuals: Floats) -> Floats:
        """(variants,) inverse-variance weights for these residuals, with mean 1 over mutants."""
        read, variance_function, wild_types, mutant_shares = self._weight_terms
        weights = read / variance_function.variances(residuals)
        # Mutants' residuals include unmodelled effects; the wild type has measurement error only.
        weights[wild_types] = np.maximum(weights[wild_types], 1 / self.variance[wild_types])
        return weights * (1 / (weights @ mutant_shares))

    @cached_property
    def _weight_terms(self) -> tuple[Bools, VarianceFunction, Ints, Floats]:
        """The terms of `weights` that do not depend on the residuals."""
        read = self.variance > 0
        mutants, wild_types = read & ~self.is_wild_type, np.flatnonzero(read & self.is_wild_type)
        mutant_shares = mutants / np.count_nonzero(mutants)
        return read, VarianceFunction(self.variance, read), wild_types, mutant_shares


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
        """As `stacked`, but each part gets its own batches, and parts may differ in kind."""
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
        """Reindexed to other variants. `into` is each one's index there, or -1 for none."""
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
            return [slice(None)] if self.reads.any() else []
        order = np.argsort(self.batch, kind="stable")
        parts = np.split(order, np.flatnonzero(np.diff(self.batch[order])) + 1)
        return [entries for entries in parts if self.reads[entries].any()]

    def summed(self, values: Floats) -> Floats:
        """From (entries,) to (variants,)."""
        return np.bincount(self.variant, values, self.size).astype(float, copy=False)

    def shares(self, weights: Floats) -> Floats:
        """(batches, variants) the share of each variant's weight that lies in each batch."""
        if self.batches == 1:
            return (self.summed(weights) > 0)[None].astype(float)
        places = (-np.bincount(self.batch)).argsort().argsort().clip(max=_MAX_INTERCEPTS - 1)
        cells, count = places[self.batch] * self.size + self.variant, places.max() + 1
        sums = np.bincount(cells, weights, count * self.size).reshape(count, self.size)
        return sums / np.maximum(sums.sum(axis=0), 1e-300)

    @cached_property
    def levels(self) -> Floats:
        """(entries,) the batch's mean expression, winsorised at the 99th percentile."""
        levels = np.zeros(self.reads.size)
        for entries in self.members:
            reads, totals = self.reads[entries], self.totals[entries]
            ratios = totals / np.maximum(reads, 1)
            weights = np.minimum(reads, _percentile_99_of_positive(reads))
            levels[entries] = (
                np.minimum(ratios, _percentile_99_of_positive(ratios)) @ weights / weights.sum()
            )
        return levels

    def scales(self) -> Floats:
        """(variants,) size factors, which scale summed totals to a batch of mean level."""
        if self.batches == 1:
            return np.ones(self.size)
        reads, expected = self.summed(self.reads), self.summed(self.reads * self.levels)
        at_mean_level = reads * (expected.sum() / max(reads.sum(), 1))
        return np.divide(at_mean_level, expected, out=np.ones(self.size), where=expected > 0).round(
            12
        )

    def pooled(self) -> tuple[Floats, Floats]:
        """(variants,) reads and totals, with every batch on one scale."""
        return self.summed(self.reads), self.summed(self.totals) * self.scales()

    def expression(self) -> tuple[Floats, Bools]:
        """The expression of the variants that have a read, and (variants,) a mask of those."""
        reads, totals = self.pooled()
        return totals[reads > 0] / reads[reads > 0], reads > 0

    @cached_property
    def logs(self) -> Logs:
        """Each entry's expression on the additive scale of its kind, centred within its batch.

        A barcode with no DNA read has no weight; its RNA is shared among its variant's others.
        """
        logs = Logs(*np.zeros((3, self.reads.size)))
        for entries in self.members:
            variant, reads, totals = (
                self.variant[entries],
                self.reads[entries],
                self.totals[entries],
            )
            read = reads > 0
            if not read.all():
                unmatched, sums = (np.bincount(variant, each) for each in (totals * ~read, reads))
                totals = totals + reads * (unmatched / np.maximum(sums, 1))[variant]
            if level := self.levels[entries][0]:
                values, counting_variance = self.kind.logs(np.maximum(reads, 1), totals, level)
                depth = read / (1 + counting_variance)
                values -= values @ depth / depth.sum()
                variances = VarianceFunction(counting_variance, read).variances(values)
                logs.values[entries], logs.counting_variance[entries] = values, counting_variance
                logs.precision[entries] = read / variances
        return logs

    @cached_property
    def precision(self) -> Floats:
        """(variants,) the summed precision of each one's logs; 0 if it has none."""
        return self.summed(self.logs.precision)

    def scores(self, is_wild_type: Bools) -> Scores:
        """The precision-weighted mean of each variant's logs.

        A mean of its counts would be dominated by its highest barcode.
        """
        values, counting_variance, precision = self.logs
        total = self.precision
        variance = np.divide(1, total, out=np.zeros(self.size), where=total > 0)
        # A barcode with few reads more often has no RNA at all, whatever its sequence.
        depth = 1 / (1 + counting_variance)
        means = [self.summed(precision * each) * variance for each in (values, depth, depth**2)]
        depths = means[1:] if means[1][total > 0].std() > _MIN_DEPTH_SD else []
        covariates = np.vstack([self.shares(precision), *depths])
        return Scores(means[0], variance, covariates, is_wild_type)

    def outliers(self, fitted: Floats) -> Bools:
        """(entries,) true for those far from the (variants,) `fitted` scores."""
        found = np.zeros(self.reads.size, dtype=bool)
        if self.kind.ordinal:  # ranks have no outliers
            return found
        values, counting_variance, precision = self.logs
        # A gap is required, since the heavy upper tail of a repressed promoter is its signal.
        relative = self.totals / np.maximum(np.maximum(self.reads, 1) * self.levels, 1e-300)
        high_ratio = relative > _OUTLIER_GAP * _percentile_99_of_positive(relative)
        # Low expression is an outlier only if it comes from an extreme DNA count.
        high_dna = self.reads > _OUTLIER_FOLD * _percentile_99(self.reads)
        extreme = np.flatnonzero(high_ratio | high_dna)
        observed, predicted = values[extreme], fitted[self.variant[extreme]]
        excess = np.where(
            high_dna[extreme], np.abs(observed - predicted), observed - np.maximum(predicted, 0)
        )
        limit = math.log(_OUTLIER_FOLD) * (1 + counting_variance[extreme] * self.kind.has_rna)
        candidates = extreme[excess > limit]
        critical_z = -special.ndtri(_OUTLIER_ALPHA / found.size)
        while candidates.size:
            residuals = values - fitted[self.variant]
            function = VarianceFunction(counting_variance, (precision > 0) & ~found)
            variance = function.variances(residuals)[candidates]
            rejected = residuals[candidates] ** 2 > critical_z**2 * variance
            if not rejected.any():
                break
            found[candidates[rejected]], candidates = True, candidates[~rejected]
        if not found.any():
            return found
        # An outlier with no DNA read inflated its variant's other barcodes, so those are kept.
        inflated = self.summed((found & (self.reads == 0)).astype(float)) > 0
        return found & ((self.reads == 0) | ~inflated[self.variant])


def places_among(kept: Bools) -> Ints:
    """Each variant's index among those that are kept, or -1."""
    return np.where(kept, kept.cumsum() - 1, -1)


def _percentile_99(values: Floats, skipped: int = 0) -> float:
    """The 99th percentile, without the `skipped` smallest values."""
    rank = skipped + (values.size - skipped - 1) * 99 // 100
    return float(np.partition(values, rank)[rank])


def _percentile_99_of_positive(values: Floats) -> float:
    return _percentile_99(values, int(np.count_nonzero(values <= 0)))
