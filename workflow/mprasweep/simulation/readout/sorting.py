"""Sort-Seq: the share of each clone's cells that falls in each gate."""

from typing import NamedTuple

import numpy as np

from mprasweep.arrays import Floats, Ints

PILOT_CELLS = 20_000  # enough to set each gate's share of the cells to within a few in a thousand
# These keep a quotient and a logarithm finite.
_LEAST_NOISE, _DARKEST = 1e-9, 1e-300


class Pilot(NamedTuple):
    """The sample on which a sorter's gates are set: each cell's variant, and its z."""

    variant: Ints
    z: Floats

    @classmethod
    def drawn(cls, cells: Floats, rng: np.random.Generator) -> "Pilot":
        """`cells` is each variant's abundance."""
        variant = rng.choice(cells.size, PILOT_CELLS, p=cells / cells.sum())
        return cls(variant, rng.standard_normal(PILOT_CELLS))


def gate_shares(expression: Floats, pilot: Pilot, noise: float, bins: int) -> Floats:
    """(bins, variants), from the dimmest gate.

    A cell's fluorescence is its expression times exp(`noise` z), with z standard normal. The gates
    cut the pilot into equal parts.
    """
    from scipy.special import ndtr  # other assays do not wait for SciPy

    centres, noise = np.log(np.maximum(expression, _DARKEST)), max(noise, _LEAST_NOISE)
    sorted_cells = np.sort(centres[pilot.variant] + noise * pilot.z)
    gates = sorted_cells[np.arange(1, bins) * PILOT_CELLS // bins]
    return np.diff(ndtr((gates[:, None] - centres) / noise), axis=0, prepend=0, append=1)
