"""Forward selection of windows in one measurement, and the calls that follow from it."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from mprasweep.analysis.calling.boundaries import refine_segments
from mprasweep.analysis.calling.effects import Effects, PoissonFit
from mprasweep.analysis.calling.mutations import Mutations
from mprasweep.analysis.calling.normal_equations import NormalEquations
from mprasweep.analysis.calling.readings import Readings
from mprasweep.analysis.calling.regression import MAX_WIDTH, Regression, tested_positions
from mprasweep.analysis.calling.residuals import MIN_VARIANCE, SegmentModel
from mprasweep.analysis.calling.scan import Scan
from mprasweep.analysis.calling.significance import MIN_Z, scan_critical_z
from mprasweep.analysis.calling.singles import (
    MIN_BARCODES,
    is_single_mutant_library,
    isolated_calls,
)
from mprasweep.analysis.calling.sites import ALPHA, ISOLATION_RATIO, SMALLEST_P, Call, overlap, runs
from mprasweep.analysis.calling.tiles import confirm_in_tiles
from mprasweep.arrays import Floats

MIN_VARIANTS = 10  # chosen: variants with a score; fewer cannot estimate the residual variance
_MIN_INTERACTION_CARRIERS = 20  # chosen: carriers of a base that gets an interaction term
# Chosen: uncalled positions are taken as neutral if one widest window cannot hold them; or two, if
# they are at most this share of the tested positions.
_UNCALLED_SHARE = 0.6


class Search:
    """Forward selection with a scan statistic, at a family-wise error rate of `alpha`.

    `calls` are in order of position, and their fitted effects have the calls' own signs.
    `outliers` has the entries that were left out. `critical_z` is the scan's threshold at `alpha`.
    """

    def __init__(self, mutations: Mutations, readings: Readings, alpha: float = ALPHA) -> None:
        self.mutations, self.readings = mutations, readings
        self.tested = tested_positions(mutations, readings)
        self.critical_z = scan_critical_z(alpha, int(self.tested.sum()))
        self._segments = self._forward_selection(alpha)
        outliers = readings.outliers(self._fitted_logs())
        self.outliers = readings.among(np.flatnonzero(outliers))
        if outliers.any():
            self.readings = readings.among(~outliers)
            self._segments = self._forward_selection(alpha)

    @classmethod
    def of(cls, mutations: Mutations, readings: Readings, alpha: float = ALPHA) -> "Search | None":
        """None if too few variants have a score."""
        scored = readings.precision > 0
        enough = scored.sum() >= MIN_VARIANTS and (scored & ~mutations.is_wild_type).sum() > 1
        return cls(mutations, readings, alpha) if enough else None

    @cached_property
    def _refined(self) -> tuple[list[Call], list[Call]]:
        return refine_segments(self._segments, self.equations, self.critical_z)

    @property
    def sign_reversals(self) -> list[Call]:
        """Narrow segments of opposite sign in or beside a call, which are not called themselves."""
        return self._refined[1]

    @cached_property
    def calls(self) -> list[Call]:
        confirmed = confirm_in_tiles(self._refined[0], self._regression, self._scores.values)
        calls = list(map(self._resolve_base, confirmed))
        calls += [one for one in self._isolated if not any(overlap(c, one.span) for c in calls)]
        calls.sort()
        while calls:
            fit, signs = self._poisson_fit(calls), np.sign([call.z for call in calls])
            if (fit.signs() == signs).all():
                break
            # The mean of the logs and the log of the mean disagree, so the call has no direction.
            del calls[(fit.effects().z * signs).argmin()]
        return calls

    def _forward_selection(self, alpha: float) -> list[Call]:
        """The selected segments, in order of entry. Keeps the final fit on `self`."""
        scores = self.readings.scores(self.mutations.is_wild_type)
        weights = scores.weights(scores.values)
        self._isolated = list[Call]()
        if is_single_mutant_library(self.mutations, self.tested, weights):
            self._isolated += isolated_calls(
                self.mutations, self.readings, scores, self.tested, alpha
            )
            scores = scores.to_asinh()
            weights = scores.weights(scores.values)
        self._scores = scores
        self._regression = regression = Regression(
            self.mutations, self.tested, weights, scores.covariates
        )
        self._model = SegmentModel(scores, regression)
        scan, segments = Scan(regression), list[Call]()
        for call in self._isolated:
            regression.add_window(call.span)
        while True:
            self._fit = self._model.refit()
            window = scan.best(self._fit, alpha) or self._adjacent_position(segments)
            if window is None:
                return segments
            first, p_value = window.start, max(window.p_value, SMALLEST_P)
            # A window can span earlier segments, and then adds one for each run between them.
            for start, stop in runs(regression.segment[first : window.stop] < 0):
                segments.append(Call(first + start, first + stop, float(window.z), p_value))
                regression.add_window(segments[-1].span)

    def _adjacent_position(self, segments: list[Call]) -> Call | None:
        """For single mutants, a position beside a segment whose uncorrected z is significant."""
        if not self._scores.asinh:
            return None
        totals = self._fit.totals.sum(axis=1) * self._regression.unselected
        z = np.append(totals / np.sqrt(self.carriers.sum(axis=1).clip(1e-9)) / self._sigma, 0)
        for segment in segments:
            for position in (segment.start - 1, segment.stop):
                if z[position] * np.sign(segment.z) >= self.critical_z:
                    return Call(position, position + 1, z[position], segment.p_value)
        return None

    def _fitted_logs(self) -> Floats:
        """(variants,) fitted scores. A single mutant with several barcodes gets its own score."""
        scores, fitted = self._scores, self._scores.values - self._fit.residuals
        if scores.asinh:
            replicated = np.bincount(self.readings.variant, None, fitted.size) >= MIN_BARCODES
            fitted = np.where(replicated, scores.values, fitted)
        return scores.as_logs(fitted)

    @property
    def _sigma(self) -> float:
        return math.sqrt(max(self._fit.variance, MIN_VARIANCE))

    @cached_property
    def _standardised(self) -> tuple[Floats, Floats]:
        """(length, 4) each mutation's fitted effect / σ, and its carriers' Σ w × r / σ."""
        residuals = self._fit.totals * self._regression.tested[:, None]
        return self._model.effects() / self._sigma, residuals / self._sigma

    @property
    def carriers(self) -> Floats:
        """(length, 4) the weight of the variants with each mutation; 0 where it is untested."""
        return self._regression.carriers

    @cached_property
    def base_scores(self) -> Floats:
        """(length, 4) the z of each mutation, from its partial residuals."""
        fitted, residuals = self._standardised
        return (fitted * self.carriers + residuals) / np.sqrt(np.maximum(self.carriers, 1e-9))

    @cached_property
    def equations(self) -> NormalEquations:
        (fitted, residuals), gram = self._standardised, self._regression.gram
        carriers = np.maximum(self.carriers.sum(axis=1), 1e-300)
        means, totals = (fitted * self.carriers).sum(axis=1) / carriers, residuals.sum(axis=1)
        return NormalEquations(gram, gram @ means + totals, means + totals / carriers, self.tested)

    def _resolve_base(self, call: Call) -> Call:
        """Narrows a call of one position to one base, if the others there have little effect."""
        bases = np.flatnonzero(self.carriers[call.start])
        if call.width > 1 or bases.size < 2:
            return call
        z, weights = self.base_scores[call.start, bases], self.carriers[call.start, bases]
        effects = z / np.sqrt(weights) * np.sign(call.z)
        best = (z * np.sign(call.z)).argmax()
        others = np.arange(bases.size) != best
        contrast = effects[best] - np.average(effects[others], weights=weights[others])
        contrast_z = contrast / math.sqrt(1 / weights[best] + 1 / weights[others].sum())
        if contrast_z < MIN_Z or effects[others].max() > ISOLATION_RATIO * effects[best]:
            return call
        return call._replace(base=int(bases[best]), z=float(z[best]))

    @property
    def position_scores(self) -> Floats:
        """(length,) the z of each position, as `base_scores` are; NaN where it is untested."""
        return np.where(
            self.tested, self.equations.effects * np.sqrt(self.carriers.sum(axis=1)), np.nan
        )

    def z_of(self, calls: list[Call]) -> Floats:
        """(calls,) the z of any calls, each conditional on the others."""
        z = self.equations.z(calls)
        for number, call in enumerate(calls):
            if call.base is not None:
                z[number] = self.base_scores[call.start, call.base]
        return z

    def counts(self, call: Call) -> Floats:
        """(variants,) the number of mutations in a call."""
        return self.mutations.counts(call.span, self.tested, call.base)

    def effects_of(self, calls: Sequence[Call]) -> Effects:
        """The effects of any calls, fitted jointly."""
        if not calls:
            return Effects(np.zeros(0), np.zeros((0, self.mutations.size)))
        return self._poisson_fit(calls).effects()

    def _poisson_fit(self, calls: Sequence[Call]) -> PoissonFit:
        readings = self.readings
        counts = np.array(list(map(self.counts, calls)))
        covariates = readings.shares(readings.reads)[1:]
        if self._regression.excess_counts.any():
            covariates = np.vstack([covariates, self._regression.excess_counts])
        # A base that creates a promoter makes its carriers insensitive to the other sites. Without
        # an interaction term, those sites' effects would be attenuated.
        gains = np.array([call.base is not None and call.z > 0 for call in calls])
        signed_count = (np.sign([call.z for call in calls]) * ~gains) @ counts
        interactions = [
            each * (signed_count - signed_count.mean())
            for each in counts[gains]
            if each.sum() >= _MIN_INTERACTION_CARRIERS
        ]
        return PoissonFit(counts, np.vstack([covariates, *interactions]), *readings.pooled())

    @property
    def neutral_is_identified(self) -> bool:
        """Whether the data determine the effect of a mutation outside any site.

        They do if the mutation count varies, or if too many positions are uncalled to be a site.
        """
        if self.calls and self.equations.background_is_weaker(self.calls):
            return True
        tested = self.tested.sum()
        uncalled = tested - sum(self.tested[call.span].sum() for call in self.calls)
        sites = 1 if uncalled > _UNCALLED_SHARE * tested else 2
        return self._regression.count_varies or uncalled > sites * MAX_WIDTH
