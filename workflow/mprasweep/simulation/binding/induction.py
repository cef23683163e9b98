"""The Monod-Wyman-Changeux balance between a factor's two forms."""

import math

import numpy as np

from mprasweep.schema.scenario import Induction


def log_shares(induction: Induction) -> tuple[float, float]:
    """ln p_active and ln(1 - p_active).

    p_active = 1 / (1 + exp(-epsilon_ai) * Z(k_inactive) / Z(k_active)).
    """
    inactive = _log_partition(induction, induction.k_inactive, induction.coupling_inactive)
    active = _log_partition(induction, induction.k_active, induction.coupling_active)
    log_odds = inactive - active - induction.epsilon_ai
    return -float(np.logaddexp(0, log_odds)), -float(np.logaddexp(0, -log_odds))


def _log_partition(induction: Induction, k: float | tuple[float, float], coupling: float) -> float:
    """ln Z over the ways to fill one form's pockets."""
    if induction.concentration == 0:
        return 0.0
    pair = k if isinstance(k, tuple) else (k, k)
    left, right = (math.log(induction.concentration) - math.log(each) for each in pair)
    if induction.pockets != 2:
        return induction.pockets * float(np.logaddexp(0, left))
    return float(np.logaddexp.reduce([0, left, right, left + right - coupling]))
