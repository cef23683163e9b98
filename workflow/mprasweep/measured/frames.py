"""A measurement from a DataFrame."""

import warnings

import numpy as np
import pandas as pd

from mprasweep.errors import InputError
from mprasweep.measured.collector import Collector, check_values
from mprasweep.measured.columns import find_columns
from mprasweep.measured.measurement import Measurement

_CHUNK = 10_000


def from_frame(table: pd.DataFrame, wild_type: str | None, sum_barcodes: bool) -> Measurement:
    def error(row: int, problem: str) -> InputError:
        return InputError(f"table, row {table.index[row]}: {problem}")

    columns = find_columns([str(name) for name in table.columns])
    if columns.group is not None and table.iloc[:, columns.group].nunique() > 1:
        name = table.columns[columns.group]
        raise InputError(f"table: it mixes promoters; pass each part of table.groupby('{name}')")
    try:
        values = table.iloc[:, columns.values].to_numpy(dtype=float, na_value=np.nan).T
    except (TypeError, ValueError) as cause:
        raise InputError(f"table: its counts must be numbers ({cause})") from None
    for index, column in zip(columns.values, values, strict=True):
        check_values(column, columns.kind, columns.names[index], error)
    sequences = table.iloc[:, columns.sequence].fillna("").astype(str).str.strip().tolist()
    collector = Collector(columns.kind, None, error)
    for start in range(0, len(table), _CHUNK):
        span = slice(start, start + _CHUNK)
        collector.add(range(len(table))[span], sequences[span], values[:, span])
    measured = collector.finish(wild_type or table.attrs.get("wild_type"), sum_barcodes)
    for warning in measured.warnings:
        warnings.warn(warning, stacklevel=4)
    return measured
