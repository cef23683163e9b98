"""Clustering of near copies: variants that are errors of a commoner parent.

Errors of synthesis and sequencing give each ordered variant a few rare near copies, a third of the
sequences in a Reg-Seq table. They share nearly all of its mutations, so treating them as
independent observations is pseudoreplication.
"""

import numpy as np

from mprasweep.analysis.calling.mutations import Mutations
from mprasweep.analysis.calling.readings import Readings
from mprasweep.arrays import Ints

# Chosen: the largest distance to a parent, as a share of the copy's mutations, and their minimum
# number. At that minimum, the distance is 2.
_MAX_DISTANCE, _MIN_MUTATIONS = 0.25, 8
# Chosen: if unrelated variants share more of their mutations than this, some are near by chance.
_MAX_SHARED = 0.2
# Chosen: the parent's minimum share of its cluster's reads. An ordered variant has far more.
_MIN_PARENT_SHARE = 0.05
# Chosen: the number of hashes, and the share of positions in each. A pair that differs at d
# positions is missed with probability (1 − 0.65^d)^14: 0.06 for d = 4, and 1 / 2,000 for d = 2.
_HASHES, _HASHED_SHARE = 14, 0.35


def parent_variants(mutations: Mutations, readings: Readings) -> Ints:
    """(variants,) the index of the commoner variant that each is a near copy of, or its own.

    Libraries with few or concentrated mutations are left unclustered, as variants there are near
    by chance. So is Sort-Seq, where each cell's noise is independent of its near copies'.
    """
    parents, counts = np.arange(mutations.size), mutations.per_variant
    if readings.kind.ordinal or np.median(counts) < _MIN_MUTATIONS:
        return parents
    # Two random variants share Σ frequency² mutations, of Σ frequency each.
    frequencies = np.bincount(mutations.by_base.indices) / mutations.size
    if frequencies @ frequencies > _MAX_SHARED * frequencies.sum():
        return parents
    reads = readings.summed(readings.reads)
    copies, commoner = _candidate_pairs(mutations, np.argsort(-reads, kind="stable"))
    shared = mutations.by_base[copies].multiply(mutations.by_base[commoner]).sum(axis=1)
    distance = counts[copies] + counts[commoner] - 2 * shared
    near = np.flatnonzero(
        (distance <= _MAX_DISTANCE * counts[copies]) & (counts[copies] >= _MIN_MUTATIONS)
    )
    near = near[np.lexsort((distance[near], copies[near]))]
    nearest = near[np.unique(copies[near], return_index=True)[1]]
    parents[copies[nearest]] = commoner[nearest]
    while (parents[parents] != parents).any():
        parents = parents[parents]
    # A cluster with no dominant parent was designed, such as the single mutants of one mutant.
    dominant = reads[parents] >= _MIN_PARENT_SHARE * np.bincount(parents, reads)[parents]
    return np.where(dominant, parents, np.arange(parents.size))


def merge_near_copies(mutations: Mutations, readings: Readings) -> tuple[Mutations, Ints]:
    """The parents' mutations, and (variants,) the index of each variant's parent among them."""
    parents = parent_variants(mutations, readings)
    is_parent = parents == np.arange(parents.size)
    kept = None if is_parent.all() else is_parent
    return mutations.among(kept), (is_parent.cumsum() - 1)[parents]


def _candidate_pairs(mutations: Mutations, order: Ints) -> tuple[Ints, Ints]:
    """Pairs of a variant and the first in `order` that shares one of its hashes.

    This is locality-sensitive hashing by sampling positions (Indyk and Motwani 1998).
    """
    rng, size = np.random.default_rng(0), order.size
    sampled = (rng.random((mutations.length, _HASHES)) < _HASHED_SHARE).repeat(4, axis=0)
    digests = np.asarray(mutations.by_base @ (sampled * rng.integers(1, 2**62, sampled.shape)))
    # The low bits carry the variant's rank, so that one plain sort groups and orders them.
    bits, pairs = size.bit_length(), []
    places = np.arange(size)
    for keys in np.ascontiguousarray(digests[order].T):
        keys = np.sort((keys << bits) + places)
        ranks, digest = keys & (2**bits - 1), keys >> bits
        repeats = np.flatnonzero(digest[1:] == digest[:-1]) + 1
        firsts = places.copy()
        firsts[repeats] = 0
        pairs.append(ranks[repeats] * size + ranks[np.maximum.accumulate(firsts)[repeats]])
    found = np.sort(np.concatenate(pairs))
    copies, commoner = np.divmod(found[np.diff(found, prepend=-1) > 0], size)
    return order[copies], order[commoner]
