"""Which variant each barcode belongs to."""

from pathlib import Path

import numpy as np
import pandas as pd

from mprasweep import dna, limits
from mprasweep.arrays import Floats, Ints
from mprasweep.errors import InputError
from mprasweep.files.sheets import TITLE_ROWS
from mprasweep.files.text import first_bytes, has_more_lines
from mprasweep.measured.reading.cells import Cells
from mprasweep.measured.reading.texts import Texts, keys_of
from mprasweep.measured.reading.values import check_counts

UNMAPPED = "a barcode that is not in the map"
CONTESTED = "a barcode that the map gives to several variants"
# What `BarcodeMap.entries` gives for those two.
ABSENT, _NO_WINNER = -1, -2
NO_ENTRY = {ABSENT: UNMAPPED, _NO_WINNER: CONTESTED}
# A barcode's variant must have twice the reads of all its others. Chimeras and misreads are rarer.
_CLEAR_LEAD = 2


def check_file(path: Path) -> None:
    """Refuses at once what would otherwise be found only after minutes, or not be understood."""
    if first_bytes(path)[:2] in (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"):
        raise InputError(
            f"{path}: it is a Python pickle, which is not opened, as one can run any code. Save it"
            " as a table of barcode and variant; or give MPRAflow's table of counts and --library"
        )
    if has_more_lines(path, limits.MAPPED_BARCODES.most + TITLE_ROWS):
        raise InputError(f"{path}: {limits.MAPPED_BARCODES.passed}; split it by promoter")


class BarcodeMap:
    """The other arguments are columns. With no `count`, each row is one read."""

    def __init__(
        self, cells: Cells, barcode: int, variant: int, promoter: int | None, count: int | None
    ) -> None:
        self._texts, parts, size = Texts(), [], 0
        for chunk in cells.chunks:
            if (size := size + len(chunk.rows)) > limits.MAPPED_BARCODES.most:
                problem = f"{limits.MAPPED_BARCODES.passed}; split it by promoter"
                raise cells.error(chunk.rows[-1], problem)
            owners = chunk.texts(variant)
            if promoter is not None:
                owners = list(map("{}\n{}".format, chunk.texts(promoter), owners))
            barcodes = list(map(dna.spelt, chunk.texts(barcode)))
            reads = np.ones(len(owners)) if count is None else check_counts(cells, chunk, count)
            places = self._texts.add(owners), np.array(chunk.rows, np.int32)
            parts.append((keys_of(barcodes), keys_of(owners), reads, *places))
        keys, owner, reads, self._text, self.rows = map(np.concatenate, zip(*parts, strict=True))
        del parts
        barcode_of, distinct = pd.factorize(keys)
        self._index = pd.Index(distinct)
        self._entry = _winners(barcode_of, owner, reads)

    def entries(self, barcodes: list[str]) -> Ints:
        """Each one's place among the map's `rows`, or a key of `NO_ENTRY`."""
        places = self._index.get_indexer(pd.Index(keys_of(list(map(dna.spelt, barcodes)))))
        return np.where(places < 0, ABSENT, self._entry[places])

    def variants(self, entries: Ints) -> tuple[list[str], list[str]]:
        """Their cells, and their promoters' names."""
        parts = [text.rpartition("\n") for text in self._texts.at(self._text[entries])]
        return [part[2] for part in parts], [part[0] for part in parts]


def _winners(barcode: Ints, owner: Ints, reads: Floats) -> Ints:
    """(barcodes,) an entry with the variant that clearly has most of its reads, or `_NO_WINNER`."""
    winner = np.empty(int(barcode.max()) + 1, np.int32)
    winner[barcode] = np.arange(barcode.size)
    contested = np.zeros(winner.size, dtype=bool)
    contested[barcode[owner != owner[winner][barcode]]] = True
    rows = np.flatnonzero(contested[barcode])
    barcode, reads = barcode[rows], reads[rows]
    pair = pd.factorize(pd.factorize(owner[rows])[0] * winner.size + barcode)[0]
    own = np.bincount(pair, reads)[pair]
    clear = (own > 0) & (own >= _CLEAR_LEAD * (np.bincount(barcode, reads)[barcode] - own))
    winner[contested] = _NO_WINNER
    winner[barcode[clear]] = rows[clear]
    return winner
