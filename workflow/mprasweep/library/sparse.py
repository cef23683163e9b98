"""Sums over the carriers of each mutation, for many datasets at once."""

import numpy as np
from scipy.sparse import csc_array

from mprasweep.arrays import Floats, Ints

# So many rows of a block stay in the processor's cache.
_ROWS_AT_ONCE = 32


def totals(places: Ints, count: int, rows: Floats) -> Floats:
    """(rows, count): each row's sum over the variants that have each place.

    `rows` is (rows, variants). `places` is (slots, variants), and `count` in an empty slot.
    """
    slots, variants = places.shape
    indices = places.T.astype(np.int32, order="C").ravel()
    starts = np.arange(variants + 1, dtype=np.int32) * slots
    carriers = csc_array((np.ones(indices.size), indices, starts), (count + 1, variants))
    sums = np.empty((len(rows), count))
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        some = slice(start, start + _ROWS_AT_ONCE)
        sums[some] = (carriers @ rows[some].T)[:-1].T
    return sums
