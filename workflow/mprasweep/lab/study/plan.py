"""All that the jobs of a study need, as data, checked before any of them starts."""

import hashlib
import json
import math
import re
from collections import defaultdict
from dataclasses import asdict, dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from mprasweep import limits, outputs
from mprasweep.analysis.naming.catalogue import NAMING_ALPHA, Naming
from mprasweep.config.motifs import naming_from
from mprasweep.digests import digest
from mprasweep.errors import InputError, suggest, warn
from mprasweep.files.loci import Locus, locus_in
from mprasweep.files.names import file_names
from mprasweep.files.text import GZIP, ZIP, first_bytes
from mprasweep.lab.measured.reading.options import ReadOptions
from mprasweep.lab.measured.reading.wild_types import WildTypes
from mprasweep.lab.study.samples import Sample, misspelt_promoter, read_samples

# Bytes of tables for a job: some seconds of work on one machine, and some minutes on a cluster.
_LOCAL_BYTES, _CLUSTER_BYTES, _GZIP_RATIO = 40e6, 2e9, 10


@dataclass(frozen=True)
class StudyOptions:
    """`tss` is None if the start site is not known; positions then count from base 0."""

    reading: ReadOptions
    tss: int | None
    reference: str
    alpha: float
    least_effect: float
    motifs: str | None = None
    motif_alpha: float = NAMING_ALPHA

    @cached_property
    def naming(self) -> Naming | None:
        return naming_from(self.motifs, self.motif_alpha)


@dataclass(frozen=True)
class PromoterPlan:
    """`digest` stands for all that sets its results. `size` is about the bytes of its text."""

    name: str
    wild_type: str | None
    tss: int | None
    samples: list[Sample]
    digest: str
    size: int
    locus: Locus | None = None


@dataclass(frozen=True)
class StudyPlan:
    title: str
    settings: StudyOptions
    promoters: list[PromoterPlan]

    @classmethod
    def read(cls, path: str | Path) -> "StudyPlan":
        return cls.of(json.loads(Path(path).read_bytes()))

    @classmethod
    def of(cls, fields: dict[str, Any]) -> "StudyPlan":
        reading = ReadOptions.of(fields["settings"]["reading"])
        return cls(
            fields["title"],
            StudyOptions(**fields["settings"] | {"reading": reading}),
            [
                PromoterPlan(
                    **each
                    | {"samples": [Sample(*row) for row in each["samples"]]}
                    | {"locus": each["locus"] and Locus(*each["locus"])}
                )
                for each in fields["promoters"]
            ],
        )

    @property
    def conditions(self) -> list[str]:
        """The reference, and then the others in the sheet's order."""
        samples = sorted((s for each in self.promoters for s in each.samples), key=lambda s: s.row)
        return list(dict.fromkeys([self.settings.reference, *(s.condition for s in samples)]))

    @property
    def optional_outputs(self) -> list[str]:
        placed = any(each.locus for each in self.promoters)
        return [outputs.FACTORS] * bool(self.settings.motifs) + [outputs.BED, outputs.GFF] * placed

    @property
    def pictures(self) -> list[list[str]]:
        """For each promoter, the path of its picture in each format."""
        names = file_names(each.name for each in self.promoters).values()
        return [[path.format(promoter=name) for path in outputs.PICTURES] for name in names]

    def batches(self, cluster: bool) -> dict[str, list[PromoterPlan]]:
        """Runs of promoters of about equal size, each named by a digest of what it holds."""
        total = sum(each.size for each in self.promoters)
        count = max(1, math.ceil(total / (_CLUSTER_BYTES if cluster else _LOCAL_BYTES)))
        runs, done = defaultdict(list), 0.0
        for each in self.promoters:
            runs[int((done + each.size / 2) * count / (total + 1))].append(each)
            done += each.size
        return {digest([each.digest for each in run]): run for run in runs.values()}

    def batch(self, name: str) -> list[PromoterPlan]:
        return self._any_batch[name]

    @cached_property
    def _any_batch(self) -> dict[str, list[PromoterPlan]]:
        return self.batches(cluster=False) | self.batches(cluster=True)


