"""Calls as the rows of sites.csv."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import pandas as pd

from mprasweep.analysis.calling.effects import Effects
from mprasweep.analysis.calling.sites import Call
from mprasweep.analysis.normal import Z95
from mprasweep.arrays import Floats
from mprasweep.config import builtin

FEW_VARIANTS = 100


@cache
def rnap_matrix() -> Floats:
    return builtin.matrix("rnap")[0]


def direction(z: Floats) -> np.ndarray:
    return np.where(z > 0, "repressor", "activator_or_rnap")


def site_table(calls: Sequence[Call], tss: int, kinds: list[str], effects: Effects) -> pd.DataFrame:
    """`start` and `end` are positions, and both count."""
    start, stop, z, p_value = np.array(calls, dtype=float).reshape(-1, 4).T
    return pd.DataFrame(
        {
            "start": start.astype(int) - tss,
            "end": stop.astype(int) - 1 - tss,
            "direction": direction(z),
            "z": z,
            "p_value": p_value,
            "kind": np.array(kinds, dtype=str),
            "effect": effects.log2,
            "effect_low": effects.log2 - Z95 * effects.error,
            "effect_high": effects.log2 + Z95 * effects.error,
        }
    )


def ranked(sites: pd.DataFrame, least_effect: float) -> pd.DataFrame:
    """Those with an effect of at least that size, with `rank` 1 for the largest."""
    kept = sites[~(sites["effect"].abs() < least_effect)].reset_index(drop=True)
    ranks = kept["effect"].abs().rank(method="first", ascending=False, na_option="bottom")
    return kept.assign(rank=ranks.astype(int))


def too_small(variants: int) -> list[str]:
    """A warning, if it is due."""
    problem = f"only {variants} variants have an expression, too few to show any but a huge site"
    return [f"{problem}; finding none means nothing"] if variants < FEW_VARIANTS else []
