"""Sequences at two bits a base, so that a million of them take 40 MB."""

import numpy as np

from mprasweep.arrays import Ints
from mprasweep.simulation.library.variants import Block, Variants, block_size

_SHIFTS = np.array([6, 4, 2, 0], dtype=np.uint8)
_UNPACKED = (np.arange(256, dtype=np.uint8)[:, None] >> _SHIFTS & 3).view(np.uint32).ravel()


def pack(bases: Ints) -> Ints:
    padded = np.pad(bases, ((0, 0), (0, -bases.shape[1] % 4)))
    return padded[:, 0::4] << 6 | padded[:, 1::4] << 4 | padded[:, 2::4] << 2 | padded[:, 3::4]


def unpack(packed: Ints, length: int) -> Ints:
    return _UNPACKED.take(packed).view(np.uint8)[:, :length]


def variants_of(packed: Ints, wild_type: Ints) -> Variants:
    """Each block is unpacked only when it is read."""

    def block(span: slice) -> Block:
        return Block.from_bases(unpack(packed[span], wild_type.size), wild_type)

    return Variants(wild_type, len(packed), block)


def distinct(packed: Ints) -> tuple[Ints, Ints]:
    """Each sequence once, in the order in which they first appear; and each row's place there."""
    keys = np.ascontiguousarray(packed).view(f"V{packed.shape[1]}").ravel()
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    return packed[np.sort(first)], first.argsort().argsort()[inverse]


def differences(bases: Ints, other: Ints) -> Ints:
    """(rows,) at how many positions each differs. Short integers sum three times as fast."""
    return (bases != other).view(np.uint8).sum(axis=1, dtype=np.uint16).astype(int)


def base_counts(packed: Ints, length: int) -> Ints:
    counts, step = np.zeros((length, 4), dtype=int), block_size(length)
    for start in range(0, len(packed), step):
        bases = unpack(packed[start : start + step], length)
        counts += np.array([(bases == base).sum(axis=0, dtype=np.int32) for base in range(4)]).T
    return counts
