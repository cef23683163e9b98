"""The libraries that labs order beside random ones: listed variants, and scrambled tiles."""

import base64
import zlib
from functools import lru_cache

import numpy as np

from mprasweep import dna
from mprasweep.arrays import Ints
from mprasweep.errors import SettingError
from mprasweep.schema.scenario import Library
from mprasweep.simulation.library.mutagenesis import Mutagenesis, RandomMutagenesis
from mprasweep.simulation.library.variants import Block


@lru_cache(maxsize=4096)
def mutagenesis(sequence: str, tss: int, settings: Library, listed: str = "") -> Mutagenesis:
    """`listed` is the variants of `settings.fasta`, as `compress` gives them."""
    if settings.fasta is not None:
        return Listed(sequence, tss, settings, listed)
    kinds: dict[str, type[Mutagenesis]] = {
        "random": RandomMutagenesis,
        "singles": Singles,
        "tiles": Tiles,
    }
    return kinds[settings.kind](sequence, tss, settings)


def compress(sequences: list[str]) -> str:
    """Variants as text that a plan and a cube can carry."""
    return base64.b64encode(zlib.compress("".join(sequences).encode())).decode()


class Listed(Mutagenesis):
    """The user's own variants, in their order."""

    def __init__(self, sequence: str, tss: int, settings: Library, listed: str) -> None:
        super().__init__(sequence, tss, settings)
        bases = dna.encode(zlib.decompress(base64.b64decode(listed)).decode())
        self.bases = bases.reshape(-1, len(sequence))
        self.size, self.fixed_size, self.clustered = len(self.bases), True, True
        self.mutations = np.count_nonzero(self.bases != self.wild_type) / self.size
        self.key = f"{sequence} listed {self.size} {zlib.crc32(bases.tobytes())}"

    def draw(self, span: slice, rng: np.random.Generator) -> Block:
        return Block.from_bases(self.bases[span], self.wild_type)


class Singles(Mutagenesis):
    """Every single substitution in the window that the spectrum allows, once each."""

    def __init__(self, sequence: str, tss: int, settings: Library) -> None:
        super().__init__(sequence, tss, settings)
        self.codes: Ints = np.flatnonzero(self.chances())
        self.size, self.fixed_size, self.mutations = self.codes.size, True, 1
        self.key = f"{sequence} singles {self.window.start}:{self.window.stop} {settings.spectrum}"

    def draw(self, span: slice, rng: np.random.Generator) -> Block:
        return Block(self.codes[None, span], self.wild_type.size)


class Tiles(Mutagenesis):
    """Each variant has the bases of one tile shuffled. The tiles take turns.

    They step along the window, and the last is moved back to end where it does.
    """

    def __init__(self, sequence: str, tss: int, settings: Library) -> None:
        super().__init__(sequence, tss, settings)
        self.width, last = settings.tile_width, self.window.stop - settings.tile_width
        if last < self.window.start:
            raise SettingError("library.tile_width", "the tile is wider than the window; narrow it")
        self.starts = np.append(np.arange(self.window.start, last, settings.tile_step), last)
        if self.size < self.starts.size:
            problem = f"{self.size} variants cannot cover {self.starts.size} tiles"
            raise SettingError("library.size", f"{problem}; raise it, or library.tile_step")
        tiles = self.wild_type[self.starts[:, None] + np.arange(self.width)]
        self.mutations = self.width * float(np.mean(tiles[:, None] != tiles[..., None]))
        self.clustered = True
        self.key = f"{sequence} tiles {self.size} {self.width} {self.starts.tolist()}"

    def draw(self, span: slice, rng: np.random.Generator) -> Block:
        turns = np.arange(span.start, span.stop) % self.starts.size
        positions = self.starts[turns] + np.arange(self.width)[:, None]
        old = self.wild_type[positions]
        new = rng.permuted(old, axis=0)
        padding = 4 * self.wild_type.size
        return Block(np.where(new != old, 4 * positions + new, padding), self.wild_type.size)
