"""The footprint and the sites of a measurement, as labelled arrays."""

import json

import numpy as np
import pandas as pd
import xarray as xr

from mprasweep import __version__, dna
from mprasweep.analysis.calling.effects import Effects
from mprasweep.analysis.calling.kinds import Kinds
from mprasweep.analysis.calling.mutations import Mutations
from mprasweep.analysis.calling.near_copies import merge_near_copies
from mprasweep.analysis.calling.readings import Readings
from mprasweep.analysis.calling.regression import tested_positions
from mprasweep.analysis.calling.search import Search
from mprasweep.analysis.calling.sites import ALPHA
from mprasweep.analysis.footprint import footprints, read_information
from mprasweep.analysis.naming.catalogue import Naming
from mprasweep.analysis.naming.names import Subject
from mprasweep.arrays import Bools
from mprasweep.errors import InputError
from mprasweep.lab.measured import remarks
from mprasweep.lab.measured.factors import Factors
from mprasweep.lab.measured.measurement import Measurement
from mprasweep.lab.measured.site_table import on_tested, ranked, rnap_matrix, site_table
from mprasweep.schema.scenario import Analysis
from mprasweep.sweep.grid.plan import VARIABLES

TESTED = {"long_name": "whether enough variants are mutated here to tell what that does"}


def footprint(measured: Measurement, settings: Analysis, estimator: str, tss: int) -> xr.Dataset:
    """With `paper`, variants weigh alike and are binned by expression. With `reads`, information
    is between mutation and the bin that a read fell in (DNA or RNA, or a Sort-Seq bin).
    """
    if estimator == "reads" and not measured.kind.counted:
        raise InputError("the estimator `reads` needs counts, not expression; use `paper`")
    kept = _with_expression(measured)
    datasets = [(measured.expression(kept), None)]
    result = footprints(measured.variants(kept), datasets, 1, settings, shift_matrix=True)
    values = {name: array[0] for name, array in result._asdict().items()}
    reason = measured.kind.unread
    if estimator == "reads":
        everyone = measured.variants()
        values["information"] = read_information(everyone, measured.values, settings.alphabet)
        reason += " (left out of the shift and the sites only)"
    dropped = measured.dropped | ({} if kept.all() else {reason: int(measured.rows[~kept].sum())})

    positions = np.arange(measured.wild_type.size) - tss
    return xr.Dataset(
        {name: (v.dims, values[name], v.attrs) for name, v in VARIABLES.items() if name in values}
        | {"tested": (("position",), tested_positions(*independent(measured)), TESTED)},
        {"position": ("position", positions, {"units": "bp"}), "base": list(dna.BASES)},
        {
            "wild_type": dna.decode(measured.wild_type),
            "tss": tss,
            "measurement": measured.kind.title,
            "estimator": estimator,
            "analysis": settings.model_dump_json(),
            "rows": int(measured.rows.sum()) + sum(measured.dropped.values()),
            "variants": int(kept.sum()),
            "dropped_rows": json.dumps(dropped),
            "mprasweep_version": __version__,
        },
    )


def sites(
    measured: Measurement,
    tss: int | None,
    alpha: float = ALPHA,
    least_effect: float = 0,
    naming: Naming | None = None,
) -> tuple[pd.DataFrame, list[str]]:
    """A row for each call, and warnings. With no `tss`, positions count from base 0."""
    warnings, notes = remarks.too_small(int(_with_expression(measured).sum())), list[str]()
    wild_type, origin, library = measured.wild_type, tss or 0, independent(measured)
    subjects = list[Subject]()
    if (search := Search.of(*library, alpha)) is None:
        tested, empty = tested_positions(*library), Effects(np.zeros(0), np.zeros((0, 0)))
        rows = site_table([], wild_type, origin, [], empty)
    else:
        kinds, tested = Kinds(search, wild_type, tss, rnap_matrix()), search.tested
        labels = list(map(kinds.of, search.calls))
        rows = site_table(search.calls, wild_type, origin, labels, search.effects_of(search.calls))
        subjects = [Subject(*each, search) for each in zip(search.calls, labels, strict=True)]
        misplaced, notes = kinds.check_tss()
        notes += remarks.about_ends(search, origin)
        warnings += [*misplaced, *remarks.about_neutral(search)]
        warnings += remarks.about_outliers(search.outliers, measured.row_names)
    warnings += ["--tss lies past the end of the sequences"] * (origin > wild_type.size)
    factors = Factors(subjects, wild_type, origin, naming)
    rows = ranked(rows.assign(**factors.columns()), least_effect)
    table = on_tested(rows, tested, wild_type, origin)
    notes += remarks.about_untested(tested, origin)
    table.attrs = {"tss": origin, "untested": remarks.untested(tested, origin), "notes": notes}
    table.attrs |= {"factors": factors.rows(table)} if naming else {}
    return table, warnings


def independent(measured: Measurement) -> tuple[Mutations, Readings]:
    """With each near copy taken for the variant that it is a copy of."""
    mutations, parent = merge_near_copies(Mutations.of(measured.variants()), measured.readings)
    return mutations, measured.readings.moved(parent, mutations.size)


def _with_expression(measured: Measurement) -> Bools:
    kept = measured.reads > 0
    if not kept.any():
        raise InputError("no variant has a DNA read, so none has an expression; check ct_0")
    return kept
