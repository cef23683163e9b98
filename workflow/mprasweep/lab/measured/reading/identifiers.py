"""The ways in which a table can say which variant a row is of. `IDENTIFIERS` lists them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mprasweep import dna
from mprasweep.errors import InputError, quoted
from mprasweep.files.pools import Oligos
from mprasweep.files.sheets import MISSING
from mprasweep.lab.measured.reading import barcode_map, mutation_names, names
from mprasweep.lab.measured.reading.barcode_map import BarcodeMap
from mprasweep.lab.measured.reading.cells import Header
from mprasweep.lab.measured.reading.mutation_names import Numbering, Substitution, is_mutation_name
from mprasweep.lab.measured.reading.one_file import file_cells
from mprasweep.lab.measured.reading.options import ReadOptions
from mprasweep.lab.measured.reading.values import count_column

# Chosen, for bases under a title that does not say what they are. Fewer may be an index or a codon.
MIN_UNTITLED_LENGTH = 20
# What MPRAflow and MPRAsnakeflow write in place of a name.
_UNASSIGNED = "no_bc", "other", "ambiguous"

RowError = Callable[[int, str], InputError]


class Identified(NamedTuple):
    """Each row's sequence and promoter. `lost` says, by their places, why some have none."""

    sequences: list[str]
    promoters: list[str]
    lost: dict[int, str]


@dataclass
class Lookups:
    """The files that tables refer to. Each is read once, however many tables share it."""

    options: ReadOptions
    wild_type: Callable[[str], str | None] = lambda _: None

    @cached_property
    def library(self) -> Oligos:
        return Oligos(Path(self.options.library or ""))

    def forget_barcodes(self) -> None:
        """The map refers back to this, so its memory would wait for the garbage collector."""
        vars(self).pop("barcodes", None)

    @cached_property
    def barcodes(self) -> tuple[BarcodeMap, "Identifier"]:
        """The map, and how it says which variant a barcode is of."""
        path = Path(self.options.barcode_map or "")
        barcode_map.check_file(path)
        with file_cells(path, self.options) as cells:
            try:
                barcode = _barcode_column(cells.header)
                variant = find_identifier(cells.header.without(barcode), self, IDENTIFIERS[1:])
                header = cells.header.without(barcode, variant.column)
                others = header.first(names.PROMOTER), count_column(header)
            except InputError as error:
                raise cells.error(None, str(error)) from None
            return BarcodeMap(cells, barcode, variant.column, *others), variant


@dataclass
class Identifier(ABC):
    """`notes` gathers what the user should know of how the column was read."""

    column: int
    lookups: Lookups
    notes: list[str] = field(default_factory=list)

    @staticmethod
    @abstractmethod
    def find(header: Header, lookups: Lookups) -> int | None:
        """The column, if the table is of this kind."""

    @property
    @abstractmethod
    def role(self) -> str:
        """What the column is read as."""

    @abstractmethod
    def identify(self, cells: list[str], promoters: list[str], row_error: RowError) -> Identified:
        """`promoters` are "" unless the table names them. `row_error` takes a cell's place."""


class Bases(Identifier):
    role = "sequences"

    @staticmethod
    def find(header: Header, lookups: Lookups) -> int | None:
        if given := lookups.options.sequence:
            index = header.named(given)
            named = any(map(is_mutation_name, header.filled(index)))
            return None if named and not header.holds_bases(index, 1) else index
        if (found := header.first(names.SEQUENCE, lambda i: header.holds_bases(i, 1))) is not None:
            return found
        return header.first(
            (*names.NAMES, "promoter"), lambda i: header.holds_bases(i, MIN_UNTITLED_LENGTH)
        )

    def identify(self, cells: list[str], promoters: list[str], row_error: RowError) -> Identified:
        return Identified(cells, promoters, {})


class UntitledBases(Bases):
    """Bases under any title, or a usual title over cells that are mostly not bases."""

    @staticmethod
    def find(header: Header, lookups: Lookups) -> int | None:
        found = [
            index
            for index in header.free
            if not set(header.names[index].split("_")) & {*names.BARCODE, "umi"}
            and header.holds_bases(index, MIN_UNTITLED_LENGTH)
            and len(set(header.filled(index))) > 1  # and so no primer, and not the wild type
        ]
        if found:
            return max(found, key=header.width)
        return header.first(names.SEQUENCE, lambda index: not header.holds_numbers(index))


