"""One simulated dataset as a lab's table."""

import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING

from mprasweep import dna
from mprasweep.simulation.model import Model
from mprasweep.simulation.replicate import Replicate

if TYPE_CHECKING:
    import pandas as pd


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


def simulated_table(model: Model, seed: int, replicate: int) -> "pd.DataFrame":
    import pandas as pd  # sweeps with no metrics of their own do not wait for it

    rows = [row for block in reg_seq_rows(model, seed, replicate) for row in block]
    table = pd.DataFrame(rows, columns=["seq", "ct_0", "ct_1"])
    table.attrs = {"wild_type": model.wild_type, "tss": model.tss}
    return table
