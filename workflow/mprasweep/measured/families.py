"""Variants that are near copies of a commoner one.

Errors of synthesis and sequencing give each ordered variant a few rare relatives: a third of the
sequences in a Reg-Seq table. They share nearly all its mutations, and so all that those do, and
counting them as independent overstates the evidence.
"""

import numpy as np

from mprasweep.analysis.calling.mutations import Mutations
from mprasweep.arrays import Floats, Ints

_FEWEST_MUTATIONS, _NEAR = 8, 0.25
_MOST_HEADS = 20_000


def family_heads(mutations: Mutations, reads: Floats) -> Ints:
    """(variants,) the commoner variant that each is a near copy of, or else itself.

    Near is within a quarter of its mutations. That cannot be chance if it has 8 or more, in a
    library whose mutations are spread; any other library is left as it is.
    """
    heads, counts = np.arange(mutations.size), np.diff(mutations.by_base.indptr)
    shares = np.asarray(mutations.by_base.mean(axis=0))
    # Two variants drawn at random share this much of their mutations.
    if np.median(counts) < _FEWEST_MUTATIONS or shares @ shares > 0.2 * shares.sum():
        return heads
    order = np.argsort(-reads, kind="stable")
    rank = order.argsort()
    common = order[:_MOST_HEADS]
    table = mutations.by_base[common].astype(np.float32).toarray().T
    step = 4_000_000 // common.size + 1
    for start in range(0, mutations.size, step):
        some = order[start : start + step]
        earlier = common[: start + step]
        shared = mutations.by_base[some].astype(np.float32) @ table[:, : earlier.size]
        apart = counts[some, None] + counts[earlier] - 2 * shared
        apart[rank[some, None] <= np.arange(earlier.size)] = np.inf
        nearest = apart.argmin(axis=1)
        near = apart[np.arange(some.size), nearest] <= _NEAR * counts[some]
        near &= counts[some] >= _FEWEST_MUTATIONS
        heads[some[near]] = earlier[nearest[near]]
    while (heads[heads] != heads).any():
        heads = heads[heads]
    return heads
