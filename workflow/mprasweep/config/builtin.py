"""The promoters and matrices that work offline."""

import numpy as np

from mprasweep import dna
from mprasweep.arrays import Floats
from mprasweep.files.matrices import read_matrix
from mprasweep.home import PACKAGE, file_of

PROMOTERS = {
    "lac": {
        "sequence": (
            "ACAGGTTTCCCGACTGGAAAGCGGGCAGTGAGCGCAACGCAATTAATGTGAGTTAGCTCACTCATTAGGCACCCCAGGCT"
            "TTACACTTTATGCTTCCGGCTCGTATGTTGTGTGGAATTGTGAGCGGATAACAATTTCACACAGGAAACAGCTATGACCA"
        ),
        "tss": 115,
    },
    "mar": {
        "sequence": (
            "CTCTTTAGCTAGCCTTGCATCGCATTGAACAAAACTTGAACCGATTTAGCAAAACGTGGCATCGGTCAATTCATTCATTT"
            "GACTTATACTTGCCTGGGCAATATTATCCCCTGCAACTAATTACTTGCCAGGGCAACTAATGTGAAAAGTACCAGCGATC"
        ),
        "tss": 114,
    },
}

# Mean cost in kBT of a mutation at positions 0 to 20 of lac O1, from Barnes et al. (2019).
_LACI_COSTS = "0.4 0.3 0.4 2.4 5.7 3.0 4.0 5.1 2.6 4.9 5.1 1.1 1.7 2.2 1.0 1.2 2.1 2.3 1.1 0.6 -0.4"
_O1 = "AATTGTGAGCGGATAACAATT"
_CRP_SCALE = 1.62**2  # gives the matrix of Pan et al. (2024) exactly


def matrix(name: str) -> tuple[Floats, str]:
    """A built-in matrix, in kBT, and its source."""
    if name == "rnap":
        path = PACKAGE / "data" / "rnap.tsv"
        return read_matrix(path), "builtin: fitted to the Sort-Seq data of Kinney et al. 2010"
    if name == "laci":
        costs = np.array(_LACI_COSTS.split(), dtype=float)
        mutant = np.arange(4) != dna.encode(_O1)[:, None]
        return np.where(mutant, costs[:, None], 0), "builtin: mean costs from Barnes et al. 2019"
    path = file_of("logomaker", "examples/matrices/crp_energy_matrix.txt")
    return read_matrix(path) * _CRP_SCALE, "logomaker: Kinney et al. 2010"
