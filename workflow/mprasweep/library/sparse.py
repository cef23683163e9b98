"""Sums over the carriers of each mutation, for many datasets at once."""

import numpy as np
from scipy.sparse import csc_array

from mprasweep.arrays import Floats, Ints

# So many rows of a block stay in the processor's cache.
_ROWS_AT_ONCE = 48


def totals(places: Ints, count: int, rows: Floats) -> Floats:
    """(rows, count): each row's sum over the variants that have each place.

    `rows` is (rows, variants). `places` is (slots, variants), and `count` in an empty slot.
    """
    slots, variants = places.shape
    indices = places.T.astype(np.int32, order="C").ravel()
    starts = np.arange(variants + 1, dtype=np.int32) * slots
    filled = indices < count
    carriers = csc_array((filled.astype(float), indices, starts), (count + 1, variants))
    if not filled.all():  # with `count: binomial`, about half the slots are empty
        carriers.eliminate_zeros()
    sums = np.empty((len(rows), count))
    pieces = -(-len(rows) // _ROWS_AT_ONCE)  # of one size, as a short one costs nearly as much
    for some, out in zip(np.array_split(rows, pieces), np.array_split(sums, pieces), strict=True):
        out[:] = (carriers @ some.T)[:-1].T
    return sums
