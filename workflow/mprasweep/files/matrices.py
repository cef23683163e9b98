"""Energy matrices, from text, CSV, Excel or .npy, in either orientation."""

import itertools
import re
from pathlib import Path

import numpy as np

from mprasweep import limits
from mprasweep.arrays import Floats
from mprasweep.dna import BASES
from mprasweep.errors import InputError
from mprasweep.files.sheets import Row, Sheet, column_name, is_number, open_sheet
from mprasweep.files.text import first_bytes

_SHAPE = "a matrix has a row for each position and columns A, C, G and T, or the transpose"


def read_matrix(path: Path) -> Floats:
    """(positions, 4) energies, in the order A, C, G, T. Unlabelled bases are in that order."""
    if first_bytes(path).startswith(b"\x93NUMPY"):
        matrix = _from_array(path)
    else:
        with open_sheet(path) as sheet:
            rows = list(sheet.rows)
            while rows and not any(cells[0].strip() for _, cells in rows):
                rows = [(number, cells[1:]) for number, cells in rows]
            data = [row for row in rows if not _is_comment(row)]
            sheet.learn_marks(cell for _, cells in data for cell in cells)
            labelled = _by_column(sheet, rows)
            if labelled is None:
                labelled = _by_row(sheet, data)
            matrix = _unlabelled(sheet, data) if labelled is None else labelled
    if len(matrix) > limits.PROMOTER_LENGTH.most:
        raise InputError(f"{path}: its {len(matrix):,} positions are more than any promoter holds")
    return matrix


def _is_comment(row: Row) -> bool:
    return row[1][0].lstrip().startswith("#")


def _base(cell: str) -> str:
    """The base that a label such as `A` or `par_A` names, or else nothing."""
    return last if (last := column_name(cell).rpartition("_")[2].upper()) in tuple(BASES) else ""


def _base_columns(cells: list[str]) -> list[int] | None:
    exact = [column_name(cell).upper() for cell in cells]
    for labels in (exact, [_base(cell) for cell in cells]):
        if all(labels.count(base) == 1 for base in BASES):
            return [labels.index(base) for base in BASES]
    return None


def _header(row: Row) -> list[str]:
    """A row's cells as a header. A comment can be one too, as NumPy writes them."""
    if not _is_comment(row):
        return row[1]
    words = re.split(r"[\s,;]+", " ".join(row[1]).strip("# "))
    return words if len(words) <= 5 else []


def _by_column(sheet: Sheet, rows: list[Row]) -> Floats | None:
    headers = [i for i, row in enumerate(rows) if _base_columns(_header(row))]
    if not headers:
        return None
    first = next((i for i in headers if not _is_comment(rows[i])), headers[-1])
    header = _header(rows[first])
    body = [row for row in rows[first + 1 :] if not _is_comment(row)]
    if not body:
        raise sheet.error(rows[first][0], f"no numbers follow this header; {_SHAPE}")
    if all(len(cells) == len(header) + 1 for _, cells in body):
        header = ["", *header]  # R names its rows, but not their column
    for number, cells in body:
        if len(cells) > len(header):
            raise sheet.error(number, "it has more cells than the header; remove the extra ones")
    columns = _base_columns(header) or []
    matrix = np.column_stack([_column(sheet, body, i, f"column {header[i]}") for i in columns])
    for i, cell in enumerate(header):
        if column_name(cell) in ("pos", "position"):
            return _in_order(sheet, body, matrix, _column(sheet, body, i, "the position column"))
    return matrix


def _in_order(sheet: Sheet, body: list[Row], matrix: Floats, positions: Floats) -> Floats:
    order = np.argsort(positions, kind="stable")
    for before, after in itertools.pairwise(order):
        pair = positions[before], positions[after]
        if pair[1] - pair[0] != 1 and pair != (-1, 1):  # many number a promoter without a 0
            problem = f"position {pair[1]:g} follows {pair[0]:g}; give each position once"
            raise sheet.error(body[after][0], problem)
    return matrix[order]


def _column(sheet: Sheet, rows: list[Row], index: int, name: str) -> Floats:
    cells = [cells[index] if index < len(cells) else "" for _, cells in rows]
    return _numbers(sheet, cells, [number for number, _ in rows], name)


def _numbers(sheet: Sheet, cells: list[str], rows: list[int], name: str) -> Floats:
    values = sheet.numbers(cells, rows, name)
    if np.isnan(values).any():
        raise sheet.error(rows[np.isnan(values).argmax()], f"{name} lacks a value; fill it in")
    return values


def _by_row(sheet: Sheet, rows: list[Row]) -> Floats | None:
    labelled = [row for row in rows if _base(row[1][0]) and any(map(is_number, row[1]))]
    order = _base_columns([cells[0] for _, cells in labelled])
    if order is None:
        return None
    chosen = [labelled[i] for i in order]
    width = max(len(cells) for _, cells in chosen)
    while not any(is_number("".join(cells[width - 1 : width])) for _, cells in chosen):
        width -= 1  # a column of notes
    columns = [_column(sheet, chosen, i, f"column {i + 1}") for i in range(1, width)]
    return np.array(columns)


def _unlabelled(sheet: Sheet, rows: list[Row]) -> Floats:
    while rows and not any(map(is_number, rows[0][1][:2])):
        number, cells = rows.pop(0)
        if sum(bool(_base(cell)) for cell in cells) > 1:
            raise sheet.error(number, "the header must name each of A, C, G and T once")
    if not rows:
        raise InputError(f"{sheet.path}: it holds no numbers; {_SHAPE}")
    first = rows[0][1]
    if len(rows) > 1 and first == ["", *map(str, range(len(first) - 1))]:
        rows = [(number, cells[1:]) for number, cells in rows[1:]]  # pandas' numbering of both
    width = len(rows[0][1])
    for number, cells in rows:
        if len(cells) != width:
            raise sheet.error(number, f"it has {len(cells)} cells, not {width}; {_SHAPE}")
    table = np.column_stack([_column(sheet, rows, i, f"column {i + 1}") for i in range(width)])
    if first == list(map(str, range(width))):
        if len(table) == 5 and width != 4:
            table = table[1:]  # numbered positions
        elif (table % 1).any():
            raise sheet.error(rows[0][0], "this may be a header or energies; head it A, C, G and T")
    if width == 5 and (np.diff(table[:, 0]) == 1).all():
        table = table[:, 1:]  # numbered rows
    return _oriented(sheet.path, table)


def _from_array(path: Path) -> Floats:
    try:
        array = np.load(path, allow_pickle=False, mmap_mode="r")
        if array.dtype.kind not in "fiu" or not np.isfinite(array).all():
            raise ValueError
    except (ValueError, EOFError):
        raise InputError(f"{path}: it must hold finite numbers only; save it again") from None
    array = np.array(array, dtype=float)
    return _oriented(path, array.mean(axis=0) if array.ndim == 3 and len(array) else array)


def _oriented(path: Path, table: Floats) -> Floats:
    if table.shape == (4, 4):
        raise InputError(f"{path}: a 4 × 4 matrix can be read both ways; label A, C, G and T")
    if table.ndim != 2 or 4 not in table.shape or not table.size:
        raise InputError(f"{path}: its shape is {' × '.join(map(str, table.shape))}; {_SHAPE}")
    return table if table.shape[1] == 4 else table.T
