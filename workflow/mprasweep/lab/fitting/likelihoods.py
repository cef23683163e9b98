"""Log likelihoods of a variant's measurement, given its level: ln expression, up to a constant.

Each models one of the simulator's readouts. The first nuisance parameter is ln `barcode_noise`. A
name `d_x` is the derivative of the log likelihood with respect to x.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from scipy import special

from mprasweep.analysis.measurements import BINS, COUNTS, EXPRESSIONS, Kind
from mprasweep.analysis.normal import density
from mprasweep.arrays import Bools, Floats
from mprasweep.lab.measured.measurement import Measurement


class LikelihoodTerms(NamedTuple):
    """`value` and `d_level` are (variants,), and `d_nuisance` is (nuisance, variants)."""

    value: Floats
    d_level: Floats
    d_nuisance: Floats


class Likelihood(ABC):
    # (nuisance,) means and standard deviations of the normal priors. Chosen, to be weak.
    start: Floats
    prior_sd: Floats

    @abstractmethod
    def terms(
        self, level: Floats, nuisance: Floats, weights: Floats | None = None
    ) -> LikelihoodTerms:
        """With `weights`, `d_nuisance` is summed over the variants by them."""

    def weights(self, level: Floats, nuisance: Floats, used: Floats) -> Floats:
        """(variants,) 1 / design effect of each one's reads, estimated from those `used`."""
        return np.ones(level.size)


def likelihood_of(measured: Measurement, used: Bools) -> Likelihood:
    """Only the variants `used` set its scale and its starting point."""
    kinds: dict[Kind, type[CountLikelihood | SortSeqLikelihood | ExpressionLikelihood]] = {
        COUNTS: CountLikelihood,
        BINS: SortSeqLikelihood,
        EXPRESSIONS: ExpressionLikelihood,
    }
    return kinds[measured.kind](measured, used)


class CountLikelihood(Likelihood):
    """RNA reads are binomial among a variant's reads, with a logit-normal random effect.

    The logit has mean level + nuisance[1] - v/2 and variance v = s² f (1 + s² c), where s is the
    barcode noise. f = 2 / (barcodes + 1) is derived for barcodes of exponential abundance, and c =
    0.055 ln² f was tuned on simulated sums. The effect is integrated out by Laplace's method.
    """

    def __init__(self, measured: Measurement, used: Bools) -> None:
        self._rna, self._reads = measured.values[1], measured.values.sum(axis=0)
        self._variance_factor = 2 / (measured.rows + 1)
        self._variance_correction = 0.055 * np.log(self._variance_factor) ** 2
        self._mode = np.log((self._rna + 0.5) / (measured.values[0] + 0.5))
        ratio = self._rna[used].sum() / measured.values[0, used].sum()
        self.start, self.prior_sd = np.array([0, np.log(ratio)]), np.array([1.5, 10])

    def terms(
        self, level: Floats, nuisance: Floats, weights: Floats | None = None
    ) -> LikelihoodTerms:
        noise_variance = np.exp(2 * nuisance[0])
        correction = noise_variance * self._variance_correction
        variance = noise_variance * self._variance_factor * (1 + correction)
        variance_slope = 2 * noise_variance * self._variance_factor * (1 + 2 * correction)
        mean = level + nuisance[1] - variance / 2
        mode = self._conditional_mode(mean, variance)
        rna_fraction, random_effect = special.expit(mode), mode - mean
        curvature = self._reads * rna_fraction * (1 - rna_fraction)
        shrinkage = 1 / (1 + variance * curvature)
        value = self._rna * mode - self._reads * np.logaddexp(0, mode)
        value += np.log(shrinkage) / 2 - random_effect**2 / (2 * variance)
        d_mode = -variance * curvature * (1 - 2 * rna_fraction) * shrinkage / 2
        d_mean = random_effect / variance + d_mode * shrinkage
        d_variance = (random_effect / variance) ** 2 / 2 - curvature * shrinkage / 2
        d_variance += d_mode * shrinkage * random_effect / variance - d_mean / 2
        return LikelihoodTerms(
            value, d_mean, _weighted_sums([d_variance * variance_slope, d_mean], weights)
        )

    def _conditional_mode(self, mean: Floats, variance: Floats) -> Floats:
        """(variants,) the mode of each logit, by damped Newton steps from the previous mode."""
        for _ in range(200):
            rna_fraction = special.expit(self._mode)
            score = self._rna - self._reads * rna_fraction - (self._mode - mean) / variance
            step = score / (self._reads * rna_fraction * (1 - rna_fraction) + 1 / variance)
            self._mode = self._mode + step / np.sqrt(1 + step**2)
            if np.abs(step).max() < 1e-7:
                break
        return self._mode


