"""Settings that say where a promoter or an energy matrix comes from."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, model_validator

from mprasweep import limits
from mprasweep.schema.fields import (
    Count,
    Dna,
    Energy,
    Natural,
    NonNegative,
    Position,
    Real,
    Settings,
    number,
    setting,
    within,
)

PROMOTER_SOURCES = ("name", "sequence", "file", "fasta")
MATRIX_SOURCES = ("name", "file", "sites", "length")
PromoterName = Literal["lac", "mar"]
MatrixName = Literal["rnap", "laci", "laci_unrounded", "crp"]
SHIPPED_MATRICES: tuple[str, ...] = get_args(MatrixName)


def _strand(value: Any) -> Any:
    words = {"forward": "+", "plus": "+", "1": "+", "reverse": "-", "minus": "-", "-1": "-"}
    return words.get(str(value), value)


def _snake(word: Any) -> Any:
    return word.replace("-", "_") if isinstance(word, str) else word


Strand = Annotated[Literal["+", "-"], BeforeValidator(_strand)]


def _one_source(settings: Settings, sources: tuple[str, ...]) -> None:
    if sum(getattr(settings, source) is not None for source in sources) != 1:
        raise ValueError(f"give exactly one of {', '.join(sources)}")


class Promoter(Settings):
    name: PromoterName | None = setting("A shipped promoter of 160 bp: `lac` or `mar`.", None)
    sequence: Annotated[Dna, within(limits.PROMOTER_LENGTH)] | None = setting("Its bases.", None)
    file: str | None = setting("A FASTA, GenBank, EMBL or SnapGene file that holds it.", None)
    fasta: str | None = setting("Another name for `file`.", None)
    record: str | None = setting(
        "Which record to take, by name or whole title, if the file has several.",
        None,
        coerce_numbers_to_str=True,
    )
    range: tuple[Count, Count] | None = setting(
        "The part of the record to take, `[first, last]`, counted from 1 as in GenBank. It may"
        " cross the origin of a plasmid.",
        None,
    )
    strand: Strand = setting("The strand of the record that is transcribed.", "+")
    start_site: Count | None = setting(
        "In place of `tss`: the record's own coordinate of the first transcribed base.", None
    )
    tss: Natural | None = setting(
        "Index of the transcription start site in the promoter as it is taken, from 0.", None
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
    def _keys_agree(self) -> Self:
        _one_source(self, PROMOTER_SOURCES)
        if self.tss is not None and self.start_site is not None:
            raise ValueError("give tss or start_site, not both")
        if self.name is not None and (self.range or self.start_site or self.strand == "-"):
            raise ValueError("range, strand and start_site need a file or a sequence; remove them")
        if self.name is None and self.tss is None and self.start_site is None:
            raise ValueError("add tss, the index of the transcription start site, counted from 0")
        if self.record is not None and self.path is None:
            raise ValueError("record has no meaning without file; remove it")
        return self

    @property
    def path(self) -> str | None:
        return self.file or self.fasta


class Matrix(Settings):
    name: MatrixName | None = setting(
        "A shipped matrix: `rnap` (41 bp), `laci` (21) or `crp` (26). The built-in `laci` has its"
        " costs rounded to 0.1 kBT, and `laci_unrounded` has them to 0.01; with the published"
        " data the two are the same.",
        None,
    )
    file: str | None = setting(
        "A table (text, CSV, Excel or .npy),"
        " a file of motifs (MEME, JASPAR, TRANSFAC, RegulonDB or HOMER), or a list of sites.",
        None,
    )
    kind: (
        Annotated[
            Literal["energies", "counts", "probabilities", "log_odds"], BeforeValidator(_snake)
        ]
        | None
    ) = setting(
        "What the file holds: `energies`, `counts`, `probabilities` or `log_odds`. By default, what"
        " its format says, or else energies.",
        None,
    )
    motif: str | None = setting(
        "Which motif, if the file has several.", None, coerce_numbers_to_str=True
    )
    sites: tuple[Dna, ...] | None = setting("Known sites, aligned and of one length.", None)
    pseudocount: NonNegative | None = setting("Added to each count; 0.5 if not given.", None)
    background: bool | None = setting(
        "Whether to take the background that a MEME file states out of its motif. If not given, it"
        " is not, and an uneven one gets a warning.",
        None,
    )
    log_base: Annotated[float, *number(gt=1)] | None = setting(
        "Of log-odds. By default, the one that the numbers show, or else 2.", None
    )
    length: Annotated[Count, within(limits.PROMOTER_LENGTH)] | None = setting(
        "Length of a uniform matrix, in which every mutation costs the same.", None, "bp"
    )
    cost: Energy | tuple[Energy, ...] | None = setting(
        "That cost, or a list with one for each position; 1 if not given.", None, "kBT"
    )
    rows: tuple[Natural, Natural] | None = setting(
        "Keep only these rows, `[first, last]`, counted from 0.", None
    )
    unit: Real = setting("kBT for each unit of the matrix: 1.62 for kcal/mol at 37 °C.", 1.0)

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        _one_source(self, MATRIX_SOURCES)
        if self.cost is not None and self.length is None:
            raise ValueError("cost has no meaning without length; use matrix_scale instead")
        if isinstance(self.cost, tuple) and len(self.cost) != self.length:
            raise ValueError(
                f"cost lists {len(self.cost)} positions; give {self.length}, or one number"
            )
        if self.file is None and (self.kind or self.motif or self.log_base or self.background):
            raise ValueError(
                "kind, motif, log_base and background have no meaning without file; remove them"
            )
        if self.pseudocount is not None and not (self.file or self.sites):
            raise ValueError("pseudocount has no meaning without file or sites; remove it")
        if self.sites is not None and len(set(map(len, self.sites))) != 1:
            raise ValueError("give one or more sites, aligned and all of one length")
        return self


def expand_promoter(value: Any) -> Any:
    """`lac` is short for `{name: lac}`."""
    return {"name": value} if isinstance(value, str) else value


def _named_promoter(value: Any) -> Any:
    if isinstance(value, str) and value not in get_args(PromoterName):
        raise ValueError("give lac, mar, {sequence: ACGT..., tss: N} or {file: FILE, tss: N}")
    return expand_promoter(value)


def expand_matrix(value: Any) -> Any:
    """A word is a shipped matrix's name, or else a file."""
    if isinstance(value, str):
        return {"name" if value in SHIPPED_MATRICES else "file": value}
    return value


PromoterOrName = Annotated[
    Promoter, BeforeValidator(_named_promoter, json_schema_input_type=Promoter | str)
]
MatrixOrName = Annotated[
    Matrix, BeforeValidator(expand_matrix, json_schema_input_type=Matrix | str)
]
