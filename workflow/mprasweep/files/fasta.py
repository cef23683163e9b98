"""One sequence from a FASTA file."""

from pathlib import Path

from mprasweep import dna, limits
from mprasweep.errors import InputError, suggest
from mprasweep.files.text import open_text


def read_fasta(path: Path, record: str | None = None) -> str:
    """The only sequence in the file, or the one whose header starts with the word `record`."""
    names: list[str] = []
    sequence = ""
    with open_text(path) as file:
        for number, line in enumerate(map(str.strip, file), 1):
            if line.startswith(">"):
                names.append((line[1:].split() or [""])[0])
                continue
            wanted = len(names) <= 1 if record is None else names[-1:] == [record]
            if wanted and line and line[0] not in ";#":
                try:
                    sequence += dna.clean(line)
                    limits.PROMOTER_LENGTH.check(len(sequence))
                except ValueError as error:
                    raise InputError(f"{path}, line {number}: {error}") from None
    if record is None and len(names) > 1:
        raise InputError(f"{path}: it has {len(names)} records; name one. {suggest('', names)}")
    if record is not None and names.count(record) != 1:
        hint = "Keep one." if record in names else suggest(record, names)
        raise InputError(f"{path}: {names.count(record)} records are named '{record}'. {hint}")
    if not sequence:
        raise InputError(f"{path}: it holds no sequence; write the bases below a `>name` line")
    return sequence