def plan_study(
    sheet: Path,
    wild_type: str | None,
    settings: StudyOptions,
    source: str,
    folder: Path | None = None,
) -> StudyPlan:
    """`source` is the digest of the code. With no reference, the first condition is."""
    samples, wild_types = read_samples(sheet, folder), WildTypes(wild_type)
    conditions = dict.fromkeys(sample.condition for sample in samples)
    settings = replace(settings, reference=settings.reference or samples[0].condition)
    if settings.reference not in conditions:
        hint = suggest(settings.reference, conditions)
        raise InputError(f"--reference: {sheet} has no condition '{settings.reference}'. {hint}")
    if not any(Path(sample.path).is_file() for sample in samples):
        raise InputError(
            f"{sheet}, row {samples[0].row}: there is no file {samples[0].path}, nor any other"
            " that it names; write paths from the sheet's own folder"
        )
    by_promoter = defaultdict(list)
    for sample in samples:
        by_promoter[sample.promoter].append(sample)

    for path in settings.reading.files.values():
        first_bytes(Path(path))  # one that is missing would spoil every table
    contents, _ = cache(_contents), wild_types.records  # a bad file is no row's fault
    shared = asdict(settings) | {
        key: contents(path) for key, path in settings.reading.files.items()
    }
    if settings.naming:  # it is read here, so that a bad file is refused before any job
        shared["motifs"] = contents(settings.motifs)
    promoters, longest = [], settings.reading.length or 1
    for name, own in by_promoter.items():
        try:
            bases = wild_types(name)
            longest = max(longest, len(bases or ""))
            limits.STUDY_CELLS.check(len(by_promoter) * len(conditions) * longest)
        except InputError as error:
            problem = misspelt_promoter(name, samples) or error
            raise InputError(f"{sheet}, row {own[0].row}: {problem}") from None
        tss = settings.tss if own[0].tss is None else own[0].tss
        tables = [
            (s.file, s.condition, s.replicate, list(s.columns), contents(path))
            for s in own
            for path in s.paths
        ]
        identity = digest(source, shared, name, bases, tss, tables)
        size, locus = sum(t[-1][1] for t in tables), _locus(wild_types, name, len(bases or ""))
        promoters.append(PromoterPlan(name, bases, tss, own, identity, size, locus))
    return StudyPlan(sheet.name, settings, promoters)


def _locus(wild_types: WildTypes, name: str, length: int) -> Locus | None:
    if (records := wild_types.records) is None:
        return None
    try:
        return locus_in(records.title(name if len(records) > 1 else None), length)
    except InputError as error:
        warn(f"{records.path}, record {name}: {error}")
        return None


def _contents(path: str) -> tuple[str, int]:
    """A file's checksum, and about the bytes of its text."""
    try:
        with Path(path).open("rb") as file:
            packed = file.read(2) in (GZIP, ZIP)
            file.seek(0)
            checksum = hashlib.file_digest(file, "sha256").hexdigest()
            return checksum, file.tell() * (_GZIP_RATIO if packed else 1)
    except OSError:
        return "", 0


def remove_stale(plan: StudyPlan) -> None:
    """Work on tables or settings that the study no longer has."""
    wanted = {each.digest for each in plan.promoters}
    wanted |= {*plan.batches(cluster=False), *plan.batches(cluster=True)}
    work = outputs.FINDINGS, outputs.BATCH, *outputs.DRAWN, outputs.DRAWN_LOGOS
    for file in [file for name in work for file in Path().glob(name.format(digest="*"))]:
        if file.stem not in wanted and re.fullmatch("[0-9a-f]{16}", file.stem):
            file.unlink(missing_ok=True)
