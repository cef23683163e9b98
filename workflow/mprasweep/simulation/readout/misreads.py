"""Sequencing errors: barcodes that are recorded with a sequence that their clone does not have."""

from functools import lru_cache

import numpy as np

from mprasweep.arrays import Ints
from mprasweep.simulation.library.variants import Block, Variants, block_size

_BITS = 36  # of a digest, which leaves 27 for its variant


class Misreads:
    """`owners` is (barcodes,) the variant of each, in order, and every variant has one.

    The recorded sequences are each variant, followed by each way in which it was misread.
    `source` is (sequences,) the variant behind each, and `recorded` is (barcodes,) the sequence.
    """

    def __init__(self, owners: Ints, length: int, rate: float, rng: np.random.Generator) -> None:
        cells = owners.size * length
        errors = np.sort(rng.choice(cells, rng.binomial(cells, rate), replace=False, shuffle=False))
        barcode, position = np.divmod(errors, length)
        step = rng.integers(1, 4, errors.size, dtype=np.uint8)
        # Barcodes of one variant that are misread alike have one digest, and so one sequence.
        salts = np.random.default_rng(0).integers(1, 2**_BITS, (length, 4))
        digests = np.zeros(owners.size, dtype=np.int64)
        np.bitwise_xor.at(digests, barcode, salts[position, step])
        variants = np.arange(owners[-1] + 1)
        keys = np.concatenate([variants << _BITS, (owners.astype(np.int64) << _BITS) + digests])
        keys, firsts, places = np.unique(keys, return_index=True, return_inverse=True)
        self.source, self.recorded = keys >> _BITS, places[variants.size :]
        own = np.flatnonzero(firsts[self.recorded[barcode]] == variants.size + barcode)
        own = own[np.argsort(self.recorded[barcode[own]], kind="stable")]
        self._sequence = self.recorded[barcode[own]]
        self._position, self._step = position[own], step[own]

    def of(self, variants: Variants, keep: bool) -> Variants:
        """The recorded sequences of these variants. With `keep`, each block is made only once."""
        wild_type, step = variants.wild_type, block_size(variants.wild_type.size)

        @lru_cache(maxsize=None if keep else 1)
        def block(start: int, stop: int) -> Block:
            source = self.source[start:stop]
            firsts = range(source[0] - source[0] % step, source[-1] + 1, step)
            drawn = [variants.block(slice(i, min(i + step, variants.size))) for i in firsts]
            codes = _side_by_side(drawn).take(source - firsts[0], axis=1)
            own = slice(*np.searchsorted(self._sequence, [start, stop]))
            errors = self._sequence[own] - start, self._position[own], self._step[own]
            return Block(_with_errors(codes, wild_type, *errors), wild_type.size)

        return Variants(wild_type, self.source.size, lambda span: block(span.start, span.stop))


def _side_by_side(blocks: list[Block]) -> Ints:
    """(slots, variants) the codes of all, padded to as many slots."""
    slots = max(len(block.codes) for block in blocks)
    codes = []
    for block in blocks:
        empty = np.full((slots - len(block.codes), block.size), 4 * block.length, block.codes.dtype)
        codes.append(np.vstack([block.codes, empty]))
    return np.hstack(codes)


def _with_errors(codes: Ints, wild_type: Ints, sequence: Ints, position: Ints, step: Ints) -> Ints:
    """Each error moves a base `step` along the four. `sequence` is in order.

    It takes a new slot, and empties that of any mutation at its position.
    """
    padding, bases = 4 * wild_type.size, wild_type[position]
    slot, error = np.nonzero(codes[:, sequence] >> 2 == position)
    bases[error] = codes[slot, sequence[error]] & 3
    codes[slot, sequence[error]] = padding
    bases = (bases + step) % 4
    new_slot = np.arange(sequence.size) - np.searchsorted(sequence, sequence)
    new = np.full((new_slot.max(initial=-1) + 1, codes.shape[1]), padding, dtype=codes.dtype)
    new[new_slot, sequence] = np.where(bases == wild_type[position], padding, 4 * position + bases)
    return np.vstack([codes, new])
