"""The settings of one simulated experiment. Each of them can be a sweep's axis."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, model_validator

from mprasweep import dna, limits
from mprasweep.errors import suggest
from mprasweep.schema.assays import Assay, with_preset
from mprasweep.schema.fields import (
    Count,
    Dna,
    Energy,
    Fraction,
    Name,
    NonNegative,
    Position,
    Positive,
    Real,
    Settings,
    number,
    setting,
    within,
)
from mprasweep.schema.sequences import MatrixOrName, PromoterOrName, Strand
from mprasweep.schema.state_names import RNAP, canonical, rnap_first

SMOOTHING = 3  # bp, as in the paper's footprints
_E_COLI = 4_641_652.0  # bp in the genome of strain MG1655
REFERENCES = "consensus", "lac", "unedited"
SPECTRA = {
    "uniform": ((0, 1, 1, 1), (1, 0, 1, 1), (1, 1, 0, 1), (1, 1, 1, 0)),
    "transitions": ((0, 0, 1, 0), (0, 0, 0, 1), (1, 0, 0, 0), (0, 1, 0, 0)),
    "gc_to_at": ((0, 0, 0, 0), (0, 0, 0, 1), (1, 0, 0, 0), (0, 0, 0, 0)),
}


def _spectrum(value: Any) -> Any:
    if isinstance(value, str):
        if value not in SPECTRA:
            raise ValueError(f"there is no spectrum '{value}'. {suggest(value, SPECTRA)}")
    elif not (
        isinstance(value, list | tuple)
        and [len(row) if isinstance(row, list | tuple) else 0 for row in value] == [4] * 4
    ):
        raise ValueError(f"give one of {', '.join(SPECTRA)}, or four rows of four weights")
    return value


def _odd(width: int) -> int:
    if width % 2 == 0:
        raise ValueError(f"a window of {width} has no centre; use an odd number")
    return width


def _start(value: Any) -> Any:
    if isinstance(value, str) and value.isalpha() and value != "best":
        raise ValueError(f"'{value}' is no position; give a number or best, or bases as `site`")
    return value


def _reference(value: str) -> str:
    if value in REFERENCES:
        return value
    try:
        return dna.clean(value)
    except ValueError as error:
        raise ValueError(f"{error}; or give one of {', '.join(REFERENCES)}") from None


def _joined(state: Any) -> Any:
    if isinstance(state, list):
        raise ValueError(f"write a state as one word: {'+'.join(map(str, state))}")
    return state


def _ordered_factors(factors: dict[str, "Factor"]) -> dict[str, "Factor"]:
    if RNAP not in factors:
        raise ValueError(f"a factor named {RNAP} is required; add it")
    # A fixed order, so that sums round alike however the config was written.
    return {name: factors[name] for name in sorted(factors, key=rnap_first)}


Row = tuple[NonNegative, NonNegative, NonNegative, NonNegative]
Spectrum = Annotated[tuple[Row, Row, Row, Row] | str, BeforeValidator(_spectrum)]
Dissociation = Positive | tuple[Positive, Positive]
State = Annotated[str, BeforeValidator(_joined), AfterValidator(canonical)]
States = Annotated[tuple[State, ...], AfterValidator(lambda states: tuple(sorted(set(states))))]


class Induction(Settings):
    concentration: NonNegative = setting("Inducer concentration.", 0.0, "M")
    k_active: Dissociation = setting(
        "The inducer's dissociation constant from the active form, or `[left, right]` for two"
        " unequal pockets.",
        unit="M",
    )
    k_inactive: Dissociation = setting("The same for the inactive form.", unit="M")
    epsilon_ai: Energy = setting("Energy of the inactive form above the active one.", unit="kBT")
    inactive_energy: Energy = setting("The inactive form's energy on `reference`.", unit="kBT")
    pockets: Annotated[int, *number(ge=1, le=100)] = setting("Inducer pockets.", 2)
    coupling_active: Energy = setting("Between two filled pockets of the active form.", 0.0, "kBT")
    coupling_inactive: Energy = setting("The same for the inactive form.", 0.0, "kBT")

    @model_validator(mode="after")
    def _pairs_need_two_pockets(self) -> Self:
        unequal = isinstance(self.k_active, tuple) or isinstance(self.k_inactive, tuple)
        if self.pockets != 2 and (unequal or self.coupling_active or self.coupling_inactive):
            raise ValueError("unequal or coupled pockets have no meaning unless pockets is 2")
        return self


class Factor(Settings):
    start: Annotated[Position | Literal["best"], BeforeValidator(_start)] | None = setting(
        "Leftmost position of its site; the start site is 0. `best` is its matrix's best match: for"
        " RNAP, upstream of the start site.",
        None,
        "bp",
    )
    site: Dna | None = setting(
        "In place of `start`: bases that occur once in the promoter, on either strand.", None
    )
    matrix: MatrixOrName = setting(
        "Its energy matrix: a name, a file, `{length: N}` if the motif is unknown, or other keys."
    )
    energy: Energy = setting("Binding energy on `reference`.", unit="kBT")
    copies: NonNegative = setting("Copies in a cell; the median, under `copy_number_cv`.")
    strand: Strand = setting(
        "The strand that the matrix reads: `+` (or `forward`), `-` (or `reverse`).", "+"
    )
    reference: Annotated[str, AfterValidator(_reference)] | None = setting(
        "The site whose energy is `energy`; from there, energy follows the bases. Give bases, read"
        " on its own strand; `consensus`, its matrix's best site; `lac`, the site of a shipped"
        " matrix in that promoter; or `unedited`, the bases before `promoter.edits`. By default,"
        " whatever bases lie under it.",
        None,
    )
    matrix_scale: Annotated[Real, *number(ge=-1e6, le=1e6)] = setting(
        "Multiplies the cost of every mutation.", 1.0
    )
    scan: bool = setting("Bind at every offset at which the matrix fits.", False)
    induction: Induction | None = setting("Gives the factor an active and an inactive form.", None)
    spacer: Annotated[int, *number(ge=15, le=20)] | None = setting(
        "For the `rnap` matrix: bases between the −35 and −10 boxes. By default 18, or with `site`"
        " or `start: best` the one that fits best.",
        None,
        "bp",
    )
    transcribes: NonNegative | None = setting(
        "Its rate of transcription while bound. By default 1 for `rnap`, and 0 for the others.",
        None,
    )

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        if (self.start is None) == (self.site is None):
            raise ValueError("give either start or site")
        return self


class Library(Settings):
    size: Annotated[Count, within(limits.LIBRARY_SIZE)] = setting("Variants.", 5000)
    mutation_rate: Fraction = setting("Share of positions that mutate.", 0.1)
    count: Literal["fixed", "binomial"] = setting(
        "`fixed`: every variant has floor(rate × length) mutations. `binomial`: positions mutate"
        " independently.",
        "fixed",
    )
    spectrum: Spectrum = setting(
        "`uniform`, `transitions`, `gc_to_at`, or 4 × 4 weights from the wild-type base (row) to"
        " the new one (column), in the order A, C, G, T. The diagonal is not read.",
        "uniform",
    )
    window: tuple[Position, Position] | None = setting(
        "Mutate only `[first, last]`; `mutation_rate` is then a share of those positions.",
        None,
        "bp",
    )
    kind: Literal["random", "singles", "tiles"] = setting(
        "`random`; `singles`, every single substitution once, whatever `size` says; or `tiles`,"
        " each variant with the bases of one tile shuffled.",
        "random",
    )
    tile_width: Annotated[int, *number(ge=2, le=1e6)] = setting("Length of a tile.", 10, "bp")
    tile_step: Count = setting("Distance from one tile's start to the next.", 5, "bp")
    fasta: str | None = setting(
        "A FASTA or CSV file of your own variants, each as long as the promoter; or a pool that"
        " `mprasweep library` wrote. They are the library, whatever `size` says.",
        None,
    )
    barcodes: Annotated[float, *number(ge=1, le=1e4)] = setting(
        "Mean barcodes for each variant; their number is geometric.", 1.0, "per variant"
    )
    abundance_spread: Annotated[float, *number(ge=0, le=5)] = setting(
        "Standard deviation of ln abundance among variants, beyond what their barcodes give.", 0.0
    )

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.fasta is not None and (self.kind != "random" or self.window is not None):
            raise ValueError("fasta lists the variants, so kind and window have no use; remove one")
        return self


class Readout(Settings):
    scale: Positive = setting("Transcripts for each DNA copy at `p_bound` 1.", 100.0)
    pcr_cycles: Annotated[int, *number(ge=0, le=100)] = setting("PCR cycles on the RNA.", 0)
    pcr_efficiency: Fraction = setting("Chance that a cycle copies a molecule.", 0.5)
    sampled_fraction: Annotated[float, *number(gt=0, le=1)] | None = setting(
        "Share of transcripts sampled. Variants with none drawn leave the dataset.", None
    )
    depth: Annotated[float, *number(gt=0, le=1e9)] | None = setting(
        "Mean DNA reads for each variant; in Sort-Seq, its reads in all bins. Without it, counts"
        " are noise-free.",
        None,
        "reads per variant",
    )
    rna_ratio: Annotated[float, *number(gt=0, le=1e3)] = setting(
        "RNA reads for each DNA read. It needs `depth`.", 1.0
    )
    reads_per_molecule: Annotated[float, *number(ge=1, le=1e4)] = setting(
        "Mean RNA reads that are PCR copies of one molecule. It needs `depth`.", 1.0
    )
    error_rate: Annotated[float, *number(ge=0, le=0.05)] = setting(
        "Chance that a base is wrong in the sequence that is recorded for a barcode.", 0.0
    )
    barcode_noise: Annotated[float, *number(ge=0, le=10)] = setting(
        "Standard deviation of ln expression among a variant's barcodes (in Sort-Seq, its cells).",
        0.0,
    )
    background: Annotated[float, *number(ge=0, le=1e6)] = setting(
        "Expression that does not depend on the promoter, as a share of the library's mean.", 0.0
    )
    sort_bins: Annotated[int, *number(ge=2, le=100)] | None = setting(
        "Sort cells into this many bins and sequence each (Sort-Seq), instead of counting RNA.",
        None,
    )

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if self.sort_bins and self.depth is None:
            raise ValueError("sort_bins needs depth; add it, or use `assay: sort_seq`")
        if self.sort_bins and (self.pcr_cycles or self.sampled_fraction is not None):
            raise ValueError(
                "pcr_cycles and sampled_fraction act on RNA, which sort_bins never reads"
            )
        for key in ("rna_ratio", "reads_per_molecule"):
            if getattr(self, key) != 1 and (self.sort_bins or self.depth is None):
                raise ValueError(f"{key} needs a depth and no sort_bins; mend that, or set it to 1")
        return self

    @model_validator(mode="after")
    def _counts_fit(self) -> Self:
        if self.scale * (1 + self.pcr_efficiency) ** self.pcr_cycles > 1e16:
            raise ValueError("scale and pcr_cycles give counts too large to hold; lower either")
        return self

    @property
    def sequenced(self) -> float:
        """All of a variant's reads, for each unit of `depth`."""
        return 1 if self.sort_bins else 1 + self.rna_ratio


