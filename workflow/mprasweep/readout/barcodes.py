"""The barcoded clones that carry each variant."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from mprasweep.arrays import Floats, Ints

MEAN_DNA = 10

# Gives the random numbers of a named stage.
Stream = Callable[[str], np.random.Generator]


class Barcodes:
    """One replicate's barcodes, a variant's together: a geometric number, of mean `mean`, each.

    `variant` is (barcodes,) the variant of each, or None where every variant has just one.
    """

    def __init__(self, variants: int, mean: float, stream: Stream) -> None:
        self.variants, self.mean, self._stream = variants, mean, stream
        self.variant: Ints | None = None
        if mean > 1:
            self.variant = np.arange(variants).repeat(
                stream("barcodes").geometric(1 / mean, variants)
            )
        size = variants if self.variant is None else self.variant.size
        self.dna = np.maximum(np.ceil(stream("dna").exponential(MEAN_DNA, size)), 1)

    @cached_property
    def luck(self) -> Floats:
        """(barcodes,) standard normal draws: how far each is from its variant's expression."""
        return self._stream("barcode noise").standard_normal(self.dna.size)

    def spread(self, values: np.ndarray) -> np.ndarray:
        """From (..., variants) to (..., barcodes)."""
        return values if self.variant is None else values[..., self.variant]

    def summed(self, values: np.ndarray) -> np.ndarray:
        """From (barcodes,) to (variants,)."""
        return values if self.variant is None else np.bincount(self.variant, values, self.variants)
