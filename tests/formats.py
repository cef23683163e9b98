"""One motif, and one promoter, written in each format."""

import struct

import numpy as np

SITES = ["AATTGTGAGC", "AATTGTGAGC", "GATTGTGAGC", "ACTTGTGAGC", "AATCGTGAGC", "AATTGAGAGT"]
COUNTS = np.array([[column.count(base) for base in "ACGT"] for column in zip(*SITES, strict=True)])
ENERGIES = -np.log((COUNTS + 0.5) / (len(SITES) + 2))


def rows(values, spelt="{:g}", between=" "):
    return [between.join(map(spelt.format, row)) for row in values]


def lines(*parts):
    return "".join(
        f"{line}\n" for part in parts for line in ([part] if isinstance(part, str) else part)
    )


def table(values):
    return lines("A,C,G,T", rows(values, "{:.12g}", ","))


def by_base(pattern):
    return [pattern.format(base, row) for base, row in zip("ACGT", rows(COUNTS.T), strict=True)]


# Each is the file's text, and the keys that go beside `file`.
MOTIFS = {
    "energies": (table(ENERGIES), {}),
    "counts": (table(COUNTS), {"kind": "counts"}),
    "frequencies": (table(COUNTS / len(SITES)), {"kind": "probabilities"}),
    "probabilities": (table(np.exp(-ENERGIES)), {"kind": "probabilities"}),
    "log2 odds": (table(np.log2(4 * np.exp(-ENERGIES))), {"kind": "log-odds"}),
    "ln odds": (table(np.log(4) - ENERGIES), {"kind": "log_odds"}),
    "sites": (lines(SITES), {}),
    "flanked sites": (lines(f">s{i}\n{'ac' * i}{site}tg" for i, site in enumerate(SITES)), {}),
    "jaspar": (lines(">MA1 one", by_base("{} [ {} ]")), {}),
    "raw jaspar": (lines(">MA1", rows(COUNTS.T)), {}),
    "two jaspars": (
        lines(">a", by_base("{} [{} 1]"), ">b two", by_base("{} [{}]")),
        {"motif": "two"},
    ),
    "bars": (lines(by_base("{} | {}")[::-1]), {}),
    "transfac": (
        lines(
            "ID  one",
            "XX",
            "P0  A C G T",
            (f"{i:02}  {r} N" for i, r in enumerate(rows(COUNTS), 1)),
            "XX",
            "//",
        ),
        {},
    ),
    "meme": (
        lines(
            "MEME version 4\n\nALPHABET= ACGT\n\nstrands: + -\n\nMOTIF one",
            f"letter-probability matrix: alength= 4 w= 10 nsites= {len(SITES)} E= 0",
            rows(COUNTS / len(SITES), "{:.6f}"),
        ),
        {},
    ),
}


def genbank(sequence, name="one", shape="linear"):
    blocks = (
        f"{start + 1:>9} "
        + " ".join(sequence[i : i + 10] for i in range(start, start + 60, 10)).lower()
        for start in range(0, len(sequence), 60)
    )
    locus = f"LOCUS       {name:<16}{len(sequence):>12} bp    DNA     {shape:<8} BCT 01-JAN-2020"
    return lines(locus, "FEATURES             Location/Qualifiers", "ORIGIN", blocks, "//")


def snapgene(sequence):
    cookie = b"\t" + struct.pack(">I8sHHH", 14, b"SnapGene", 1, 15, 19)
    return cookie + b"\0" + struct.pack(">I", len(sequence) + 1) + b"\0" + sequence.encode()
