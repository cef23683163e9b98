"""All that a study finds about one promoter, and the file that keeps it."""

import json
import zipfile
import zlib
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mprasweep import dna
from mprasweep.analysis.calling.near_copies import merge_near_copies
from mprasweep.analysis.calling.readings import Readings
from mprasweep.analysis.calling.search import Search
from mprasweep.analysis.footprint import footprints
from mprasweep.analysis.quality import explained_variance
from mprasweep.analysis.ranks import rank_correlation
from mprasweep.arrays import Floats
from mprasweep.files.atomic import replacing
from mprasweep.lab.measured import remarks
from mprasweep.lab.measured.packed import variants_of
from mprasweep.lab.study.plan import PromoterPlan, StudyOptions
from mprasweep.lab.study.sites import PromoterSites
from mprasweep.lab.study.tables import SharedVariants, Table, read_tables
from mprasweep.outputs import FINDINGS
from mprasweep.schema.scenario import Analysis

QUALITY = [
    *("file", "promoter", "condition", "replicate", "usable", "reason", "rows", "dropped_rows"),
    *("variants", "rows_per_variant", "reads", "rna_reads", "barcode_spread", "explained_variance"),
    *("replicate_agreement", "warnings", "notes", "untested"),
]
_FEWEST_SHARED = 10  # variants; a correlation of fewer is mostly chance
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
    factors: Rows = field(default_factory=list)

    def write(self, path: Path) -> None:
        rest = {key: value for key, value in vars(self).items() if key != "arrays"}
        with replacing(path) as scratch, scratch.open("wb") as file:
            np.savez_compressed(
                file, allow_pickle=False, rest=json.dumps(rest).encode(), **self.arrays
            )

    @classmethod
    def read(cls, path: Path) -> "Findings":
        with np.load(path) as file:
            arrays = {name: file[name] for name in file}
        return cls(**json.loads(arrays.pop("rest").item()), arrays=arrays)


def findings_of(promoter: PromoterPlan, settings: StudyOptions, folder: Path | None) -> Findings:
    """From its file in the study's folder; if that is missing or damaged, from its tables."""
    if folder is None:
        return analyse_promoter(promoter, settings)
    path = folder / FINDINGS.format(digest=promoter.digest)
    try:
        return Findings.read(path)
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error):
        findings = analyse_promoter(promoter, settings)
        findings.write(path)
        return findings


def analyse_promoter(promoter: PromoterPlan, settings: StudyOptions) -> Findings:
    tables, library = read_tables(promoter, settings.reading)
    if library is None:
        return Findings(promoter.wild_type or "", [], list(map(_quality, tables)), [], [], {})
    sources: dict[str, list[tuple[Table, Readings]]] = defaultdict(list)
    for table in filter(lambda table: table.runs, tables):
        sources[table.sample.condition] += [(table, run) for run in table.runs]
    conditions = {k: Readings.joined([run for _, run in each]) for k, each in sources.items()}

    mutations, parent = merge_near_copies(
        library.mutations, Readings.joined(list(conditions.values()))
    )
    merged = {name: each.moved(parent, mutations.size) for name, each in conditions.items()}
    sites = PromoterSites(
        mutations, merged, library.wild_type, promoter.tss, settings.alpha, settings.naming
    )
    misplaced, elsewhere = sites.check_tss()
    arrays = _footprints(library, list(conditions.values()))
    arrays["z"] = np.full((len(conditions), mutations.length), np.nan)
    for z, (condition, own) in zip(arrays["z"], sources.items(), strict=True):
        for table in {id(table): table for table, _ in own}.values():
            expression, seen = (
                Readings.joined(table.runs).moved(parent, mutations.size).expression()
            )
            table.facts["explained_variance"] = explained_variance(
                mutations.among(seen), expression
            )
            table.facts["replicate_agreement"] = _agreement(table.runs, [run for _, run in own])
            _remark(table, misplaced, elsewhere)
            if search := sites.searches.get(condition):
                batches = [number for number, (each, _) in enumerate(own) if each is table]
                _describe(table, search, batches, promoter.tss or 0)
                z[:] = search.position_scores
    return Findings(
        dna.decode(library.wild_type),
        list(conditions),
        list(map(_quality, tables)),
        _rows(listed := sites.table(settings.least_effect)),
        _rows(sites.differences(settings.reference, settings.least_effect)),
        arrays,
        sites.factors.rows(listed),
    )


def _remark(table: Table, warnings: list[str], notes: list[str]) -> None:
    for key, lines in (("warnings", warnings), ("notes", notes)):
        table.facts[key] = "; ".join(filter(None, [table.facts.get(key), *lines]))


def _describe(table: Table, search: Search, batches: list[int], tss: int) -> None:
    """What its condition's search tells of a table, whose runs are those `batches`."""
    wild = search.outliers.among(np.isin(search.outliers.batch, batches))
    notes = [*remarks.about_outliers(wild), *remarks.about_ends(search, tss)]
    _remark(table, remarks.about_neutral(search), notes)
    table.facts["untested"] = ", ".join(remarks.spelt(remarks.untested(search.tested, tss)))


def _rows(table: pd.DataFrame) -> Rows:
    return [{str(key): value for key, value in row.items()} for row in table.to_dict("records")]


def _quality(table: Table) -> dict[str, Any]:
    names = {key: getattr(table.sample, key) for key in QUALITY[:4]}
    return names | {"usable": not table.reason, "reason": table.reason} | table.facts


def _agreement(own: list[Readings], every: list[Readings]) -> float | None:
    """The rank correlation of each of a table's runs with the condition's others, averaged."""
    found = []
    for run in own:
        if others := [each for each in every if each is not run]:
            (first, here), (rest, there) = run.expression(), Readings.joined(others).expression()
            if (here & there).sum() >= _FEWEST_SHARED:
                found.append(rank_correlation(first[there[here]], rest[here[there]]))
    return float(np.mean(found)) if found else None


def _footprints(library: SharedVariants, conditions: list[Readings]) -> dict[str, Floats]:
    """As `mprasweep footprint` gives them: of every sequence, near copies and all."""
    datasets = [each.expression() for each in conditions]
    variants = variants_of(library.packed, library.wild_type)
    found = footprints(
        variants, datasets, len(datasets), Analysis(), dropouts=True, shift_matrix=True
    )
    return found._asdict() | {"variants": np.array([seen.sum() for _, seen in datasets])}
