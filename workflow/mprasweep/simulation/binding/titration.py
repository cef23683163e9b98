"""Fugacities of factors that many copies of the promoter compete for.

Conservation, copies = M * occupancy + N * λ / (1 + Σ λ) for each factor, says that x = ln λ is
the minimum of the convex function M ln Z(x) + N ln(1 + Σ exp x) - copies · x. Newton's method
finds it for all variants at once, at any energy and any coupling. `depletion` is the quicker way
that most variants take.
"""

import numpy as np

from mprasweep.arrays import Floats, Ints
from mprasweep.errors import SettingError
from mprasweep.simulation.binding import equilibrium
from mprasweep.simulation.binding.states import States

# Damped steps are short, so extreme energies need many.
MAX_STEPS = 500
# The share of a factor's copies that may go unaccounted for.
TOLERANCE = 1e-12


def log_fugacities(
    states: States,
    interactions: Floats,
    log_affinities: Floats,
    owners: Ints,
    copies: Floats,
    promoters: float,
    nonspecific: float,
) -> Floats:
    """(factors, variants) ln λ.

    `log_affinities` is (species, variants): each species' ln weight at λ = 1. `owners` is
    (species,): the row of `copies`, (factors, variants), that each species draws on.
    """
    room = nonspecific - copies.sum(axis=0)
    if (room <= 0).any():
        raise SettingError(
            "promoter_copies",
            "titration cannot converge, as a cell has more factors than nonspecific_sites to hold"
            " them; lower copies or copy_number_cv",
        )
    factors = np.arange(len(copies))
    held = (states.occupancy @ (owners[:, None] == factors)).T
    held_together = (held[:, None] * held).reshape(-1, len(states))

    # Start where each factor in turn is conserved, with the others held as they are.
    solution = np.log(copies / room)
    for factor in factors[::-1]:
        shares = equilibrium.probabilities(states, interactions, log_affinities + solution[owners])
        bound, free = np.maximum([held[factor], 1 - held[factor]] @ shares, 1e-150)
        solution[factor] += _log_depletion(bound, free, promoters / copies[factor])
    x, unsolved = solution.copy(), np.arange(copies.shape[1])
    for _ in range(MAX_STEPS):
        shares = equilibrium.probabilities(states, interactions, log_affinities + x[owners])
        on_promoter = held @ shares
        elsewhere = np.exp(x)
        elsewhere /= 1 + elsewhere.sum(axis=0)
        excess = promoters * on_promoter + nonspecific * elsewhere - copies

        open_ = ~(np.abs(excess) <= TOLERANCE * copies * np.maximum(1, -x / 16)).all(axis=0)
        if not open_.any():
            solution[:, unsolved] = x
            return solution

        hessian = (held_together @ shares).reshape(factors.size, factors.size, -1)
        hessian -= on_promoter[:, None] * on_promoter
        hessian *= promoters
        hessian -= nonspecific * elsewhere[:, None] * elsewhere
        # The last term keeps the matrix positive where rounding has eaten an occupancy's variance.
        hessian[factors, factors] += nonspecific * elsewhere + 1e-14 * (copies + np.abs(excess))
        step = _solve(hessian, excess)
        # Along a step of total length d the curvature changes by exp(d) at most, so this
        # damping always goes downhill, and it fades as the steps shrink.
        reach = np.abs(step).sum(axis=0) + 1e-300
        x -= step * (open_ * np.log1p(reach) / reach)

        if open_.mean() < 0.5:
            solution[:, unsolved] = x
            unsolved, x, copies, log_affinities = (
                array.compress(open_, axis=-1) for array in (unsolved, x, copies, log_affinities)
            )
    raise SettingError(
        "promoter_copies",
        f"titration did not converge in {MAX_STEPS} steps; use less extreme energies",
    )


def _log_depletion(bound: Floats, free: Floats, sites: Floats) -> Floats:
    """ln u, for the u that solves u + sites * bound * u / (free + bound * u) = 1.

    `bound` and `free` are a site's chances with no depletion; `sites` is promoters over copies.
    """
    linear = (sites - 1) * bound + free
    # Of the two forms of a quadratic's root, take the one that does not subtract.
    large = np.abs(linear) + np.sqrt(linear**2 + 4 * bound * free)
    return np.log(np.where(linear > 0, 2 * free / large, large / (2 * bound)))


def _solve(matrix: Floats, right: Floats) -> Floats:
    """Gaussian elimination on (n, n, variants) positive-definite systems, in place.

    For systems this small it is many times quicker than `np.linalg.solve` on the stack.
    """
    size = len(right)
    for row in range(size - 1):
        ratio = matrix[row + 1 :, row] / matrix[row, row]
        matrix[row + 1 :, row + 1 :] -= ratio[:, None] * matrix[row, row + 1 :]
        right[row + 1 :] -= ratio * right[row]
    for row in reversed(range(size)):
        right[row] /= matrix[row, row]
        right[:row] -= matrix[:row, row] * right[row]
    return right
