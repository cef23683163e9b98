"""All that a study finds about one promoter, and the file that keeps it."""

import itertools
import json
import zipfile
import zlib
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mprasweep import dna
from mprasweep.analysis.footprint import footprints
from mprasweep.analysis.quality import explained_variance
from mprasweep.analysis.ranks import rank_correlation
from mprasweep.arrays import Floats
from mprasweep.files.atomic import whole
from mprasweep.measured.families import family_heads
from mprasweep.measured.packed import variants_of
from mprasweep.schema.scenario import Analysis
from mprasweep.study.plan import FINDINGS, Promoter, Settings
from mprasweep.study.sites import Sites
from mprasweep.study.tables import Library, Run, Table, pooled, read_tables

QUALITY = [
    *("file", "promoter", "condition", "replicate", "usable", "reason", "rows", "dropped_rows"),
    *("variants", "rows_per_variant", "reads", "rna_reads", "barcode_spread", "explained_variance"),
    *("replicate_agreement", "warnings", "notes"),
]
Rows = list[dict[str, Any]]


@dataclass(frozen=True)
class Findings:
    """`arrays` are (conditions, length, ...), and the rest are rows of the study's tables."""

    wild_type: str
    conditions: list[str]
    quality: Rows
    sites: Rows
    differences: Rows
    arrays: dict[str, Floats]

    def write(self, path: Path) -> None:
        rest = {key: value for key, value in vars(self).items() if key != "arrays"}
        with whole(path) as scratch, scratch.open("wb") as file:
            np.savez_compressed(
                file, allow_pickle=False, rest=json.dumps(rest).encode(), **self.arrays
            )

    @classmethod
    def read(cls, path: Path) -> "Findings":
        with np.load(path) as file:
            arrays = {name: file[name] for name in file}
        return cls(**json.loads(arrays.pop("rest").item()), arrays=arrays)


def findings_of(promoter: Promoter, settings: Settings) -> Findings:
    """From its file; if that is missing or damaged, from its tables."""
    path = FINDINGS / f"{promoter.digest}.npz"
    try:
        return Findings.read(path)
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error):
        findings = analyse_promoter(promoter, settings)
        findings.write(path)
        return findings


def analyse_promoter(promoter: Promoter, settings: Settings) -> Findings:
    tables, library = read_tables(promoter, settings.reading)
    if library is None:
        return Findings(promoter.wild_type or "", [], list(map(_quality, tables)), [], [], {})
    replicates: dict[str, list[Run]] = defaultdict(list)
    for table in tables:
        replicates[table.sample.condition] += table.runs
    runs = {condition: pooled(each) for condition, each in replicates.items() if each}

    heads = family_heads(library.mutations, np.sum([run.reads for run in runs.values()], axis=0))
    own, family = heads == np.arange(heads.size), np.unique(heads, return_inverse=True)[1]
    mutations = library.mutations.among(own)
    for table in filter(lambda table: table.runs, tables):
        run = pooled(table.runs).summed(family)
        seen = run.reads > 0
        table.facts["explained_variance"] = explained_variance(
            mutations.among(seen), run.expression[seen]
        )
        table.facts["replicate_agreement"] = _agreement(
            table.runs, replicates[table.sample.condition]
        )

    families = {condition: run.summed(family) for condition, run in runs.items()}
    sites = Sites(mutations, families, library.wild_type, promoter.tss, settings.alpha)
    for warning, table in itertools.product(sites.warnings, tables):
        table.facts["warnings"] = "; ".join(filter(None, [table.facts.get("warnings"), warning]))
    arrays = _footprints(library, list(runs.values()))
    arrays["z"] = np.array([sites.position_scores(condition) for condition in runs])
    return Findings(
        dna.decode(library.wild_type),
        list(runs),
        list(map(_quality, tables)),
        _rows(sites.table(settings.least_effect)),
        _rows(sites.differences(settings.reference, settings.least_effect)),
        arrays,
    )


def _rows(table: pd.DataFrame) -> Rows:
    return [{str(key): value for key, value in row.items()} for row in table.to_dict("records")]


def _quality(table: Table) -> dict[str, Any]:
    names = {key: getattr(table.sample, key) for key in QUALITY[:4]}
    return names | {"usable": not table.reason, "reason": table.reason} | table.facts


def _agreement(own: list[Run], every: list[Run]) -> float | None:
    """The rank correlation of each of a table's runs with the condition's others, averaged."""
    found = []
    for run in own:
        if others := [each for each in every if each is not run]:
            rest = pooled(others)
            if (both := (run.reads > 0) & (rest.reads > 0)).sum() >= 10:
                found.append(rank_correlation(run.expression[both], rest.expression[both]))
    return float(np.mean(found)) if found else None


def _footprints(library: Library, runs: list[Run]) -> dict[str, Floats]:
    """As `mprasweep footprint` gives them: of every sequence, near copies and all."""
    datasets = ((run.expression[run.reads > 0], run.reads > 0) for run in runs)
    variants = variants_of(library.packed, library.wild_type)
    found = footprints(variants, datasets, len(runs), Analysis(), dropouts=True, shift_matrix=True)
    return found._asdict() | {"variants": np.array([np.count_nonzero(run.reads) for run in runs])}
