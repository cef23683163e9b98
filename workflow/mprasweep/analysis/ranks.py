"""Ranks, without SciPy's statistics, which take a second to import."""

import numpy as np

from mprasweep.arrays import Floats


def ranks(values: Floats) -> Floats:
    """From 0.5 to n - 0.5. Equal values share their mean rank."""
    _, place, ties = np.unique(values, return_inverse=True, return_counts=True)
    return (ties.cumsum() - ties / 2)[place]


def rank_correlation(first: Floats, second: Floats) -> float:
    """Spearman's; 0 if either is constant."""
    a, b = ranks(first) - first.size / 2, ranks(second) - second.size / 2
    return float(a @ b / (np.sqrt((a @ a) * (b @ b)) or 1))
