"""One promoter's tables: reading each, judging it, and setting all on one list of variants."""

import math
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mprasweep.analysis.calling.mutations import Mutations
from mprasweep.analysis.calling.readings import Readings
from mprasweep.arrays import Ints
from mprasweep.errors import InputError
from mprasweep.lab.measured.measurement import Measurement, about_dropped
from mprasweep.lab.measured.packed import distinct, variants_of
from mprasweep.lab.measured.reading import register
from mprasweep.lab.measured.reading.collector import Collector
from mprasweep.lab.measured.reading.identifiers import Lookups
from mprasweep.lab.measured.reading.options import ReadOptions
from mprasweep.lab.measured.reading.tables import Part, read_table
from mprasweep.lab.measured.remarks import too_small
from mprasweep.lab.study.plan import PromoterPlan
from mprasweep.lab.study.samples import Sample

FEWEST_VARIANTS = 20  # with fewer, most positions have two mutants or none
_FOREIGN = 0.6  # a share of the bases; unrelated sequences differ in 0.75


@dataclass
class Table:
    """`parts` are its replicates, and `runs` each batch on the promoter's list of variants."""

    sample: Sample
    parts: list[Measurement] = field(default_factory=list)
    runs: list[Readings] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)
    reason: str = ""


class SharedVariants(NamedTuple):
    wild_type: Ints
    packed: Ints
    mutations: Mutations


def read_tables(
    promoter: PromoterPlan, reading: ReadOptions
) -> tuple[list[Table], SharedVariants | None]:
    """Every table, each with its runs or the reason that it is of no use."""
    lookups = Lookups(reading, lambda _: promoter.wild_type)
    tables = [_read(sample, lookups) for sample in promoter.samples]
    if not (parts := [part for table in tables for part in table.parts]):
        return tables, None
    wild_type = max(parts, key=lambda part: len(part.packed)).wild_type
    for table in tables:
        if table.parts and (reason := _unlike(table.parts[0], wild_type)):
            table.parts, table.reason = [], reason
    if not (parts := [part for table in tables for part in table.parts]):
        return tables, None
    packed, variant = distinct(np.concatenate([part.packed for part in parts]))
    for table in tables:
        for part in table.parts:
            own, variant = variant[: len(part.packed)], variant[len(part.packed) :]
            readings = part.readings.moved(own, len(packed))
            for members in readings.members:
                if (run := readings.among(members)).totals.any():
                    table.runs.append(replace(run, batch=0 * run.batch))
    return tables, SharedVariants(wild_type, packed, Mutations.of(variants_of(packed, wild_type)))


def _read(sample: Sample, lookups: Lookups) -> Table:
    table = Table(sample)
    try:
        parts = _own_parts(sample, lookups)
    except InputError as error:
        table.reason = str(error)
        for path in sample.paths:
            shown = Path(path).name if sample.columns else sample.file
            table.reason = table.reason.replace(path, shown)
        return table
    seen = distinct(np.concatenate([part.packed[part.reads > 0] for part in parts]))[0]
    dropped = [line for part in parts for line in about_dropped(part.dropped)]
    notes = [note for part in parts for note in part.notes]
    warnings = [*too_small(len(seen)), *(each for part in parts for each in part.warnings)]
    rows, listed = sum(part.rows.sum() for part in parts), sum(len(part.packed) for part in parts)
    spreads = [part.barcode_spread for part in parts if not math.isnan(part.barcode_spread)]
    totals = sum(part.totals.sum() for part in parts)
    table.facts = {
        "rows": int(rows + sum(sum(part.dropped.values()) for part in parts)),
        "dropped_rows": sum(sum(part.dropped.values()) for part in parts),
        "variants": len(seen),
        "rows_per_variant": rows / listed,
        "reads": int(sum(part.reads.sum() for part in parts)),
        "rna_reads": int(totals) if parts[0].kind.has_rna else None,
        "barcode_spread": np.mean(spreads) if spreads else None,
        "warnings": "; ".join(dict.fromkeys(warnings)),
        "notes": "; ".join(dict.fromkeys([*notes[:1], *dropped, *notes[1:]])),
    }
    if len(seen) < FEWEST_VARIANTS:
        table.reason = f"only {len(seen)} variants have an expression; {FEWEST_VARIANTS} are needed"
    elif not any(np.ptp(part.expression(part.reads > 0)) for part in parts if part.reads.any()):
        table.reason = "every variant has the same expression" if totals else "it has no RNA read"
    else:
        table.parts = parts
    return table


def _own_parts(sample: Sample, lookups: Lookups) -> list[Measurement]:
    """The rows that a table's own columns give to this sample. A column of one value gives all."""
    seen: set[Part] = set()
    wanted = {
        "promoter": sample.promoter,
        "condition": sample.condition,
        "replicate": sample.replicate,
    }

    def is_wanted(part: Part) -> bool:
        seen.add(part)
        return all(getattr(part, role) in ("", name) for role, name in wanted.items() if name)

    def read() -> dict[Part, Collector]:
        files = {name: Path(path) for name, path in sample.columns.items()} or Path(sample.path)
        return read_table(
            files, lookups.options, apart=["replicate"], wanted=is_wanted, lookups=lookups
        )

    if not (collectors := read()):
        for role, name in wanted.items():
            if len(names := sorted({getattr(part, role) for part in seen})) == 1:
                wanted[role] = ""
            elif name and name not in names:
                raise InputError(f"its {role} column has no '{name}', but {', '.join(names[:8])}")
        collectors = read()
    if not collectors:
        raise InputError("no row has this promoter, condition and replicate together")
    return [collector.finish() for collector in collectors.values()]


def _unlike(part: Measurement, wild_type: Ints) -> str:
    if part.wild_type.size != wild_type.size:
        return (
            f"its variants have {part.wild_type.size} bases, and the other tables' {wild_type.size}"
        )
    distance = np.median(register.distances(part.packed, wild_type))
    if distance > _FOREIGN * wild_type.size:
        return f"it looks like another promoter's: it differs from this at {distance:.0f} bases"
    return ""
