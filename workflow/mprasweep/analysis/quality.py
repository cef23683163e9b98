"""How noisy an experiment is, measured alike on real and on simulated counts."""

import numpy as np
from scipy import linalg

from mprasweep.analysis.calling.mutations import Mutations
from mprasweep.analysis.measurements import HALF_READ
from mprasweep.analysis.ranks import ranks
from mprasweep.arrays import Floats, Ints

FEWEST_READS = 10  # of DNA; with fewer, a barcode's ratio is mostly counting noise
VARIANTS = 1200  # the same for every table, so that their explained variances can be compared
# From hardly any shrinking to more than any mutation has carriers.
_PENALTIES = np.geomspace(1, 1e4, 9)


def barcode_spread(variant: Ints, dna: Floats, rna: Floats) -> float:
    """How far a variant's barcodes disagree, from each barcode's variant and reads.

    It is the root mean variance, within a variant, of ln((rna + 0.5) / (dna Σrna/Σdna + 0.5)), over
    barcodes with 10 DNA reads or more. NaN if no variant has two such.
    """
    deep = dna >= FEWEST_READS
    logs = np.log((rna[deep] + HALF_READ) / (dna[deep] * rna.sum() / max(dna.sum(), 1) + HALF_READ))
    _, owner, counts = np.unique(variant[deep], return_inverse=True, return_counts=True)
    if not (several := counts > 1).any():
        return np.nan
    squares = np.bincount(owner, (logs - (np.bincount(owner, logs) / counts)[owner]) ** 2)
    return float(np.sqrt(np.mean(squares[several] / (counts[several] - 1))))


def explained_variance(mutations: Mutations, expression: Floats) -> float:
    """The leave-one-out R² of a ridge regression of ranked expression on each possible mutation.

    It grows with the library, so it is taken on 1,200 variants, spread evenly over the table.
    """
    some = np.linspace(0, mutations.size - 1, min(mutations.size, VARIANTS)).round().astype(int)
    if some.size < 10 or not np.ptp(expression[some]):
        return np.nan
    return held_out(mutations.by_base[some].toarray(), ranks(expression[some]))[0]


def held_out(features: np.ndarray, values: Floats) -> tuple[float, Floats]:
    """The R² and the predictions of leave-one-out ridge regression, at its best penalty."""
    x = features[:, features.any(axis=0)].astype(float)
    x, y = x - x.mean(axis=0), values - values.mean()
    scales, rotation = linalg.eigh(x.T @ x, driver="evd")
    rotated = x @ rotation
    shrink = 1 / (scales[:, None] + _PENALTIES)
    leverage = rotated**2 @ shrink + 1 / y.size
    misses = (y[:, None] - rotated @ (shrink * (y @ rotated)[:, None])) / (1 - leverage)
    best = misses[:, (misses**2).sum(axis=0).argmin()]
    return float(1 - best @ best / (y @ y)), values - best
