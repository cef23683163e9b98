"""What settings name but do not hold: promoters, matrices and listed variants."""

from dataclasses import dataclass, field
from typing import Any

from mprasweep import dna, limits
from mprasweep.errors import SettingError
from mprasweep.schema.sequences import Matrix, Promoter

_READING = {"kind", "motif", "sites", "pseudocount", "log_base", "background"}


@dataclass
class Inputs:
    """The promoters, matrices and libraries that settings name, as plain data for a plan.

    A promoter has `sequence` and `tss`; a matrix has `values`, `source` and `sha256`; a library
    has `length` and `variants`.
    """

    promoters: dict[str, dict[str, Any]] = field(default_factory=dict)
    matrices: dict[str, dict[str, Any]] = field(default_factory=dict)
    libraries: dict[str, dict[str, Any]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # What `layout_of` made of these, kept for the next grid point.
        self.memo: dict[object, Any] = {}

    def as_data(self) -> dict[str, dict[str, dict[str, Any]]]:
        return {"promoters": self.promoters, "matrices": self.matrices, "libraries": self.libraries}

    def promoter(self, settings: Promoter) -> dict[str, Any]:
        return self.promoters[promoter_key(settings)]

    def matrix(self, settings: Matrix) -> dict[str, Any]:
        return self.matrices[matrix_key(settings)]

    def library(self, fasta: str, wild_type: str) -> dict[str, Any]:
        """Its variants for this promoter, or else those that are stored under its name alone."""
        return self.libraries.get(library_key(fasta, wild_type)) or self.libraries[fasta]


def library_key(fasta: str, wild_type: str) -> str:
    """A pool has other variants for each of its promoters."""
    return f"{fasta}>{wild_type}"


def promoter_key(settings: Promoter) -> str:
    key = settings.name or f"{settings.path}>{settings.record or ''}"
    return f"{key} {settings.range}" if settings.range else key


def matrix_key(settings: Matrix) -> str:
    reading = (
        settings.model_dump_json(include=_READING, exclude_none=True)
        if settings.name is None
        else "{}"
    )
    return (settings.name or f"file:{settings.file or ''}") + reading.removeprefix("{}")


def taken(letters: str, settings: Promoter, circular: bool = True) -> dict[str, Any]:
    """The `range` of a record, on its forward strand. `record_length` serves `start_site`."""
    first, last = settings.range or (1, len(letters))
    if max(first, last) > len(letters):
        raise SettingError("promoter.range", f"the record has only {len(letters):,} bases; mend it")
    if first > last and not (circular and len(letters) - first + last < first - last):
        raise SettingError(
            "promoter.range", "write the lower end first; for the other strand, add `strand: -`"
        )
    part = letters[first - 1 : last] if first <= last else letters[first - 1 :] + letters[:last]
    if len(part) > limits.PROMOTER_LENGTH.most:
        problem = f"{len(part):,} bases are {limits.PROMOTER_LENGTH.passed}"
        raise SettingError("promoter.range", f"{problem}; take a part")
    try:
        return {"sequence": dna.clean(part), "record_length": len(letters)}
    except ValueError as error:
        raise SettingError("promoter", f"{settings.path}: {error}") from None
