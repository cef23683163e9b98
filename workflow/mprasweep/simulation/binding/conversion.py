"""From counts, probabilities or log-odds to energies: -ln of each base's frequency, in kBT."""

import math

import numpy as np

from mprasweep.arrays import Floats
from mprasweep.errors import InputError

# Jeffreys' prior for the frequencies of the bases.
PSEUDOCOUNT = 0.5
_BASES = 2, math.e, 10


def as_energies(
    values: Floats,
    kind: str,
    pseudocount: float,
    log_base: float | None,
    sites: float | None = None,
) -> Floats:
    """`sites` is how many a table of probabilities was made from, if that is known.

    A base that was never seen is taken to be half as likely as the rarest that was.
    """
    if kind in ("counts", "probabilities"):
        _check_frequencies(values, kind)
        counts = values if kind == "counts" else whole_counts(values, sites)
        with np.errstate(divide="ignore"):
            frequencies = values if counts is None else counts + pseudocount
            values = -np.log(frequencies / frequencies.sum(axis=1, keepdims=True))
    elif kind == "log_odds":
        values = -values * math.log(log_base or _odds_base(values) or 2)
    if np.isneginf(values).any() or not np.isfinite(values).any(axis=1).all():
        raise InputError(
            f"as {kind}, its infinite values leave a position with no energy; mend them"
        )
    if np.isinf(values).any():
        costs = values - values.min(axis=1, keepdims=True)
        dearest = values.min(axis=1, keepdims=True) + costs[np.isfinite(costs)].max() + math.log(2)
        values = np.where(np.isinf(values), dearest, values)
    return values


def _check_frequencies(values: Floats, kind: str) -> None:
    sums = values.sum(axis=1)
    if not np.isfinite(values).all() or values.min() < 0:
        raise InputError(f"it has negative or infinite values, so it holds no {kind}; mend `kind`")
    if sums.min() <= 0:
        raise InputError(f"position {sums.argmin() + 1} has no {kind} at all; remove it")
    if kind == "probabilities" and (odd := np.abs(sums - 1) > 0.03).any():
        problem = f"position {odd.argmax() + 1} adds up to {sums[odd][0]:g}, not 1"
        raise InputError(f"{problem}; mend it, or give `kind: counts`")


def whole_counts(shares: Floats, sites: float | None) -> Floats | None:
    """The counts behind raw frequencies, so that they get the pseudocount that counts would."""
    guesses = [sites] if sites else []
    if (shares == 0).any():
        guesses.append(round(1 / shares[shares > 0].min()))
    for total in guesses:
        if np.abs(shares * total - np.rint(shares * total)).max() < min(0.1, 0.006 * total):
            return np.rint(shares * total)
    return None


def _odds_base(values: Floats) -> float | None:
    """The base in which these are logarithms of probabilities, or of their ratio to a quarter."""
    for base in _BASES:
        sums = (float(base) ** np.minimum(values, 50)).sum(axis=1)
        if any(np.abs(sums / total - 1).max() < 0.1 for total in (1, 4)):
            return base if np.abs(values).max() > 0.5 else None
    return None


def apparent_kind(values: Floats) -> tuple[str, bool] | None:
    """What numbers look like, if not energies; and whether that is all but certain."""
    finite = np.isfinite(values).all()
    if finite and values.min() >= 0 and values.any(axis=1).all():
        sums = values.sum(axis=1)
        # Energies relative to the best base can have equal sums too, but then each row has one 0.
        relative = ((values == 0).sum(axis=1) == 1).all()
        if np.abs(sums - 1).max() < 0.03:
            return "probabilities", not relative
        even = np.ptp(sums) < 0.03 * sums.mean()
        whole = not (values % 1).any() and np.median(values.max(axis=1)) > 3 + 6 * relative
        if (even and not relative) or whole:
            return "counts", bool(even and whole)
    if _odds_base(values):
        return "log_odds", True
    # Log-odds fall far below 0 for a rare base, and rise only a little above it for a common one.
    best, worst = values.max(axis=1), values.min(axis=1)
    skewed = (best > 0) & (worst < -best) & (values != 0).all(axis=1)
    lopsided = np.isneginf(values).any() or np.mean(values) < -0.15 * np.abs(values).mean()
    return ("log_odds", False) if skewed.mean() >= 0.7 and lopsided else None
