"""The barcoded clones that carry each variant."""

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from mprasweep.arrays import Floats, Ints
from mprasweep.schema.scenario import Scenario
from mprasweep.simulation.readout.misreads import Misreads

MEAN_DNA = 10  # the mean of the exponential draw of a barcode's DNA, as in the paper

T = TypeVar("T")

# Gives the random numbers of a named stage.
Stream = Callable[[str], np.random.Generator]


class Cloning(NamedTuple):
    """The settings that decide a library's barcodes, and the sequences recorded for them."""

    mean: float
    abundance_spread: float
    error_rate: float

    @classmethod
    def of(cls, scenario: Scenario) -> "Cloning":
        library = scenario.library
        return cls(library.barcodes, library.abundance_spread, scenario.readout.error_rate)


class Barcodes:
    """One replicate's barcodes, a variant's together: a geometric number for each.

    `variant` is (barcodes,) the variant of each, or None where every variant has just one.
    `recorded` is the same for the `sequences` that the experiment lists: misread ones too.
    """

    def __init__(self, variants: int, length: int, settings: Cloning, stream: Stream) -> None:
        self.variants, self.settings, self._stream = variants, settings, stream
        self._shared: dict[str, tuple[Hashable, Any]] = {}
        self.variant: Ints | None = None
        if settings.mean > 1:
            self.variant = np.arange(variants).repeat(
                stream("barcodes").geometric(1 / settings.mean, variants)
            )
        size = variants if self.variant is None else self.variant.size
        self.dna = np.maximum(np.ceil(stream("dna").exponential(MEAN_DNA, size)), 1)
        if spread := settings.abundance_spread:
            shares = np.exp(spread * stream("abundance").standard_normal(variants))
            self.dna = np.ceil(self.dna * self.spread(shares / shares.mean()))
        self.misreads: Misreads | None = None
        self.recorded, self.sequences = self.variant, variants
        if settings.error_rate:
            owners = self.spread(np.arange(variants))
            self.misreads = Misreads(owners, length, settings.error_rate, stream("misreads"))
            self.recorded, self.sequences = self.misreads.recorded, self.misreads.source.size

    @cached_property
    def luck(self) -> Floats:
        """(barcodes,) standard normal draws: how far each is from its variant's expression."""
        return self._stream("barcode noise").standard_normal(self.dna.size)

    def shared(self, name: str, setting: Hashable, make: Callable[[], T]) -> T:
        """What `make` gives, kept for later datasets for as long as they have this `setting`.

        It must depend on nothing else but these barcodes, and nobody may write to it.
        """
        known = self._shared.get(name)
        if known is None or known[0] != setting:
            known = self._shared[name] = setting, make()
        return known[1]

    def spread(self, values: np.ndarray) -> np.ndarray:
        """From (..., variants) to (..., barcodes)."""
        return values if self.variant is None else values.take(self.variant, axis=-1)

    def summed(self, values: np.ndarray) -> np.ndarray:
        """From (barcodes,) to (sequences,)."""
        if self.recorded is None:
            return values
        return np.bincount(self.recorded, values, self.sequences)

    @property
    def sequence(self) -> Ints:
        """(barcodes,) the recorded sequence of each."""
        return np.arange(self.variants) if self.recorded is None else self.recorded
