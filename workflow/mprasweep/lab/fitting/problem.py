"""The posterior of a promoter's and an assay's parameters: its value, gradient and mode.

The parameter vector is the promoter's, ln `background`, and the likelihood's nuisance parameters.
"""

import itertools
from collections.abc import Collection

import numpy as np
from scipy import linalg, optimize

from mprasweep.arrays import Bools, Floats
from mprasweep.lab.fitting.likelihoods import Likelihood
from mprasweep.lab.fitting.promoter import PromoterResponse, Response

READOUT = "readout.background", "readout.barcode_noise"  # the settings of the assay that are fitted
# The rest are chosen, unless a source is given. tests/benchmarks/fit.py checks them as a whole.
_ENERGY_PRIOR_SD = 3.0  # kBT, about the scenario's energy
INITIAL_COST_SD = 0.3  # kBT: the start of the empirical Bayes search, and its hyperprior's median
_MAX_ERROR_VARIANCE_RATIO = 0.25  # a well determined matrix has errors under half its costs' SD
# The background is that of the `reg_seq` preset; one SD is a factor of 4.5.
_BACKGROUND, _LOG_BACKGROUND_PRIOR_SD = 0.3, 1.5
_STEPS_PER_PRECONDITIONER = 30  # of L-BFGS, before the information matrix is computed again
_JACOBIAN_BLOCK_ROWS = 4000  # bounds the memory
_PRECONDITIONER_ROWS = 8000  # a subsample will do, as it only shapes the optimiser's steps


