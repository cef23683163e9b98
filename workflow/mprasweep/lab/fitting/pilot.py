"""A measured table made ready to fit: on its scenario's promoter, with near copies merged."""

from dataclasses import dataclass, replace

import numpy as np

from mprasweep import dna, limits
from mprasweep.analysis.calling.mutations import Mutations
from mprasweep.analysis.calling.near_copies import parent_variants
from mprasweep.analysis.calling.search import Search
from mprasweep.arrays import Bools, Ints
from mprasweep.errors import InputError
from mprasweep.lab.measured import remarks
from mprasweep.lab.measured.measurement import Measurement
from mprasweep.lab.measured.packed import pack, unpack
from mprasweep.lab.measured.reading.register import locate
from mprasweep.lab.measured.remarks import FEW_VARIANTS

_MAX_MISMATCH_FRACTION = 0.1  # chosen: allows an edited site, but not another promoter
_MIN_DIFFERING = 10  # chosen: variants, so that each of five folds can have some


@dataclass(frozen=True, eq=False)
class PilotData:
    """Every variant has an expression. Those that are not `used` were set aside for testing.

    The measurement's `readings` are of those used. `misread_fraction` is the fraction of its rows
    that were near copies.
    """

    measured: Measurement
    mutations: Mutations
    used: Bools
    misread_fraction: float = 0.0
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, measured: Measurement, tested: Measurement | None = None) -> "PilotData":
        fitted, misread_fraction = _merge_near_copies(measured)
        _check_fittable(fitted)
        fitted, warnings = _drop_outliers(fitted)
        parts = [fitted] if tested is None else [fitted, _merge_near_copies(tested)[0]]
        if len({len(part.values) for part in parts}) > 1:
            parts = parts[:1]  # in the long form, the test rows can lack a bin
        whole = replace(
            parts[0],
            packed=np.concatenate([part.packed for part in parts]),
            values=np.hstack([part.values for part in parts]),
            rows=np.concatenate([part.rows for part in parts]),
        )
        used = np.arange(len(whole.packed)) < len(parts[0].packed)
        return cls(whole, Mutations.of(whole.variants()), used, misread_fraction, tuple(warnings))

    @property
    def expression(self) -> np.ndarray:
        return self.measured.totals / self.measured.reads

    def aligned_to(self, promoter: Ints) -> "PilotData":
        """The same variants as mutants of `promoter`, which holds their wild type or lies in it."""
        wild_type = self.measured.wild_type
        longer, shorter = sorted((promoter, wild_type), key=len, reverse=True)
        place = locate([dna.decode(longer)], shorter)
        bases = unpack(self.measured.packed, wild_type.size)
        if place is not None and place.reverse:
            reverse_complement = _with_sequences(
                self.measured, dna.other_strand(bases), dna.other_strand(wild_type)
            )
            return replace(self, measured=reverse_complement).aligned_to(promoter)
        span = slice(place.offset, place.offset + shorter.size) if place else slice(0)
        if place is None or np.mean(longer[span] != shorter) > _MAX_MISMATCH_FRACTION:
            raise InputError(
                "the table's wild type and the scenario's promoter are not the same sequence, nor"
                " is either part of the other; check --scenario, and --length"
            )
        if longer is wild_type:
            bases = bases[:, span]
        else:
            bases, part = np.tile(promoter, (len(bases), 1)), bases
            bases[:, span] = part
        measured = _with_sequences(self.measured, bases, promoter)
        return replace(self, measured=measured, mutations=Mutations.of(measured.variants()))


def _with_sequences(measured: Measurement, bases: Ints, wild_type: Ints) -> Measurement:
    return replace(measured, packed=pack(bases), wild_type=wild_type)


def _merge_near_copies(measured: Measurement) -> tuple[Measurement, float]:
    """Also returns the fraction of the rows that were near copies."""
    limits.FITTED_VARIANTS.check(len(measured.packed))
    heads = parent_variants(Mutations.of(measured.variants()), measured.readings)
    *values, rows = (np.bincount(heads, x, heads.size) for x in (*measured.values, measured.rows))
    readings = measured.readings.moved(heads, heads.size)
    summed = replace(measured, values=np.array(values), rows=rows.astype(int), readings=readings)
    misread_fraction = np.average(heads != np.arange(heads.size), weights=measured.rows)
    return _subset(summed, summed.reads > 0), float(misread_fraction)


def _drop_outliers(measured: Measurement) -> tuple[Measurement, list[str]]:
    """Drops the variants that have an outlying barcode, with a warning that names its row."""
    search = Search.of(Mutations.of(measured.variants()), measured.readings)
    if search is None or not search.outliers.row.size:
        return measured, []
    kept = np.bincount(search.outliers.variant, minlength=len(measured.packed)) == 0
    return _subset(measured, kept), remarks.about_outliers(search.outliers, measured.row_names)


def _subset(measured: Measurement, kept: Bools) -> Measurement:
    return replace(
        measured,
        packed=measured.packed[kept],
        values=measured.values[:, kept],
        rows=measured.rows[kept],
        readings=measured.readings.of_variants(kept),
    )


def _check_fittable(measured: Measurement) -> None:
    size = len(measured.packed)
    if size < FEW_VARIANTS:
        raise InputError(
            f"it cannot be fitted: {size} distinct variants have an expression, and a fit needs"
            f" {FEW_VARIANTS} or more. Check the count columns, or measure more"
        )
    expression = measured.totals / measured.reads
    if np.count_nonzero(expression != np.median(expression)) < _MIN_DIFFERING:
        raise InputError(
            "it cannot be fitted: all but a few variants have the same expression. Check the"
            " columns, or sequence more deeply"
        )
