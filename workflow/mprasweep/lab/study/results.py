"""A study's results, gathered from its promoters' findings."""

import json
import math
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from mprasweep import __version__, dna, limits, outputs
from mprasweep.files.atomic import replacing, write_text
from mprasweep.lab.measured.analyse import TESTED
from mprasweep.lab.measured.factors import FACTORS, LOGOS, NAMED, write_factors
from mprasweep.lab.measured.site_table import HALF_SITE_GAP, as_csv
from mprasweep.lab.study.plan import StudyPlan
from mprasweep.lab.study.promoter import QUALITY, Findings, findings_of
from mprasweep.lab.study.sites import DIFFERENCES, SITES
from mprasweep.progress import Report, unreported
from mprasweep.schema.state_names import RNAP
from mprasweep.simulation.binding import sigma70
from mprasweep.sweep.grid.plan import VARIABLES

FORMAT_VERSION = 1
_LONGEST_RNAP = sigma70.LENGTH - sigma70.SPACER + max(sigma70.SPACERS)
_MOST_LISTED = 5  # tables or promoters in a printed remark; quality.csv has them all
_COUNTS = ["rows", "dropped_rows", "variants", "reads", "rna_reads"]
_Z = {"units": "1", "long_name": "z of the position, positive where mutations raise expression"}


class Results(NamedTuple):
    footprints: xr.Dataset
    sites: pd.DataFrame
    differences: pd.DataFrame
    quality: pd.DataFrame
    factors: pd.DataFrame

    @property
    def named(self) -> bool:
        """Whether there were motifs to name sites by."""
        return "factor" in self.sites


def gather(plan: StudyPlan, folder: Path | None = None, advance: Report = unreported) -> Results:
    """`folder` is the study's, if it has one."""
    found = {}
    for promoter in plan.promoters:
        found[promoter.name] = findings_of(promoter, plan.settings, folder)
        advance(1)
    named = NAMED * bool(plan.settings.motifs)
    headers = {
        "sites": [*SITES, *named],
        "differences": [*DIFFERENCES, *named[:1]],
        "quality": QUALITY,
        "factors": ["promoter", *FACTORS, *LOGOS],
    }
    sites, differences, quality, factors = (
        pd.DataFrame(
            [
                row | {"promoter": name}
                for name, each in found.items()
                for row in getattr(each, key)
            ],
            columns=columns,
        )
        for key, columns in headers.items()
    )
    rows = [sample.row for each in plan.promoters for sample in each.samples]
    quality = quality.iloc[np.argsort(rows)].astype(dict.fromkeys(_COUNTS, "Int64"))
    footprints = _footprints(plan, list(found.values()))
    return Results(footprints, sites, differences, quality.reset_index(drop=True), factors)


def _footprints(plan: StudyPlan, found: list[Findings]) -> xr.Dataset:
    conditions, starts = plan.conditions, [each.tss or 0 for each in plan.promoters]
    first = -max(starts)
    stop = max(
        first + 1, *(len(each.wild_type) - tss for each, tss in zip(found, starts, strict=True))
    )
    shape = len(found), len(conditions), stop - first
    limits.STUDY_CELLS.check(math.prod(shape))
    arrays = {name: np.full(shape, np.nan) for name in ("information", "expression_shift", "z")}
    arrays["shift_matrix"] = np.full((*shape, 4), np.nan, dtype=np.float32)
    variants = np.zeros(shape[:2], dtype=int)
    for row, (each, tss) in enumerate(zip(found, starts, strict=True)):
        if own := [conditions.index(name) for name in each.conditions]:
            variants[row, own] = each.arrays["variants"]
            for name, array in arrays.items():
                array[row, own, -tss - first : len(each.wild_type) - tss - first] = each.arrays[
                    name
                ]
    dims = "promoter", "condition", "position", "base"
    attrs = {name: v.attrs for name, v in VARIABLES.items()}
    return xr.Dataset(
        {name: (dims[: a.ndim], a, attrs.get(name, _Z)) for name, a in arrays.items()}
        | {"tested": (dims[:3], np.isfinite(arrays["z"]), TESTED)}
        | {"variants": (dims[:2], variants, {"long_name": "variants with an expression"})},
        {
            "promoter": np.array([each.name for each in plan.promoters], dtype=object),
            "condition": np.array(conditions, dtype=object),
            "position": ("position", np.arange(first, stop), {"units": "bp"}),
            "base": list(dna.BASES),
            "wild_type": ("promoter", np.array([each.wild_type for each in found], dtype=object)),
            "tss": ("promoter", starts),
        },
        {
            "title": plan.title,
            "study_format_version": FORMAT_VERSION,
            "mprasweep_version": __version__,
            "reference": plan.settings.reference,
            "settings": json.dumps(asdict(plan.settings)),
        },
    )


