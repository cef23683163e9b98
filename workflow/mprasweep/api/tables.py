"""Reading a measured table, from a file or a DataFrame."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from mprasweep import dna
from mprasweep.api.calls import AS_COMMAND, expect, public, spelt
from mprasweep.api.options import READING
from mprasweep.errors import InputError, counted, listing, suggest, warn
from mprasweep.files.originals import READ
from mprasweep.lab.measured.measurement import Measurement, about_dropped
from mprasweep.lab.measured.packed import distinct
from mprasweep.lab.measured.reading import tables
from mprasweep.lab.measured.reading.collector import Collector
from mprasweep.lab.measured.reading.options import ReadOptions
from mprasweep.lab.measured.reading.tables import Part
from mprasweep.lab.measured.reading.wild_types import WildTypes
from mprasweep.progress import progress

File = str | os.PathLike[str]
Table = pd.DataFrame | File | Sequence[File]
# Chance repeats few variants of a random library. Where more repeat, the rows are barcodes.
_MOSTLY_DISTINCT = 0.95
_MANY = 0.05  # dropped rows, as a share of those kept: a sound table loses fewer


@public(READING)
def read_table(table: Table, wild_type: str | None = None, **reading: Any) -> pd.DataFrame:
    """A measured table as the commands read it: its usable rows, cut to the promoter.

    Args:
        table: Delimited text (gzipped or not) or an .xlsx file; a list of files of counts, one
            each for DNA and RNA or for each bin; or a DataFrame, to be cleaned.

    Returns:
        A row for each barcode, under its number in the file. The columns are `seq`; then `ct_0`
        (DNA) and `ct_1` (RNA), bins from `ct_1`, `bin` and `ct`, or `expression`; and `batch`,
        `n_barcodes`, `promoter`, `condition` and `set` where the table has them. Further replicates
        end in `_rep2` and so on. In its `attrs`, `dropped` counts the other rows, by reason;
        `columns` has what each column was read as, and `unused_columns` the other numeric ones.

    Example:
        >>> table = mprasweep.read_table("counts.csv", length=160)
        >>> list(table.columns), table.attrs["dropped"]
        (['seq', 'ct_0', 'ct_1'], {})
    """
    source, frames, dropped = Source(table, wild_type, True, reading), [], dict[str, int]()
    for part, collector in source.parts(apart=("subset",)).items():
        measured, (rows, cells) = source.finished(collector), collector.usable_rows()
        labels = {"promoter": part.promoter, "condition": part.condition, "set": part.subset}
        frames.append(
            pd.DataFrame(cells | {key: name for key, name in labels.items() if name}, rows)
        )
        dropped |= {why: dropped.get(why, 0) + count for why, count in measured.dropped.items()}
    found = pd.concat(frames).sort_index(kind="stable")
    if isinstance(table, pd.DataFrame):
        found.index = table.index[found.index]
    found.attrs = getattr(table, "attrs", {}) | {
        "dropped": dropped,
        "files": sorted(map(str, READ)),
    }
    found.attrs |= {
        "sum_barcodes": not source.reading.keep_rows,
        "notes": list(map(spelt, measured.notes)),
        "columns": collector.roles,
        "unused_columns": collector.unused,
    }
    if "promoter" not in found or found["promoter"].nunique() == 1:
        found.attrs["wild_type"] = dna.decode(measured.wild_type)
    return found


def _origin(table: Table) -> tuple[tables.Origin, list[Path]]:
    """The table as the reader takes it, and its files."""
    if isinstance(table, pd.DataFrame):
        return table, []
    given: Any = table if isinstance(table, list | tuple) and table else [table]
    for each in given:
        expect(each, str | os.PathLike, "a table: a DataFrame, or the paths of its files")
    files = list(map(Path, given))
    return files if len(files) > 1 else files[0], files


class Source:
    """A table, and how to read it. `options` loses those that are for reading."""

    def __init__(
        self,
        table: Table,
        wild_type: str | None,
        sum_barcodes: bool | None,
        options: dict[str, Any],
    ) -> None:
        self._table, files = _origin(table)
        self.is_file, self._place = bool(files), listing(list(map(str, files)))
        self.name = listing([file.name for file in files], 4) or "a table"
        facts, given = (
            getattr(table, "attrs", {}),
            {k: options.pop(k) for k in READING if k in options},
        )
        # Every row of a simulated table is sound, however odd it looks.
        sound = "wild_type" in facts
        self._warns = sum_barcodes is None and not (sound or "keep_rows" in given)
        if sum_barcodes is None:
            sum_barcodes = bool(self.is_file or facts.get("sum_barcodes") or "length" in given)
        self.reading = ReadOptions.of({"keep_rows": not sum_barcodes, "keep_odd": sound} | given)
        self._wild_types = WildTypes(wild_type or facts.get("wild_type"))
        self._tss: int | None = facts.get("tss")

    def start(self, tss: int | None) -> int | None:
        """The index of the start site: as given, or else a simulated table's own."""
        return self._tss if tss is None else tss

    def parts(self, **choice: Any) -> dict[Part, Collector]:
        """`choice` has the `apart` and `wanted` of `tables.read_table`."""
        if isinstance(self._table, pd.DataFrame):
            return tables.read_table(self._table, self.reading, self._wild_types, **choice)
        with progress("rows") as advance:
            return tables.read_table(
                self._table, self.reading, self._wild_types, advance=advance, **choice
            )

    def chosen(
        self, promoter: str | None, condition: str | None, apart: tuple[str, ...] = ()
    ) -> dict[Part, Measurement]:
        """The parts of one promoter in one condition."""
        seen, asked = set[Part](), {"promoter": promoter, "condition": condition}

        def wanted(part: Part) -> bool:
            seen.add(part)
            return all(name in (None, getattr(part, role)) for role, name in asked.items())

        parts = self.parts(apart=apart, wanted=wanted)
        with self.naming():
            for role, name in asked.items():
                if len({getattr(part, role) for part in parts}) > 1 or (not parts and name):
                    if not (names := sorted({getattr(part, role) for part in seen} - {""})):
                        raise InputError(f"it has no column of {role}s; leave out --{role}")
                    hint = suggest(name or "", names)
                    raise InputError(f"this takes one {role}; name it with --{role}. {hint}")
        found = {part: self.finished(collector) for part, collector in parts.items()}
        for measured in found.values():  # a command lists them all, and in Python many must show
            if (
                sum(measured.dropped.values()) > _MANY * measured.rows.sum()
                and not AS_COMMAND.get()
            ):
                self.warn(about_dropped(measured.dropped))
        return found

    def finished(self, collector: Collector, part: str = "") -> Measurement:
        with self.naming(part):
            measured = collector.finish()
        self.warn(measured.warnings, part)
        if self._warns and self.reading.keep_rows:
            rows, variants = len(measured.packed), len(distinct(measured.packed)[0])
            if variants < _MOSTLY_DISTINCT * rows:
                warn(
                    f"the {rows:,} rows have {counted(variants, 'sequence')}, and each row counts"
                    " as a variant. Pass sum_barcodes=True to sum them, as for a file, or False to"
                    " keep them"
                )
        return measured

    def warn(self, warnings: list[str], part: str = "") -> None:
        place = part or self._place
        for warning in warnings:
            warn(f"{place}: {warning}" if place else warning)

    @contextmanager
    def naming(self, part: str = "") -> Iterator[None]:
        """Adds the file, and the `part` of it, to an error."""
        try:
            yield
        except InputError as error:
            place = ", ".join(filter(None, [self._place, part]))
            raise InputError(f"{place}: {error}" if place else str(error)) from None