class NamesInLibrary(Identifier):
    @property
    def role(self) -> str:
        return f"names in {self.lookups.library.path.name}"

    @staticmethod
    def find(header: Header, lookups: Lookups) -> int | None:
        if not lookups.options.library:
            return None
        if given := lookups.options.name_column:
            return header.named(given)

        def known(index: int) -> bool:
            return header.holds(index, lookups.library.__contains__)

        # Row numbers and counts can pass for names where the library's are numbers.
        others = (i for i in header.free if known(i) and not header.holds_numbers(i))
        candidates = header.first(names.NAMES, known), *others, header.first(names.NAMES)
        return next((index for index in candidates if index is not None), None)

    def identify(self, cells: list[str], promoters: list[str], row_error: RowError) -> Identified:
        library, found, lost = self.lookups.library, {"": ""}, {}
        cells = [cell.removeprefix(">") for cell in cells]  # as cut from FASTA
        for place, name in enumerate(cells):
            if name not in library and name.lower() in _UNASSIGNED:
                found[name], lost[place] = "", f"no variant assigned ({name})"
            elif name not in found:
                try:
                    found[name] = library.sequence(name)
                except InputError as error:
                    raise row_error(place, str(error)) from None
        promoters = promoters if any(promoters) else list(map(library.promoter_of, cells))
        return Identified([found[name] for name in cells], promoters, lost)


@dataclass
class MutationNames(Identifier):
    role = "mutations of the wild type"
    # For each promoter, its bases and the numberings that every name so far has fitted.
    _known: dict[str, tuple[str, list[Numbering]]] = field(default_factory=dict)

    @staticmethod
    def find(header: Header, lookups: Lookups) -> int | None:
        def holds(index: int) -> bool:
            # Most barcodes of a lightly mutated library are the wild type's.
            some = any(map(is_mutation_name, header.filled(index)))
            return some and header.holds(index, mutation_names.is_understood)

        if given := lookups.options.sequence or lookups.options.name_column:
            return header.named(given) if holds(header.named(given)) else None
        usual = header.first(names.MUTATIONS, holds)
        return next(filter(holds, header.free), None) if usual is None else usual

    def identify(self, cells: list[str], promoters: list[str], row_error: RowError) -> Identified:
        named: dict[str, dict[str, tuple[int, list[Substitution]]]] = {}
        lost = {}
        for place, (name, promoter) in enumerate(zip(cells, promoters, strict=True)):
            if name in named.setdefault(promoter, {}):
                continue
            try:
                missing = name and name.lower() in MISSING
                changes = None if missing else mutation_names.changes_in(name)
            except ValueError as error:
                raise row_error(place, str(error)) from None
            if changes is None:
                lost[place] = "no name" if missing else mutation_names.INDEL
            else:
                named[promoter][name] = place, changes
        if "" in cells:
            self.notes.append("a row that names no mutation is the wild type")
        found = {
            promoter: self._sequences(promoter, own, row_error) for promoter, own in named.items()
        }
        pairs = zip(promoters, cells, strict=True)
        return Identified([found[own].get(name, "") for own, name in pairs], promoters, lost)

    def _sequences(
        self, promoter: str, named: dict[str, tuple[int, list[Substitution]]], row_error: RowError
    ) -> dict[str, str]:
        wild_type, numberings = self._known.get(promoter) or self._initial_state(promoter)
        every = {change for _, changes in named.values() for change in changes}
        misfits = {n: {c for c in every if not n.fits(c, wild_type)} for n in numberings}
        best = min(numberings, key=lambda numbering: len(misfits[numbering]))
        self._known[promoter], found = (wild_type, [n for n in numberings if not misfits[n]]), {}
        for name, (place, changes) in named.items():
            try:
                for change in filter(misfits[best].__contains__, changes):
                    raise ValueError(mutation_names.misfit(change, every, wild_type, best))
                found[name] = mutation_names.mutated(wild_type, changes, best)
            except ValueError as error:
                raise row_error(place, f"{quoted(name)}: {error}") from None
        return found

    def _initial_state(self, promoter: str) -> tuple[str, list[Numbering]]:
        if (wild_type := self.lookups.wild_type(promoter)) is None:
            raise InputError(
                "the variants are named by their mutations; give the sequence that they are"
                " mutations of with --wild-type"
            )
        first = self.lookups.options.first_position
        try:
            return dna.clean(wild_type), mutation_names.numberings(1 if first is None else first)
        except ValueError as cause:
            raise InputError(f"the wild type: {cause}") from None


