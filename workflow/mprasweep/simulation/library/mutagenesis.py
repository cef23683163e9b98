"""What every kind of library has, and drawing random variants."""

import math
from abc import ABC, abstractmethod

import numpy as np

from mprasweep import dna
from mprasweep.arrays import Bools, Floats, Ints
from mprasweep.errors import SettingError
from mprasweep.schema.scenario import SPECTRA, Library
from mprasweep.simulation.library.variants import Block, in_slots

# Floyd's method compares each pick with the earlier ones; past this many, a mask is quicker.
FEW_MUTATIONS = 100

# The settings that seed a random library. Adding one would change every released dataset.
_FIRST_KEYS = {"size", "mutation_rate", "count", "spectrum"}


class Mutagenesis(ABC):
    """How the variants of one promoter are made."""

    # Spells all that the variants depend on, and so seeds every stage of their datasets.
    key: str
    # The mean number in a variant.
    mutations: float
    # Whether the library has a size of its own, and whether its mutations may come in runs.
    fixed_size = clustered = False

    def __init__(self, sequence: str, tss: int, settings: Library) -> None:
        self.settings, self.size, self.wild_type = settings, settings.size, dna.encode(sequence)
        first, last = settings.window or (-tss, len(sequence) - 1 - tss)
        self.window = dna.span(first, last, tss, len(sequence), "library.window")

    def chances(self) -> Floats:
        """(length, 4) the spectrum's weight for each mutation in the window, and otherwise 0."""
        spectrum = self.settings.spectrum
        table = np.array(SPECTRA[spectrum] if isinstance(spectrum, str) else spectrum, dtype=float)
        np.fill_diagonal(table, 0)
        chances = np.zeros((self.wild_type.size, 4))
        chances[self.window] = table[self.wild_type[self.window]]
        if not chances.any():
            raise SettingError("library.spectrum", "it can change no base of this promoter")
        return chances

    @abstractmethod
    def draw(self, span: slice, rng: np.random.Generator) -> Block:
        """The variants with these numbers."""


class RandomMutagenesis(Mutagenesis):
    """Independent variants, with `mutation_rate` of the window mutated.

    A position mutates in proportion to its base's row sum in the spectrum, and the new base is
    drawn in proportion to that row.
    """

    def __init__(self, sequence: str, tss: int, settings: Library) -> None:
        super().__init__(sequence, tss, settings)
        width = self.window.stop - self.window.start
        self.key = f"{sequence} {settings.model_dump_json(include=_FIRST_KEYS)}"
        if width < len(sequence):
            self.key += f" {self.window.start}:{self.window.stop}"
        chances = self.chances()
        self.mutable = np.flatnonzero(chances.any(axis=1))
        self.rows: Floats = chances[self.mutable]
        self.weights: Floats = self.rows.sum(axis=1)
        self._possible = np.flatnonzero(chances)
        self._even = np.ptp(self.weights) == 0 and np.ptp(chances.flat[self._possible]) == 0
        self.fixed = settings.count == "fixed"
        mean = settings.mutation_rate * width
        # In floating point 0.29 * 100 is just below 29.
        self.mutations = math.floor(mean + 1e-9) if self.fixed else mean
        if mean and not self.mutations:
            raise SettingError(
                "library.mutation_rate",
                f"{settings.mutation_rate:g} of {width} bases rounds down to no mutation; raise it"
                f" to {math.ceil(1e4 / width) / 1e4:g} or more, or use `count: binomial`",
            )
        self._check_room()

    def _check_room(self) -> None:
        room: float = self.mutable.size
        if not self.fixed:
            room = self.weights.sum() / self.weights.max()
        if self.mutations > room + 1e-9:
            raise SettingError(
                "library.mutation_rate",
                f"{self.settings.mutation_rate} asks for {self.mutations:g} mutations, but"
                f" library.spectrum leaves room for {room:g}; lower the rate",
            )

    def draw(self, span: slice, rng: np.random.Generator) -> Block:
        size = span.stop - span.start
        if self._even and self.mutations <= FEW_MUTATIONS:
            codes, used = self._draw_evenly(size, rng)
        else:
            picks, used = in_slots(self._pick_by_weight(size, rng))
            codes = self._substitute(picks, rng)
        if not self.fixed:
            codes[~used] = 4 * self.wild_type.size
        return Block(codes, self.wild_type.size)

    def _draw_evenly(self, size: int, rng: np.random.Generator) -> tuple[Ints, Bools]:
        """Floyd's sampling without replacement, for all variants at once.

        All mutations are equally likely here, so one draw gives both a position and its new base.
        """
        room = self.mutable.size
        ways = np.uint16(self._possible.size // room)
        if self.fixed:
            counts = np.array([int(self.mutations)])
        else:
            counts = rng.binomial(room, min(self.mutations / room, 1), size)
        slots = int(counts.max())
        used = np.arange(slots)[:, None] >= slots - counts
        drawn = np.empty((slots, size), np.uint16)
        for slot, top in enumerate(range(room - slots, room)):
            drawn[slot] = rng.integers(0, (top + 1) * ways, size, dtype=np.uint16)
        picks = drawn // ways
        drawn -= picks * ways
        for slot in range(1, slots):
            repeats = picks[:slot] == picks[slot]
            if not self.fixed:
                repeats &= used[:slot]
            picks[slot][np.logical_or.reduce(repeats).nonzero()] = room - slots + slot
        picks *= ways
        picks += drawn
        codes = picks.astype(np.intp)
        return self._possible.take(codes, out=codes, mode="clip"), used

    def _pick_by_weight(self, size: int, rng: np.random.Generator) -> Bools:
        shape = size, self.mutable.size
        if not self.fixed:
            return rng.random(shape) < self.mutations * self.weights / self.weights.sum()
        # The first of a race of exponential clocks are a weighted draw without replacement.
        mutated = np.zeros(shape, dtype=bool)
        if count := int(self.mutations):
            first = np.argpartition(rng.exponential(size=shape) / self.weights, count - 1, axis=1)
            np.put_along_axis(mutated, first[:, :count], True, axis=1)
        return mutated

    def _substitute(self, picks: Ints, rng: np.random.Generator) -> Ints:
        """The code of a new base at each picked position."""
        cumulative = np.cumsum(self.rows, axis=1)
        bounds = (cumulative[:, :3] / cumulative[:, 3:]).T
        chance = rng.random(picks.shape)
        return 4 * self.mutable[picks] + sum(chance >= bound[picks] for bound in bounds)
