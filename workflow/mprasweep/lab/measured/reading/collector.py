"""Gathering one promoter's rows: what is dropped, what is refused, and the wild type."""

from collections import Counter
from typing import Any

import numpy as np

from mprasweep import dna
from mprasweep.arrays import Bools, Floats, Ints
from mprasweep.errors import InputError, counted
from mprasweep.files.sheets import MISSING
from mprasweep.lab.measured.measurement import Measurement
from mprasweep.lab.measured.packed import base_counts, distinct, pack, unpack
from mprasweep.lab.measured.reading import bins, register
from mprasweep.lab.measured.reading.cells import Cells
from mprasweep.lab.measured.reading.columns import Columns
from mprasweep.lab.measured.reading.cutting import ReadTrimmer
from mprasweep.lab.measured.reading.options import ReadOptions
from mprasweep.lab.measured.reading.strands import MAX_RANDOM_AGREEMENT
from mprasweep.lab.measured.reading.sums import RowStore, RowValues

_UNKNOWN = "a base other than A, C, G or T"
OTHER_LENGTH, INFINITE = "a sequence of another length", "an infinite value"
# Chosen: fewer random bases cannot tell clones apart, and fewer constant ones cannot prime a PCR.
_MIN_BARCODE_LENGTH, _MIN_PRIMER_LENGTH = 6, 12


