"""A study's sample sheet."""

import itertools
import unicodedata
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from mprasweep import limits
from mprasweep.errors import InputError, quoted, suggest
from mprasweep.files.sheets import TITLE_ROWS, Sheet, column_name, open_sheet
from mprasweep.lab.measured.reading.bins import NO_BIN, bin_number

_NAMES = {
    "file": ("file", "filename", "file_name", "path", "table"),
    "promoter": ("promoter", "gene"),
    "condition": ("condition", "growth_condition", "treatment"),
    "replicate": ("replicate", "rep"),
    "tss": ("tss",),
    "dna": ("dna", "dna_file", "dna_counts"),
    "rna": ("rna", "rna_file", "rna_counts"),
    "bin": ("bin", "gate", "sort_bin"),
}
_REQUIRED = "file", "promoter", "condition"
_FILES = "file", "dna", "rna"
_LONGEST_NAME = 200  # a longer cell is a sequence or a note in the wrong column


class Sample(NamedTuple):
    """`file` is as the sheet writes it, and `path` where that is. `row` is the sheet's.

    A table in several files has the path of each in `columns`, under the column that it stands for.
    """

    file: str
    path: str
    promoter: str
    condition: str
    replicate: str
    tss: int | None
    row: int
    columns: Mapping[str, str] = {}

    @property
    def paths(self) -> list[str]:
        return list(self.columns.values()) or [self.path]


def read_samples(path: Path, folder: Path | None = None) -> list[Sample]:
    """Files are found from `folder`, or else the sheet's own. They need not exist."""
    with open_sheet(path) as sheet:
        header, columns = _header(sheet)
        samples: list[Sample] = []
        checks = _Checks()
        binned: dict[tuple[str, str, str], int] = {}  # the place of the sample that takes the bins
        spelt: dict[str, str] = {}  # an accent has two spellings, which must not make two names
        for number, cells in sheet.rows:
            if cells == header or (cells[0].startswith("#") and len(cells) < len(_REQUIRED)):
                continue
            try:
                if len(cells) > len(header):
                    raise InputError(
                        "it has more cells than the header; quote names that hold a separator"
                    )
                cells += [""] * (len(header) - len(cells))
                given = {key: cells[index].strip() for key, index in columns.items()}
                for key in given.keys() - set(_FILES):
                    name = unicodedata.normalize("NFC", given[key])
                    given[key] = spelt.setdefault(name, given[key])
                sample, place = (
                    _sample(given, folder or path.absolute().parent, number),
                    len(samples),
                )
                if given.get("bin"):
                    table = sample.promoter, sample.condition, sample.replicate
                    place = binned.setdefault(table, place)
                if place < len(samples):
                    samples[place] = _with_bin(samples[place], sample)
                else:
                    samples.append(sample)
                    checks.add(sample)
            except InputError as error:
                raise sheet.error(number, str(error)) from None
    if not samples:
        raise InputError(f"{path}: no rows follow its header; add one for each table")
    return samples


def misspelt_promoter(name: str, samples: list[Sample]) -> str:
    """What to say if the sheet also has this name in another case; or else nothing."""
    for other in samples:
        if other.promoter != name and other.promoter.casefold() == name.casefold():
            return (
                f"{quoted(name)} and, in row {other.row}, {quoted(other.promoter)} differ only in"
                " case, and so are two promoters; spell them alike"
            )
    return ""


def _header(sheet: Sheet) -> tuple[list[str], dict[str, int]]:
    for number, cells in itertools.islice(sheet.rows, TITLE_ROWS):
        names = list(map(column_name, cells))
        found = {
            key: next((names.index(name) for name in choices if name in names), None)
            for key, choices in _NAMES.items()
        }
        columns = {key: index for key, index in found.items() if index is not None}
        if len(columns) < 2:
            continue
        if "file" in columns:  # beside it, `dna` and `rna` are notes
            columns = {key: index for key, index in columns.items() if key not in _FILES[1:]}
        required = (*_FILES[1:], *_REQUIRED[1:]) if columns.keys() & _FILES[1:] else _REQUIRED
        for key in _NAMES:
            if key in required and key not in columns:
                raise sheet.error(number, f"there is no column '{key}'. {suggest(key, cells)}")
            if key in columns and names.count(names[columns[key]]) > 1:
                raise sheet.error(number, f"the column {key} is given twice; keep one")
        return cells, columns
    raise InputError(
        f"{sheet.path}: no header names the columns file, promoter and condition; add one"
    )