@dataclass
class BarcodesInMap(Identifier):
    # Whether the map has the barcodes as the other strand reads them; None until one is found.
    _reverse_complemented: bool | None = None

    @property
    def role(self) -> str:
        name = Path(self.lookups.options.barcode_map or "").name
        return f"barcodes (which {name} maps to {self.lookups.barcodes[1].role})"

    @staticmethod
    def find(header: Header, lookups: Lookups) -> int | None:
        return _barcode_column(header) if lookups.options.barcode_map else None

    def identify(self, cells: list[str], promoters: list[str], row_error: RowError) -> Identified:
        (mapping, variant), path = self.lookups.barcodes, self.lookups.options.barcode_map
        entries = self._entries(mapping, cells)
        places = np.flatnonzero(entries >= 0).tolist()
        variant_cells, own = mapping.variants(entries[places])

        def in_the_map(place: int, problem: str) -> InputError:
            return InputError(f"{path}, row {mapping.rows[entries[places[place]]]}: {problem}")

        own = [promoters[place] or name for place, name in zip(places, own, strict=True)]
        inner = variant.identify(variant_cells, own, in_the_map)
        sequences, promoters = [""] * len(cells), list(promoters)
        for place, sequence, name in zip(places, inner.sequences, inner.promoters, strict=True):
            sequences[place], promoters[place] = sequence, name
        lost = {i: barcode_map.NO_ENTRY[entries[i]] for i in np.flatnonzero(entries < 0).tolist()}
        self.notes += [note for note in dict.fromkeys(variant.notes) if note not in self.notes]
        return Identified(
            sequences, promoters, lost | {places[i]: w for i, w in inner.lost.items()}
        )

    def _entries(self, mapping: BarcodeMap, cells: list[str]) -> np.ndarray:
        def look_up(reverse: bool) -> np.ndarray:
            return mapping.entries(list(map(dna.turned_letters, cells)) if reverse else cells)

        if self._reverse_complemented is None:
            forward, reverse = (
                np.count_nonzero(look_up(each) != barcode_map.ABSENT) for each in (False, True)
            )
            # Short barcodes match on either strand by chance, so the other must do far better.
            self._reverse_complemented = bool(reverse > 2 * forward) if forward + reverse else None
            if self._reverse_complemented:
                self.notes.append("the map has the barcodes as the other strand reads them")
        return look_up(bool(self._reverse_complemented))


# The first that finds its column reads the table. A map's variants are named in the later ways.
IDENTIFIERS = BarcodesInMap, NamesInLibrary, Bases, MutationNames, UntitledBases


def find_identifier(
    header: Header, lookups: Lookups, among: Sequence[type[Identifier]] = IDENTIFIERS
) -> Identifier:
    for kind in among:
        if (column := kind.find(header, lookups)) is not None:
            return kind(column, lookups)
    raise InputError(_what_is_missing(header, lookups.options))


def _what_is_missing(header: Header, options: ReadOptions) -> str:
    def first(found: Iterable[int | None]) -> str | None:
        return next((header.titles[index] for index in found if index is not None), None)

    if options.library:
        return "no column holds the library's names; check --library, or give --name-column"
    words = (
        index for index in header.free if options.barcode_map and not header.holds_numbers(index)
    )
    if title := first([header.first(names.NAMES), *words]):
        return (
            f"{title} names the variants, but no column has their sequences; give a table or a"
            " FASTA file of the library with --library, or a column with --sequence"
        )
    short = (index for index in header.free if header.holds(index, dna.is_bases))
    if title := first(short):
        return (
            f"{title} seems to hold barcodes; give the table of each one's variant with"
            f" --barcode-map or, if these are the variants, give --sequence {title}"
        )
    return "no column holds the sequences; name it seq, or give --sequence"


def _barcode_column(header: Header) -> int:
    """By its name, or else the one with the shortest bases."""
    if (named := header.first(names.BARCODE, lambda i: header.holds_bases(i, 1))) is not None:
        return named
    if not (found := [i for i in header.free if header.holds(i, dna.is_bases)]):
        raise InputError("no column holds barcodes; name it barcode, or leave out --barcode-map")
    return min(found, key=header.width)
