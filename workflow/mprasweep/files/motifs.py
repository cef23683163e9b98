"""Motifs as databases give them: MEME, JASPAR, TRANSFAC, rows of counts, and lists of sites."""

import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mprasweep import dna, limits
from mprasweep.arrays import Floats
from mprasweep.errors import InputError, quoted, suggest
from mprasweep.files.text import first_bytes, open_text

Lines = list[tuple[int, str]]

_BASE_ROW = re.compile(r"([ACGT])\s*(?:\[(.*)\]|[|:]([^|]*))", re.IGNORECASE)
_NUMBERS = re.compile(r"(\s*[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?(?!\S))+\s*")
_FLANKED = re.compile(r"[acgt]*([ACGT]+)[acgt]*")
_TRANSFAC_HEAD = re.compile(r"P[0O]\s+[ACGT]\s", re.IGNORECASE)


class Motif(NamedTuple):
    """`values` is (positions, 4). `kind` is what the format says they are, if it says."""

    values: Floats
    kind: str | None
    names: tuple[str, ...] = ()
    sites: float | None = None


def read_motif(path: Path, name: str | None = None) -> Motif | None:
    """The only motif in the file, or the one named; None if this is no format of motifs."""
    if first_bytes(path).startswith((b"\x93NUMPY", b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return None
    with open_text(path) as file:
        text = file.read(limits.MOTIF_BYTES.most + 1)
    try:
        limits.MOTIF_BYTES.check(len(text))
        numbered = ((n, line.strip()) for n, line in enumerate(text.splitlines(), 1))
        lines = [(n, line) for n, line in numbered if line and line[0] != "#"]
        if (found := _parsed(lines)) is None:
            return None
    except InputError as error:
        raise InputError(f"{path}, {error}") from None
    chosen = [each for each in found if name is None or name in each.names]
    if len(chosen) != 1:
        every = [label for each in found for label in each.names]
        problem = f"it has {len(found)} motifs; name one with `motif`"
        if name is not None:
            problem = f"{len(chosen)} of its motifs are named '{name}'"
        raise InputError(f"{path}: {problem}. {suggest('' if chosen else name or '', every)}")
    return chosen[0]


def _parsed(lines: Lines) -> list[Motif] | None:
    texts = [line for _, line in lines]
    if any(line.startswith(("MEME version", "letter-probability")) for line in texts):
        return list(_meme(lines))
    if any(map(_TRANSFAC_HEAD.match, texts)):
        return list(_transfac(lines))
    body = [line for line in texts if line[0] != ">"]
    if sum(bool(re.fullmatch("[A-Za-z]{4,}", line)) for line in body) > max(len(body) / 2, 0.5):
        return [_sites(lines)]
    if texts and (texts[0][0] == ">" or sum(bool(_BASE_ROW.fullmatch(line)) for line in body) > 1):
        return list(_jaspar(lines))
    return None


def counted(sites: list[str]) -> Floats:
    """(positions, 4) counts of aligned sites of one length."""
    from Bio import motifs
    from Bio.Seq import Seq

    return _counts(motifs.create([Seq(site) for site in sites]))


def _counts(motif: Any) -> Floats:
    return np.array([motif.counts[base] for base in dna.BASES], dtype=float).T


def _by_biopython(text: str, kind: str, line: int, **options: bool) -> Floats:
    from Bio import motifs

    try:
        (motif,) = motifs.parse(io.StringIO(text), kind, **options)
        if not (counts := _counts(motif)).size:
            raise ValueError("it has no numbers")
    except Exception as error:  # its parsers raise whatever they happen to meet
        raise InputError(f"line {line}: this motif cannot be read ({error}); mend it") from None
    return counts


def _numbers(number: int, text: str, count: int | None = None) -> list[float]:
    if not _NUMBERS.fullmatch(text) or len(text.split()) != (count or len(text.split())):
        wanted = f"{count} numbers" if count else "numbers"
        raise InputError(f"line {number}: {quoted(text)} should be {wanted}; mend or remove it")
    return [float(word) for word in text.split()]


def _blocks(lines: Lines, starts: list[int]) -> list[Lines]:
    return [lines[a:b] for a, b in zip(starts, [*starts[1:], len(lines)], strict=True)]


def _meme(lines: Lines) -> Iterator[Motif]:
    """Not by Biopython, which rounds probabilities to counts of `nsites`, or else of 20."""
    for number, line in lines:
        if line.startswith("ALPHABET=") and line[9:].strip() != "ACGT":
            raise InputError(f"line {number}: only the alphabet ACGT is read; export it as DNA")
    starts = [i for i, (_, line) in enumerate(lines) if line.startswith("MOTIF")]
    if not starts:
        raise InputError(
            f"line {lines[-1][0]}: no line begins with MOTIF; add one above the matrix"
        )
    for block in _blocks(lines, starts):
        heads = [i for i, (_, line) in enumerate(block) if line.startswith("letter-probability")]
        if len(heads) != 1:
            raise InputError(f"line {block[0][0]}: give this motif one letter-probability matrix")
        (number, head), *rest = block[heads[0] :]
        end = (
            i for i, (_, line) in enumerate(rest) if line.startswith(("URL", "---", "***", "log"))
        )
        rows = [_numbers(*row, 4) for row in rest[: next(end, len(rest))]]
        facts = dict(re.findall(r"(\w+)= *([0-9]+)(?!\S)", head))
        if not rows or int(facts.get("w", len(rows))) != len(rows):
            raise InputError(
                f"line {number}: {len(rows)} rows follow, not its w; is the file cut short?"
            )
        sites = float(facts["nsites"]) if "nsites" in facts else None
        yield Motif(np.array(rows), "probabilities", tuple(block[0][1].split()[1:3]), sites)


def _transfac(lines: Lines) -> Iterator[Motif]:
    if lines[-1][1] != "//":
        raise InputError(f"line {lines[-1][0]}: TRANSFAC ends with //; is the file cut short?")
    for block in _blocks(
        lines, [0, *(i + 1 for i, (_, line) in enumerate(lines[:-1]) if line == "//")]
    ):
        heads = [(n, line) for n, line in block if _TRANSFAC_HEAD.match(line)]
        rows = [
            (n, line.split())
            for n, line in block
            if not re.match(r"(//|[A-Z][A-Z0](\s|$))", line, re.I)
        ]
        if not (heads or rows):
            continue
        order = heads[0][1].upper().split()[1:5] if len(heads) == 1 else []
        if sorted(order) != list(dna.BASES):
            raise InputError(f"line {block[0][0]}: give this motif one line `P0 A C G T`")
        for number, words in rows:
            _numbers(number, " ".join(words[:5] if words[-1].isalpha() else words), 5)
        body = "".join(f"{' '.join(words)}\n" for _, words in rows)
        counts = _by_biopython(f"P0 A C G T\n{body}XX\n//\n", "transfac", heads[0][0], strict=False)
        if len(counts) != len(rows) or len({len(words) for _, words in rows}) > 1:
            raise InputError(f"line {heads[0][0]}: number its rows from 01, each with four counts")
        names = tuple(line[2:].strip() for _, line in block if line[:2] in ("ID", "AC", "NA"))
        yield Motif(counts[:, [order.index(base) for base in dna.BASES]], "counts", names)


def _jaspar(lines: Lines) -> Iterator[Motif]:
    """Four rows, under a `>name` or not, with their base and brackets or bars, or bare."""
    for block in _blocks(
        lines, [i for i, (_, line) in enumerate(lines) if line[0] == ">" or not i]
    ):
        title = block.pop(0)[1][1:] if block[0][1][0] == ">" else ""
        rows: dict[str, list[float]] = {}
        for (number, line), implied in zip(block, f"{dna.BASES:?<{len(block)}}", strict=False):
            match = _BASE_ROW.fullmatch(line) or re.fullmatch(r"([ACGT])\s+(.*)()", line)
            base, numbers = (
                (match[1].upper(), match[2] or match[3] or "") if match else (implied, line)
            )
            width = len(next(iter(rows.values()), [])) or None
            if base in rows or base == "?":
                raise InputError(f"line {number}: a motif has one row for each of A, C, G and T")
            rows[base] = _numbers(number, numbers, width)
        if len(rows) != 4:
            raise InputError(
                f"line {(block or lines)[-1][0]}: a row is lacking; is the file cut short?"
            )
        text = "".join(f"{base} [ {' '.join(map(repr, row))} ]\n" for base, row in rows.items())
        counts = _by_biopython(f">motif\n{text}", "jaspar", block[0][0])
        whole = counts.min() >= 0 and (bool(title) or bool((counts == counts.round()).all()))
        yield Motif(counts, "counts" if whole else None, tuple(title.split()[:2]))


def _sites(lines: Lines) -> Motif:
    """One on each line. If all have capitals between small letters, the capitals are the site."""
    rows = [(number, line) for number, line in lines if line[0] != ">"]
    cores = [_FLANKED.fullmatch(line) for _, line in rows]
    if all(cores) and any(not line.isupper() for _, line in rows):
        inner = [(n, core[1]) for (n, _), core in zip(rows, cores, strict=True) if core]
        rows = inner if len({len(site) for _, site in inner}) == 1 else rows
    sites = []
    for number, line in rows:
        try:
            sites.append(dna.clean(line))
        except ValueError as error:
            raise InputError(f"line {number}: {error}") from None
        if len(sites[-1]) != len(sites[0]):
            problem = f"this site has {len(sites[-1])} bases, and the first {len(sites[0])}"
            raise InputError(f"line {number}: {problem}; align them, and cut all to one length")
    return Motif(counted(sites), "counts")
