"""The window whose mutations best explain the residuals."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from mprasweep.analysis.calling.regression import NARROWEST, ROUNDING, WIDEST, Regression
from mprasweep.analysis.calling.residuals import NO_NOISE, Left
from mprasweep.analysis.calling.significance import (
    LONE,
    SHOWS,
    family_p,
    lone_p,
    quick_exp,
    tamer,
    window_bar,
)
from mprasweep.analysis.calling.sites import Call
from mprasweep.arrays import Bools, Floats, Ints

# The mean effect of the open positions is doubted as if so many more were known to be neutral.
_SURE = 12
# So many of the positions' effects, evenly spaced in rank, are tried as the commonest.
_LEVELS = 48
# A product with this gives running sums down the widths, in less time than `cumsum` does.
_RUNNING = np.tri(WIDEST)
# A position's covariance with each one before it counts twice in a variance, and its own once.
_TWICE = _RUNNING * np.where(np.arange(WIDEST), 2, 1)
# A product with this sums over the bases, in less time than `sum` does.
_BASES = np.ones(4)


class _Windows(NamedTuple):
    """What depends on the promoter's length alone. Arrays are (widths, starts), with widths from 1.

    A window that would pass the end `stops` there. `earlier` is the position one less than a width
    before each start, and `last` the flat place of a window's width and last position. Where there
    is none, both point at a zero that is put after the last position.
    """

    stops: Ints
    wide: Bools
    price: Floats
    earlier: Ints
    last: Ints


@lru_cache(maxsize=4)
def _windows(length: int) -> _Windows:
    starts, steps = np.arange(length), np.arange(WIDEST)[:, None]
    stops, padded = np.minimum(starts + steps + 1, length), np.arange(length + 1)
    return _Windows(
        stops,
        wide=stops - starts >= NARROWEST,
        # Noise widens a window for free. This is a prior of 1 / width, in units of z².
        price=2 * np.log(stops - starts),
        earlier=np.where(padded >= steps, padded - steps, length),
        last=np.minimum(starts + steps, length) + (length + 1) * steps,
    )


class Scan:
    """Arrays are (widths, starts), with widths from 1."""

    def __init__(self, regression: Regression) -> None:
        self._regression, length = regression, regression.tested.size
        self._windows, self._tested = _windows(length), int(regression.tested.sum())
        self._carriers = regression.carriers.sum(axis=1)
        # Each position's covariances with those before it, given the first `_loaded` loadings.
        self._pairs = np.pad(regression.gram, (0, 1))[np.arange(length + 1), self._windows.earlier]
        self._loaded = 0

    def best(self, left: Left, alpha: float) -> Call | None:
        """A site, if any is significant; failing that, a single position or base.

        Its `z` is standard normal for a neutral window.
        """
        regression, windows, tested = self._regression, self._windows, self._tested
        if left.variance < NO_NOISE or not (opened := np.count_nonzero(regression.open)):
            return None
        scale = regression.open / math.sqrt(left.variance)
        positions = np.array(
            [
                left.totals @ _BASES * scale,
                self._carriers * regression.open,
                regression.with_count(),
            ]
        )
        (sums, carried, shared), own = self._sums(positions), self._variances()

        # A slight effect that all the open positions share is no site, and is taken out. Few
        # positions may all be one site, so the fewer they are, the less is taken.
        total, weight, spread = positions.sum(axis=1).tolist()
        spread = spread if spread > ROUNDING * weight else math.inf
        mean, taken = total / spread, opened / (opened + _SURE)
        variance = own - taken * (2 - taken) / spread * shared**2
        known = (own > ROUNDING * WIDEST * carried) & (np.minimum(variance, carried) > 1e-9)
        variance[~known] = np.inf
        error = np.sqrt(variance, out=variance)
        untamed = (sums - taken * mean * shared) / error
        tamed, bar = tamer(left.weighted, regression.others), window_bar(alpha * (1 - LONE), tested)

        def z_at(places: Ints | np.intp) -> Floats:
            # Mutations that come in runs are fewer independent draws than their number.
            number = carried.flat[places]
            draws = number**2 / (np.maximum(own.flat[places], number) + 1e-9)
            return tamed(untamed.flat[places], draws)

        # Taming only lowers a score, so no other window can pass.
        places = (windows.wide & (np.abs(untamed) >= bar)).ravel().nonzero()[0]
        if places.size:
            # Beside a site, neutral windows stand out too. The one furthest from neutral is taken.
            # Neutral is what most positions agree on, unless counts of mutations show otherwise.
            level = None if regression.anchored else _commonest(positions[0], positions[1])
            if level is None or (
                spread < math.inf and abs(mean + level - total / weight) * spread**0.5 > SHOWS
            ):
                apart = np.maximum(own - shared**2 / spread, ROUNDING * own + 1e-9)
                effects = mean + (sums - shared * mean) / apart * (1 - shared / spread)
                far = effects.take(places) * error.take(places)
            else:
                far = (sums - level * carried).take(places) / error.take(places)
            far *= np.sign(untamed.take(places))
            merit = far * np.abs(far) - windows.price.take(places)
            # The best seldom fails when tamed, and only then are the others tamed too.
            if abs(z := z_at(places[best := merit.argmax()])) < bar:
                merit *= np.abs(each := z_at(places)) >= bar
                z = each[best := merit.argmax()]
            if merit[best] > 0 and far[best] >= SHOWS:
                start, stop = places[best] % own.shape[1], windows.stops.flat[places[best]]
                p_value = min(family_p(float(z), tested) / (1 - LONE), alpha)
                return Call(int(start), int(stop), float(z), p_value)

        sizes = regression.carriers * (1 - regression.carriers / regression.weights.sum())
        by_base = left.totals * scale[:, None]
        bases = tamed(by_base / np.sqrt(np.maximum(sizes, 1e-9)), regression.carriers)
        lone = np.column_stack([z_at(np.arange(len(bases))), bases * known[0, :, None]])
        start, which = divmod(int(np.abs(lone).argmax()), lone.shape[1])
        p_value = lone_p(2 * special.ndtr(-abs(lone[start, which])), tested)
        return Call(start, start + 1, lone[start, which], p_value) if p_value <= alpha else None

    def _variances(self) -> Floats:
        """Of the count of open mutations in each window, given the regression's covariates."""
        regression, windows = self._regression, self._windows
        for loading in regression.loadings[self._loaded :]:
            self._pairs -= self._with_earlier(loading)
        self._loaded = len(regression.loadings)
        pairs = self._pairs * self._with_earlier(regression.open)
        # A window that grows by a position gains its covariances with the positions before it.
        return _RUNNING @ (_TWICE @ pairs).take(windows.last)

    def _with_earlier(self, values: Floats | Bools) -> Floats:
        """From (length,) to each position's value times that of each position before it."""
        padded = np.zeros(values.size + 1)
        padded[:-1] = values
        return padded.take(self._windows.earlier) * padded

    def _sums(self, values: Floats) -> Floats:
        """From (any, length) to (any, widths, starts) sums over each window."""
        running = np.zeros((len(values), values.shape[1] + 1))
        values.cumsum(axis=1, out=running[:, 1:])
        return running.take(self._windows.stops, axis=1) - running[:, None, :-1]


def _commonest(totals: Floats, carriers: Floats) -> float:
    """The effect that most positions agree on.

    Where every variant has as many mutations, only differences between positions are measured.
    Neutral positions are exactly alike, and those of a site are not.
    """
    some = carriers > 0
    totals, carriers = totals[some], carriers[some]
    effects = totals / carriers
    levels = np.sort(effects)[np.arange(_LEVELS) * (effects.size - 1) // (_LEVELS - 1)]
    # Each position votes for the levels near its effect, by a normal curve 1.5 of its errors wide.
    apart = (effects - levels[:, None]).astype(np.float32)
    near = quick_exp(apart**2 * (carriers / (-2 * 1.5**2)).astype(np.float32))
    nearest = near[near.sum(axis=1).argmax()]
    return float(nearest @ totals / (nearest @ carriers))
