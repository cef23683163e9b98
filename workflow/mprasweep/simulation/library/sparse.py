"""Sums over the carriers of each mutation, for many datasets at once."""

import numpy as np
from scipy.sparse import csc_array

from mprasweep.arrays import Floats, Ints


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
    return np.ascontiguousarray((carriers @ rows.T)[:-1].T)
