"""How to read a table. Every function and command that reads one has these options."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from mprasweep.schema.fields import Count, Natural, Words

_Base = Annotated[Literal["2", "10", "e"], BeforeValidator(lambda base: str(base).lower())]


def _option(default: Any, metavar: str, text: str) -> Any:
    return field(default=default, metadata={"metavar": metavar, "help": text})


def _column(text: str) -> Any:
    return _option(None, "COLUMN", text)


@dataclass(frozen=True)
class ReadOptions:
    length: Count | None = _option(None, "N", "Keep this many bases, and cut off any barcode.")
    sequence: str | None = _column("The column of sequences, or of their mutations.")
    dna: Words = _option((), "A,B", "The column or file of DNA counts, or one for each replicate.")
    rna: Words = _option((), "A,B", "The column or file of RNA counts, or one for each replicate.")
    sort_bins: Words = _option((), "A,B", "The columns or files of Sort-Seq bins, from the lowest.")
    unsorted: str | None = _column("The column or file of the unsorted library, which is no bin.")
    expression: str | None = _column("A column of expression, to use in place of counts.")
    log_ratio: str | None = _column("A column that holds the logarithm of expression.")
    log_base: _Base | None = _option(
        None, "2|10|e", "The base of that logarithm; by default, as its name says, or else 2."
    )
    promoter_column: str | None = _column("The column that tells promoters apart.")
    condition_column: str | None = _column("The column that tells conditions apart.")
    replicate_column: str | None = _column("The column that tells replicates or batches apart.")
    library: str | None = _option(
        None, "FILE", "The pool, as FASTA or a table, if the variants are only named."
    )
    name_column: str | None = _column("The column of those names.")
    barcode_map: str | None = _option(
        None, "FILE", "A table of each barcode's variant, if the counts are by barcode."
    )
    first_position: int | None = _option(
        None, "N", "The number that names such as T7G give the wild type's first base; 1 if unset."
    )
    min_reads: Natural = _option(
        0, "N", "Drop each row (barcode) with fewer DNA reads, or fewer reads over all its bins."
    )
    min_barcodes: Natural = _option(0, "N", "Then drop each variant with fewer barcodes.")
    keep_rows: bool = _option(False, "", "Do not sum the rows that share a sequence.")
    keep_odd: bool = _option(False, "", "Keep rows that look foreign or out of register.")

    @property
    def files(self) -> dict[str, str]:
        """The options that name a file, and are given."""
        named = {"library": self.library, "barcode_map": self.barcode_map}
        return {option: path for option, path in named.items() if path}

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "ReadOptions":
        """From JSON, which has lists for tuples."""
        fields: dict[str, Any] = {k: tuple(v) if type(v) is list else v for k, v in given.items()}
        return cls(**fields)
