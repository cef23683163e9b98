"""Settings that say where a promoter or an energy matrix comes from."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from mprasweep import limits
from mprasweep.schema.fields import (
    Count,
    Dna,
    Energy,
    Natural,
    Position,
    Real,
    Settings,
    setting,
    within,
)

PROMOTER_SOURCES = ("name", "sequence", "fasta")
MATRIX_SOURCES = ("name", "file", "length")


def _one_source(settings: Settings, sources: tuple[str, ...]) -> None:
    if sum(getattr(settings, source) is not None for source in sources) != 1:
        raise ValueError(f"give exactly one of {', '.join(sources)}")


class Promoter(Settings):
    name: Literal["lac", "mar"] | None = setting(
        "A shipped promoter of 160 bp: `lac` or `mar`.", None
    )
    sequence: Annotated[Dna, within(limits.PROMOTER_LENGTH)] | None = setting("Its bases.", None)
    fasta: str | None = setting("A FASTA file that holds it.", None)
    record: str | None = setting("Which record to take, if the FASTA file has several.", None)
    tss: Natural | None = setting(
        "Index of the transcription start site, from 0. Needed with `sequence` and `fasta`.", None
    )
    optimise: Natural | None = setting(
        "Design the promoter: each base under a site minimises the summed matrices there, and"
        " the rest are drawn at random with this seed.",
        None,
    )
    edits: dict[Position, Dna] = setting(
        "Bases to write over the promoter, by starting position: `{-80: TAGAAT}`.", {}
    )

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        _one_source(self, PROMOTER_SOURCES)
        if self.name is None and self.tss is None:
            raise ValueError("add tss, the index of the transcription start site, counted from 0")
        if self.record is not None and self.fasta is None:
            raise ValueError("record has no meaning without fasta; remove it")
        return self


class Matrix(Settings):
    name: Literal["rnap", "laci", "crp"] | None = setting(
        "A shipped matrix: `rnap` (41 bp), `laci` (21) or `crp` (26).", None
    )
    file: str | None = setting("A text, CSV, Excel or .npy file of energies.", None)
    length: Annotated[Count, within(limits.PROMOTER_LENGTH)] | None = setting(
        "Length of a uniform matrix, in which every mutation costs the same.", None, "bp"
    )
    cost: Energy | None = setting("That cost; 1 if not given.", None, "kBT")
    rows: tuple[Natural, Natural] | None = setting(
        "Keep only these rows, `[first, last]`, counted from 0.", None
    )
    unit: Real = setting("kBT for each unit of the matrix: 1.62 for kcal/mol at 37 °C.", 1.0)

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        _one_source(self, MATRIX_SOURCES)
        if self.cost is not None and self.length is None:
            raise ValueError("cost has no meaning without length; use matrix_scale instead")
        return self


def expand_promoter(value: Any) -> Any:
    """`lac` is short for `{name: lac}`."""
    return {"name": value} if isinstance(value, str) else value


def _named_promoter(value: Any) -> Any:
    if isinstance(value, str) and value not in ("lac", "mar"):
        raise ValueError("give lac, mar, {sequence: ACGT..., tss: N} or {fasta: FILE, tss: N}")
    return expand_promoter(value)


def expand_matrix(value: Any) -> Any:
    """A bare word is a name; anything with a dot or a slash is a file."""
    if isinstance(value, str):
        return {"file" if set(value) & set("./\\") else "name": value}
    return value


PromoterOrName = Annotated[
    Promoter, BeforeValidator(_named_promoter, json_schema_input_type=Promoter | str)
]
MatrixOrName = Annotated[
    Matrix, BeforeValidator(expand_matrix, json_schema_input_type=Matrix | str)
]
