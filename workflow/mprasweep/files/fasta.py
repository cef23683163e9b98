"""Sequences from FASTA files."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from mprasweep import dna, limits
from mprasweep.errors import InputError, suggest
from mprasweep.files.text import open_text


class Record(NamedTuple):
    """`title` is None for lines above any header. `lines` holds each line's number and text."""

    title: str | None
    lines: list[tuple[int, str]]
    line: int

    @property
    def name(self) -> str:
        return ((self.title or "").split() or [""])[0]


def _records(path: Path) -> Iterator[Record]:
    record = Record(None, [], 1)
    with open_text(path) as file:
        for number, line in enumerate(map(str.strip, file), 1):
            if line.startswith(">"):
                if record.title is not None or record.lines:
                    yield record
                record = Record(line[1:].strip(), [], number)
            elif line and line[0] not in ";#":
                record.lines.append((number, line))
    if record.title is not None or record.lines:
        yield record


def _bases(path: Path, lines: list[tuple[int, str]]) -> str:
    sequence = ""
    for number, line in lines:
        try:
            sequence += dna.clean(line)
            limits.PROMOTER_LENGTH.check(len(sequence))
        except ValueError as error:
            raise InputError(f"{path}, line {number}: {error}") from None
    return sequence


def read_fasta(path: Path, record: str | None = None) -> str:
    """The only sequence in the file, or the one with this title or this first word of it."""
    records = list(_records(path))
    names = [each.name for each in records]
    if record is None and len(records) > 1:
        titles = names if len(set(names)) == len(names) else [each.title for each in records]
        raise InputError(f"{path}: it has {len(names)} records; name one. {suggest('', titles)}")
    if record is not None:
        whole = [each for each in records if each.title == record]
        records = whole or [each for each in records if each.name == record]
        if len(records) != 1:
            hint = "Give its whole title, or keep one." if records else suggest(record, names)
            raise InputError(f"{path}: {len(records)} records are named '{record}'. {hint}")
    if not (sequence := "".join(_bases(path, each.lines) for each in records)):
        raise InputError(f"{path}: it holds no sequence; write the bases below a `>name` line")
    return sequence


def read_variants(path: Path) -> list[str]:
    """Every sequence, all of one length. With no headers, each line is a sequence."""
    variants: list[str] = []
    for record in _records(path):
        alone = [Record(None, [line], line[0]) for line in record.lines if record.title is None]
        for each in alone or [record]:
            variants.append(sequence := _bases(path, each.lines))
            try:
                limits.LISTED_BASES.check(len(variants) * len(sequence))
                if len(sequence) != len(variants[0]) or not sequence:
                    first = f", and the first {len(variants[0])}" * (len(variants) > 1)
                    raise ValueError(
                        f"this variant has {len(sequence)} bases{first}; give each the promoter's"
                        " length, as only substitutions are simulated"
                    )
            except ValueError as error:
                raise InputError(f"{path}, line {each.line}: {error}") from None
    if not variants:
        raise InputError(f"{path}: it holds no sequence; write each variant below a `>name` line")
    return variants
