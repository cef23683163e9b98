"""How to read a table. `footprint`, `study` and `fit` share these options."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any


def _option(default: Any, metavar: str, text: str) -> Any:
    return field(default=default, metadata={"metavar": metavar, "help": text})


@dataclass(frozen=True)
class Reading:
    """Each field is a flag of the commands: `log_ratio` is `--log-ratio`."""

    length: int | None = _option(None, "N", "keep this many bases, cutting off a trailing barcode")
    sequence: str | None = _option(None, "COLUMN", "the column of sequences")
    dna: tuple[str, ...] = _option((), "COLUMNS", "DNA counts; with commas, one for each replicate")
    rna: tuple[str, ...] = _option((), "COLUMNS", "RNA counts; with commas, one for each replicate")
    sort_bins: tuple[str, ...] = _option(
        (), "COLUMNS", "Sort-Seq bins from the lowest, with commas"
    )
    unsorted: str | None = _option(None, "COLUMN", "the unsorted library, which is no bin: ct_0")
    expression: str | None = _option(None, "COLUMN", "use this column, and not counts")
    log_ratio: str | None = _option(
        None, "COLUMN", "expression as a logarithm: base 2, unless its name has log10 or ln"
    )
    promoter_column: str | None = _option(None, "COLUMN", "the column that tells promoters apart")
    condition_column: str | None = _option(None, "COLUMN", "the column that tells conditions apart")
    replicate_column: str | None = _option(None, "COLUMN", "the column that tells replicates apart")
    library: str | None = _option(
        None, "FASTA", "the variants, if the table gives only their names"
    )
    name_column: str | None = _option(None, "COLUMN", "the column of those names")
    keep_rows: bool = _option(False, "", "do not sum the rows that share a sequence")
    keep_odd: bool = _option(False, "", "keep rows that look foreign or out of register")

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "Reading":
        """From JSON, flags or keywords: several columns are a list, and None is the default."""
        defaults = {each.name: each.default for each in fields(cls)}
        found: dict[str, Any] = {}
        for key, value in given.items():
            if value is not None and defaults[key] == ():
                value = (value,) if isinstance(value, str) else tuple(value)
            found[key] = defaults[key] if value is None else value
        return cls(**found)