class Posterior:
    """`fixed` has dotted paths. `scalars` is the part of the vector that `names` names."""

    def __init__(
        self, promoter: PromoterResponse, likelihood: Likelihood, fixed: Collection[str]
    ) -> None:
        self.promoter, self.likelihood = promoter, likelihood
        self.background = promoter.start.size
        self.nuisance = slice(self.background + 1, None)
        self.start = np.concatenate([promoter.start, [np.log(_BACKGROUND)], likelihood.start])
        self.names = [*promoter.names, *READOUT]
        self.scalars = slice(promoter.energies.start, self.background + 2)
        readout = promoter.model.settings.readout
        for place, key in enumerate(("background", "barcode_noise"), self.background):
            if f"readout.{key}" in fixed:  # a 0 is raised a little, as logarithms are fitted
                self.start[place] = np.log(
                    max(getattr(readout, key), 1e-9 if key == "background" else 0.01)
                )
        self._scale_directions = {
            name: 0 * self.start[span] for name, span in promoter.costs.items()
        }
        self.free: Bools = np.ones(self.start.size, dtype=bool)
        self.free[self.scalars] = [name not in fixed for name in self.names]
        for name, span in promoter.costs.items():
            self.free[span] = f"factors.{name}.matrix" not in fixed

    def prior_precision(self, cost_sds: Floats) -> Floats:
        """(free, free) precision of the normal prior, whose mean is `start`.

        `cost_sds` is (factors, 2), in kBT: a and b below. Two costs of a matrix, d bp apart, have
        covariance a² I + b² ([d = 0] + 0.6^d) / 2, plus terms that let the matrix be scaled
        (variance 0.5) or shifted (0.05 kBT²) as a whole. The three numbers are chosen.
        """
        blocks = []
        for (name, span), (independent_sd, correlated_sd) in zip(
            self.promoter.costs.items(), cost_sds, strict=True
        ):
            initial, position = self.start[span], self.promoter.codes[name] // 4
            distance = np.abs(position[:, None] - position)
            covariance = (
                independent_sd**2 * np.eye(initial.size)
                + correlated_sd**2 * ((distance == 0) + 0.6**distance) / 2
            )
            scalings = sum(np.outer(each, each) for each in (initial, self._scale_directions[name]))
            blocks.append(linalg.inv(covariance + 0.5 * scalings + 0.05))
        scalar_sds = [
            *[_ENERGY_PRIOR_SD] * len(self.promoter.names),
            _LOG_BACKGROUND_PRIOR_SD,
            *self.likelihood.prior_sd,
        ]
        return linalg.block_diag(*blocks, np.diag(1 / np.square(scalar_sds)))[
            np.ix_(self.free, self.free)
        ]

    def levels(self, vector: Floats) -> tuple[Floats, Response, Floats, Floats]:
        """(variants,) ln((p + background) / (1 + background)), where p is p_bound over its mean.

        For the chain rule, also the response, and (variants,) p / (p + background) and p / Σp.
        """
        response = self.promoter.evaluate(vector)
        relative = np.exp(response.log_p - response.log_p.max())
        relative /= relative.mean()
        total = relative + np.exp(vector[self.background])
        return (
            np.log(total) - np.logaddexp(0, vector[self.background]),
            response,
            relative / total,
            relative / relative.size,
        )

    def _mean_signal_fraction(self, vector: Floats) -> float:
        """The fraction of the library's mean expression that is not background."""
        return float(1 / (1 + np.exp(vector[self.background])))

    def log_likelihoods(self, vector: Floats) -> Floats:
        return self.likelihood.terms(self.levels(vector)[0], vector[self.nuisance]).value

    def loss(
        self, vector: Floats, weights: Floats, prior_precision: Floats
    ) -> tuple[float, Floats]:
        """The negative log posterior, and its (free,) gradient. `weights` is (variants,)."""
        level, response, signal_fraction, mean_weights = self.levels(vector)
        terms = self.likelihood.terms(level, vector[self.nuisance], weights)
        d_level = weights * terms.d_level
        d_log_p = d_level * signal_fraction - (d_level @ signal_fraction) * mean_weights
        scores = (
            self.promoter.gradient(response, d_log_p),
            [d_level @ (self._mean_signal_fraction(vector) - signal_fraction)],
            terms.d_nuisance,
        )
        deviation = (vector - self.start)[self.free]
        prior_gradient = prior_precision @ deviation
        loss = deviation @ prior_gradient / 2 - weights @ terms.value
        return float(loss), prior_gradient - np.concatenate(scores)[self.free]

    def relax_scale_priors(self, vector: Floats, standard_errors: Floats) -> None:
        """Adds each well determined matrix, as fitted, to the directions that its prior scales.

        Smaller costs with less noise fit almost as well, so the prior on hundreds of costs would
        bias them all towards 0. In a matrix that is mostly noise, that shrinkage is wanted.
        """
        for name, span in self.promoter.costs.items():
            well_determined = np.median(
                standard_errors[span] ** 2
            ) < _MAX_ERROR_VARIANCE_RATIO * np.var(vector[span])
            self._scale_directions[name] = vector[span] * well_determined

    def information(self, vector: Floats, weights: Floats, max_rows: int | None = None) -> Floats:
        """(free, free) empirical Fisher information: Σ s sᵀ over the variants' weighted scores s.

        With `max_rows`, it is estimated from about so many variants.
        """
        level, response, signal_fraction, mean_weights = self.levels(vector)
        terms = self.likelihood.terms(level, vector[self.nuisance])
        mean, total, n_rows = self.promoter.gradient(response, mean_weights), 0.0, 0
        thinning = -(-level.size // max_rows) if max_rows else 1
        for span, jacobian in self.promoter.jacobian(
            response, _JACOBIAN_BLOCK_ROWS // thinning, _JACOBIAN_BLOCK_ROWS
        ):
            d_level, fraction = terms.d_level[span], signal_fraction[span]
            scores = (
                np.column_stack(
                    [
                        (jacobian - mean) * (d_level * fraction)[:, None],
                        d_level * (self._mean_signal_fraction(vector) - fraction),
                        terms.d_nuisance[:, span].T,
                    ]
                )[:, self.free]
                * weights[span, None]
            )
            total, n_rows = total + scores.T @ scores, n_rows + len(scores)
        return np.asarray(total) * level.size / n_rows

    def standard_errors(self, vector: Floats, weights: Floats, prior_precision: Floats) -> Floats:
        """(parameters,) √diag((information + prior precision)⁻¹); 0 for a fixed one."""
        standard_errors = np.zeros(vector.size)
        standard_errors[self.free] = np.sqrt(
            np.diag(linalg.inv(self.information(vector, weights) + prior_precision))
        )
        return standard_errors

    def empirical_bayes_sds(self, vector: Floats, weights: Floats, cost_sds: Floats) -> Floats:
        """(factors, 2) the prior SDs that maximise the marginal likelihood, by coordinate search.

        It uses the Laplace approximation at `vector`, the mode under `cost_sds`, and a log-normal
        hyperprior on each SD.
        """
        information = self.information(vector, weights)
        linear_term = (information + self.prior_precision(cost_sds)) @ (vector - self.start)[
            self.free
        ]

        def log_evidence(tried: Floats) -> float:
            prior_precision = self.prior_precision(tried)
            prior_factor, posterior_factor = (
                linalg.cholesky(each, lower=True)
                for each in (prior_precision, information + prior_precision)
            )
            whitened = linalg.solve_triangular(posterior_factor, linear_term, lower=True)
            log_occam_factor = (
                np.log(prior_factor.diagonal()).sum() - np.log(posterior_factor.diagonal()).sum()
            )
            return float(
                whitened @ whitened / 2
                + log_occam_factor
                - (np.log(tried / INITIAL_COST_SD) ** 2).sum() / 2
            )

        best = log_evidence(cost_sds)
        for place, factor in itertools.product(np.ndindex(cost_sds.shape), (1.5, 1 / 1.5)):
            while True:
                tried = cost_sds.copy()
                tried[place] *= factor
                found = log_evidence(tried) if 0.02 < tried[place] < 3 else -np.inf
                if found <= best:
                    break
                best, cost_sds = found, tried
        return cost_sds

    def find_mode(
        self,
        vector: Floats,
        weights: Floats,
        prior_precision: Floats,
        rounds: int = 8,
        tolerance: float = 0.05,
    ) -> Floats:
        """The MAP estimate, by L-BFGS preconditioned by the information matrix.

        `tolerance` bounds the gradient, in log posterior per standard error.
        """
        for _ in range(rounds):
            cholesky = linalg.cholesky(
                self.information(vector, weights, _PRECONDITIONER_ROWS) + prior_precision,
                lower=True,
            )
            vector, converged = self._minimize(
                vector, weights, prior_precision, linalg.inv(cholesky).T, tolerance
            )
            if converged:
                break
        return vector

    def _minimize(
        self,
        vector: Floats,
        weights: Floats,
        prior_precision: Floats,
        preconditioner: Floats,
        tolerance: float,
    ) -> tuple[Floats, bool]:
        def to_parameters(steps: Floats) -> Floats:
            new = vector.copy()
            new[self.free] += preconditioner @ steps
            return new

        def objective(steps: Floats) -> tuple[float, Floats]:
            with np.errstate(all="ignore"):
                loss, gradient = self.loss(to_parameters(steps), weights, prior_precision)
            if not np.isfinite(loss + gradient.sum()):  # overflow: make the line search back off
                return 1e30, np.zeros(steps.size)
            return loss, gradient @ preconditioner

        result = optimize.minimize(
            objective,
            np.zeros(len(preconditioner)),
            jac=True,
            method="L-BFGS-B",
            options={
                "maxiter": _STEPS_PER_PRECONDITIONER,
                "gtol": tolerance,
                "ftol": 0,
                "maxcor": 20,
            },
        )
        return to_parameters(result.x), result.nit < _STEPS_PER_PRECONDITIONER
