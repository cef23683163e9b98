"""The footprint and the sites of a measurement, as labelled arrays."""

import json

import numpy as np
import pandas as pd
import xarray as xr

from mprasweep import __version__, dna
from mprasweep.analysis.calling.effects import effects, site_counts
from mprasweep.analysis.calling.kinds import about_the_start, kinds
from mprasweep.analysis.calling.mutations import Mutations
from mprasweep.analysis.calling.residuals import Residuals
from mprasweep.analysis.calling.sites import ALPHA, call_sites
from mprasweep.analysis.footprint import footprints, read_information
from mprasweep.arrays import Bools
from mprasweep.errors import InputError, suggest
from mprasweep.grid.plan import VARIABLES
from mprasweep.measured.measurement import KINDS, Measurement
from mprasweep.measured.site_table import ranked, rnap_matrix, site_table
from mprasweep.schema.scenario import Analysis

ESTIMATORS = ("paper", "reads")


def footprint(measured: Measurement, settings: Analysis, estimator: str, tss: int) -> xr.Dataset:
    """With `paper`, variants weigh alike and are binned by expression. With `reads`, information
    is between mutation and the bin that a read fell in (DNA or RNA, or a Sort-Seq bin).
    """
    if estimator not in ESTIMATORS:
        raise InputError(f"there is no estimator '{estimator}'. {suggest(estimator, ESTIMATORS)}")
    if estimator == "reads" and measured.kind == "expression":
        raise InputError("the estimator `reads` needs counts, not expression; use `paper`")
    kept = _with_expression(measured)
    datasets = [(measured.expression(kept), None)]
    result = footprints(measured.variants(kept), datasets, 1, settings, shift_matrix=True)
    values = {name: array[0] for name, array in result._asdict().items()}
    reason = "no DNA read for the variant" if measured.kind == "counts" else "no read"
    if estimator == "reads":
        everyone = measured.variants()
        values["information"] = read_information(everyone, measured.values, settings.alphabet)
        reason += " (left out of the shift and the sites only)"
    dropped = measured.dropped | ({} if kept.all() else {reason: int(measured.rows[~kept].sum())})

    positions = np.arange(measured.wild_type.size) - tss
    return xr.Dataset(
        {name: (v.dims, values[name], v.attrs) for name, v in VARIABLES.items() if name in values},
        {"position": ("position", positions, {"units": "bp"}), "base": list(dna.BASES)},
        {
            "wild_type": dna.decode(measured.wild_type),
            "tss": tss,
            "measurement": KINDS[measured.kind],
            "estimator": estimator,
            "analysis": settings.model_dump_json(),
            "rows": int(measured.rows.sum()) + sum(measured.dropped.values()),
            "variants": int(kept.sum()),
            "dropped_rows": json.dumps(dropped),
            "mprasweep_version": __version__,
        },
    )


def sites(
    measured: Measurement, tss: int | None, alpha: float = ALPHA, least_effect: float = 0
) -> tuple[pd.DataFrame, list[str]]:
    """A row for each call, from left to right, and any warnings.

    With no `tss`, positions count from base 0.
    """
    kept = _with_expression(measured)
    mutations = Mutations.of(measured.variants(kept))
    expression, reads = measured.expression(kept), measured.reads[kept]
    calls = call_sites(mutations, expression, reads, alpha)
    scores = Residuals(mutations, expression, reads).standardised()[0]
    evidence = mutations, scores, measured.wild_type, tss, rnap_matrix()
    counts = site_counts(mutations, [slice(call.start, call.stop) for call in calls])
    rows = site_table(calls, tss or 0, kinds(calls, *evidence), effects(counts, expression, reads))
    table = ranked(rows, least_effect)
    table.attrs["tss"] = tss or 0
    return table, about_the_start(*evidence) if calls else []


def _with_expression(measured: Measurement) -> Bools:
    kept = measured.reads > 0
    if not kept.any():
        raise InputError("no variant has a DNA read, so none has an expression; check ct_0")
    return kept
