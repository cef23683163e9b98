"""One simulated dataset as the rows of a Reg-Seq table."""

import itertools
from collections.abc import Iterator

from mprasweep import dna
from mprasweep.simulation.model import Model
from mprasweep.simulation.replicate import Replicate


def reg_seq_rows(model: Model, seed: int, replicate: int) -> Iterator[list[tuple[str, int, int]]]:
    """Block by block: the sequence, DNA count and RNA count of each variant that is kept."""
    drawn = Replicate(model.mutagenesis, seed, replicate)
    (counts,) = drawn.counts([model])
    for span, block in drawn.variants:
        rows = zip(
            dna.decode_all(block.bases(model.architecture.wild_type)),
            map(int, counts.dna[span]),
            map(int, counts.rna[span]),
            strict=True,
        )
        yield list(rows if counts.kept is None else itertools.compress(rows, counts.kept[span]))