class SortSeqLikelihood(Likelihood):
    """Ordered probit: a cell's ln fluorescence is normal about the level, and gates bin it.

    P(bin) = (1 - m) (Φ(upper - level/s) - Φ(lower - level/s)) + m × the bin's fraction of all
    reads, where m is the missorted fraction. The nuisance parameters are ln s, logit m, the first
    gate and ln of each further gate's distance from the last; gates are in units of s.
    """

    def __init__(self, measured: Measurement, used: Bools) -> None:
        self._counts = measured.values[measured.values[:, used].any(axis=1)]
        self._bin, self._variant = np.nonzero(self._counts)
        self._reads = self._counts[self._bin, self._variant]
        self._bin_fractions = self._counts[:, used].sum(axis=1) / self._counts[:, used].sum()
        gates = 1.5 * special.ndtri(self._bin_fractions.cumsum()[:-1])
        self.start = np.array([np.log(0.6), -4, gates[0], *np.log(np.diff(gates))])
        self.prior_sd = np.array([1, 2, *[10] * gates.size])

    def _bin_terms(self, level: Floats, nuisance: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """For each (bin, variant) with reads: the log likelihood, its derivatives in logit m and in
        the upper gate, and minus that in the lower gate.
        """
        missorted, location = special.expit(nuisance[1]), level[self._variant] / np.exp(nuisance[0])
        gates = np.concatenate([[-1e3], np.cumsum([nuisance[2], *np.exp(nuisance[3:])]), [1e3]])
        upper, lower = gates[self._bin + 1] - location, gates[self._bin] - location
        p_gated, p_missorted = (
            special.ndtr(upper) - special.ndtr(lower),
            self._bin_fractions[self._bin],
        )
        probability = (1 - missorted) * p_gated + missorted * p_missorted + 1e-300
        scale = self._reads * (1 - missorted) / probability
        d_missorted = scale * missorted * (p_missorted - p_gated)
        return (
            self._reads * np.log(probability),
            d_missorted,
            scale * density(upper),
            scale * density(lower),
        )

    def _sum_by_variant(self, values: Floats) -> Floats:
        return np.bincount(self._variant, values, self._counts.shape[1]).astype(float)

    def terms(
        self, level: Floats, nuisance: Floats, weights: Floats | None = None
    ) -> LikelihoodTerms:
        value, d_missorted, d_upper, minus_d_lower = self._bin_terms(level, nuisance)
        d_level = self._sum_by_variant(minus_d_lower - d_upper) / np.exp(nuisance[0])
        n_edges = len(self._counts) + 1
        if weights is None:
            d_gate: np.ndarray = np.zeros((n_edges, level.size))
            d_gate[self._bin + 1, self._variant] = d_upper
            d_gate[self._bin, self._variant] -= minus_d_lower
        else:
            bin_weights = weights[self._variant]
            d_gate = np.bincount(self._bin + 1, d_upper * bin_weights, n_edges) - np.bincount(
                self._bin, minus_d_lower * bin_weights, n_edges
            )
        # Gates are cumulative sums, so each parameter also moves all higher gates.
        d_gate = (d_gate[-2:0:-1].cumsum(axis=0)[::-1].T * [1, *np.exp(nuisance[3:])]).T
        others = _weighted_sums([-d_level * level, self._sum_by_variant(d_missorted)], weights)
        return LikelihoodTerms(
            self._sum_by_variant(value), d_level, np.concatenate([others, d_gate])
        )

    def weights(self, level: Floats, nuisance: Floats, used: Floats) -> Floats:
        """1 / (1 + r (reads - 1)), as a variant's reads may be copies of one cell.

        The intraclass correlation r is a moment estimate from the scores, whose variance grows with
        the reads if they are independent, and as their square if not.
        """
        reads = np.maximum(self._counts.sum(axis=0), 1)
        if not (reads * used > 1).any():
            return np.ones(level.size)
        *_, d_upper, minus_d_lower = self._bin_terms(level, nuisance)
        scores = d_upper - minus_d_lower
        squared_sum, sum_of_squares = (
            self._sum_by_variant(scores) ** 2,
            self._sum_by_variant(scores**2 / self._reads),
        )
        correlation = (
            used
            @ ((squared_sum - sum_of_squares) / reads)
            / (used @ (sum_of_squares * (reads - 1) / reads))
        )
        return 1 / (1 + np.clip(correlation, 0, 1) * (reads - 1))


class ExpressionLikelihood(Likelihood):
    """ln expression is normal about level + nuisance[1], with variance noise² / rows.

    If any expression is 0, a pseudocount (the 20% quantile of the rest; chosen) is added to both
    the measured and the predicted expression.
    """

    def __init__(self, measured: Measurement, used: Bools) -> None:
        expression = measured.totals / measured.reads
        expression = expression / expression[used].mean()
        training = expression[used]
        self._pseudocount = (
            0.0 if training.all() else float(np.quantile(training[training > 0], 0.2))
        )
        expression[~used] = 1  # they have no weight, but 0 has no logarithm
        self._log_expression, self._rows = np.log(expression + self._pseudocount), measured.reads
        self.start = np.array([np.log(self._log_expression[used].std() / 1.5), -0.5])
        self.prior_sd = np.array([2, 10])

    def terms(
        self, level: Floats, nuisance: Floats, weights: Floats | None = None
    ) -> LikelihoodTerms:
        predicted = np.exp(level + nuisance[1])
        residual = self._log_expression - np.log(predicted + self._pseudocount)
        precision = self._rows * np.exp(-2 * nuisance[0])
        d_level = precision * residual * predicted / (predicted + self._pseudocount)
        squares = precision * residual**2
        return LikelihoodTerms(
            -squares / 2 - nuisance[0], d_level, _weighted_sums([squares - 1, d_level], weights)
        )


def _weighted_sums(rows: list[Floats], weights: Floats | None) -> Floats:
    return np.array(rows if weights is None else [row @ weights for row in rows])
