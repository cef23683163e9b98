"""The stepwise search of one measurement, and all that it finds."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from mprasweep.analysis.calling.edges import settled
from mprasweep.analysis.calling.effects import Effects, MeanFit
from mprasweep.analysis.calling.evidence import Evidence
from mprasweep.analysis.calling.mutations import Mutations
from mprasweep.analysis.calling.readings import Readings
from mprasweep.analysis.calling.regression import WIDEST, Regression, tested_positions
from mprasweep.analysis.calling.residuals import NO_NOISE, Residuals
from mprasweep.analysis.calling.scan import Scan
from mprasweep.analysis.calling.significance import SHOWS, window_bar
from mprasweep.analysis.calling.singles import FEWEST_BARCODES, of_singles, standing_out
from mprasweep.analysis.calling.sites import ALONE, ALPHA, SMALLEST_P, Call, overlap, runs
from mprasweep.analysis.calling.tiles import shown_alone
from mprasweep.arrays import Floats

FEWEST_VARIANTS = 10  # that show anything; from fewer, the noise cannot be judged
_MANY = 20  # carriers of one base, enough to fit a second number to
# Uncalled positions are too many for a site if they are wider than the widest window. Where they
# are no more than this share of the tested ones, they must be too many for two.
_MOST = 0.6


class Search:
    """`calls`, from left to right. Their effects have the calls' own signs.

    The best window is held if it is significant. Its effects are regressed out, which lets weaker
    sites show; and so on until no window is significant. `wild` has the entries that were left out.
    """

    def __init__(self, mutations: Mutations, readings: Readings, alpha: float = ALPHA) -> None:
        self.mutations, self.readings = mutations, readings
        self.tested = tested_positions(mutations, readings)
        self.bar = window_bar(alpha, int(self.tested.sum()))
        self._pieces = self._hold_pieces(alpha)
        wild = readings.wild(self._predicted())
        self.wild = readings.among(np.flatnonzero(wild))
        if wild.any():
            self.readings = readings.among(~wild)
            self._pieces = self._hold_pieces(alpha)

    @classmethod
    def of(cls, mutations: Mutations, readings: Readings, alpha: float = ALPHA) -> "Search | None":
        """None if too few variants show anything."""
        shown = readings.precision > 0
        possible = shown.sum() >= FEWEST_VARIANTS and (shown & ~mutations.plain).sum() > 1
        return cls(mutations, readings, alpha) if possible else None

    @cached_property
    def _settled(self) -> tuple[list[Call], list[Call]]:
        return settled(self._pieces, self.evidence, self.bar)

    @property
    def slivers(self) -> list[Call]:
        return self._settled[1]

    @cached_property
    def calls(self) -> list[Call]:
        shown = shown_alone(self._settled[0], self._regression, self._scores.values)
        calls = list(map(self._with_base, shown))
        calls += [one for one in self._lone if not any(overlap(c, one.span) for c in calls)]
        calls.sort()
        while calls:
            fit, signs = self._fit_of(calls), np.sign([call.z for call in calls])
            if (fit.signs() == signs).all():
                break
            # The typical mutant goes one way and the mean another, so the window has no direction.
            del calls[(fit.effects().z * signs).argmin()]
        return calls

    def _hold_pieces(self, alpha: float) -> list[Call]:
        scores = self.readings.scores(self.mutations.plain)
        self._lone = list[Call]()
        if of_singles(self.mutations, self.tested, weights := scores.weights(scores.values)):
            self._lone += standing_out(self.mutations, self.readings, scores, self.tested, alpha)
            scores = scores.squeezed()
            weights = scores.weights(scores.values)
        self._scores = scores
        self._regression = regression = Regression(
            self.mutations, self.tested, weights, scores.covariates
        )
        self._residuals = Residuals(scores, regression)
        scan, pieces = Scan(regression), list[Call]()
        for call in self._lone:
            regression.hold(call.span)
        while True:
            self._left = self._residuals.left()
            if (window := scan.best(self._left, alpha) or self._next_door(pieces)) is None:
                return pieces
            first, p_value = window.start, max(window.p_value, SMALLEST_P)
            # A window can reach across earlier pieces.
            for start, stop in runs(regression.piece[first : window.stop] < 0):
                pieces.append(Call(first + start, first + stop, float(window.z), p_value))
                regression.hold(pieces[-1].span)

    def _next_door(self, pieces: list[Call]) -> Call | None:
        """Among single mutants, a position that the piece beside it vouches for."""
        if not self._scores.squeeze:
            return None
        totals = self._left.totals.sum(axis=1) * self._regression.open
        z = np.append(totals / np.sqrt(self.carriers.sum(axis=1).clip(1e-9)) / self._noise, 0)
        for piece in pieces:
            for position in (piece.start - 1, piece.stop):
                if z[position] * np.sign(piece.z) >= self.bar:
                    return Call(position, position + 1, z[position], piece.p_value)
        return None

    def _predicted(self) -> Floats:
        """(variants,) logs. A single mutant that has several barcodes predicts itself."""
        scores, fitted = self._scores, self._scores.values - self._left.residuals
        if scores.squeeze:
            several = np.bincount(self.readings.variant, None, fitted.size) >= FEWEST_BARCODES
            fitted = np.where(several, scores.values, fitted)
        return scores.as_logs(fitted)

    @property
    def _noise(self) -> float:
        return math.sqrt(max(self._left.variance, NO_NOISE))

    @cached_property
    def _parts(self) -> tuple[Floats, Floats]:
        """(length, 4) each mutation's fitted effect, and its carriers' summed residuals.

        Both are in units of the noise.
        """
        left = self._left.totals * self._regression.tested[:, None]
        return self._residuals.effects() / self._noise, left / self._noise

    @property
    def carriers(self) -> Floats:
        """(length, 4) the weight of the variants with each mutation; 0 where it is untested."""
        return self._regression.carriers

    @cached_property
    def base_scores(self) -> Floats:
        """(length, 4) the z of each mutation, with the effects of all the others taken out."""
        fitted, left = self._parts
        return (fitted * self.carriers + left) / np.sqrt(np.maximum(self.carriers, 1e-9))

    @cached_property
    def evidence(self) -> Evidence:
        (fitted, left), gram = self._parts, self._regression.gram
        carriers = np.maximum(self.carriers.sum(axis=1), 1e-300)
        means, rest = (fitted * self.carriers).sum(axis=1) / carriers, left.sum(axis=1)
        return Evidence(gram, gram @ means + rest, means + rest / carriers, self.tested)

    def _with_base(self, call: Call) -> Call:
        """A single position is one base's, if the other bases there do next to nothing."""
        carried = np.flatnonzero(self.carriers[call.start])
        if call.width > 1 or carried.size < 2:
            return call
        z, weights = self.base_scores[call.start, carried], self.carriers[call.start, carried]
        sizes = z / np.sqrt(weights) * np.sign(call.z)
        others = np.arange(carried.size) != (best := (z * np.sign(call.z)).argmax())
        rest = np.average(sizes[others], weights=weights[others])
        apart = (sizes[best] - rest) / math.sqrt(1 / weights[best] + 1 / weights[others].sum())
        if apart < SHOWS or sizes[others].max() > ALONE * sizes[best]:
            return call
        return call._replace(base=int(carried[best]), z=float(z[best]))

    @property
    def position_scores(self) -> Floats:
        """(length,) the z of each position, as `base_scores` are; NaN where it is untested."""
        return np.where(
            self.tested, self.evidence.sizes * np.sqrt(self.carriers.sum(axis=1)), np.nan
        )

    def z_of(self, calls: list[Call]) -> Floats:
        """Of any calls, each given the others."""
        z = self.evidence.z(calls)
        for number, call in enumerate(calls):
            if call.base is not None:
                z[number] = self.base_scores[call.start, call.base]
        return z

    def counts(self, call: Call) -> Floats:
        """(variants,) each one's mutations in a call."""
        return self.mutations.counts(call.span, self.tested, call.base)

    def effects_of(self, calls: Sequence[Call]) -> Effects:
        """Of any calls, fitted together."""
        if not calls:
            return Effects(np.zeros(0), np.zeros((0, self.mutations.size)))
        return self._fit_of(calls).effects()

    def _fit_of(self, calls: Sequence[Call]) -> MeanFit:
        readings = self.readings
        counts = np.array(list(map(self.counts, calls)))
        covariates = readings.shares(readings.reads)[1:]
        if self._regression.miscount.any():
            covariates = np.vstack([covariates, self._regression.miscount])
        # A base that makes a new promoter escapes the other sites, and must not dilute them.
        lone = np.array([call.base is not None and call.z > 0 for call in calls])
        push = (np.sign([call.z for call in calls]) * ~lone) @ counts
        escapes = [each * (push - push.mean()) for each in counts[lone] if each.sum() >= _MANY]
        return MeanFit(counts, np.vstack([covariates, *escapes]), *readings.pooled())

    @property
    def knows_neutral(self) -> bool:
        """Whether the data show what a mutation that does nothing looks like.

        Counts of mutations that differ do. So do uncalled positions that are too many for a site.
        """
        if self.calls and self.evidence.rest_is_weaker(self.calls):
            return True
        tested = self.tested.sum()
        uncalled = tested - sum(self.tested[call.span].sum() for call in self.calls)
        sites = 1 if uncalled > _MOST * tested else 2
        return self._regression.anchored or uncalled > sites * WIDEST
