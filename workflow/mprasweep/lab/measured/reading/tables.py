"""Reading a measured table: its rows go, a chunk at a time, to the collector of their part."""

import os
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mprasweep import limits
from mprasweep.arrays import Ints
from mprasweep.errors import InputError, counted
from mprasweep.lab.measured.reading.cells import Cells, Chunk, grouped
from mprasweep.lab.measured.reading.collector import Collector
from mprasweep.lab.measured.reading.columns import Columns, find_columns
from mprasweep.lab.measured.reading.frames import frame_cells
from mprasweep.lab.measured.reading.identifiers import Lookups
from mprasweep.lab.measured.reading.names import REPLICATE, TEST
from mprasweep.lab.measured.reading.one_file import file_cells
from mprasweep.lab.measured.reading.options import ReadOptions
from mprasweep.lab.measured.reading.several_files import joined_cells
from mprasweep.lab.measured.reading.sums import RowValues
from mprasweep.lab.measured.reading.values import measured_values
from mprasweep.progress import Report, unreported

# Chosen: a column with more values than this holds no conditions.
_MAX_CONDITIONS = 24

Origin = pd.DataFrame | Path | Sequence[Path] | Mapping[str, Path]


class Part(NamedTuple):
    """What a table's own columns say of some of its rows; "" where it has no such column."""

    promoter: str = ""
    condition: str = ""
    replicate: str = ""
    subset: str = ""  # `test`, or nothing


def read_table(
    table: Origin,
    options: ReadOptions,
    wild_type: Callable[[str], str | None] = lambda _: None,
    *,
    apart: Collection[str] = (),
    wanted: Callable[[Part], bool] = lambda _: True,
    advance: Report = unreported,
    lookups: Lookups | None = None,
) -> dict[Part, Collector]:
    """The rows of each part that is `wanted`. `wild_type` gives a promoter's, by its name.

    Promoters and conditions are kept apart, and so are any other fields of `Part` in `apart`.
    Tables that are read alike can share their `lookups`.
    """
    shared, lookups = lookups, lookups or Lookups(options, wild_type)
    with _opened(table, lookups) as cells:
        try:
            columns = find_columns(cells.header, lookups)
        except InputError as error:
            raise cells.error(None, str(error)) from None
        # The rows of a DataFrame were put together on purpose, and can be looked at.
        strict = not isinstance(table, pd.DataFrame)
        parts = _Partitioner(cells, columns, lookups, apart, wanted, strict)
        for count in map(parts.add, cells.chunks):
            advance(count)
    if shared is None:
        lookups.forget_barcodes()
    return parts.finish()


def _opened(table: Origin, lookups: Lookups) -> AbstractContextManager[Cells]:
    if isinstance(table, pd.DataFrame):
        return nullcontext(frame_cells(table))
    if isinstance(table, os.PathLike):
        return file_cells(table, lookups.options)
    return nullcontext(joined_cells(table, lookups))


def _take(items: Any, places: list[int]) -> Any:
    """Those of a list or an array. Most tables are of one part, and need no copy."""
    if len(places) == len(items):
        return items
    return items[places] if isinstance(items, np.ndarray) else [items[i] for i in places]


