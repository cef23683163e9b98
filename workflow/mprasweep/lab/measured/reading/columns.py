"""Which column of a table holds what."""

from dataclasses import dataclass
from functools import cached_property

from mprasweep.errors import InputError, listing
from mprasweep.lab.measured.reading import names
from mprasweep.lab.measured.reading.cells import Header
from mprasweep.lab.measured.reading.identifiers import (
    MIN_UNTITLED_LENGTH,
    Identifier,
    Lookups,
    find_identifier,
)
from mprasweep.lab.measured.reading.layouts import TableLayout, find_layout


@dataclass(frozen=True)
class Columns:
    """Indices into a row."""

    header: Header
    variants: Identifier
    layout: TableLayout
    labels: dict[str, int]  # of the promoter, condition, replicate and subset
    batches: list[int]  # together, they tell batches apart
    barcodes: int | None  # how many barcodes each row sums

    @cached_property
    def roles(self) -> dict[str, list[int]]:
        """The columns that are read, under what they are read as."""
        labels = {f"{role}s": [index] for role, index in self.labels.items()}
        roles = {self.variants.role: [self.variants.column], **self.layout.roles, **labels}
        roles["batches"] = [index for index in self.batches if index not in self.labels.values()]
        roles["numbers of barcodes"] = [] if self.barcodes is None else [self.barcodes]
        return {role: indices for role, indices in roles.items() if indices}

    @cached_property
    def unused(self) -> list[int]:
        """The other columns that hold numbers."""
        used = {index for indices in self.roles.values() for index in indices}
        return [i for i in self.header.free if i not in used and self.header.holds_numbers(i)]

    def titles(self, indices: list[int]) -> list[str]:
        return [self.header.titles[index] for index in indices]

    @property
    def description(self) -> str:
        read = [f"{listing(self.titles(own), 12)} as {role}" for role, own in self.roles.items()]
        if not self.unused:
            return f"read {'; '.join(read)}"
        remedy = "" if self.layout.kind.counted else " (--expression picks another)"
        return f"read {'; '.join(read)}. Left unused: {listing(self.titles(self.unused))}{remedy}"


def find_columns(header: Header, lookups: Lookups) -> Columns:
    """By their names, and by what they hold."""
    options, variants = lookups.options, find_identifier(header, lookups)
    rest = header.without(variants.column)

    def label(given: str | None, usual: tuple[str, ...]) -> int | None:
        if given:
            return header.named(given)
        # A `promoter` may be each row's bases, and so no name.
        return rest.first(usual, lambda i: not rest.holds_bases(i, MIN_UNTITLED_LENGTH))

    labels = {
        "promoter": label(options.promoter_column, names.PROMOTER),
        "condition": label(options.condition_column, names.CONDITION),
        "replicate": label(options.replicate_column, names.REPLICATE),
        "subset": label(None, names.SUBSET),
    }
    known = {role: i for role, i in labels.items() if i is not None and i != variants.column}
    batches = [
        index
        for index, name in enumerate(rest.names)
        if index == known.get("replicate")
        or (name in (*names.REPLICATE, *names.SUBLIBRARY) and index not in known.values())
    ]
    layout = find_layout(rest, options)
    if options.log_base and layout.kind.counted:
        raise InputError("it is read as counts; with --log-base, name a column with --log-ratio")
    if options.min_reads and not layout.kind.counted:
        raise InputError("it is read as expression, and so has no reads; leave out --min-reads")
    barcodes = rest.first(names.BARCODE_COUNT, rest.holds_numbers)
    return Columns(header, variants, layout, known, batches, barcodes)
