"""The posterior of a promoter's numbers and its assay's: its value, its gradient and its peak.

The whole vector is the promoter's numbers, ln `background`, and then the likelihood's own.
"""

import itertools
from collections.abc import Collection

import numpy as np
from scipy import linalg, optimize

from mprasweep.arrays import Bools, Floats
from mprasweep.fitting.likelihoods import Likelihood
from mprasweep.fitting.promoter import PromoterResponse, Response

READOUT = "readout.background", "readout.barcode_noise"  # the settings of the assay that are fitted
ENERGY_PRIOR = 3.0  # kBT: how far an energy may be from the scenario's, for all that is known
USUAL_SPREAD = 0.3  # kBT: where the search for how far costs stray from the scenario's begins
_CLEAR = 0.25  # a matrix is clear if its errors are under half of the spread of its costs
# That of the `reg_seq` preset, and the deviation of its logarithm: a factor of 4.5.
_BACKGROUND, _BACKGROUND_PRIOR = 0.3, 1.5
_STEPS = 30  # of the optimiser, before its coordinates are made round again
_ROWS = 4000  # of the Jacobian at a time, which bounds its memory
_MOST_ROWS = 8000  # enough for the information, where it only shapes the optimiser's steps


class Problem:
    """`fixed` has dotted paths."""

    def __init__(
        self, promoter: PromoterResponse, likelihood: Likelihood, fixed: Collection[str]
    ) -> None:
        self.promoter, self.likelihood = promoter, likelihood
        self.background = promoter.start.size
        self.own = slice(self.background + 1, None)
        self.start = np.concatenate([promoter.start, [np.log(_BACKGROUND)], likelihood.start])
        self.names = [*promoter.names, *READOUT]
        self.named = slice(promoter.energies.start, self.background + 2)
        readout = promoter.model.settings.readout
        for place, key in enumerate(("background", "barcode_noise"), self.background):
            if f"readout.{key}" in fixed:  # a 0 is raised a little, as logarithms are fitted
                self.start[place] = np.log(
                    max(getattr(readout, key), 1e-9 if key == "background" else 0.01)
                )
        self._fitted = {name: 0 * self.start[span] for name, span in promoter.costs.items()}
        self.free: Bools = np.ones(self.start.size, dtype=bool)
        self.free[self.named] = [name not in fixed for name in self.names]
        for name, span in promoter.costs.items():
            self.free[span] = f"factors.{name}.matrix" not in fixed

    def prior(self, spreads: Floats) -> Floats:
        """(free, free) precision about `start`.

        A matrix may be scaled or shifted as a whole. `spreads` is (factors, 2), in kBT: how far
        each cost strays from that by itself, and how far with its position and the neighbours.
        """
        blocks = []
        for (name, span), (alone, together) in zip(
            self.promoter.costs.items(), spreads, strict=True
        ):
            pattern, position = self.start[span], self.promoter.codes[name] // 4
            apart = np.abs(position[:, None] - position)
            strays = alone**2 * np.eye(pattern.size) + together**2 * ((apart == 0) + 0.6**apart) / 2
            scalings = sum(np.outer(each, each) for each in (pattern, self._fitted[name]))
            blocks.append(linalg.inv(strays + 0.5 * scalings + 0.05))
        rest = [
            *[ENERGY_PRIOR] * len(self.promoter.names),
            _BACKGROUND_PRIOR,
            *self.likelihood.spread,
        ]
        return linalg.block_diag(*blocks, np.diag(1 / np.square(rest)))[
            np.ix_(self.free, self.free)
        ]

    def levels(self, vector: Floats) -> tuple[Floats, Response, Floats, Floats]:
        """Each variant's ln(expression / its mean); and for the chain rule, the response,
        the share of expression that is not background, and each variant's share of the mean.
        """
        response = self.promoter.respond(vector)
        relative = np.exp(response.log_p - response.log_p.max())
        relative /= relative.mean()
        total = relative + np.exp(vector[self.background])
        return (
            np.log(total) - np.logaddexp(0, vector[self.background]),
            response,
            relative / total,
            relative / relative.size,
        )

    def _own_share(self, vector: Floats) -> float:
        """Of the library's mean expression, the share that is not background."""
        return float(1 / (1 + np.exp(vector[self.background])))

    def log_likelihoods(self, vector: Floats) -> Floats:
        return self.likelihood.terms(self.levels(vector)[0], vector[self.own]).value

    def loss(self, vector: Floats, weights: Floats, prior: Floats) -> tuple[float, Floats]:
        """Minus the log posterior, and its gradient in the free numbers."""
        level, response, own_part, of_mean = self.levels(vector)
        terms = self.likelihood.terms(level, vector[self.own], weights)
        by_level = weights * terms.by_level
        by_log_p = by_level * own_part - (by_level @ own_part) * of_mean
        slopes = (
            self.promoter.gradient(response, by_log_p),
            [by_level @ (self._own_share(vector) - own_part)],
            terms.by_own,
        )
        pull = prior @ (away := (vector - self.start)[self.free])
        loss = away @ pull / 2 - weights @ terms.value
        return float(loss), pull - np.concatenate(slopes)[self.free]

    def free_the_scales(self, vector: Floats, errors: Floats) -> None:
        """Lets a matrix that the data show clearly be scaled as it is fitted, at no cost.

        Smaller costs with less noise fit much alike, so the prior of hundreds of costs would drag
        them all down. In a matrix that is mostly noise, that pull is the regularisation itself.
        """
        for name, span in self.promoter.costs.items():
            clear = np.median(errors[span] ** 2) < _CLEAR * np.var(vector[span])
            self._fitted[name] = vector[span] * clear

    def information(self, vector: Floats, weights: Floats, most: int | None = None) -> Floats:
        """(free, free) the sum of each variant's gradient times itself, from about `most`."""
        level, response, own_part, of_mean = self.levels(vector)
        terms = self.likelihood.terms(level, vector[self.own])
        mean, total, used = self.promoter.gradient(response, of_mean), 0.0, 0
        skip = -(-level.size // most) if most else 1
        for span, slopes in self.promoter.jacobian(response, _ROWS // skip, _ROWS):
            by_level, part = terms.by_level[span], own_part[span]
            rows = (
                np.column_stack(
                    [
                        (slopes - mean) * (by_level * part)[:, None],
                        by_level * (self._own_share(vector) - part),
                        terms.by_own[:, span].T,
                    ]
                )[:, self.free]
                * weights[span, None]
            )
            total, used = total + rows.T @ rows, used + len(rows)
        return np.asarray(total) * level.size / used

    def errors(self, vector: Floats, weights: Floats, prior: Floats) -> Floats:
        """Each number's standard error; 0 if it is fixed."""
        errors = np.zeros(vector.size)
        errors[self.free] = np.sqrt(np.diag(linalg.inv(self.information(vector, weights) + prior)))
        return errors

    def likeliest_spreads(self, vector: Floats, weights: Floats, spreads: Floats) -> Floats:
        """By the evidence, taking the likelihood as normal. `vector` is the peak at `spreads`."""
        information = self.information(vector, weights)
        pull = (information + self.prior(spreads)) @ (vector - self.start)[self.free]

        def evidence(tried: Floats) -> float:
            prior = self.prior(tried)
            before, after = (
                linalg.cholesky(each, lower=True) for each in (prior, information + prior)
            )
            gain = linalg.solve_triangular(after, pull, lower=True)
            volume = np.log(before.diagonal()).sum() - np.log(after.diagonal()).sum()
            return float(gain @ gain / 2 + volume - (np.log(tried / USUAL_SPREAD) ** 2).sum() / 2)

        best = evidence(spreads)
        for place, factor in itertools.product(np.ndindex(spreads.shape), (1.5, 1 / 1.5)):
            while True:
                tried = spreads.copy()
                tried[place] *= factor
                if not 0.02 < tried[place] < 3 or (found := evidence(tried)) <= best:
                    break
                best, spreads = found, tried
        return spreads

    def peak(
        self,
        vector: Floats,
        weights: Floats,
        prior: Floats,
        rounds: int = 8,
        tolerance: float = 0.05,
    ) -> Floats:
        """By L-BFGS, in coordinates that the information makes round, until no slope is over
        `tolerance` for each standard error.
        """
        for _ in range(rounds):
            lower = linalg.cholesky(
                self.information(vector, weights, _MOST_ROWS) + prior, lower=True
            )
            vector, arrived = self._descend(vector, weights, prior, linalg.inv(lower).T, tolerance)
            if arrived:
                break
        return vector

    def _descend(
        self, vector: Floats, weights: Floats, prior: Floats, basis: Floats, tolerance: float
    ) -> tuple[Floats, bool]:
        def moved(steps: Floats) -> Floats:
            new = vector.copy()
            new[self.free] += basis @ steps
            return new

        def objective(steps: Floats) -> tuple[float, Floats]:
            with np.errstate(all="ignore"):
                loss, gradient = self.loss(moved(steps), weights, prior)
            if not np.isfinite(loss + gradient.sum()):  # a wild trial step; the search backs off
                return 1e30, np.zeros(steps.size)
            return loss, gradient @ basis

        found = optimize.minimize(
            objective,
            np.zeros(len(basis)),
            jac=True,
            method="L-BFGS-B",
            options={"maxiter": _STEPS, "gtol": tolerance, "ftol": 0, "maxcor": 20},
        )
        return moved(found.x), found.nit < _STEPS