class _Partitioner:
    """With `strict`, labels that are missing or not understood are refused."""

    def __init__(
        self,
        cells: Cells,
        columns: Columns,
        lookups: Lookups,
        apart: Collection[str],
        wanted: Callable[[Part], bool],
        strict: bool,
    ) -> None:
        self.cells, self.columns, self.lookups = cells, columns, lookups
        self.wanted, self.strict = wanted, strict
        self.roles = {"promoter", "condition", *apart} & columns.labels.keys()
        self.parts: dict[Part, Collector] = {}
        self.seen: dict[Part, None] = {}
        # Rows whose variant is unknown, and so their promoter too.
        self.lost: dict[Part, Counter[str]] = defaultdict(Counter)
        used = {index for indices in columns.roles.values() for index in indices}
        used -= {i for i in columns.batches if columns.header.names[i] not in REPLICATE}
        used |= set(columns.labels.values())
        used -= {columns.labels.get("subset")}  # a `set` may be a condition, for all we know
        # For each other column, while it has few values: which sequences go with each.
        self.others: dict[int, dict[str, list[Ints]]] = {
            index: defaultdict(list)
            for index in range(len(columns.header.names))
            if strict and index not in used
        }

    def add(self, chunk: Chunk) -> int:
        """Returns the number of its rows."""
        cells, columns, numbers = self.cells, self.columns, chunk.rows
        values = measured_values(cells, chunk, columns.layout, self.lookups.options.unsorted)
        labels = [
            chunk.texts(columns.labels[role]) if role in self.roles else [""] * len(numbers)
            for role in Part._fields
        ]
        if "subset" in self.roles:
            labels[-1] = [TEST if cell.lower() == TEST else "" for cell in labels[-1]]
        sequences, labels[0], lost = columns.variants.identify(
            chunk.texts(columns.variants.column),
            labels[0],
            lambda place, problem: cells.error(numbers[place], problem),
        )
        keys = list(zip(*labels, strict=True))
        for place, reason in lost.items():
            self.lost[Part(*keys[place])][reason] += 1
        batches = list(map(chunk.texts, columns.batches))
        barcodes = None if columns.barcodes is None else chunk.numbers([columns.barcodes])[0]
        for key, places in grouped(keys).items():
            places = [place for place in places if place not in lost] if lost else places
            collector = self._collector(Part(*key), numbers[places[0]]) if places else None
            if collector is not None:
                rows, own, *batch = (_take(each, places) for each in (numbers, sequences, *batches))
                summed = None if barcodes is None else barcodes[places]
                collector.add(own, RowValues(rows, _take(values.T, places).T, batch, summed))
        self._track_other_columns(chunk, keys, sequences)
        return len(numbers)

    def _track_other_columns(
        self, chunk: Chunk, keys: list[tuple[str, ...]], sequences: list[str]
    ) -> None:
        for index, groups in list(self.others.items()):
            many = len(set(self.cells.header.sample.texts(index))) > _MAX_CONDITIONS
            if many or len(groups.keys() | set(texts := chunk.texts(index))) > _MAX_CONDITIONS:
                del self.others[index]
                continue
            hashes = np.array([hash(each) for each in zip(keys, sequences, strict=True)])
            for cell, places in grouped(texts).items():
                groups[cell].append(hashes[places])

    def _collector(self, part: Part, row: int) -> Collector | None:
        self.seen[part] = None
        for role, own, first in zip(Part._fields[:3], part, next(iter(self.seen)), strict=False):
            if self.strict and bool(own) != bool(first):
                problem = f"some rows name their {role} and others do not; name it in all"
                raise self.cells.error(row, problem)
        if part not in self.parts and self.wanted(part):
            if len(self.parts) >= limits.TABLE_PARTS.most:
                raise self.cells.error(
                    row, f"{limits.TABLE_PARTS.passed}; check the columns that name them"
                )
            wild_type = self.lookups.wild_type(part.promoter)
            self.parts[part] = Collector(self.cells, self.columns, self.lookups.options, wild_type)
        return self.parts.get(part)

    def finish(self) -> dict[Part, Collector]:
        if not self.seen:
            lost = sum(self.lost.values(), Counter[str]())
            reasons = "".join(f"; {count:,} with {reason}" for reason, count in lost.items())
            raise self.cells.error(None, f"no row can be used{reasons}. Check what names them")
        self._check_other_columns()
        for collector in self.parts.values():
            collector.notes += dict.fromkeys(self.columns.variants.notes)
            collector.check_lengths()
        for part, reasons_of_part in self.lost.items():
            self._report_lost(part, reasons_of_part)
        return self.parts

    def _report_lost(self, part: Part, lost: Counter[str]) -> None:
        """Rows that could be any of several promoters' are no one's dropped rows, but a note."""
        owners = [each for each in self.seen if part in (each, each._replace(promoter=""))]
        for owner in filter(self.parts.__contains__, owners or self.seen):
            if len(owners) == 1:
                self.parts[owner].dropped.update(lost)
            else:
                self.parts[owner].notes += [
                    f"of the whole table, dropped {counted(count, 'row')} with {reason}"
                    for reason, count in lost.items()
                ]

    def _check_other_columns(self) -> None:
        """A column under whose every value the library is measured again may hold conditions."""
        for index, groups in self.others.items():
            name = self.columns.header.names[index]
            sets = [np.unique(np.concatenate(g)) for g in groups.values()]
            library = np.unique(np.concatenate(sets)).size
            if len(sets) < 2 or library < 10:
                continue
            if sum(map(len, sets)) == library:
                for collector in self.parts.values():
                    collector.promoter_hint = name
            elif min(map(len, sets)) > 0.5 * library and "barcode" not in name:
                raise self.cells.error(
                    None,
                    f"the same variants stand under each value of {name} ({', '.join(groups)})."
                    f" Give --condition-column {name} to keep them apart, or --replicate-column"
                    f" {name} to use them together",
                )
