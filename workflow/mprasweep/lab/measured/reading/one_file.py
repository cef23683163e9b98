"""The cells of a file, in memory that does not grow with its text."""

import gc
import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from operator import itemgetter
from pathlib import Path

import numpy as np

from mprasweep import dna, limits
from mprasweep.arrays import Floats
from mprasweep.errors import InputError
from mprasweep.files.sheets import TITLE_ROWS, Row, Sheet, column_name, is_number, open_sheet
from mprasweep.lab.measured.reading import names
from mprasweep.lab.measured.reading.cells import CHUNK_ROWS, SAMPLE_ROWS, Cells, Chunk, Header
from mprasweep.lab.measured.reading.mutation_names import is_mutation_name
from mprasweep.lab.measured.reading.options import ReadOptions

# A spreadsheet's errors start as comments do.
_SPREADSHEET_ERRORS = "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"


@contextmanager
def file_cells(path: Path, options: ReadOptions) -> Iterator[Cells]:
    with open_sheet(path) as sheet, _gc_disabled():
        top = list(itertools.islice(sheet.rows, TITLE_ROWS))
        if not top:
            raise InputError(f"{path}: the file is empty; check the step that wrote it")
        _refuse_fastq(path, top)
        place, titled = _table_start(sheet, top, options)
        number, header = top[place]
        header = header[header[0] == "#" and sheet.delimiter == " " :] if titled else []
        below = itertools.chain(top[place + titled :], sheet.rows)
        rows = (
            row
            for row in below
            if (row[1][0][:1] != "#" or row[1][0] in _SPREADSHEET_ERRORS) and row[1] != header
        )
        if not (first := list(itertools.islice(rows, CHUNK_ROWS))):
            raise sheet.error(number, "no rows follow this header; add the variants")
        titles = _titles(header, first)
        sample = _chunk(sheet, first[:: 1 + len(first) // SAMPLE_ROWS], titles, checked=False)
        yield Cells(
            Header.of(titles, sample, titled),
            _chunks(sheet, first, rows, titles),
            lambda row, problem: sheet.error(number if row is None else row, problem),
        )
        first.clear()  # or the garbage collector would search them, once it is on again


@contextmanager
def _gc_disabled() -> Iterator[None]:
    """Rows hold no cycles, and searching them for some would take a third of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _refuse_fastq(path: Path, top: list[Row]) -> None:
    starts = [cells[0][:1] for _, cells in top[:3]]
    if starts[::2] == ["@", "+"]:
        raise InputError(
            f"{path}: it holds reads (FASTQ), and mprasweep starts from counts. Count them with"
            " MPRAsnakeflow, MPRAflow or your own pipeline, and give the table that it writes"
        )


def _table_start(sheet: Sheet, top: list[Row], options: ReadOptions) -> tuple[int, bool]:
    """Where the table starts among these rows, below any title; and whether that is a header."""
    lines = {
        place: cells
        for place, (_, cells) in enumerate(top)
        if not (cells[0].startswith("#") and len(cells[0].split()) > 2)
    }
    data = [i for i, cells in lines.items() if cells[0][:1] != "#" and _has_a_variant(cells)]
    ((width, _),) = Counter([len(lines[i]) for i in data] or [0]).most_common(1)
    known = [i for i, cells in lines.items() if i not in data[1:] and _is_header(cells, options)]
    known = [i for i in known if len(lines[i]) > 1 or width == 1]  # one word is else a title
    # In a file of spaces, a title has cells too. The header is the one as wide as the rows.
    fitting = [i for i in known if not data or abs(len(lines[i]) - width) <= 1]
    if fitting or (known and sheet.delimiter != " "):
        return (fitting or known)[0], True
    if data:
        first = data[0]
        while _same_numeric_columns(lines.get(first - 1, []), lines[first]):
            first -= 1
        above = lines.get(first - 1, [])
        if len(above) in (width, width - 1) and len(above) > 1 and not any(map(is_number, above)):
            return first - 1, True
        return (known[0], True) if known and width > 2 else (first, False)
    if options.library and len(top) > 1 and _same_numeric_columns(top[0][1], top[1][1]):
        return 0, False
    raise InputError(
        f"{sheet.path}: no header names a column of sequences; call it seq, or give --sequence; or"
        " give --library, if the rows only name their variants"
    )


def _has_a_variant(cells: list[str]) -> bool:
    return any(dna.is_bases(cell.strip()) for cell in cells) or any(map(is_mutation_name, cells))


def _same_numeric_columns(cells: list[str], other: list[str]) -> bool:
    """Whether two rows have numbers, and in the same places."""
    numbers = list(map(is_number, cells))
    return any(numbers) and numbers == list(map(is_number, other))


def _is_header(cells: list[str], options: ReadOptions) -> bool:
    own = {column_name(cell) for cell in cells}
    given = {column_name(name) for name in (options.sequence, options.name_column) if name}
    usual = {*names.SEQUENCE, *names.NAMES, *names.MUTATIONS, *names.BARCODE, *given}
    return bool(own & usual) or sum(map(names.is_bin_or_molecule, own)) > 1


def _titles(header: list[str], rows: list[Row]) -> list[str]:
    if not header:
        return [f"column{n + 1}" for n in range(max(len(cells) for _, cells in rows[:SAMPLE_ROWS]))]
    # R names its rows, but not their column.
    unnamed = all(len(cells) == len(header) + 1 for _, cells in rows) and not any(
        dna.is_bases(cells[0], 1) for _, cells in rows[: 2 * SAMPLE_ROWS]
    )
    return ["", *header] if unnamed else header


def _chunks(
    sheet: Sheet, rows: list[Row], later: Iterator[Row], titles: list[str]
) -> Iterator[Chunk]:
    count = 0
    while rows:
        count += len(rows)
        if count > limits.TABLE_ROWS.most:
            raise sheet.error(rows[-1][0], f"{limits.TABLE_ROWS.passed}; split it")
        yield _chunk(sheet, rows, titles)
        rows = list(itertools.islice(later, CHUNK_ROWS))


def _chunk(sheet: Sheet, rows: list[Row], titles: list[str], checked: bool = True) -> Chunk:
    width, numbered = len(titles), [number for number, _ in rows]
    cells = [own for _, own in rows]
    for place in np.flatnonzero(np.fromiter(map(len, cells), int) != width).tolist():
        if checked and (len(cells[place]) > width or sheet.delimiter == " "):
            raise sheet.error(
                numbered[place],
                f"it has {len(cells[place])} cells and the table {width} columns; mend it, or quote"
                " cells that hold a separator",
            )
        cells[place] = cells[place] + [""] * (width - len(cells[place]))

    def texts(index: int) -> list[str]:
        return list(map(str.strip, map(itemgetter(index), cells)))

    def numbers(indices: Sequence[int]) -> list[Floats]:
        columns = list(map(texts, indices))
        sheet.learn_marks(itertools.chain(*columns))
        return [
            sheet.numbers(column, numbered, column_name(titles[index]), infinite=True)
            for index, column in zip(indices, columns, strict=True)
        ]

    return Chunk(numbered, texts, numbers)