class Collector:
    """Takes one promoter's rows, a chunk at a time.

    `roles` has what each column was read as, and `unused` the columns of numbers that were not.
    """

    def __init__(
        self, cells: Cells, columns: Columns, options: ReadOptions, wild_type: str | None
    ) -> None:
        self._row_names, self._options, self._layout = cells.row_names, options, columns.layout
        try:
            self._wild_type = None if wild_type is None else dna.encode(dna.clean(wild_type))
        except ValueError as cause:
            raise InputError(f"the wild type: {cause}") from None
        self._trimmer = ReadTrimmer(options, self._wild_type, cells.error, cells.row_names)
        self._packed: list[Ints] = []
        self._warnings: list[str] = []
        self._rows = RowStore(self._layout, [cells.header.names[i] for i in columns.batches])
        self._titles = columns.titles(next(iter(self._layout.values.values())))
        self.dropped: Counter[str] = Counter()
        self.notes = [columns.description, *self._layout.notes]
        self.roles = {
            title: role for role, own in columns.roles.items() for title in columns.titles(own)
        }
        self.unused = columns.titles(columns.unused)
        # A column that may name promoters, should rows turn out to be foreign.
        self.promoter_hint = "COLUMN"

    def add(self, sequences: list[str], numbers: RowValues) -> None:
        lengths = np.fromiter(map(len, sequences), int)
        filled = lengths > max(map(len, MISSING))
        filled[~filled] = [sequences[i].lower() not in MISSING for i in np.flatnonzero(~filled)]
        kept = self._keep(np.ones(filled.size, dtype=bool), filled, "no sequence")
        if not kept.any():
            return
        bases, fits = self._trimmer.trim(numbers.rows, sequences, lengths * kept)
        kept = self._keep(kept, fits, OTHER_LENGTH)
        # On the other strand, the code of an unknown base wraps round to 255.
        kept = self._keep(kept, bases.max(axis=1) < dna.NOT_A_BASE, _UNKNOWN)
        values, parts = numbers.values, self._rows.parts.values()
        complete = np.any([np.isfinite(values[part]).all(axis=0) for part in parts], axis=0)
        kept = self._keep(kept, complete | ~np.isinf(values).any(axis=0), INFINITE)
        kept = self._keep(kept, complete, "a missing value")
        self._packed.append(pack(bases[kept]))
        self._rows.add(numbers, kept)

    def check_lengths(self) -> None:
        """Once all rows are in. Refuses a table in which many are of another length."""
        notes, self._warnings = self._trimmer.remarks()
        self.notes += notes

    def _keep(self, kept: Bools, passes: Bools, reason: str, rows: Ints | None = None) -> Bools:
        """`kept & passes`, counting what it drops under `reason`; `rows` weights that count."""
        lost = kept & ~passes
        if count := int(lost.sum() if rows is None else rows[lost].sum()):
            self.dropped[reason] += count
        return kept & passes

    def _filter_by_coverage(self, packed: Ints) -> Ints:
        """The rows' sequences, less those with too few reads, and then too few barcodes."""
        reads, barcodes = self._options.min_reads, self._options.min_barcodes
        if not (reads or barcodes):
            return packed
        variant, noun = distinct(packed)[1], "DNA read" if self._layout.kind.has_rna else "read"
        enough = self._rows.reads(variant) >= reads
        kept = self._keep(np.ones_like(enough), enough, f"under {counted(reads, noun)}")
        if kept.any():
            self._rows.keep(kept)
            packed, variant = packed[kept], variant[kept]
            enough = self._rows.barcodes(variant)[variant] >= barcodes
            reason = f"under {counted(barcodes, 'barcode')} for the variant"
            kept = self._keep(np.ones_like(enough), enough, reason)
            self._rows.keep(kept)
        if not kept.any():
            raise self._no_rows_error("Lower --min-reads or --min-barcodes")
        return packed[kept]

    def finish(self) -> Measurement:
        if not sum(map(len, self._packed)):
            raise self._no_rows_error()
        packed, self._packed = np.concatenate(self._packed), []
        packed = self._filter_by_coverage(packed)
        variant: Ints = np.arange(len(packed))
        if not self._options.keep_rows or self._layout.bin is not None:
            packed, variant = distinct(packed)
        rows, warnings = np.bincount(variant), list(self._warnings)
        wild_type = (
            register.consensus(packed, self._trimmer.length)
            if self._wild_type is None
            else self._wild_type
        )
        kept = self._filter_by_alignment(packed, wild_type, rows, warnings)
        if not kept.any():
            raise self._no_rows_error()
        counts = base_counts(packed[kept], self._trimmer.length)
        differing = int((counts.argmax(axis=1) != wild_type).sum())
        if self._wild_type is None:
            wild_type = counts.argmax(axis=1).astype(np.uint8)
            warnings += _end_warnings(counts.max(axis=1) / kept.sum(), int(kept.sum()))
        elif differing > wild_type.size / 4:
            warnings.append(f"the wild type differs from the consensus at {differing} bases")

        sums, self._usable = self._rows.summed(variant, kept), (packed, variant, kept)
        measured = Measurement(
            wild_type,
            packed[kept],
            sums.values,
            rows[kept],
            sums.readings,
            dict(self.dropped),
            warnings,
            sums.batches,
            self.notes,
            sums.barcode_spread,
            self._row_names,
            self._rows.barcodes(variant)[kept],
        )
        if sums.guessed and len(sums.values) > 2:
            self._check_first_bin(measured)
        return measured

    def _check_first_bin(self, measured: Measurement) -> None:
        long = self._layout.bin is not None
        names = [f"ct_{n}" for n in range(len(measured.values))] if long else self._titles
        if "bin" not in names[0].lower():
            bins.refuse_replicates(measured.values, names)
        remedy = f"give --unsorted {names[0]}"
        if bins.first_looks_unsorted(measured.variants(), measured.values):
            measured.warnings.append(
                f"{names[0]} looks like the whole library, and not its lowest bin; if it is,"
                f" {remedy}"
            )
        else:
            measured.notes.append(f"{names[0]} is the lowest bin; if it is unsorted, {remedy}")

    def usable_rows(self) -> tuple[Ints, dict[str, Any]]:
        """After `finish`: their numbers, and their cells under the usual names."""
        (packed, variant, kept), (row, cells) = self._usable, self._rows.cells()
        sequences = np.array(dna.decode_all(unpack(packed, self._trimmer.length)), dtype=object)
        cells = {"seq": sequences[variant], **cells}
        return row[kept[variant]], {name: each[kept[variant]] for name, each in cells.items()}

    def _no_rows_error(self, remedy: str = "Check the sequence and count columns") -> InputError:
        reasons = "".join(f"; {n} with {reason}" for reason, n in self.dropped.items())
        return InputError(f"no row can be used{reasons}. {remedy}")

    def _filter_by_alignment(
        self, packed: Ints, wild_type: Ints, rows: Ints, warnings: list[str]
    ) -> Bools:
        """The variants that are this promoter's, and in register."""
        kept = np.ones(len(packed), dtype=bool)
        if self._options.keep_odd:
            return kept
        distance = register.distances(packed, wild_type)
        foreign = register.foreign(distance, wild_type.size)
        shifted = register.shifted(packed, wild_type, distance, foreign)
        kept = self._keep(kept, ~shifted, register.SHIFTED, rows)
        kept = self._keep(kept, ~foreign, register.FOREIGN, rows)
        count = self.dropped.get(register.FOREIGN, 0)
        if count > 0.001 * rows.sum():
            warnings.append(
                f"dropped {count:,} rows far from the wild type. If they are other promoters',"
                f" name the column that says so with --promoter-column {self.promoter_hint}"
            )
        if shifted.mean() > 0.2:
            warnings.append(
                f"{shifted.mean():.0%} of the variants are out of register; trim the reads"
            )
        return kept


def _end_warnings(agreement: Floats, variants: int) -> list[str]:
    """Warnings, from the share of variants that have the commonest base at each position."""
    random = agreement < MAX_RANDOM_AGREEMENT
    if random.mean() > 0.5:
        return [
            "the sequences have no clear consensus; if promoters are mixed, add a gene column, and"
            " if these are barcodes, give --barcode-map"
        ]
    # The tail in which random positions most outnumber the others.
    excess = np.cumsum(np.where(random, 1, -1)[::-1])
    if excess.max() >= _MIN_BARCODE_LENGTH:
        tail = int(excess.argmax()) + 1
        remedy = f"cut them off with --length {agreement.size - tail}"
        return [f"the last {tail} bases look like a barcode; {remedy}"]
    varied = np.flatnonzero(agreement < 1)
    if variants >= 100 and varied.size > 20:
        before, after = varied[0], agreement.size - 1 - varied[-1]
        if min(before, after) >= _MIN_PRIMER_LENGTH:
            return [
                f"the first {before} and last {after} bases never vary, and count as positions; if"
                " they are primer sites, give the promoter alone as --wild-type"
            ]
    return []
