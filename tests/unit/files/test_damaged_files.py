"""Seeded damage to each reader's files. MPRASWEEP_DAMAGE=20000 runs that many of each.

Harmless damage must give the right values. Harm that can be seen must give those or an InputError.
Any other bytes may read as other values, as a changed digit must, but never end in a traceback.
"""

import os
import random
import re

import numpy as np
import pytest

import formats
import mprasweep
from mprasweep import InputError
from mprasweep.config.matrices import energies_of
from mprasweep.files.promoters import read_promoters
from mprasweep.lab.measured.reading.options import ReadOptions
from mprasweep.lab.measured.reading.tables import Part, read_table
from mprasweep.schema.sequences import Matrix, Promoter
from mprasweep.simulation.inputs import taken

ROUNDS = int(os.environ.get("MPRASWEEP_DAMAGE", "40"))
MODEL = mprasweep.scenario("simple_repression", {"library.size": 12})
LAC = MODEL.wild_type


def matrix(keys):
    return lambda path: energies_of(Matrix(file="m", **keys), path)[0].round(5).tolist()


def promoter(path):
    return taken(read_promoters(path).record(None)[0], Promoter(file="p", tss=0))["sequence"]


def counts(path):
    """The values, unless rows were dropped: that is reported, so it is a refusal of those rows."""
    parts = read_table(path, ReadOptions(length=160))
    if (measured := next(iter(parts.values())).finish()).dropped or list(parts) != [Part()]:
        raise InputError("reported")
    return measured.values.tolist(), measured.packed.tolist()


FILES = {
    **{name: (text, matrix(keys)) for name, (text, keys) in formats.MOTIFS.items()},
    "bare": (formats.lines(formats.rows(formats.ENERGIES)), matrix({})),
    "transposed": (formats.lines(formats.by_base("{}\t{}")).replace(" ", "\t"), matrix({})),
    "fasta": (formats.lines(">lac", LAC[:80], LAC[80:]), promoter),
    "genbank": (formats.genbank(LAC), promoter),
    "table": (mprasweep.simulate(MODEL).to_csv(index=False), counts),
}
# These say how long they are, or must end in a certain way.
KNOW_THEIR_END = "jaspar", "transfac", "genbank"


def harmless(text, rng):
    lines = [
        line + " " * (rng.random() < 0.2) + "\n" * (rng.random() < 0.1)
        for line in text.splitlines()
    ]
    text = "\n".join(lines) + "\n" * rng.randrange(3)
    text = text.replace("\n", rng.choice(["\n", "\r\n", "\r"]))
    return text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def visible(name, text, rng):
    """A stray mark or word, or a value too few or too many, on a line of values; or a lost end."""
    lines = text.splitlines()
    body = [
        i
        for i, line in enumerate(lines)
        if re.fullmatch(r"[ACGTNacgt\d\s,.|\[\]-]{7,}", line) and i
    ]
    row = rng.choice(body)
    harms = [lambda line: line[: (i := rng.randrange(len(line)))] + "?" + line[i:]]
    if re.search(r"\d[ ,\t]-?\d", lines[row]):
        harms += [
            lambda line: re.sub(r"[ ,\t]-?[\d.]+", "", line, count=1),
            lambda line: re.sub(r"([ ,\t]-?[\d.]+)", r"\1\1", line, count=1),
            lambda line: f"{line}\nsee the notes",
        ]
    if name in KNOW_THEIR_END and rng.random() < 0.3:
        return text[: rng.randrange(len(text))].encode()
    lines[row] = rng.choice(harms)(lines[row])
    return "\n".join(lines).encode()


def scrambled(content, rng):
    content = bytearray(content)
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(content) + 1)
        new = rng.choice(
            [b"", rng.randbytes(2), b"\n", b",", b'"', b"inf", b"-", b"1e999", b">", b"0"]
        )
        content[start : start + rng.choice([0, 1, 3, 40, 10**6])] = new
    return bytes(content)


def attempt(read, path, content):
    path.write_bytes(content)
    try:
        return read(path)
    except InputError:
        return None


@pytest.mark.parametrize("name", FILES)
def test_damage(tmp_path, name):
    (text, read), path, rng = FILES[name], tmp_path / "file", random.Random(name)
    right = attempt(read, path, text.encode())
    assert right is not None
    for _ in range(ROUNDS):
        assert attempt(read, path, content := harmless(text, rng)) == right, content
        assert attempt(read, path, content := visible(name, text, rng)) in (right, None), content
        found = attempt(read, path, content := scrambled(text.encode(), rng))
        assert not isinstance(found, list) or np.isfinite(found).all(), content


def test_damaged_snapgene(tmp_path):
    rng, content = random.Random(0), formats.snapgene(LAC)
    for _ in range(ROUNDS):
        assert attempt(promoter, tmp_path / "p", content[: rng.randrange(len(content))]) is None
        attempt(promoter, tmp_path / "p", scrambled(content, rng))
