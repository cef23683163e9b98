"""Energy matrices, from text, CSV, Excel or .npy, in either orientation."""

import itertools
import re
from collections import defaultdict
from pathlib import Path

import numpy as np

from mprasweep import limits
from mprasweep.arrays import Floats
from mprasweep.dna import BASES
from mprasweep.errors import InputError
from mprasweep.files.sheets import Row, Sheet, column_name, is_number, open_sheet
from mprasweep.files.text import first_bytes

_SHAPE = "a matrix has a row for each position and columns A, C, G and T, or the transpose"
_NAMES = {"adenine": "a", "cytosine": "c", "guanine": "g", "thymine": "t"}
_SPREAD = re.compile(r"(^|_)(sd|std|se|sem|err|error|var|low|high|lower|upper)(_|$)")
_ORDER = re.compile(r"\b([ACGT])\W{0,3}([ACGT])\W{0,3}([ACGT])\W{0,3}([ACGT])\b")
_INFINITE = {
    "inf": np.inf,
    "+inf": np.inf,
    "-inf": -np.inf,
    "infinity": np.inf,
    "-infinity": -np.inf,
}


def read_matrix(path: Path) -> Floats:
    """(positions, 4) numbers, in the order A, C, G, T. Unlabelled bases are in that order."""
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
            matrix = _unlabelled(sheet, data, rows) if labelled is None else labelled
    if len(matrix) > limits.PROMOTER_LENGTH.most:
        raise InputError(f"{path}: its {len(matrix):,} positions are more than any promoter holds")
    return matrix


def _is_comment(row: Row) -> bool:
    return row[1][0].lstrip().startswith("#")


def _base(cell: str) -> str:
    """The base that a row's label, such as `A` or `par_A`, names; or else nothing."""
    bases = [word.upper() for word in _words(cell) if word.upper() in tuple(BASES)]
    return bases[0] if len(bases) == 1 else ""


def _words(cell: str) -> list[str]:
    """Of a label, less any unit in brackets, and with the bases' names as their letters."""
    words = column_name(re.sub(r"(?<=\S\s)[(\[].*?[)\]]", "", cell)).split("_")
    return [_NAMES.get(word, word) for word in words]


def _base_columns(cells: list[str]) -> list[int] | None:
    """The four labels that differ only in a letter A, C, G or T: `A_mean`, `dG(A)`, `wA`."""
    found: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, cell in enumerate(cells):
        label = "_".join(_words(cell))
        for place, letter in enumerate(label):
            if letter in "acgt" and len(label) < 40:
                found[f"{label[:place]}*{label[place + 1 :]}"][letter].append(index)
    whole = {
        pattern: [each[base][0] for base in "acgt"]
        for pattern, each in found.items()
        if [len(each[base]) for base in "acgt"] == [1] * 4 and not _SPREAD.search(pattern)
    }
    return whole.get("*") or (next(iter(whole.values())) if len(whole) == 1 else None)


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
    for number, cells in rows[:first]:
        if not _is_comment((number, cells)) and sum(map(is_number, cells)) >= 4:
            raise sheet.error(number, "these numbers stand above the header; move or remove them")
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
    signs = np.array([_INFINITE.get(cell.strip().lower(), 0) for cell in cells])
    values = signs + sheet.numbers(
        ["0" if s else c for s, c in zip(signs, cells, strict=True)], rows, name
    )
    if np.isnan(values).any():
        raise sheet.error(rows[np.isnan(values).argmax()], f"{name} lacks a value; fill it in")
    return values


def _by_row(sheet: Sheet, rows: list[Row]) -> Floats | None:
    labelled = [row for row in rows if _base(row[1][0]) and any(map(is_number, row[1]))]
    order = _base_columns([cells[0] for _, cells in labelled])
    if order is None:
        return None
    chosen = [labelled[i] for i in order]
    for row in rows[rows.index(labelled[0]) :]:
        if row not in chosen and any(map(is_number, row[1])):
            raise sheet.error(row[0], "this row is of none of A, C, G and T; remove it")
    width = max(len(cells) for _, cells in chosen)
    while not any(is_number("".join(cells[width - 1 : width])) for _, cells in chosen):
        width -= 1  # a column of notes
    columns = [_column(sheet, chosen, i, f"column {i + 1}") for i in range(1, width)]
    return np.array(columns)


def _unlabelled(sheet: Sheet, rows: list[Row], with_comments: list[Row]) -> Floats:
    """Bare numbers, in the order A, C, G, T. Text above them can be a title, but no header."""
    width = len(rows[-1][1]) if rows else 0
    while rows and not any(is_number(cell) or cell.lower() in _INFINITE for cell in rows[0][1][:2]):
        number, cells = rows.pop(0)
        if len(cells) in (width, width - 1) or sum(bool(_base(cell)) for cell in cells) > 1:
            raise sheet.error(number, "the header must name each of A, C, G and T once")
    for number, cells in with_comments:
        orders = {"".join(order) for order in _ORDER.findall(" ".join(cells))}
        if any(len(set(order)) == 4 and order != BASES for order in orders):
            raise sheet.error(
                number, "this hints at another order of bases; give a header of the four"
            )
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
        if array.dtype.kind not in "fiu" or np.isnan(array).any():
            raise ValueError
    except (ValueError, EOFError):
        raise InputError(f"{path}: it must hold numbers only; save it again") from None
    array = np.array(array, dtype=float)
    return _oriented(path, array.mean(axis=0) if array.ndim == 3 and len(array) else array)


def _oriented(path: Path, table: Floats) -> Floats:
    if table.shape == (4, 4):
        raise InputError(f"{path}: a 4 × 4 matrix can be read both ways; label A, C, G and T")
    if table.ndim != 2 or 4 not in table.shape or not table.size:
        raise InputError(f"{path}: its shape is {' × '.join(map(str, table.shape))}; {_SHAPE}")
    return table if table.shape[1] == 4 else table.T
