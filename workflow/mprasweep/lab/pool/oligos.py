"""Drawing a pool's oligos, and noting what the screening did to it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mprasweep import dna
from mprasweep.arrays import Floats, Ints
from mprasweep.errors import InputError, warn
from mprasweep.files.pools import CONTROL
from mprasweep.lab.pool.screen import Screen
from mprasweep.progress import Report
from mprasweep.simulation.library.mutagenesis import Mutagenesis, RandomMutagenesis
from mprasweep.simulation.replicate import Replicate
from mprasweep.simulation.seeds import stream

# Draws in a row that bring nothing new, after which no more is taken to exist.
_PATIENCE = 50


class PoolPromoter(NamedTuple):
    """`name` starts each of its oligos' names."""

    name: str
    tss: int
    library: Mutagenesis


class Oligo(NamedTuple):
    name: str
    sequence: str
    mutations: str
    promoter: str


@dataclass
class Tally:
    """One promoter's variants. `before` and `after` count the mutants at each position."""

    before: Floats
    after: Floats
    kept: int = 0
    with_site: int = 0
    repeated: int = 0


@dataclass
class Pool:
    """Without a `screen`, its variants are just those that a simulation draws, repeats and all.

    With one, each promoter also has its wild type, and a variant that repeats another or gains a
    site is drawn again. A library that is not drawn at random loses that variant.
    """

    promoters: list[PoolPromoter]
    seed: int
    replicate: int
    flanks: tuple[str, str] = ("", "")
    screen: Screen | None = None
    tallies: dict[str, Tally] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return sum(each.library.size for each in self.promoters)

    def length(self, promoter: PoolPromoter) -> int:
        return promoter.library.wild_type.size + len("".join(self.flanks))

    def flanked(self, bases: Ints) -> Ints:
        left, right = (np.tile(dna.encode(each), (len(bases), 1)) for each in self.flanks)
        return np.hstack([left, bases, right])

    def oligos(self, advance: Report) -> Iterator[Oligo]:
        left, right = self.flanks
        seen = {hash(each.library.wild_type.tobytes()) for each in self.promoters if self.screen}
        for promoter in self.promoters:
            name, wild_type = promoter.name, promoter.library.wild_type
            self.tallies[name] = tally = Tally(*np.zeros((2, wild_type.size)))
            if self.screen:
                control = left + dna.decode(wild_type) + right
                yield Oligo(f"{name}_{CONTROL}", control, "wild_type", name)
            for span, block in Replicate(promoter.library, self.seed, self.replicate).variants:
                bases = block.bases(wild_type)
                tally.before += (bases != wild_type).sum(axis=0)
                if self.screen:
                    bases = self._screened(promoter, span, bases, seen)
                else:
                    tally.repeated += len(bases) - len(_new(bases, np.arange(len(bases)), seen))
                tally.after += (bases != wild_type).sum(axis=0)
                changes = dna.mutations_of(bases, wild_type, promoter.tss)
                for sequence, own in zip(dna.decode_all(bases), changes, strict=True):
                    tally.kept, mutations = tally.kept + 1, ",".join(own) or "wild_type"
                    yield Oligo(f"{name}_{tally.kept}", left + sequence + right, mutations, name)
                advance(block.size)
            if tally.repeated and not self.screen:
                warn(f"{tally.repeated:,} variants repeat an earlier one")

    def _screened(self, promoter: PoolPromoter, span: slice, bases: Ints, seen: set[int]) -> Ints:
        library, tally, rows = promoter.library, self.tallies[promoter.name], np.arange(len(bases))
        control = self.flanked(library.wild_type[None])[0]

        def clean(variants: Ints, among: Ints) -> Ints:
            assert self.screen
            return among[~self.screen.gained(self.flanked(variants[among]), control)]

        free = clean(bases, rows)
        waiting = np.setdiff1d(rows, _new(bases, free, seen))
        tally.with_site += rows.size - free.size
        tally.repeated += waiting.size - (rows.size - free.size)
        # A random variant can take any place, but a tile's must be of that tile.
        anywhere, idle = isinstance(library, RandomMutagenesis), 0
        rng = stream(self.seed, self.replicate, f"screen from {span.start}", library.key)
        while waiting.size and idle < _PATIENCE and not library.fixed_size:
            fresh = library.draw(span, rng).bases(library.wild_type)
            good = _new(fresh, clean(fresh, rows if anywhere else waiting), seen, waiting.size)
            filled = waiting[: good.size] if anywhere else good
            bases[filled] = fresh[good]
            waiting, idle = np.setdiff1d(waiting, filled), 0 if good.size else idle + 1
        if waiting.size and anywhere:
            raise InputError(
                f"{promoter.name}: only {span.stop - waiting.size:,} different variants are found"
                " that gain no avoided site; lower library.size, raise library.mutation_rate, or"
                " avoid fewer sites"
            )
        return np.delete(bases, waiting, axis=0)


def _new(bases: Ints, rows: Ints, seen: set[int], most: int | None = None) -> Ints:
    """Up to `most` of these rows that are not yet `seen`, which they then are."""
    found: list[int] = []
    for row in rows.tolist():
        if len(found) == most:
            break
        if (key := hash(bases[row].tobytes())) not in seen:
            seen.add(key)
            found.append(row)
    return np.array(found, dtype=np.intp)
