"""The scan statistic: a score test of every window's mutation count against the residuals."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from mprasweep.analysis.calling.regression import GRAM_TOLERANCE, MAX_WIDTH, MIN_WIDTH, Regression
from mprasweep.analysis.calling.residuals import MIN_VARIANCE, ResidualFit
from mprasweep.analysis.calling.significance import (
    MIN_Z,
    SINGLE_BASE_ALPHA_SHARE,
    exp_float32,
    saddlepoint_correction,
    scan_critical_z,
    scan_p_value,
    single_base_p_value,
)
from mprasweep.analysis.calling.sites import Call
from mprasweep.arrays import Bools, Floats, Ints

# Chosen: the background effect is shrunk to 0 as if this many more positions were neutral.
_PRIOR_POSITIONS = 12
# Chosen: the quantiles of the positions' effects that are tried as their mode, and the kernel's
# bandwidth in standard errors.
_MODE_GRID, _MODE_BANDWIDTH = 48, 1.5
# Products with these are faster than `cumsum` over widths and `sum` over bases.
_CUMSUM, _SUM_BASES = np.tri(MAX_WIDTH), np.ones(4)
# Derived: in the variance of a sum, covariances (lag > 0) count twice and variances once.
_CUMSUM_LAGS = _CUMSUM * np.where(np.arange(MAX_WIDTH), 2, 1)


class _Windows(NamedTuple):
    """Index arrays for one promoter length. They are (widths, starts), with widths from 1.

    `stops` is clipped to the length. `lagged` is each start minus (width − 1), and `last` the flat
    index of a window's width and last position. Out of range, both point at a padding zero.
    """

    stops: Ints
    wide_enough: Bools
    penalty: Floats
    lagged: Ints
    last: Ints


@lru_cache(maxsize=4)
def _windows(length: int) -> _Windows:
    starts, lags = np.arange(length), np.arange(MAX_WIDTH)[:, None]
    stops, padded = np.minimum(starts + lags + 1, length), np.arange(length + 1)
    return _Windows(
        stops,
        wide_enough=stops - starts >= MIN_WIDTH,
        # A prior of 1 / width, in units of z², so that noise alone does not widen a window.
        penalty=2 * np.log(stops - starts),
        lagged=np.where(padded >= lags, padded - lags, length),
        last=np.minimum(starts + lags, length) + (length + 1) * lags,
    )


class Scan:
    """Tests all windows, given the regression. Arrays are (widths, starts), with widths from 1."""

    def __init__(self, regression: Regression) -> None:
        self._regression, length = regression, regression.tested.size
        self._windows, self._n_tested = _windows(length), int(regression.tested.sum())
        self._carriers = regression.carriers.sum(axis=1)
        # (lags, length + 1) the band of the Gram matrix, less the first `_n_loadings` loadings.
        self._band = np.pad(regression.gram, (0, 1))[np.arange(length + 1), self._windows.lagged]
        self._n_loadings = 0

    def best(self, fit: ResidualFit, alpha: float) -> Call | None:
        """The best significant window; failing that, a significant single position or base.

        Its `z` is standard normal for a neutral window.
        """
        regression, windows, n_tested = self._regression, self._windows, self._n_tested
        n_unselected = np.count_nonzero(regression.unselected)
        if fit.variance < MIN_VARIANCE or not n_unselected:
            return None
        scale = regression.unselected / math.sqrt(fit.variance)
        positions = np.array(
            [
                fit.totals @ _SUM_BASES * scale,
                self._carriers * regression.unselected,
                regression.covariance_with_count(),
            ]
        )
        sums, carriers, covariance = self._window_sums(positions)
        information = self._window_variances()

        # A background effect that all unselected positions share is no site, and is subtracted.
        # Few positions may all be one site, so the fewer they are, the more it is shrunk to 0.
        total, total_carriers, count_variance = positions.sum(axis=1).tolist()
        if not count_variance > GRAM_TOLERANCE * total_carriers:
            count_variance = math.inf
        background = total / count_variance
        shrinkage = n_unselected / (n_unselected + _PRIOR_POSITIONS)
        variance = information - shrinkage * (2 - shrinkage) / count_variance * covariance**2
        estimable = information > GRAM_TOLERANCE * MAX_WIDTH * carriers
        estimable &= np.minimum(variance, carriers) > 1e-9
        variance[~estimable] = np.inf
        error = np.sqrt(variance, out=variance)
        raw_z = (sums - shrinkage * background * covariance) / error
        correct = saddlepoint_correction(fit.weighted, regression.unselected_counts)
        critical_z = scan_critical_z(alpha * (1 - SINGLE_BASE_ALPHA_SHARE), n_tested)

        def corrected_z(indices: Ints | np.intp) -> Floats:
            # Correlated mutations, as in tiles, are fewer effective draws than their number.
            number = carriers.flat[indices]
            draws = number**2 / (np.maximum(information.flat[indices], number) + 1e-9)
            return correct(raw_z.flat[indices], draws)

        # The correction only lowers |z|, so no other window can be significant.
        candidates = (windows.wide_enough & (np.abs(raw_z) >= critical_z)).ravel().nonzero()[0]
        if candidates.size:
            # Beside a site, neutral windows are significant too, so rank by distance from neutral.
            # Neutral is the modal effect, unless variation in the mutation count contradicts it.
            mode = None if regression.count_varies else _modal_effect(positions[0], positions[1])
            if mode is None or (
                count_variance < math.inf
                and abs(background + mode - total / total_carriers) * count_variance**0.5 > MIN_Z
            ):
                partial = np.maximum(
                    information - covariance**2 / count_variance,
                    GRAM_TOLERANCE * information + 1e-9,
                )
                contrast = (sums - covariance * background) / partial
                effects = background + contrast * (1 - covariance / count_variance)
                distance = effects.take(candidates) * error.take(candidates)
            else:
                distance = (sums - mode * carriers).take(candidates) / error.take(candidates)
            distance *= np.sign(raw_z.take(candidates))
            criterion = distance * np.abs(distance) - windows.penalty.take(candidates)
            best = criterion.argmax()
            z = corrected_z(candidates[best])
            if abs(z) < critical_z:  # rare, so only now are the other candidates corrected
                all_z = corrected_z(candidates)
                criterion *= np.abs(all_z) >= critical_z
                best = criterion.argmax()
                z = all_z[best]
            if criterion[best] > 0 and distance[best] >= MIN_Z:
                start, stop = candidates[best] % sums.shape[1], windows.stops.flat[candidates[best]]
                p_value = scan_p_value(float(z), n_tested) / (1 - SINGLE_BASE_ALPHA_SHARE)
                return Call(int(start), int(stop), float(z), min(p_value, alpha))

        base_variances = regression.carriers * (1 - regression.carriers / regression.weights.sum())
        base_sums = fit.totals * scale[:, None]
        base_z = correct(base_sums / np.sqrt(np.maximum(base_variances, 1e-9)), regression.carriers)
        position_z = corrected_z(np.arange(len(base_z)))
        single_z = np.column_stack([position_z, base_z * estimable[0, :, None]])
        start, column = divmod(int(np.abs(single_z).argmax()), single_z.shape[1])
        p_value = single_base_p_value(2 * special.ndtr(-abs(single_z[start, column])), n_tested)
        return (
            Call(start, start + 1, single_z[start, column], p_value) if p_value <= alpha else None
        )

    def _window_variances(self) -> Floats:
        """xᵀWx of each window's count x of unselected mutations, with the basis partialled out."""
        regression, windows = self._regression, self._windows
        for loading in regression.loadings[self._n_loadings :]:
            self._band -= self._lagged_products(loading)
        self._n_loadings = len(regression.loadings)
        band = self._band * self._lagged_products(regression.unselected)
        # A window that grows by a position gains its covariances with the positions before it.
        return _CUMSUM @ (_CUMSUM_LAGS @ band).take(windows.last)

    def _lagged_products(self, values: Floats | Bools) -> Floats:
        """From (length,) to (lags, length + 1): values[i] × values[i − lag]."""
        padded = np.zeros(values.size + 1)
        padded[:-1] = values
        return padded.take(self._windows.lagged) * padded

    def _window_sums(self, values: Floats) -> Floats:
        """From (any, length) to (any, widths, starts) sums over each window."""
        running = np.zeros((len(values), values.shape[1] + 1))
        values.cumsum(axis=1, out=running[:, 1:])
        return running.take(self._windows.stops, axis=1) - running[:, None, :-1]


def _modal_effect(totals: Floats, carriers: Floats) -> float:
    """The mode of the (length,) effects `totals` / `carriers`, by a Gaussian kernel.

    With a fixed mutation count, only differences between positions are identified. Neutral
    positions have equal effects and those of a site do not, so the mode estimates the neutral one.
    """
    mutated = carriers > 0
    totals, carriers = totals[mutated], carriers[mutated]
    effects = totals / carriers
    grid = np.sort(effects)[np.arange(_MODE_GRID) * (effects.size - 1) // (_MODE_GRID - 1)]
    differences = (effects - grid[:, None]).astype(np.float32)
    kernel = exp_float32(differences**2 * (carriers / (-2 * _MODE_BANDWIDTH**2)).astype(np.float32))
    at_mode = kernel[kernel.sum(axis=1).argmax()]
    return float(at_mode @ totals / (at_mode @ carriers))