class Analysis(Settings):
    threshold: Literal["mean", "median"] = setting(
        "Where two bins part: `mean` or `median`.", "mean"
    )
    threshold_scale: Positive = setting("Multiplies that threshold.", 1.0)
    bins: Annotated[int, *number(ge=2, le=100)] = setting(
        "Expression bins. Above 2, they hold equal counts and `threshold` is not used.", 2
    )
    alphabet: Literal["mutated", "bases"] = setting(
        "What is known of a position: `mutated` or not, or its one of four `bases`.", "mutated"
    )
    smoothing: Annotated[Count, within(limits.PROMOTER_LENGTH), AfterValidator(_odd)] = setting(
        "Width of the centred mean taken before signal and noise; odd.", SMOOTHING, "bp"
    )

    @model_validator(mode="after")
    def _scale_needs_a_threshold(self) -> Self:
        if self.bins > 2 and self.threshold_scale != 1:
            raise ValueError("threshold_scale has no meaning with bins above 2; remove one")
        return self


class Scenario(Settings):
    promoter: PromoterOrName = setting(
        "`lac`, `mar`, or the keys below.", "lac", validate_default=True
    )
    nonspecific_sites: Annotated[float, *number(ge=1)] = setting(
        "Non-specific sites in the genome.", _E_COLI
    )
    factors: Annotated[
        dict[Name, Factor], within(limits.FACTORS), AfterValidator(_ordered_factors)
    ] = setting("The proteins that bind, by name. `rnap` is required.")
    exclusions: States = setting("Factors that cannot all be bound: `[rnap+repressor]`.", ())
    interactions: dict[State, Energy] = setting(
        "Energy of each bound pair: `{rnap+activator: -4}`. An induced factor's inactive form is"
        " `NAME_inactive`.",
        {},
        "kBT",
    )
    loops: dict[State, Energy] = setting(
        "Free energy of each DNA loop, in which one protein holds two sites: `{o1+o3: 8}`.",
        {},
        "kBT",
    )
    silent: States = setting("States that would transcribe, and do not.", ())
    drive: dict[State, Energy] = setting(
        "Energy that speeds an unbinding step: `{rnap+activator>activator: 5}`. The state with"
        " nothing bound is `empty`.",
        {},
        "kBT",
    )
    promoter_copies: Positive | None = setting(
        "Copies of the promoter that share the factors. Without it, none is titrated.", None
    )
    copy_number_cv: Annotated[float, *number(ge=0, le=1e6)] = setting(
        "Coefficient of variation of every factor's copies, from variant to variant.", 0.0
    )
    regions: dict[Name, tuple[Position, Position] | Name] | None = setting(
        "Where signal is measured: `[first, last]`, or a factor's name to follow its site. By"
        " default, each factor's site; but `extends` inherits regions, and `null` resets them. An"
        " inherited region moves with its factor.",
        None,
        "bp",
    )
    assay: Assay = setting(
        "`paper`; or the noise of real experiments, as defaults for `library` and `readout`:"
        " `sparse_reg_seq`, the kinder `reg_seq`, or `sort_seq`.",
        "paper",
    )
    library: Library = setting("The mutant library.", Library())
    readout: Readout = setting("How expression is counted.", Readout())
    analysis: Analysis = setting("How the footprint is computed.", Analysis())

    @model_validator(mode="before")
    @classmethod
    def _assay_gives_defaults(cls, given: Any) -> Any:
        return with_preset(given)

    @property
    def rates(self) -> dict[str, float]:
        """The factors that transcribe, with their rates."""
        rates = {
            n: float(n == RNAP) if f.transcribes is None else f.transcribes
            for n, f in self.factors.items()
        }
        return {name: rate for name, rate in rates.items() if rate}

    @property
    def is_real(self) -> bool:
        """Whether it has any of a real assay's features, in which expression is relative."""
        readout = self.readout
        noisy = readout.barcode_noise or readout.background or readout.sort_bins
        uneven = self.library.barcodes > 1 or self.library.abundance_spread
        return bool(self.assay != "paper" or uneven or noisy)
