"""Reads of one promoter that come from both strands."""

import math
from collections import Counter

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mprasweep import dna
from mprasweep.arrays import Bools, Ints
from mprasweep.lab.measured.packed import differences
from mprasweep.lab.measured.reading.register import FAR_FRACTION, NEAR_FRACTION

# All are chosen. The commonest base has 1/4 of a barcode's position, and most of a promoter's.
MAX_RANDOM_AGREEMENT = 0.55
_MIN_LENGTH = 20  # a shorter promoter could match the other strand by chance
# Enough reads for a consensus, and enough seeds that both strands are very likely among them.
_CONSENSUS_READS, _SEEDS = 300, 12
_PREFIX_LENGTH = 8  # bases at the start of a read, which even a short barcode would fill


class StrandOrienter:
    """`template` is the promoter as most reads have it, if that is known."""

    def __init__(self, template: Ints | None) -> None:
        self._template = template
        self._offset: int | None = None  # of the promoter, in the reads of the other strand

    def orient(self, bases: Ints, reads: list[str], usable: Bools) -> int:
        """Reorients, in place, the rows of `bases` from the other strand, and counts them."""
        length = bases.shape[1]
        if length < _MIN_LENGTH or not usable.any():
            return 0
        if self._template is None:
            rows = np.flatnonzero(usable)
            self._template = _majority_strand(bases[rows[:: 1 + rows.size // _CONSENSUS_READS]])
        distance = differences(bases, self._template)
        suspects = np.flatnonzero(usable & (distance > NEAR_FRACTION * length))
        other = dna.other_strand(self._template)
        if self._offset is None:
            sample = suspects[:: 1 + suspects.size // (2 * _SEEDS)]
            self._offset = _offset_of(other, [reads[row] for row in sample])
        if self._offset is None or not suspects.size:
            return 0
        span = slice(self._offset, self._offset + length)
        cut = dna.encode_all([reads[row][span].ljust(length) for row in suspects], length)
        mismatches = differences(cut, other)
        flipped = (mismatches < _max_mismatches(length)) & (3 * mismatches < 2 * distance[suspects])
        bases[suspects[flipped]] = dna.other_strand(cut[flipped])
        return int(flipped.sum())


def _max_mismatches(length: int) -> float:
    """At least five standard deviations below unrelated DNA's Binomial(length, 3/4)."""
    return min(FAR_FRACTION * length, 0.75 * length - 5 * math.sqrt(0.75 * 0.25 * length))


def _offset_of(promoter: Ints, reads: list[str]) -> int | None:
    found: Counter[int] = Counter()
    for read in reads:
        mismatches = (sliding_window_view(dna.encode(read), promoter.size) != promoter).sum(axis=1)
        if mismatches.min() < _max_mismatches(promoter.size):
            found[int(mismatches.argmin())] += 1
    return found.most_common(1)[0][0] if found else None


def _majority_strand(bases: Ints) -> Ints:
    """The consensus of the reads that are like the first, unless clearly more are like another.

    Barcodes follow their promoter, so reads that start at random are of the other strand.
    """

    def consensus(rows: Ints) -> Ints:
        counts = [np.count_nonzero(rows == base, axis=0) for base in range(4)]
        return np.argmax(counts, axis=0).astype(np.uint8)

    def near(template: Ints, fraction: float) -> Ints:
        return bases[(bases != template).mean(axis=1) < fraction]

    overall = consensus(bases)
    if len(near(overall, NEAR_FRACTION)) > 0.9 * len(bases):
        return overall
    found = []
    for seed in np.linspace(0, len(bases) - 1, _SEEDS).astype(int):
        template = consensus(near(bases[seed], FAR_FRACTION))
        cluster = near(template, FAR_FRACTION)
        constant_prefix = (
            cluster[:, :_PREFIX_LENGTH] == template[:_PREFIX_LENGTH]
        ).sum() > MAX_RANDOM_AGREEMENT * _PREFIX_LENGTH * len(cluster)
        size = len(cluster) * (1.5 if seed == 0 else 1)
        found.append((constant_prefix and len(cluster) > 0.1 * len(bases), size, template))
    return max(found, key=lambda each: each[:2])[2]
