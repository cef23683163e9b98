"""Which column of a table holds what."""

import re
from dataclasses import dataclass
from typing import Literal

from mprasweep.errors import InputError, suggest
from mprasweep.files.sheets import column_name

SEQUENCE = ("seq", "x", "promoter_variant", "sequence")
EXPRESSION = ("expression", "norm_ct_1", "y")
GROUP = ("gene", "promoter", "gene_name", "promoter_name")

Kind = Literal["counts", "bins", "expression"]


@dataclass(frozen=True)
class Columns:
    """Indices into a row. `values` is DNA and RNA, Sort-Seq bins from the lowest, or expression."""

    names: list[str]
    sequence: int
    values: list[int]
    kind: Kind
    group: int | None


def is_header(cells: list[str]) -> bool:
    return len(cells) > 1 and any(column_name(cell) in SEQUENCE for cell in cells)


def find_columns(header: list[str], expression: str | None = None) -> Columns:
    """`expression` names the column to use in place of any counts."""
    names = [re.sub(r"^ct(?=[0-9]+$)", "ct_", column_name(cell)) for cell in header]

    def first(choices: tuple[str, ...]) -> int | None:
        for choice in choices:
            if names.count(choice) > 1:
                raise InputError(f"the column {choice} is given twice; keep one")
            if choice in names:
                return names.index(choice)
        return None

    sequence = first(SEQUENCE)
    if sequence is None:
        raise InputError(f"no column holds the sequences; name it {' or '.join(SEQUENCE[:3])}")
    group = first(GROUP)
    bins = sorted({int(name[3:]) for name in names if re.fullmatch("ct_[0-9]{1,3}", name)})
    if expression is None and len(bins) > 1:
        lowest = int(bins[0] == 1)  # Sort-Seq bins are often numbered from 1
        if missing := sorted(set(range(lowest, bins[-1])) - set(bins)):
            raise InputError(f"there is a ct_{bins[-1]} but no ct_{missing[0]}; add or renumber")
        values = [first((f"ct_{number}",)) or 0 for number in bins]
        return Columns(names, sequence, values, "counts" if bins == [0, 1] else "bins", group)
    column = first(EXPRESSION if expression is None else (column_name(expression),))
    if column is None and expression is not None:
        raise InputError(f"there is no column '{expression}'. {suggest(expression, header)}")
    if column is None:
        raise InputError(
            f"no column holds the measurement (found {', '.join(names[:12])}); give ct_0 (DNA) and"
            " ct_1 (RNA), Sort-Seq bins ct_0 to ct_9, or expression"
        )
    return Columns(names, sequence, [column], "expression", group)
