"""Sort-Seq bins: the long form, and columns that may not be bins at all."""

import re

import numpy as np

from mprasweep.analysis.ranks import ranks
from mprasweep.arrays import Floats, Ints
from mprasweep.errors import InputError
from mprasweep.files.sheets import column_name
from mprasweep.lab.measured.reading.cells import Cells, Chunk, grouped
from mprasweep.lab.measured.reading.names import UNSORTED
from mprasweep.simulation.library.variants import Variants

MAX_BINS = 200  # chosen: no sorter has more; a larger number is a count in the wrong column
NO_BIN = -1  # the unsorted library
_MIN_Z = 3.0  # chosen


def bin_number(label: str, unsorted: str | None) -> int:
    """From `3`, `3.0` or `bin3`; `NO_BIN` for the unsorted library. Raises ValueError."""
    words = {"dna": 0, "rna": 1} | dict.fromkeys(UNSORTED, NO_BIN)

    def parsed(text: str) -> int | str:
        name = column_name(text)
        digits = re.fullmatch(r"(?:[a-z]+_?)?([0-9]{1,3})(?:_0)?", name)
        return int(digits[1]) if digits and "-" not in text else words.get(name, name)

    number = NO_BIN if unsorted is not None and parsed(label) == parsed(unsorted) else parsed(label)
    if isinstance(number, str) or number >= MAX_BINS:
        raise ValueError(
            f"'{label}' is no bin; number the bins from the lowest, below {MAX_BINS}, and name"
            " the unsorted library with --unsorted"
        )
    return number


def bin_numbers(cells: Cells, chunk: Chunk, column: int, unsorted: str | None) -> Floats:
    """Each row's bin in the long form, or NaN where it has none."""
    bins = np.empty(len(chunk.rows))
    for label, places in grouped(chunk.texts(column)).items():
        try:
            bins[places] = bin_number(label, unsorted) if label else np.nan
        except ValueError as error:
            raise cells.error(chunk.rows[places[0]], str(error)) from None
    return bins


def pivot_bins(variant: Ints, bins: Floats, counts: Floats) -> tuple[Floats, int]:
    """(bins, variants) counts from rows of the long form, and the number of the first bin."""
    inside = bins != NO_BIN
    if np.unique(bins[inside]).size < 2:
        raise InputError("all its rows are in one bin; give the rows of the other bins too")
    first = int(bins[inside].min())
    wide = np.zeros((int(bins.max()) - first + 1, int(variant.max()) + 1))
    np.add.at(wide, (bins[inside].astype(int) - first, variant[inside]), counts[inside])
    return wide, first


def refuse_replicates(counts: Floats, names: list[str]) -> None:
    """Refuses (columns, variants) counts that could be DNA, and then replicates of RNA.

    Replicates have a positive partial rank correlation given the DNA, and one ratio for all
    variants. Among bins, a variant that is rare in the lowest is common in the highest; or the two
    ends are negatively correlated.
    """
    first, second, last = counts[0], counts[1], counts[-1]
    ranked = np.array([_centred_ranks(each) for each in (first, second, last)])
    slopes = ranked[1:] @ ranked[0] / (ranked[0] @ ranked[0] or 1)
    partial_z = _correlation_z(*(ranked[1:] - np.outer(slopes, ranked[0])))
    has_reads = second + last > 0
    fractions = (
        last[has_reads] / (second + last)[has_reads],
        1 - first[has_reads] / counts[:, has_reads].sum(axis=0),
    )
    ordered = _correlation_z(*map(_centred_ranks, fractions)) > _MIN_Z * max(
        1, np.sqrt(has_reads.sum() / 400)
    )
    if not ordered and partial_z > (-_MIN_Z if len(counts) == 3 else _MIN_Z):
        raise InputError(
            f"{names[0]} to {names[-1]} may be Sort-Seq bins, or DNA and replicates of RNA. Give"
            f" --dna {names[0]} --rna {','.join(names[1:])}; or --sort-bins {','.join(names)}; or"
            f" --unsorted {names[0]}"
        )


def first_looks_unsorted(variants: Variants, counts: Floats) -> bool:
    """Whether the first bin's variants look brighter than the second's, as no lowest bin's would.

    `counts` is (bins, variants). Brightness is predicted from mutations, by two-fold cross-fitting.
    """
    reads = counts[1:].sum(axis=0)
    mean_bin = np.arange(len(counts) - 1) @ counts[1:] / np.maximum(reads, 1)
    mean_bin = (mean_bin - mean_bin[reads > 0].mean()) * (reads > 0) if reads.any() else mean_bin
    halves = np.arange(variants.size) % 2 == np.arange(2)[:, None]
    effects = sum(block.totals((mean_bin * halves)[:, span], True) for span, block in variants)
    table = np.moveaxis(np.asarray(effects), 0, -1)
    by_half = np.concatenate([block.add_up(table) for _, block in variants]).T
    predicted = sum(
        (each - each.mean()) * half for each, half in zip(by_half, halves[::-1], strict=True)
    )
    contrast = counts[0] / max(counts[0].sum(), 1) - counts[1] / max(counts[1].sum(), 1)
    return _correlation_z(contrast, np.asarray(predicted)) > 2


def _centred_ranks(values: Floats) -> Floats:
    return ranks(values) - values.size / 2


def _correlation_z(a: Floats, b: Floats) -> float:
    """r √n, for the correlation r of two centred (n,) arrays."""
    scale = np.sqrt((a @ a) * (b @ b))
    return float(a @ b / scale * np.sqrt(a.size)) if scale > 1e-9 else 0.0
