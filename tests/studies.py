"""The shared Reg-Seq study, its null versions, and scoring against its published sites."""

import os
import tempfile
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd

import motifs
from mprasweep import dna
from mprasweep.analysis.calling.mutations import Mutations
from mprasweep.analysis.calling.near_copies import parent_variants
from mprasweep.analysis.calling.readings import Readings
from mprasweep.analysis.measurements import COUNTS
from mprasweep.analysis.naming.catalogue import NAMING_ALPHA
from mprasweep.config.motifs import naming_from
from mprasweep.files.fasta import Records
from mprasweep.lab.measured.factors import Factors
from mprasweep.lab.measured.reading.options import ReadOptions
from mprasweep.lab.study.plan import StudyOptions, plan_study
from mprasweep.lab.study.promoter import analyse_promoter
from mprasweep.simulation.library.variants import Variants

LENGTH, TSS = 160, 115
SETTINGS = StudyOptions(ReadOptions(length=LENGTH), TSS, "LB", 0.01, 0.0)
KNOWN_CHANGES = [
    ("ykgE", "deltaYieP", -35, -23),
    ("ykgE", "Anaero", -103, -82),
    ("aphA", "Anaero", -71, -41),
    ("araAB", "xylara", -77, -54),
]


def tables_of(folder, promoter):
    samples = pd.read_csv(folder / "samples.csv").query("promoter == @promoter")
    tables = {s.condition: pd.read_csv(folder / s.file, sep=r"\s+") for s in samples.itertuples()}
    return {name: table.assign(seq=table["seq"].str[:LENGTH]) for name, table in tables.items()}


def shuffled(tables, rng):
    """Counts moved among the variants, by one shuffle for all conditions."""
    variants = pd.concat(tables.values())["seq"].unique()
    other = dict(zip(variants, rng.permutation(variants), strict=True))
    return {name: table.assign(seq=table["seq"].map(other)) for name, table in tables.items()}


def shuffled_in_families(tables, rng):
    """As `shuffled`, but a near copy moves with its variant, and stays a near copy."""
    reads = pd.concat(tables.values()).groupby("seq")["ct_0"].sum()
    reads = reads[reads.index.str.fullmatch(f"[ACGT]{{{LENGTH}}}")]
    bases = dna.encode_all(list(reads.index), LENGTH)
    consensus = np.array([np.bincount(column).argmax() for column in bases.T], dtype=np.uint8)
    readings = Readings.of(COUNTS, len(reads), np.arange(len(reads)), np.array([reads] * 2, float))
    heads = parent_variants(Mutations.of(Variants.from_bases(bases, consensus)), readings)
    own, family = np.unique(heads, return_inverse=True)
    moved = np.where(bases == bases[heads], bases[rng.permutation(own)[family]], bases)
    other = dict(zip(reads.index, dna.decode_all(moved), strict=True))
    return {name: t.assign(seq=t["seq"].map(other)).dropna() for name, t in tables.items()}


def halved(table, rng):
    """One table's barcodes, as two conditions."""
    first = rng.random(len(table)) < 0.5
    return {"LB": table[first], "other": table[~first]}


def findings(folder, promoter, tables):
    with tempfile.TemporaryDirectory() as scratch:
        rows = [(f"{i}.csv", promoter, name) for i, name in enumerate(tables)]
        for (file, _, _), table in zip(rows, tables.values(), strict=True):
            table.to_csv(Path(scratch, file), index=False)
        sheet = Path(scratch, "samples.csv")
        pd.DataFrame(rows, columns=["file", "promoter", "condition"]).to_csv(sheet, index=False)
        plan = plan_study(sheet, os.fspath(folder / "wild_types.fa"), SETTINGS, "")
        return analyse_promoter(plan.promoters[0], plan.settings)


def recovery(folder, sites):
    """Published sites, other than RNAP's, of which a call of the right direction covers 4 bp.

    Gives those found, those there are, those found by chance, and the share of bp called.
    """
    published = pd.read_csv(folder / "published_sites.csv").query("kind != 'rnap'")
    promoters = pd.read_csv(folder / "samples.csv")["promoter"].nunique()
    found = chance = 0
    for site in published.itertuples():
        right = (sites["direction"] == "repressor") == (site.kind == "repressor")
        calls = sites[(sites["promoter"] == site.promoter) & right]
        width = site.end - site.start
        starts = np.array([site.start, *range(-TSS, LENGTH - TSS - width)])[:, None]
        covered = np.minimum(calls["end"].values, starts + width) - np.maximum(
            calls["start"].values, starts
        )
        hits = (covered + 1 >= 4).any(axis=1)
        found, chance = found + int(hits[0]), chance + hits[1:].mean()
    called = {(s.promoter, p) for s in sites.itertuples() for p in range(s.start, s.end + 1)}
    return found, len(published), chance, len(called) / promoters / LENGTH


def missed_changes(differences):
    near = "promoter == @p and condition == @c and start <= @last - 3 and end >= @first + 3"
    return [
        (p, c, first, last)
        for p, c, first, last in KNOWN_CHANGES
        if differences.query(near, local_dict={"p": p, "c": c, "first": first, "last": last}).empty
    ]


def wild_types(folder):
    records = Records(folder / "wild_types.fa")
    return {name: records.sequence(name) for name in records.names()}


def named(folder, sets, scratch, skipped=()):
    """For each promoter: its calls, and the rows of factors.csv under each set of motifs.

    The tables are read once, and the study's own calls are set against each.
    """
    files = (motifs.write_jaspar(each, scratch / "set.jaspar") for each in sets)
    namings = [naming_from(file, NAMING_ALPHA) for file in files]
    plan = plan_study(folder / "samples.csv", os.fspath(folder / "wild_types.fa"), SETTINGS, "")
    for promoter in plan.promoters:
        if promoter.name not in skipped:
            with mock.patch("mprasweep.lab.study.sites.Factors", side_effect=Factors) as spy:
                analyse_promoter(promoter, plan.settings)
            subjects, *rest, _ = spy.call_args.args
            found = [Factors(subjects, *rest, each) for each in namings]
            yield promoter.name, subjects, [list(map(f._row, f.named)) for f in found]
