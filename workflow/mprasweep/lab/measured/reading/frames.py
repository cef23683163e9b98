"""The cells of a DataFrame."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mprasweep.arrays import Floats
from mprasweep.errors import InputError
from mprasweep.lab.measured.reading.cells import Cells, Chunk, Header, sample_and_chunks


def frame_cells(table: pd.DataFrame) -> Cells:
    """Rows are numbered by their place, and named by the index."""

    def error(row: int | None, problem: str) -> InputError:
        return InputError(problem if row is None else f"table, row {table.index[row]}: {problem}")

    if table.empty:
        raise InputError("table: it has no rows")
    sample, chunks = sample_and_chunks(len(table), lambda rows: _chunk(table, rows))
    return Cells(Header.of(list(map(str, table.columns)), sample), chunks, error, table.index.array)


def _chunk(table: pd.DataFrame, rows: slice) -> Chunk:
    def texts(index: int) -> list[str]:
        column = table.iloc[rows, index]
        return list(map(str.strip, column.astype(str).where(column.notna(), "").tolist()))

    def numbers(indices: Sequence[int]) -> list[Floats]:
        try:
            return [table.iloc[rows, i].to_numpy(dtype=float, na_value=np.nan) for i in indices]
        except (TypeError, ValueError) as cause:
            raise InputError(f"table: its counts must be numbers ({cause})") from None

    return Chunk(range(len(table))[rows], texts, numbers)
