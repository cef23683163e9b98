"""The normal equations of the regression on positions, from which any set of calls is tested."""

import itertools
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mprasweep.analysis.calling.regression import GRAM_TOLERANCE
from mprasweep.analysis.calling.significance import MIN_Z
from mprasweep.analysis.calling.sites import Call
from mprasweep.arrays import Bools, Floats, Ints

# Chosen: adjacent positions whose mutations are more correlated than this are aliased.
_ALIASED_CORRELATION = 0.99


@dataclass(frozen=True, eq=False)
class NormalEquations:
    """`gram` @ β = `totals`, where β is (length,) the positions' effects in units of σ.

    `effects` is (length,) each position's fitted effect plus its carriers' mean residual.
    """

    gram: Floats
    totals: Floats
    effects: Floats
    tested: Bools
    # The last result of `_partial`, since calls that have just been tested are then trimmed.
    _cache: dict[object, tuple[Floats, Floats]] = field(default_factory=dict, init=False)

    @cached_property
    def alias_group(self) -> Ints:
        """(length,) numbers the runs of positions that are always mutated together."""
        variances = self.gram.diagonal()
        limits = _ALIASED_CORRELATION * np.sqrt(np.abs(variances[1:] * variances[:-1]))
        return np.concatenate([[0], np.cumsum(~(self.gram.diagonal(1) > limits))])

    def conditional(self, calls: list[Call]) -> list[tuple[Floats, Floats]]:
        """Each call's own `gram` and `totals`, with the other calls' positions partialled out."""
        gram, totals = self._partial(calls)
        ends = np.cumsum([0, *(call.width for call in calls)]).tolist()
        return [(gram[a:b, a:b], totals[a:b]) for a, b in itertools.pairwise(ends)]

    def z(self, calls: list[Call]) -> Floats:
        """(calls,) Σ totals / √(Σ gram) of each call's `conditional` equations."""
        gram, totals = self._partial(calls)
        index = _call_index(calls)
        return np.bincount(index, totals) / np.sqrt(np.bincount(index, gram.sum(axis=1)))

    def _partial(self, calls: list[Call]) -> tuple[Floats, Floats]:
        """All of `conditional` as one block-diagonal system, whose blocks are Schur complements."""
        spans = tuple((call.start, call.stop) for call in calls)
        if spans not in self._cache:
            called, index = np.concatenate([np.arange(*span) for span in spans]), _call_index(calls)
            gram = self.gram[called][:, called]
            ridge = GRAM_TOLERANCE * np.maximum(
                gram.diagonal(), 1e-3 * gram.diagonal().max() + 1e-9
            )
            inverse = np.linalg.inv(gram + np.diag(ridge))
            precision = np.linalg.inv(inverse * (index == index[:, None]))
            self._cache.clear()
            self._cache[spans] = precision, precision @ (inverse @ self.totals[called])
        return self._cache[spans]

    def background_is_weaker(self, calls: list[Call]) -> bool:
        """Whether |mean effect| outside the calls is `MIN_Z` standard errors below every call's."""
        indicators = np.zeros((len(calls) + 1, self.tested.size))
        for indicator, call in zip(indicators, calls, strict=False):
            indicator[call.span] = 1
        indicators[-1] = 1 - indicators.sum(axis=0)
        gram = indicators @ self.gram @ indicators.T
        if np.linalg.eigvalsh(gram)[0] < GRAM_TOLERANCE * gram.trace():
            return False
        inverse = np.linalg.inv(gram)
        *called, background = np.abs(inverse @ indicators @ self.totals)
        return bool(background + MIN_Z * np.sqrt(inverse[-1, -1]) < min(called))


def _call_index(calls: list[Call]) -> Ints:
    """For the calls' positions, concatenated, the index of each one's call."""
    return np.arange(len(calls)).repeat([call.width for call in calls])
