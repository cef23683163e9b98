"""The optimal mutation rate, the analytic footprint and the toy promoter."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mprasweep.arrays import Floats
from mprasweep.errors import InputError
from mprasweep.schema.state_names import RNAP
from mprasweep.simulation.model import Model

TOY_LIBRARIES = {"Full library": ("XX", "XY", "YX", "YY"), "Reduced library": ("XX", "YY")}
STANDARD_POINT = {"repressors": 10, "rnaps": 5000, "repressor_energy": -15, "rnap_energy": -5}
# The paper's values: the mean cost of a mutation in kBT, in a site of so many bp.
LACI_COST, _RNAP_COST, _SITE_LENGTH = 2.24, 0.36, 20


def point_of(model: Model) -> dict[str, Any]:
    """The arguments of `optimal_rate` that a scenario with a `repressor` has."""
    repressor, rnap = model.settings.factors["repressor"], model.settings.factors[RNAP]
    values = repressor.copies, rnap.copies, repressor.energy, rnap.energy
    return dict(zip(STANDARD_POINT, values, strict=True))


def optimal_rate(
    repressors: ArrayLike,
    rnaps: ArrayLike,
    repressor_energy: ArrayLike,
    rnap_energy: ArrayLike,
) -> Floats:
    """The rate at which RNAP and the repressor weigh the same on a typical variant.

    θ = (ln(R/P) - ε_R + ε_P) / (l ΔΔε_R - l ΔΔε_P), with ΔΔε the mean cost of a mutation in kBT.
    It can lie outside 0 to 1, and then no library balances them.
    """
    advantage = np.log(np.divide(repressors, rnaps)) - np.subtract(repressor_energy, rnap_energy)
    return advantage / (_SITE_LENGTH * (LACI_COST - _RNAP_COST))


def mutual_information(joint: Floats) -> float:
    """In bits, from a table of joint probabilities."""
    independent = np.outer(joint.sum(axis=1), joint.sum(axis=0))
    possible = joint > 0
    return float(np.sum(joint[possible] * np.log2(joint[possible] / independent[possible])))


def toy_footprint(library: Sequence[str]) -> list[float]:
    """The bits at each base of a two-base promoter that is expressed if its second base is X."""
    bits = []
    for position in range(2):
        joint = np.zeros((2, 2))
        for variant in library:
            joint[int(variant[position] == "X"), int(variant[1] == "X")] += 1 / len(library)
        bits.append(mutual_information(joint))
    return bits


class Analytic(NamedTuple):
    """`chances` is (2, m): of m mutations in the site, given that one position is not, or is,
    mutated. `p_bound` is (m,), and is below its mean from m = `threshold` on.
    """

    chances: Floats
    p_bound: Floats
    mean: float
    threshold: int
    information: Floats


def analytic_footprint(model: Model) -> Analytic:
    """The footprint of RNAP alone, with a uniform matrix, in an endless binomial library."""
    settings, site = model.settings, model.layout.sites[RNAP]
    rnap, rate, length = settings.factors[RNAP], settings.library.mutation_rate, len(site.matrix)
    if len(settings.factors) > 1 or not rnap.matrix.length or settings.library.count != "binomial":
        raise InputError("the closed form needs rnap alone, a uniform matrix and count: binomial")
    others = [
        math.comb(length - 1, m) * rate**m * (1 - rate) ** (length - 1 - m) for m in range(length)
    ]
    chances = np.array([[*others, 0], [0, *others]])
    joint = chances * [[1 - rate], [rate]]
    energies = rnap.energy + rnap.matrix_scale * site.matrix.max() * np.arange(length + 1)
    p_bound = 1 / (1 + settings.nonspecific_sites / rnap.copies * np.exp(energies))
    mean = float(joint.sum(axis=0) @ p_bound)
    high = p_bound >= mean
    information = np.zeros(len(model.wild_type))
    information[site.span] = mutual_information(joint @ np.array([high, ~high]).T)
    return Analytic(chances, p_bound, mean, int(high.sum()), information)
