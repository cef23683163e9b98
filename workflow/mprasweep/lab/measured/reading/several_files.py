"""Several files of counts as one table, in which each file is a column named after it."""

import itertools
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, overload

import numpy as np
import pandas as pd

from mprasweep import dna, limits
from mprasweep.arrays import Floats, Ints
from mprasweep.errors import InputError, listing
from mprasweep.files.sheets import column_name
from mprasweep.lab.measured.reading import names
from mprasweep.lab.measured.reading.cells import Cells, Chunk, Header, sample_and_chunks
from mprasweep.lab.measured.reading.identifiers import Lookups, find_identifier
from mprasweep.lab.measured.reading.one_file import file_cells
from mprasweep.lab.measured.reading.texts import StringPool, hash_keys
from mprasweep.lab.measured.reading.values import check_counts, count_column

_SUFFIXES = re.compile(r"(\.(txt|csv|tsv|tab|dat|xlsx|gz))+$", re.IGNORECASE)


class _Heading(NamedTuple):
    """A file's titles, and the length of its variants if they are bases, or else 0."""

    variants: str
    counts: str
    width: float


class _FileCounts(NamedTuple):
    """Each is (rows,). `texts` are places in a `StringPool`."""

    keys: Ints
    texts: Ints
    rows: Ints
    counts: Floats


class _RowOrigins(Sequence[str]):
    """`12 of rna.txt`, for each row of the joined table: the first place that lists it."""

    def __init__(self, paths: list[Path], file: Ints, row: Ints) -> None:
        self._paths, self._file, self._row = paths, file, row

    def __len__(self) -> int:
        return self._row.size

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        return f"{self._row[index]} of {self._paths[self._file[index]].name}"

    def error(self, index: int | None, problem: str) -> InputError:
        if index is None:
            files = listing(list(map(str, self._paths)))
            return InputError(f"{files}, each read as a column of counts: {problem}")
        return InputError(f"{self._paths[self._file[index]]}, row {self._row[index]}: {problem}")


def joined_cells(files: Sequence[Path] | Mapping[str, Path], lookups: Lookups) -> Cells:
    """A mapping names each file's column. What a file does not list has no read in it."""
    paths = list(files.values() if isinstance(files, Mapping) else files)
    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError(f"{listing(list(map(str, paths)))}: a file is given twice; give it once")
    column_names = list(files) if isinstance(files, Mapping) else _column_names(paths)
    order = sorted(range(len(paths)), key=lambda index: _natural_sort_key(column_names[index]))
    paths, column_names, texts = (
        [paths[i] for i in order],
        [column_names[i] for i in order],
        StringPool(),
    )
    headings, read = zip(*(_read_counts(path, lookups, texts) for path in paths), strict=True)
    if not any(map(names.is_bin_or_molecule, column_names)) and all(
        names.is_bin_or_molecule(each.counts) for each in headings
    ):
        column_names = [each.counts for each in headings]
    widths = [each.width for each in headings]
    if max(widths) > 2 * min(widths) > 0:
        short, long = (paths[widths.index(end(widths))] for end in (min, max))
        raise InputError(
            f"{short} counts sequences of {min(widths):g} bases, and {long} of {max(widths):g}, so"
            " they are not of one table; if one is a map of barcodes, give it as --barcode-map"
        )
    starts = np.cumsum([0, *(each.keys.size for each in read)])
    if starts[-1] > limits.TABLE_ROWS.most:
        raise InputError(f"{listing(list(map(str, paths)))}: {limits.TABLE_ROWS.passed}; use fewer")
    joined, distinct = pd.factorize(np.concatenate([each.keys for each in read]))
    counts = [
        np.bincount(joined[start : start + each.keys.size], each.counts, distinct.size)
        for start, each in zip(starts, read, strict=False)
    ]
    # Rows are numbered in the order in which they first appear.
    firsts = np.flatnonzero(np.diff(np.maximum.accumulate(joined), prepend=-1))
    variants = np.concatenate([each.texts for each in read])[firsts]
    rows = np.concatenate([each.rows for each in read])[firsts]
    origins = _RowOrigins(
        paths, np.searchsorted(starts, firsts, "right").astype(np.int32) - 1, rows
    )

    def chunk(span: slice) -> Chunk:
        def column(index: int) -> list[str]:
            return list(map(str, counts[index - 1][span])) if index else texts.at(variants[span])

        return Chunk(
            range(variants.size)[span],
            column,
            lambda indices: [counts[index - 1][span].astype(float) for index in indices],
        )

    sample, chunks = sample_and_chunks(variants.size, chunk)
    return Cells(
        _header(headings[0].variants, paths, column_names, sample), chunks, origins.error, origins
    )