def _sample(given: dict[str, str], folder: Path, row: int) -> Sample:
    for key, text in given.items():
        if not text and key in (*_REQUIRED, *_FILES):
            raise InputError(f"its {key} is empty; fill it in")
        if key not in _FILES and (len(text) > _LONGEST_NAME or not text.isprintable()):
            raise InputError(
                f"its {key}, {quoted(text)}, is too long or has an invisible character; rename it"
            )
    tss = given.get("tss", "").removesuffix(".0")
    if tss and not (tss.isascii() and tss.isdecimal()):
        raise InputError(f"its tss, {quoted(tss)}, is no index; count from 0")
    files = {key: given[key] for key in _FILES if key in given}
    paths = {key: _located(file, folder) for key, file in files.items()}
    columns = {} if "file" in paths else paths
    if "file" in paths and given.get("bin"):
        columns = {_column_of(given["bin"]): paths["file"]}
    names = given["promoter"], given["condition"], given.get("replicate", "")
    file, path = ", ".join(files.values()), list(paths.values())[-1]
    return Sample(file, path, *names, int(tss) if tss else None, row, columns)


def _located(file: str, folder: Path) -> str:
    path = folder / Path(file).expanduser()
    if "\\" in file and not path.exists():
        path = folder / file.replace("\\", "/")
    return str(path.resolve())


def _column_of(bin_: str) -> str:
    if (name := column_name(bin_)) in _FILES[1:]:
        return name
    try:
        number = bin_number(bin_, None)
    except ValueError:
        raise InputError(
            f"{quoted(bin_)} is no bin; number the bins from the lowest, or write `unsorted`"
        ) from None
    return "unsorted" if number == NO_BIN else f"bin{number}"


def _with_bin(table: Sample, more: Sample) -> Sample:
    if table.columns.keys() & more.columns.keys():
        raise InputError(
            f"the table that starts in row {table.row} has this bin already; renumber it, or tell"
            " them apart in a column `replicate`"
        )
    if more.tss != table.tss:
        raise InputError(f"row {table.row} gives {table.promoter} another tss; make them agree")
    columns = {**table.columns, **more.columns}
    return table._replace(file=f"{table.file}, {more.file}", columns=columns)


class _Checks:
    """Limits and contradictions, met as soon as a row brings them."""

    def __init__(self) -> None:
        self.rows: dict[tuple[str, ...], int] = {}
        self.replicates: Counter[tuple[str, str]] = Counter()
        self.starts: dict[str, int | None] = {}
        self.conditions: dict[str, str] = {}
        self.count = 0

    def add(self, sample: Sample) -> None:
        pair = sample.promoter, sample.condition
        if (row := self.rows.setdefault((*pair, sample.path, ""), sample.row)) != sample.row:
            raise InputError(f"row {row} has this file, promoter and condition too; keep one")
        label = (*pair, "", sample.replicate)
        if sample.replicate and (row := self.rows.setdefault(label, sample.row)) != sample.row:
            raise InputError(
                f"row {row} is replicate {sample.replicate} of these too; renumber one"
            )
        if self.starts.setdefault(sample.promoter, sample.tss) != sample.tss:
            raise InputError(f"an earlier row gives {sample.promoter} another tss; make them agree")
        spelt = self.conditions.setdefault(" ".join(sample.condition.split()), sample.condition)
        if spelt != sample.condition:
            raise InputError(
                f"{quoted(spelt)} and {quoted(sample.condition)} differ only in spaces"
            )
        self.replicates[pair] += 1
        self.count += 1
        limits.STUDY_TABLES.check(self.count)
        limits.STUDY_PROMOTERS.check(len(self.starts))
        limits.STUDY_CONDITIONS.check(len(self.conditions))
        limits.STUDY_REPLICATES.check(self.replicates[pair])
