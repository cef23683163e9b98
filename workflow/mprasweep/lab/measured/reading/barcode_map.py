"""Which variant each barcode belongs to."""

from pathlib import Path

import numpy as np
import pandas as pd

from mprasweep import dna, limits
from mprasweep.arrays import Floats, Ints
from mprasweep.errors import InputError
from mprasweep.files.sheets import TITLE_ROWS
from mprasweep.files.text import first_bytes, has_more_lines
from mprasweep.lab.measured.reading.cells import Cells
from mprasweep.lab.measured.reading.texts import StringPool, hash_keys
from mprasweep.lab.measured.reading.values import check_counts

UNMAPPED = "a barcode that is not in the map"
CONTESTED = "a barcode that the map gives to several variants"
# What `BarcodeMap.entries` gives for those two.
ABSENT, _AMBIGUOUS = -1, -2
NO_ENTRY = {ABSENT: UNMAPPED, _AMBIGUOUS: CONTESTED}
# Chosen: a barcode's variant needs twice the reads of all its others, which chimeras seldom reach.
_MIN_READ_RATIO = 2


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
        self._texts, parts, size = StringPool(), [], 0
        for chunk in cells.chunks:
            size += len(chunk.rows)
            if size > limits.MAPPED_BARCODES.most:
                raise cells.error(
                    chunk.rows[-1], f"{limits.MAPPED_BARCODES.passed}; split it by promoter"
                )
            variants = chunk.texts(variant)
            if promoter is not None:
                variants = list(map("{}\n{}".format, chunk.texts(promoter), variants))
            barcodes = list(map(dna.spelt, chunk.texts(barcode)))
            reads = check_counts(cells, chunk, count)
            places = self._texts.add(variants), np.array(chunk.rows, np.int32)
            parts.append((hash_keys(barcodes), hash_keys(variants), reads, *places))
        keys, variant_keys, reads, self._text, self.rows = map(
            np.concatenate, zip(*parts, strict=True)
        )
        del parts
        barcode_of, distinct = pd.factorize(keys)
        self._index = pd.Index(distinct)
        self._entry = _majority_entries(barcode_of, variant_keys, reads)

    def entries(self, barcodes: list[str]) -> Ints:
        """Each one's place among the map's `rows`, or a key of `NO_ENTRY`."""
        places = self._index.get_indexer(pd.Index(hash_keys(list(map(dna.spelt, barcodes)))))
        return np.where(places < 0, ABSENT, self._entry[places])

    def variants(self, entries: Ints) -> tuple[list[str], list[str]]:
        """Their cells, and their promoters' names."""
        parts = [text.rpartition("\n") for text in self._texts.at(self._text[entries])]
        return [part[2] for part in parts], [part[0] for part in parts]


def _majority_entries(barcode: Ints, variant: Ints, reads: Floats) -> Ints:
    """(barcodes,) a map row with the barcode's dominant variant, or `_AMBIGUOUS`.

    The arguments are (rows,), and `barcode` is numbered from 0.
    """
    entry = np.empty(int(barcode.max()) + 1, np.int32)
    entry[barcode] = np.arange(barcode.size)
    contested = np.zeros(entry.size, dtype=bool)
    contested[barcode[variant != variant[entry][barcode]]] = True
    rows = np.flatnonzero(contested[barcode])
    barcode, reads = barcode[rows], reads[rows]
    pair = pd.factorize(pd.factorize(variant[rows])[0] * entry.size + barcode)[0]
    pair_reads = np.bincount(pair, reads)[pair]
    dominant = (pair_reads > 0) & (
        pair_reads >= _MIN_READ_RATIO * (np.bincount(barcode, reads)[barcode] - pair_reads)
    )
    entry[contested] = _AMBIGUOUS
    entry[barcode[dominant]] = rows[dominant]
    return entry
