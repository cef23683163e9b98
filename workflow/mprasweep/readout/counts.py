"""DNA and RNA counts, with the noise of PCR, sampling and sequencing."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mprasweep.arrays import Bools, Floats
from mprasweep.schema.scenario import Readout

MEAN_DNA = 10
_EXACT_SAMPLING = 10**9  # the largest pool that NumPy's hypergeometric sampler takes


class Counts(NamedTuple):
    """(variants,) whole numbers. `kept` marks the variants still in the dataset, if any left."""

    dna: Floats
    rna: Floats
    kept: Bools | None = None

    def expression(self) -> Floats:
        """RNA over DNA, for the variants that are kept."""
        if self.kept is None:
            return self.rna / self.dna
        return self.rna[self.kept] / self.dna[self.kept]


def draw_dna(size: int, rng: np.random.Generator) -> Floats:
    return np.maximum(np.ceil(rng.exponential(MEAN_DNA, size)), 1)


def read_out(
    p_bound: Floats,
    dna: Floats,
    settings: Readout,
    stream: Callable[[str], np.random.Generator],
    pcr: "Pcr",
) -> Counts:
    """rna = floor(0.1 + scale * dna * p_bound); then PCR, sampling and sequencing, in that order.

    `stream` gives the random numbers of a named stage.
    """
    rna = settings.scale * dna
    rna *= p_bound
    rna += 0.1
    np.floor(rna, out=rna)
    if settings.pcr_cycles:
        rna = pcr.amplify(rna, settings.pcr_cycles, settings.pcr_efficiency)
    kept = None
    if settings.sampled_fraction is not None:
        kept = sample(rna, settings.sampled_fraction, stream("sampling"))
    if settings.depth is not None:
        pool = 1 if kept is None else kept
        size = dna.size if kept is None else int(kept.sum())
        dna = sequence(dna * pool, settings.depth * size, stream("dna reads"))
        rna = sequence(rna * pool, settings.depth * size, stream("rna reads"))
        kept = dna > 0
    return Counts(dna, rna, kept)


class Pcr:
    """One replicate's PCR. A sweep over cycles goes on from the last result, to the same end."""

    def __init__(self, stream: Callable[[str], np.random.Generator]) -> None:
        self._stream = stream
        self._start: tuple[Floats, float] = np.empty(0), 0.0
        self._cycles = 0

    def amplify(self, molecules: Floats, cycles: int, efficiency: float) -> Floats:
        same = efficiency == self._start[1] and np.array_equal(molecules, self._start[0])
        if not same or cycles < self._cycles:
            self._start, self._cycles = (molecules, efficiency), 0
            self._grown, self._rng = molecules, self._stream("pcr")
        self._grown = amplify(self._grown, cycles - self._cycles, efficiency, self._rng)
        self._cycles = cycles
        return self._grown


def amplify(molecules: Floats, cycles: int, efficiency: float, rng: np.random.Generator) -> Floats:
    counts = molecules.astype(np.int64)
    for _ in range(cycles):
        counts += rng.binomial(counts, efficiency)
    return counts.astype(float)


def sample(transcripts: Floats, fraction: float, rng: np.random.Generator) -> Bools:
    """Which variants have a transcript among `fraction` of all, drawn without replacement."""
    total = transcripts.sum()
    if total < _EXACT_SAMPLING:
        drawn = rng.multivariate_hypergeometric(
            transcripts.astype(np.int64), round(fraction * total)
        )
        return drawn > 0
    # In a pool this large, each transcript's fate is independent of the others'.
    return rng.binomial(transcripts.astype(np.int64), fraction) > 0


def sequence(molecules: Floats, reads: float, rng: np.random.Generator) -> Floats:
    """Poisson counts in proportion to `molecules`, expected to add up to `reads`."""
    return rng.poisson(molecules * (reads / max(molecules.sum(), 1))).astype(float)
