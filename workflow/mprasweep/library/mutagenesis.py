"""Drawing random variants of a promoter."""

import math
from functools import lru_cache

import numpy as np

from mprasweep import dna
from mprasweep.arrays import Bools, Floats, Ints
from mprasweep.errors import SettingError
from mprasweep.library.variants import Block, pack
from mprasweep.schema.scenario import SPECTRA, Library

# Floyd's method compares each pick with the earlier ones; past this many, a mask is quicker.
_FEW_MUTATIONS = 100


class Mutagenesis:
    """How variants of one promoter are drawn.

    A position mutates in proportion to its base's row sum in the spectrum, and the new base is
    drawn in proportion to that row.
    """

    def __init__(self, sequence: str, settings: Library) -> None:
        self.settings = settings
        self.wild_type = dna.encode(sequence)
        self.key = f"{sequence} {settings.model_dump_json()}"
        spectrum = settings.spectrum
        table = np.array(SPECTRA[spectrum] if isinstance(spectrum, str) else spectrum, dtype=float)
        np.fill_diagonal(table, 0)
        self.mutable = np.flatnonzero(table.sum(axis=1)[self.wild_type])
        self.rows: Floats = table[self.wild_type[self.mutable]]
        self.weights: Floats = self.rows.sum(axis=1)
        self.fixed = settings.count == "fixed"
        mean = settings.mutation_rate * len(sequence)
        # In floating point 0.29 * 100 is just below 29.
        self.mutations = math.floor(mean + 1e-9) if self.fixed else mean
        self._check_room()

    def _check_room(self) -> None:
        room: float = self.mutable.size
        if room and not self.fixed:
            room = self.weights.sum() / self.weights.max()
        if not room:
            raise SettingError("library.spectrum", "it can change no base of this promoter")
        if self.mutations > room + 1e-9:
            raise SettingError(
                "library.mutation_rate",
                f"{self.settings.mutation_rate} asks for {self.mutations:g} mutations, but"
                f" library.spectrum leaves room for {room:g}; lower the rate",
            )

    def draw(self, size: int, rng: np.random.Generator) -> Block:
        """`size` independent variants."""
        choices = self.rows > 0
        even = np.ptp(self.weights) == 0 and np.ptp(self.rows[choices]) == 0
        if even and self.mutations <= _FEW_MUTATIONS:
            codes, used = self._draw_evenly(size, rng)
        else:
            picks, used = pack(self._pick_by_weight(size, rng))
            codes = self._substitute(picks, rng)
        if not self.fixed:
            codes[~used] = 4 * self.wild_type.size
        return Block(codes, self.wild_type.size)

    def _draw_evenly(self, size: int, rng: np.random.Generator) -> tuple[Ints, Bools]:
        """Floyd's sampling without replacement, for all variants at once.

        All mutations are equally likely here, so one draw gives both a position and its new base.
        """
        room = self.mutable.size
        possible = (4 * self.mutable[:, None] + np.arange(4))[self.rows > 0]
        ways = np.uint16(possible.size // room)
        if self.fixed:
            counts = np.array([int(self.mutations)])
        else:
            counts = rng.binomial(room, min(self.mutations / room, 1), size)
        slots = int(counts.max())
        used = np.arange(slots)[:, None] >= slots - counts
        picks, codes = np.empty((slots, size), np.uint16), np.empty((slots, size), np.intp)
        for slot, top in enumerate(range(room - slots, room)):
            drawn = rng.integers(0, (top + 1) * ways, size, dtype=np.uint16)
            pick = np.floor_divide(drawn, ways, out=picks[slot])
            repeats = picks[:slot] == pick
            if not self.fixed:
                repeats &= used[:slot]
            moved = (top - pick) * repeats.any(axis=0)
            pick += moved
            possible.take(drawn + moved * ways, out=codes[slot], mode="clip")
        return codes, used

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


mutagenesis = lru_cache(maxsize=4096)(Mutagenesis)
