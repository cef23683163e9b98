"""`mprasweep footprint`."""

import json
import re
import sys
from argparse import Namespace
from pathlib import Path

import pandas as pd
import xarray as xr

from mprasweep.config.builtin import PROMOTERS
from mprasweep.errors import InputError
from mprasweep.files.atomic import whole, write_text
from mprasweep.files.fasta import read_fasta
from mprasweep.measured import analyse
from mprasweep.measured.collector import Collector
from mprasweep.measured.tables import read_table
from mprasweep.plots.measured import plot_footprint
from mprasweep.plots.page import save
from mprasweep.progress import progress
from mprasweep.schema.scenario import Analysis
from mprasweep.schema.validation import validate


def footprint(options: Namespace) -> None:
    if options.length is not None and options.length < 1:
        raise InputError("--length must be 1 or more")
    if not 0 < options.alpha < 1:
        raise InputError("--alpha must lie between 0 and 1")
    if options.tss < 0:
        raise InputError(
            "--tss is the start site's index, from 0: give 115 if the first base is -115"
        )
    if options.out.is_file():
        raise InputError(f"--out {options.out} is a file; name a folder")
    settings = validate(Analysis, {key: getattr(options, key) for key in Analysis.model_fields})
    with progress("rows") as advance:
        promoters = read_table(options.table, options.length, options.expression, advance)
    several, failures = len(promoters) > 1, []
    for name, folder in _folders(list(promoters), options.out).items():
        try:
            _analyse(promoters.pop(name), options, settings, name if several else "", folder)
        except InputError as error:
            failures.append(f"{options.table}{f', promoter {name}' * several}: {error}")
    if failures:
        raise InputError("\n".join(failures))


def _folders(names: list[str], out: Path) -> dict[str, Path]:
    """A folder for each promoter, safe and distinct whatever its name holds."""
    if len(names) == 1:
        return {names[0]: out}
    folders: dict[str, Path] = {}
    taken: set[str] = set()
    for name in names:
        safe = stem = re.sub(r"[^\w-]+", "_", name)[:60]
        while safe.casefold() in taken:
            safe = f"{stem}_{len(taken)}" if safe == stem else f"{safe}_"
        taken.add(safe.casefold())
        folders[name] = out / safe
    return folders


def _wild_type(given: str | None, promoter: str) -> str | None:
    """A shipped promoter, bases as they are, or a FASTA file's record for this promoter."""
    if given in PROMOTERS:
        return str(PROMOTERS[given]["sequence"])
    if given is None or re.fullmatch(r"[A-Za-z\s]+", given):
        return given
    return read_fasta(Path(given), promoter or None)


def _analyse(
    rows: Collector, options: Namespace, settings: Analysis, name: str, folder: Path
) -> None:
    if name and options.wild_type and _wild_type(options.wild_type, name) is options.wild_type:
        raise InputError("one wild type cannot serve several promoters; give a FASTA file of them")
    measured = rows.finish(_wild_type(options.wild_type, name), not options.keep_rows)
    beyond = ["--tss lies past the end of the sequences"] * (options.tss > measured.wild_type.size)
    for warning in (*measured.warnings, *beyond):
        print(f"warning: {name or options.table}: {warning}", file=sys.stderr)
    result = analyse.footprint(measured, settings, options.estimator, options.tss)
    sites = analyse.sites(measured, options.tss, options.alpha)

    table = result[["information", "expression_shift"]].to_dataframe()
    write_text(folder / "footprint.csv", table.to_csv())
    write_text(folder / "sites.csv", sites.to_csv(index=False, float_format="%.4g"))
    with whole(folder / "footprint.nc") as scratch:
        result.to_netcdf(scratch, engine="netcdf4")
    title = name or options.table.name
    save(plot_footprint(result, sites, title), folder / "footprint.pdf", folder / "footprint.png")
    print(_summary(title, result, sites, folder))


def _summary(title: str, result: xr.Dataset, sites: pd.DataFrame, folder: Path) -> str:
    facts, length = result.attrs, result.sizes["position"]
    lines = [f"{title}: {facts['rows']:,} rows gave {facts['variants']:,} variants of {length} bp"]
    lines += [f"  read as {facts['measurement']}"]
    lines += [
        f"  dropped {n:,} rows with {why}" for why, n in json.loads(facts["dropped_rows"]).items()
    ]
    lines += [
        f"  site {s.start} to {s.end}: {s.direction}, p = {s.p_value:.2g}"
        for s in sites.itertuples()
    ]
    return "\n".join(
        [*lines, *["  no site is significant"] * sites.empty, f"  written to {folder}"]
    )
