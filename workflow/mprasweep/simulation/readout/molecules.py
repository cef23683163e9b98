"""What happens to transcripts before they are read: PCR, and sampling."""

import numpy as np

from mprasweep.arrays import Bools, Floats
from mprasweep.simulation.readout.barcodes import Stream

_EXACT_SAMPLING = 10**9  # the largest pool that NumPy's hypergeometric sampler takes


class Pcr:
    """One replicate's PCR. A sweep over cycles goes on from the last result, to the same end."""

    def __init__(self, stream: Stream) -> None:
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


def duplicated(molecules: Floats, mean: float, rng: np.random.Generator) -> Floats:
    """The reads of molecules that were each read a geometric number of times, `mean` on average."""
    return molecules + rng.poisson(rng.gamma(molecules, mean - 1))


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
