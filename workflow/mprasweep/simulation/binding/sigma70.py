"""The anatomy of the `rnap` matrix, which was measured on lac's spacer of 18 bp."""

import numpy as np

from mprasweep.arrays import Floats

LENGTH, SPACER, SPACERS = 41, 18, range(15, 21)
# 17 is the commonest; then the nearer to it, and of two as near, the longer.
COMMONEST_FIRST = sorted(SPACERS, key=lambda spacer: (abs(spacer - 17), -spacer))
BOX = 6  # bases in a hexamer
# Rows of the hexamers. The -10 box is counted from the end, which no spacer moves.
MINUS35, MINUS10 = slice(5, 11), slice(-12, -6)
# Where a -10 box can begin, from the start site. Annotated start sites are often a little off.
USUAL = range(-17, -8)
_HINGE = 19  # mid-spacer, where RNAP barely reads the bases


def with_spacer(matrix: Floats, spacer: int) -> Floats:
    """The matrix with rows taken from mid-spacer, or rows of no preference put there."""
    if spacer <= SPACER:
        return np.delete(matrix, range(_HINGE - (SPACER - spacer), _HINGE), axis=0)
    return np.insert(matrix, [_HINGE] * (spacer - SPACER), 0, axis=0)
