"""The footprint and the sites of one table."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from mprasweep import outputs
from mprasweep.analysis.calling.sites import ALPHA
from mprasweep.analysis.naming.catalogue import NAMING_ALPHA
from mprasweep.api.calls import public, spelt
from mprasweep.api.options import ANALYSIS, READING
from mprasweep.api.tables import Source, Table
from mprasweep.config.motifs import naming_from
from mprasweep.errors import InputError, listing
from mprasweep.files.atomic import replacing, text_output, write_text
from mprasweep.files.names import file_names
from mprasweep.files.originals import refuse_to_overwrite
from mprasweep.lab.measured import analyse
from mprasweep.lab.measured.expression import expression_blocks
from mprasweep.lab.measured.factors import FACTORS, LOGOS, about_sites, write_factors
from mprasweep.lab.measured.measurement import Measurement, about_dropped
from mprasweep.lab.measured.reading.tables import Part
from mprasweep.lab.measured.site_table import as_csv
from mprasweep.schema.scenario import Analysis
from mprasweep.schema.validation import validate
from mprasweep.sweep.cube.reading import smoothed


@public(
    READING,
    ANALYSIS,
    smoothing="Smooth over this many positions. By default, as in a cube, nothing is smoothed.",
)
def footprint(
    table: Table,
    wild_type: str | None = None,
    *,
    tss: int | None = None,
    estimator: str = "paper",
    sum_barcodes: bool | None = None,
    promoter: str | None = None,
    condition: str | None = None,
    **options: Any,
) -> xr.Dataset:
    """How much each position of a promoter tells about expression.

    Args:
        table: A DataFrame, a file's path, or a list of files of counts, as for `read_table`. A
            simulated one brings its own `wild_type` and `tss`.

    Returns:
        `information`, `expression_shift`, `shift_matrix` and `tested`, by position.

    Example:
        >>> found = mprasweep.footprint("counts.csv", tss=115)
        >>> found["position"].values[[0, -1]].tolist()
        [-115, 44]
    """
    source = Source(table, wild_type, sum_barcodes, options)
    (measured,), settings = source.chosen(promoter, condition).values(), validate(Analysis, options)
    with source.naming():
        result = analyse.footprint(measured, settings, estimator, source.start(tss) or 0)
    return smoothed(result, settings.smoothing) if "smoothing" in options else result


@public(READING)
def call_sites(
    table: Table,
    wild_type: str | None = None,
    *,
    tss: int | None = None,
    sum_barcodes: bool | None = None,
    alpha: float = ALPHA,
    min_effect: float = 0.0,
    motifs: str | Path | None = None,
    motif_alpha: float = NAMING_ALPHA,
    promoter: str | None = None,
    condition: str | None = None,
    **reading: Any,
) -> pd.DataFrame:
    """The binding sites that a table shows.

    Args:
        table: As for `footprint`.

    Returns:
        A row for each call, from left to right, as in sites.csv. In its `attrs`, `untested` has
        the ends of each stretch that the library does not test, and `notes` has other findings.
        With `motifs`, `factors` has a row for each named site, as in factors.csv.

    Example:
        >>> sites = mprasweep.call_sites("counts.csv", tss=115)
        >>> sites.query("start <= 10 <= end")["kind"].tolist()
        ['repressor']
    """
    source, naming = (
        Source(table, wild_type, sum_barcodes, reading),
        naming_from(motifs, motif_alpha),
    )
    (measured,) = source.chosen(promoter, condition).values()
    with source.naming():
        sites, warnings = analyse.sites(measured, source.start(tss), alpha, min_effect, naming)
    source.warn(warnings)
    return sites


@dataclass(frozen=True, eq=False, repr=False)
class TableAnalysis:
    """One promoter in one condition: its `footprint`, its `sites`, and a `summary` in words."""

    footprint: xr.Dataset
    sites: pd.DataFrame
    summary: str

    def __repr__(self) -> str:
        return self.summary


@public(
    READING,
    ANALYSIS,
    out="The folder to write to. Each promoter and condition, if several, gets one inside it.",
    smoothing="The positions to smooth the figure over.",
)
def analyse_table(
    table: Table,
    out: str | Path,
    *,
    wild_type: str | None = None,
    tss: int | None = None,
    alpha: float = ALPHA,
    min_effect: float = 0.0,
    motifs: str | Path | None = None,
    motif_alpha: float = NAMING_ALPHA,
    estimator: str = "paper",
    **options: Any,
) -> list[TableAnalysis]:
    """Write the footprint, the sites and the figure of each promoter and condition in a table.

    Args:
        table: As for `footprint`.

    Returns:
        For each of them, its `footprint`, its `sites` and a `summary`.

    Example:
        >>> mprasweep.analyse_table("counts.csv", "measured", tss=115)
        [counts.csv: ... variants of 160 bp...written to measured]
    """
    from mprasweep.plots.measured import plot_footprint  # the others do not wait for Matplotlib
    from mprasweep.plots.page import save

    source, found, failures = Source(table, wild_type, True, options), [], []
    naming = naming_from(motifs, motif_alpha)
    settings, parts, tss = validate(Analysis, options), source.parts(), source.start(tss)
    places = _places(list(parts), Path(out))
    texts = [outputs.FOOTPRINT_TABLE, outputs.SITES, outputs.EXPRESSION]
    texts += [outputs.FACTORS] * bool(naming)
    refuse_to_overwrite(folder / file for _, folder in places.values() for file in texts)
    for part, (name, folder) in places.items():
        try:
            measured = source.finished(parts.pop(part), name)
            with source.naming(name):
                result = analyse.footprint(measured, settings, estimator, tss or 0)
                sites, warnings = analyse.sites(measured, tss, alpha, min_effect, naming)
        except InputError as error:
            failures.append(str(error))
            continue
        source.warn(warnings, name)
        by_position = result.drop_dims("base").to_dataframe()
        write_text(folder / outputs.FOOTPRINT_TABLE, by_position.to_csv())
        write_text(folder / outputs.SITES, as_csv(sites))
        factors = pd.DataFrame(sites.attrs.get("factors"), columns=[*FACTORS, *LOGOS])
        write_factors(folder, factors, bool(naming))
        with text_output(folder / outputs.EXPRESSION) as table_file:
            for number, block in enumerate(expression_blocks(measured, tss or 0)):
                block.to_csv(table_file, header=not number, index=False, float_format="%.6g")
        with replacing(folder / outputs.FOOTPRINT) as scratch:
            result.to_netcdf(scratch, engine="netcdf4")
        figure = plot_footprint(result, sites, title := name or source.name)
        save(figure, *(folder / file for file in outputs.FOOTPRINT_FIGURES))
        lines = [*_summary(measured, result, sites), f"written to {folder}"]
        found.append(TableAnalysis(result, sites, spelt(f"{title}: " + "\n  ".join(lines))))
    if failures:
        raise InputError("\n".join(failures + [f"The rest is written to {out}."] * bool(found)))
    return found


def _places(parts: list[Part], out: Path) -> dict[Part, tuple[str, Path]]:
    """Each part's name and folder, by those of its promoter and condition that vary."""
    levels = [file_names(dict.fromkeys(names)) for names in zip(*parts, strict=True)]
    places = {}
    for part in parts:
        varied = [
            (name, level[name]) for name, level in zip(part, levels, strict=True) if len(level) > 1
        ]
        places[part] = ", ".join(name for name, _ in varied), out.joinpath(*(f for _, f in varied))
    return places


def _summary(measured: Measurement, result: xr.Dataset, sites: pd.DataFrame) -> list[str]:
    facts, length = result.attrs, result.sizes["position"]
    lines = [f"{facts['rows']:,} rows gave {facts['variants']:,} variants of {length} bp"]
    dropped = about_dropped(json.loads(facts["dropped_rows"])) or ["every row was used"]
    lines += [measured.notes[0], "; ".join(dropped), *measured.notes[1:]]
    if names := measured.batches:
        listed = listing(names)
        lines.append(f"used {len(names)} replicates together, each on its own scale: {listed}")
    lines += about_sites(sites)
    unplaced = "positions count from the first base; --tss would count from the start site"
    return [*lines, *sites.attrs["notes"], *[unplaced] * (not facts["tss"])]
