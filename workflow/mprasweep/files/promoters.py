"""A promoter from a record of a FASTA, GenBank, EMBL or SnapGene file."""

import io
import warnings
from pathlib import Path
from typing import Any

from mprasweep import limits
from mprasweep.errors import InputError, suggest
from mprasweep.files.fasta import Records
from mprasweep.files.text import first_bytes, open_text


def read_record(path: Path, name: str | None) -> tuple[str, bool]:
    """Its letters as they stand, and whether it may be circular. With no name, the only one."""
    if first_bytes(path).startswith(b"\t\0\0\0\x0eSnapGene"):
        with path.open("rb") as file:
            return _by_biopython(path, file, "snapgene", name)
    with open_text(path) as file:
        text = file.read(limits.SEQUENCE_BYTES.most + 1)
    if len(text) > limits.SEQUENCE_BYTES.most:
        raise InputError(f"{path}: {limits.SEQUENCE_BYTES.passed}; cut it")
    lines = text.strip().splitlines()
    for kind, mark in (("genbank", "LOCUS "), ("embl", "ID   ")):
        if any(line.startswith(mark) for line in lines[:20]):
            if lines[-1].strip() != "//":
                raise InputError(f"{path}: it does not end with //; is it cut short? Save it again")
            tidy = "".join(f"{line.rstrip()}\n" for line in lines if line.strip())
            return _by_biopython(path, io.StringIO(tidy), kind, name)
    return Records(path).letters(name), True


def _by_biopython(path: Path, file: Any, kind: str, name: str | None) -> tuple[str, bool]:
    from Bio import SeqIO

    try:
        with warnings.catch_warnings(record=True) as complaints:
            warnings.simplefilter("always")
            records = [(each, str(each.seq)) for each in SeqIO.parse(file, kind)]
        # Editors write headers loosely, which harms nothing. A doubt about the bases does.
        for text in (str(each.message) for each in complaints):
            if "sequence length" in text.lower() or "premature end" in text.lower():
                raise ValueError(text)
    except Exception as error:  # its parsers raise whatever they happen to meet
        raise InputError(f"{path}: it cannot be read as {kind} ({error}); save it again") from None
    labels = [
        (r.id, r.name, r.description, *r.annotations.get("accessions", ())) for r, _ in records
    ]
    chosen = [
        each for each, own in zip(records, labels, strict=True) if name is None or name in own
    ]
    if len(chosen) != 1:
        problem = f"it has {len(records)} records; name one with `record`"
        if name is not None:
            problem = f"{len(chosen)} records are named '{name}'"
        raise InputError(f"{path}: {problem}. {suggest(name or '', (own[1] for own in labels))}")
    record, letters = chosen[0]
    return letters, record.annotations.get("topology") != "linear"
