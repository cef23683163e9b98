"""From the numbers in a promoter's rows to each variant's sums, and each batch's readings."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mprasweep.analysis.calling.readings import Readings
from mprasweep.analysis.measurements import BINS, COUNTS, Kind
from mprasweep.analysis.quality import barcode_spread
from mprasweep.arrays import Bools, Floats, Ints
from mprasweep.lab.measured.reading import bins
from mprasweep.lab.measured.reading.layouts import TableLayout

# Chosen: a batch of fewer rows cannot show its own scale. All such batches share one.
_MIN_BATCH_ROWS = 20
_SMALL_BATCHES = f"those of under {_MIN_BATCH_ROWS} rows"


class VariantSums(NamedTuple):
    """As in `Measurement`. `guessed` is whether ct_0 was taken for the lowest bin unasked."""

    values: Floats
    readings: Readings
    batches: list[str]
    guessed: bool
    barcode_spread: float = np.nan


class RowValues(NamedTuple):
    """Some rows, but for their sequences.

    `values` has a row for each of `TableLayout.numeric`; in the long form, count and bin.
    `batches` has the cells of each column that tells batches apart. `barcodes` is how many each
    row sums.
    """

    rows: Sequence[int]
    values: Floats
    batches: list[list[str]]
    barcodes: Floats | None


class RowStore:
    """`parts` has the rows of `values` that each set of replicate columns fills.

    `batch_columns` are the names of the columns that tell batches apart.
    """

    def __init__(self, layout: TableLayout, batch_columns: list[str]) -> None:
        self._layout, self._batch_columns, order = layout, batch_columns, layout.numeric
        self.parts = (
            {tag: list(map(order.index, each)) for tag, each in layout.values.items()}
            if layout.bin is None
            else {"": [0, 1]}
        )
        self._labels: dict[tuple[str, ...], int] = {}
        self._chunks: list[tuple[np.ndarray, ...]] = []

    def add(self, numbers: RowValues, kept: Bools) -> None:
        rows, values, batches, barcodes = numbers
        labels = [
            self._labels.setdefault(each, len(self._labels)) for each in zip(*batches, strict=True)
        ]
        label = np.array(labels, np.int32) if labels else np.zeros(len(rows), np.int32)
        summed = np.ones(len(rows)) if barcodes is None else np.nan_to_num(barcodes, nan=1)
        columns = np.array(rows, np.int32), label, values, summed.astype(np.float32)
        self._chunks.append(tuple(each[..., kept] for each in columns))

    def _concatenated(self) -> tuple[np.ndarray, ...]:
        if len(self._chunks) > 1:
            joined = (np.concatenate(each, axis=-1) for each in zip(*self._chunks, strict=True))
            self._chunks = [tuple(joined)]
        return self._chunks[0]

    def keep(self, kept: Bools) -> None:
        self._chunks = [tuple(each[..., kept] for each in self._concatenated())]

    def reads(self, variant: Ints) -> Floats:
        """Each row's DNA reads, or reads in all bins; in the long form, those of its `variant`."""
        values, kind = np.nan_to_num(self._concatenated()[2]), self._layout.kind
        if self._layout.bin is not None:
            return np.bincount(variant, values[0] * (values[1] != bins.NO_BIN))[variant].astype(
                float
            )
        if not kind.counted:
            return np.ones(variant.size)
        used = {i for part in self.parts.values() for i in (part if kind.ordinal else part[:1])}
        return values[sorted(used)].sum(axis=0)

    def barcodes(self, variant: Ints) -> Floats:
        """(variants,) how many have a read, in the batch (and bin) that has most of them.

        Rows of other batches may be the same barcodes again.
        """
        _, label, values, summed = self._concatenated()
        weights = summed * (self.reads(variant) > 0)
        group = label.astype(np.int64)
        if self._layout.bin is not None:
            group = group * (bins.MAX_BINS + 1) + (values[1] - bins.NO_BIN).astype(int)
        if not group.any():
            return np.bincount(variant, weights).astype(float)
        most = np.zeros(int(variant.max()) + 1)
        cells, cell = np.unique(group * most.size + variant, return_inverse=True)
        np.maximum.at(most, cells % most.size, np.bincount(cell, weights))
        return most

    def summed(self, variant: Ints, kept: Bools) -> VariantSums:
        """`variant` is each row's, and the result has only the variants that are `kept`."""
        row, label, values, _ = self._concatenated()
        row_kept = kept[variant]
        if not row_kept.all():
            row, label, values = row[row_kept], label[row_kept], values[:, row_kept]
            variant = (kept.cumsum() - 1)[variant[row_kept]]
        label, names = self._batches(label)
        form = self._wide if self._layout.bin is None else self._long
        sums = form(variant, values, row, label, names)
        if not sums.readings.kind.ordinal:  # a mean bin is no ratio, and the footprint needs reads
            sums.values[1] *= sums.readings.scales()
        return sums._replace(batches=sums.batches if len(sums.batches) > 1 else [])

    def cells(self) -> tuple[Ints, dict[str, np.ndarray]]:
        """After `summed`: each row's number, and its cells under the usual names."""
        (row, label, values, summed), kind = self._concatenated(), self._layout.kind
        names: dict[int, str] = {} if self._layout.bin is None else {0: "ct", 1: "bin"}
        for number, part in enumerate(self.parts.values(), 1):
            for place, index in enumerate(part):
                name = f"ct_{place + kind.ordinal}" if kind.counted else kind.quantity
                names.setdefault(index, f"{name}_rep{number}" if number > 1 else name)
        integer = kind.counted and np.isfinite(values).all()
        cells = {name: values[i].astype(int if integer else float) for i, name in names.items()}
        if self._labels:
            cells["batch"] = np.array(list(map(" ".join, self._labels)), dtype=object)[label]
        if (summed != 1).any():
            cells["n_barcodes"] = summed.astype(int)
        return row, cells

    def _batches(self, label: Ints) -> tuple[Ints, list[str]]:
        """Each row's batch, and their names."""
        sizes, label_cells = np.bincount(label), list(self._labels) or [()]
        large, small = (
            np.flatnonzero(sizes >= _MIN_BATCH_ROWS),
            (sizes > 0) & (sizes < _MIN_BATCH_ROWS),
        )
        places = np.full(sizes.size, large.size, np.int32)
        places[large] = np.arange(large.size)
        names = [
            " ".join(map(" ".join, zip(self._batch_columns, label_cells[i], strict=True)))
            for i in large
        ]
        return places[label], [*names, _SMALL_BATCHES if names else ""] if small.any() else names

    def _wide(
        self, variant: Ints, values: Floats, row: Ints, label: Ints, names: list[str]
    ) -> VariantSums:
        kind, size = self._layout.kind, int(variant.max()) + 1
        entries: list[Readings] = []
        pooled: dict[tuple[int, int], Floats] = {}
        for number, part in enumerate(self.parts.values()):
            complete = np.isfinite(values[part]).all(axis=0)
            own = np.where(complete, values[part], 0)
            if not kind.counted:
                own, part = np.array([complete, own[0]]), [-1 - part[0], part[0]]
            entries.append(_readings(kind, size, variant, own, row, label + number * len(names)))
            for place, (index, each) in enumerate(zip(part, own, strict=True)):
                # A column of DNA that replicates share counts once.
                sums: Floats = np.bincount(variant, each).astype(float)
                pooled[place, index] = np.maximum(pooled.get((place, index), 0), sums)
        total = np.zeros((len(own), size))
        for (place, _), sums in pooled.items():
            total[place] += sums
        tags = self.parts if len(self.parts) > 1 else [""]
        batches = [f"{tag} {name}".strip() for tag in tags for name in names]
        first = entries[0]
        spread = (
            barcode_spread(first.variant, first.reads, first.totals) if kind.has_rna else np.nan
        )
        return VariantSums(total, Readings.stacked(entries), batches, self._layout.guessed, spread)

    def _long(
        self, variant: Ints, values: Floats, row: Ints, label: Ints, names: list[str]
    ) -> VariantSums:
        """A variant's rows in one batch are one entry."""
        counts, bin_ = values
        wide, first = bins.pivot_bins(variant, bin_, counts)
        kind = COUNTS if (first, len(wide)) == (0, 2) else BINS
        ends = (np.unique(label[bin_ == end]).size for end in (first, first + len(wide) - 1))
        if min(ends) < len(names):  # the bins were sequenced apart, and not the variants
            label, names = 0 * label, [""]
        keys = variant.astype(np.int64) * len(names) + label
        _, firsts, cell = np.unique(keys, return_index=True, return_inverse=True)
        own = wide if len(names) == 1 else bins.pivot_bins(cell, bin_, counts)[0]
        entries = _readings(kind, wide.shape[1], variant[firsts], own, row[firsts], label[firsts])
        return VariantSums(wide, entries, names, first == 0)


def _readings(
    kind: Kind, size: int, variant: Ints, values: Floats, row: Ints, batch: Ints
) -> Readings:
    entries = Readings.of(kind, size, variant, values)
    return replace(entries, row=row[entries.row], batch=batch[entries.row])
