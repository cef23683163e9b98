"""Reading a measured table from a file, in memory that does not grow with its text."""

import itertools
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from mprasweep.errors import InputError
from mprasweep.files.sheets import Row, Sheet, open_sheet
from mprasweep.measured.collector import Collector, check_values
from mprasweep.measured.columns import SEQUENCE, Columns, find_columns, is_header

_CHUNK = 10_000
_TITLE_ROWS = 100


def read_table(
    path: Path,
    length: int | None = None,
    expression: str | None = None,
    progress: Callable[[int], object] = int,
) -> dict[str, Collector]:
    """The rows of each promoter, by its name in the gene column; the name is "" without one."""
    with open_sheet(path) as sheet:
        number, header = _header(sheet)
        columns = None
        promoters: dict[str, Collector] = {}
        rows = (row for row in sheet.rows if not row[1][0].startswith("#") and row[1] != header)
        while chunk := list(itertools.islice(rows, _CHUNK)):
            if columns is None:
                # R names its rows, but not their column.
                unnamed = all(len(cells) == len(header) + 1 for _, cells in chunk)
                unnamed &= all(set(cells[0]) - set("ACGTacgt") != set() for _, cells in chunk)
                try:
                    columns = find_columns([""] * unnamed + header, expression)
                except InputError as error:
                    raise sheet.error(number, str(error)) from None
            new = partial(Collector, columns.kind, length, sheet.error)
            _add(sheet, columns, chunk, promoters, new)
            progress(len(chunk))
    if not promoters:
        raise sheet.error(number, "no rows follow this header; add the variants")
    return promoters


def _header(sheet: Sheet) -> Row:
    for row in itertools.islice(sheet.rows, _TITLE_ROWS):
        if is_header(row[1]) and not (row[1][0].startswith("#") and len(row[1][0].split()) > 2):
            return row[0], row[1][row[1][0] == "#" and sheet.delimiter == " " :]
    names = " or ".join(SEQUENCE[:3])
    raise InputError(f"{sheet.path}: no header names a column {names}; add one above the rows")


def _add(
    sheet: Sheet,
    columns: Columns,
    chunk: list[Row],
    promoters: dict[str, Collector],
    new: Callable[[], Collector],
) -> None:
    width, numbers = len(columns.names), [number for number, _ in chunk]
    for number, cells in chunk:
        if len(cells) > width or (len(cells) < width and sheet.delimiter == " "):
            problem = f"it has {len(cells)} cells and the header {width}"
            raise sheet.error(number, f"{problem}; mend it, or quote cells that hold a separator")
        cells += [""] * (width - len(cells))

    def column(index: int) -> list[str]:
        return [cells[index].strip() for _, cells in chunk]

    texts = {columns.names[index]: column(index) for index in columns.values}
    sheet.learn_marks(itertools.chain(*texts.values()))
    values = np.array([sheet.numbers(cells, numbers, name) for name, cells in texts.items()])
    for name, each in zip(texts, values, strict=True):
        check_values(each, columns.kind, name, lambda i, problem: sheet.error(numbers[i], problem))

    sequences, members = column(columns.sequence), defaultdict(list)
    for i, name in enumerate([""] * len(chunk) if columns.group is None else column(columns.group)):
        members[name].append(i)
    for name, some in members.items():
        if name not in promoters:
            if promoters and "" in (name, *promoters):
                problem = "some rows name their promoter and others do not; name it in all"
                raise sheet.error(numbers[some[0]], problem)
            promoters[name] = new()
        promoters[name].add(
            [numbers[i] for i in some], [sequences[i] for i in some], values[:, some]
        )
