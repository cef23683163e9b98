"""The numbers in a chunk of rows, and refusing those that a column cannot hold."""

import numpy as np

from mprasweep.arrays import Bools, Floats
from mprasweep.lab.measured.reading import names
from mprasweep.lab.measured.reading.bins import bin_numbers
from mprasweep.lab.measured.reading.cells import Cells, Chunk, Header
from mprasweep.lab.measured.reading.layouts import TableLayout

_MAX_LOGARITHM = 100  # chosen: no ratio comes near, so a larger number is a count or a mistake


def measured_values(
    cells: Cells, chunk: Chunk, layout: TableLayout, unsorted: str | None
) -> Floats:
    """(`layout.numeric`, rows), on a linear scale; in the long form, each row's count and bin."""
    indices = [*layout.numeric, *layout.pooled, *layout.per]
    read = dict(zip(indices, chunk.numbers(indices), strict=True))
    for index, values in read.items():
        _refuse(cells, chunk, index, values, _rules(values, layout, cells.header.titles[index]))
    if layout.pooled:
        each = np.array([read[index] for index in (indices[0], *layout.pooled)])
        read[indices[0]] = np.where(np.isnan(each).all(axis=0), np.nan, np.nansum(each, axis=0))
    found = [read[index] for index in layout.numeric]
    if layout.per:
        with np.errstate(divide="ignore", invalid="ignore"):
            found = [own / read[index] for own, index in zip(found, layout.per, strict=True)]
    if (base := layout.log_base) is not None:
        found = [np.where(np.isinf(own), np.inf, base**own) for own in found]
    if layout.bin is not None:
        found = [
            *(found or [np.ones(len(chunk.rows))]),
            bin_numbers(cells, chunk, layout.bin, unsorted),
        ]
    return np.array(found)


def count_column(header: Header) -> int | None:
    """The reads of each row, in a file that has one such column; None if that is not clear."""
    numeric = [index for index in header.free if header.holds_numbers(index)]
    named = [index for index in numeric if names.ANY_COUNT.search(header.names[index])]
    found = [i for i in (named if header.titled else numeric) if not header.holds_fractions(i)]
    return found[0] if len(found) == 1 else None


def check_counts(cells: Cells, chunk: Chunk, index: int | None) -> Floats:
    """(rows,) a column in which every row must have a count. With no column, each is one read."""
    if index is None:
        return np.ones(len(chunk.rows))
    (values,) = chunk.numbers([index])
    blank = np.isnan(values), "is no count; fill it in"
    _refuse(cells, chunk, index, values, [blank, *_count_rules(values, "give raw counts")])
    return values


def _rules(values: Floats, layout: TableLayout, title: str) -> list[tuple[Bools, str]]:
    """An infinite ratio breaks none: a pipeline that divides by no reads writes one."""
    finite = np.isfinite(values)
    if layout.log_base is not None:
        large = finite & (np.abs(values) > _MAX_LOGARITHM)
        return [(large, "is too large for a logarithm; correct it")]
    if layout.kind.counted:
        return _count_rules(values, "if it is normalised, name the column with --expression")
    return [(finite & (values < 0), f"is negative; if it is a logarithm, give --log-ratio {title}")]


def _count_rules(values: Floats, if_fraction: str) -> list[tuple[Bools, str]]:
    return [
        (np.isinf(values), "is not a number; correct it"),
        (values < 0, "is negative; give raw counts"),
        (np.nan_to_num(values) % 1 > 0, f"is no whole count; {if_fraction}"),
        (values > 2**53, "is too large for a count"),
    ]


def _refuse(
    cells: Cells, chunk: Chunk, index: int, values: Floats, rules: list[tuple[Bools, str]]
) -> None:
    for broken, problem in rules:
        if broken.any():
            value = values[place := int(broken.argmax())]
            cell = f"{value:g}" if np.isfinite(value) else repr(chunk.texts(index)[place])
            raise cells.error(
                chunk.rows[place], f"{cell} in {cells.header.titles[index]} {problem}"
            )