def write_results(results: Results, folder: Path) -> None:
    with replacing(folder / outputs.STUDY) as scratch:
        packing = {name: {"zlib": True, "complevel": 1} for name in results.footprints}
        results.footprints.to_netcdf(scratch, engine="netcdf4", encoding=packing)
    for table, name in zip(results[1:4], outputs.STUDY_TABLES, strict=True):
        write_text(folder / name, as_csv(table))
    write_factors(folder, results.factors, results.named)


def count_sites(sites: pd.DataFrame, factors: pd.DataFrame) -> int:
    """Each protein's site once, in however many pieces and conditions it was called.

    Of the calls with no name, RNAP's are one site if one RNAP could cover them all. Others are if
    they act the same way, and lie as close as a dimer's halves.
    """
    nameless = sites[sites["factor"] == ""] if "factor" in sites else sites
    clearest = nameless.sort_values("z", key=abs, ascending=False)
    pieces = clearest.drop_duplicates(["promoter", "start", "end"]).sort_values("start")
    roles, count = pieces["direction"].mask(pieces["kind"] == RNAP, RNAP), len(factors)
    for (_, role), own in pieces.groupby(["promoter", roles]):
        first = last = -math.inf
        for start, end in zip(own["start"], own["end"], strict=True):
            if end - first >= _LONGEST_RNAP if role == RNAP else start - last - 1 > HALF_SITE_GAP:
                first, count = start, count + 1
            last = max(last, end)
    return count


def summary(results: Results) -> str:
    """A single position or base that matters is no protein's site, and is counted apart."""
    sizes, rows = results.footprints.sizes, results.sites
    single = rows["kind"].isin(["single_position", "single_base"])
    if results.named:
        single &= rows["factor"] == ""
    sites = count_sites(rows[~single], results.factors)
    pieces, singles = (
        len(rows[k].drop_duplicates(["promoter", "start"])) for k in (~single, single)
    )
    called = f", called in {pieces:,} pieces" * (pieces > sites)
    lone = f" single positions: {singles:,};" * bool(singles)
    return (
        f"{results.quality['usable'].sum():,} of {len(results.quality):,} tables were used."
        f" Promoters: {sizes['promoter']:,}; conditions: {sizes['condition']:,};"
        f" sites: {sites:,}{called};{f' named: {len(results.factors):,};' * results.named}{lone}"
        f" differences from {results.footprints.attrs['reference']}: {len(results.differences):,}."
    )


def remarks(results: Results) -> list[str]:
    """Lines on tables that were of no use or have a warning, and on what was not compared."""
    quality, found, most = results.quality, results.footprints, _MOST_LISTED
    rows = quality[~quality["usable"]]
    lines = [
        f"  not used: {row.promoter}, {row.condition}: {row.reason}"
        for row in rows.head(most).itertuples()
    ]
    if len(rows) > most:
        lines.append(f"  and {len(rows) - most:,} more; see quality.csv")
    warned = quality[quality["usable"] & (quality["warnings"].fillna("") != "")]
    for row in warned.head(1).itertuples():
        lines.append(
            f"  tables with a warning: {len(warned):,}, such as {row.file}: {row.warnings}"
        )
    usable = found["variants"] > 0
    alone = found["promoter"][usable.any("condition") & ~usable[:, 0]].values.tolist()
    if alone:
        names = ", ".join(alone[:most]) + (", ..." if len(alone) > most else "")
        lines.append(f"  not compared, with no usable table of {found.attrs['reference']}: {names}")
    for dim in ("promoter", "condition"):
        spelt: dict[str, str] = {}
        for name in found[dim].values.tolist():
            if (first := spelt.setdefault(name.casefold(), name)) != name:
                lines.append(f"  '{first}' and '{name}' differ only in case, but are two {dim}s")
    if not found["tss"].any():
        lines.append("  positions count from the first base; --tss would count from the start site")
    return lines