def _header(variants: str, paths: list[Path], column_names: list[str], sample: Chunk) -> Header:
    short = [path.name for path in paths]
    titles = short if len(set(short)) == len(short) else list(map(str, paths))
    aliases = {
        alias: index
        for index, (path, title) in enumerate(zip(paths, titles, strict=True), 1)
        for alias in (str(path), f"./{path}", _SUFFIXES.sub("", title))
    }
    return replace(
        Header.of([variants, *column_names], sample), titles=[variants, *titles], aliases=aliases
    )


def _column_names(paths: list[Path]) -> list[str]:
    """The words of each path that not all share: `lac_bin_2.txt` among its like is `bin2`."""
    words, folder = [], os.path.commonpath([path.absolute().parent for path in paths])
    for path in paths:
        text = re.sub(
            "(?<=[a-z0-9]{2})(?=[A-Z])", "_", _SUFFIXES.sub("", os.path.relpath(path, folder))
        )
        text = re.sub(r"(ct|bin|gate|rep|replicate)_(?=[0-9])", r"\1", column_name(text))
        words.append(text.split("_"))
    shared = set.intersection(*map(set, words))
    kept = [list(dict.fromkeys(w for w in own if w not in shared)) or own[-1:] for own in words]
    # A sequencer's numbers, as in bin1_S7, add nothing to a bin that no other file has.
    bins = [[word for word in own if names.NUMBERED.fullmatch(word)] for own in kept]
    every = list(itertools.chain(*bins))
    if len(every) == len(set(every)):
        kept = [bin_ or own for bin_, own in zip(bins, kept, strict=True)]
    return list(map("_".join, kept))


def _natural_sort_key(name: str) -> list[str]:
    """So that bin10 follows bin2."""
    return [part.zfill(20) if part.isdecimal() else part for part in re.split("([0-9]+)", name)]


def _read_counts(path: Path, lookups: Lookups, texts: StringPool) -> tuple[_Heading, _FileCounts]:
    """With no counts, each row is one read."""
    with file_cells(path, lookups.options) as cells:
        header, parts = cells.header, []
        try:
            column = find_identifier(header, lookups).column
            count = _single_count_column(header.without(column))
        except InputError as error:
            raise cells.error(None, str(error)) from None
        for chunk in cells.chunks:
            counts = check_counts(cells, chunk, count)
            # Files may differ in how they spell bases, but a name's case can matter.
            own = [dna.spelt(cell) if dna.is_bases(cell) else cell for cell in chunk.texts(column)]
            parts.append((hash_keys(own), texts.add(own), np.array(chunk.rows, np.int32), counts))
    width = header.width(column) if header.holds(column, dna.is_bases) else 0.0
    heading = _Heading(header.titles[column], "" if count is None else header.names[count], width)
    return heading, _FileCounts(*map(np.concatenate, zip(*parts, strict=True)))


def _single_count_column(header: Header) -> int | None:
    for index in header.free:
        label = header.names[index] in (*names.PROMOTER, *names.CONDITION, *names.BIN)
        if label and len(set(header.filled(index))) > 1:
            raise InputError(
                f"its rows differ in {header.titles[index]}, and joining files would mix them;"
                " give this file alone, or split it"
            )
    numeric = [index for index in header.free if header.holds_numbers(index)]
    if (count := count_column(header)) is None and len(numeric) > 1:
        raise InputError(
            "several files make one table only if each has one column of counts, and this has"
            f" {listing([header.titles[index] for index in numeric])}. Give whole tables one at a"
            " time, or list them in a sheet for `mprasweep study`; and a map as --barcode-map"
        )
    return next(iter(numeric), None) if count is None else count
