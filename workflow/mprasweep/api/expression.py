"""The expression of each variant in a table."""

from typing import Any

import pandas as pd

from mprasweep.api.calls import public
from mprasweep.api.options import READING
from mprasweep.api.tables import Source, Table
from mprasweep.lab.measured.expression import expression_blocks


@public(READING)
def variant_expression(
    table: Table,
    wild_type: str | None = None,
    *,
    tss: int | None = None,
    promoter: str | None = None,
    condition: str | None = None,
    **reading: Any,
) -> pd.DataFrame:
    """Each variant's expression, with its standard error, as in expression.csv.

    Args:
        table: As for `read_table`. The rows that share a sequence are its barcodes.

    Returns:
        A row for each variant that has an expression: its `seq`, `mutations`, `barcodes` and
        reads; its `expression` (RNA per DNA read, the mean bin counted from 0, or the table's own
        measure); the `standard_error`; and a 95% interval from `low` to `high`. `error_from` says
        what the error allows for: counting, and the spread between barcodes or replicates.

    Example:
        >>> variants = mprasweep.variant_expression("counts.csv", tss=115, min_reads=2)
        >>> list(variants.columns[-5:])
        ['expression', 'standard_error', 'low', 'high', 'error_from']
    """
    source = Source(table, wild_type, True, reading)
    (measured,) = source.chosen(promoter, condition).values()
    return pd.concat(expression_blocks(measured, source.start(tss) or 0), ignore_index=True)
