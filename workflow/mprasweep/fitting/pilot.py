"""A measured table made ready to fit: on its scenario's promoter, with near copies merged."""

from dataclasses import dataclass, replace

import numpy as np

from mprasweep import dna, limits
from mprasweep.analysis.calling.mutations import Mutations
from mprasweep.analysis.calling.near_copies import parent_variants
from mprasweep.analysis.calling.search import Search
from mprasweep.arrays import Bools, Ints
from mprasweep.errors import InputError
from mprasweep.measured import remarks
from mprasweep.measured.measurement import Measurement
from mprasweep.measured.packed import pack, unpack
from mprasweep.measured.reading.register import locate
from mprasweep.measured.remarks import FEW_VARIANTS

_MOST_UNLIKE = 0.1  # of the bases: room for an edited site, but not for another promoter
_FEWEST_DIFFERING = 10  # variants, so that each of five folds can have some


@dataclass(frozen=True, eq=False)
class Pilot:
    """Every variant has an expression. Those that are not `used` were set aside for testing.

    The measurement's `readings` are of those used. `misread` is the share of its rows that were
    near copies.
    """

    measured: Measurement
    mutations: Mutations
    used: Bools
    misread: float = 0.0
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, measured: Measurement, tested: Measurement | None = None) -> "Pilot":
        fitted, misread = _merged(measured)
        _check(fitted)
        fitted, warnings = _without_wild(fitted)
        parts = [fitted] if tested is None else [fitted, _merged(tested)[0]]
        if len({len(part.values) for part in parts}) > 1:
            parts = parts[:1]  # in the long form, the test rows can lack a bin
        whole = replace(
            parts[0],
            packed=np.concatenate([part.packed for part in parts]),
            values=np.hstack([part.values for part in parts]),
            rows=np.concatenate([part.rows for part in parts]),
        )
        used = np.arange(len(whole.packed)) < len(parts[0].packed)
        return cls(whole, Mutations.of(whole.variants()), used, misread, tuple(warnings))

    @property
    def expression(self) -> np.ndarray:
        return self.measured.totals / self.measured.reads

    def on(self, promoter: Ints) -> "Pilot":
        """The same variants as mutants of `promoter`, which holds their wild type or lies in it."""
        own = self.measured.wild_type
        longer, shorter = sorted((promoter, own), key=len, reverse=True)
        place = locate([dna.decode(longer)], shorter)
        bases = unpack(self.measured.packed, own.size)
        if place is not None and place.reverse:
            turned = _with(self.measured, dna.other_strand(bases), dna.other_strand(own))
            return replace(self, measured=turned).on(promoter)
        span = slice(place.offset, place.offset + shorter.size) if place else slice(0)
        if place is None or np.mean(longer[span] != shorter) > _MOST_UNLIKE:
            raise InputError(
                "the table's wild type and the scenario's promoter are not the same sequence, nor"
                " is either part of the other; check --scenario, and --length"
            )
        if longer is own:
            bases = bases[:, span]
        else:
            bases, part = np.tile(promoter, (len(bases), 1)), bases
            bases[:, span] = part
        measured = _with(self.measured, bases, promoter)
        return replace(self, measured=measured, mutations=Mutations.of(measured.variants()))


def _with(measured: Measurement, bases: Ints, wild_type: Ints) -> Measurement:
    return replace(measured, packed=pack(bases), wild_type=wild_type)


def _merged(measured: Measurement) -> tuple[Measurement, float]:
    """With it comes the share of the rows that were near copies."""
    limits.FITTED_VARIANTS.check(len(measured.packed))
    heads = parent_variants(Mutations.of(measured.variants()), measured.readings)
    *values, rows = (np.bincount(heads, x, heads.size) for x in (*measured.values, measured.rows))
    readings = measured.readings.moved(heads, heads.size)
    summed = replace(measured, values=np.array(values), rows=rows.astype(int), readings=readings)
    misread = np.average(heads != np.arange(heads.size), weights=measured.rows)
    return _among(summed, summed.reads > 0), float(misread)


def _without_wild(measured: Measurement) -> tuple[Measurement, list[str]]:
    """Without the variants that have a wild barcode, and with a warning that names its row."""
    search = Search.of(Mutations.of(measured.variants()), measured.readings)
    if search is None or not search.outliers.row.size:
        return measured, []
    kept = np.bincount(search.outliers.variant, minlength=len(measured.packed)) == 0
    return _among(measured, kept), remarks.about_outliers(search.outliers, measured.row_names)


def _among(measured: Measurement, kept: Bools) -> Measurement:
    return replace(
        measured,
        packed=measured.packed[kept],
        values=measured.values[:, kept],
        rows=measured.rows[kept],
        readings=measured.readings.of_variants(kept),
    )


def _check(measured: Measurement) -> None:
    size = len(measured.packed)
    if size < FEW_VARIANTS:
        raise InputError(
            f"it cannot be fitted: {size} distinct variants have an expression, and a fit needs"
            f" {FEW_VARIANTS} or more. Check the count columns, or measure more"
        )
    expression = measured.totals / measured.reads
    if np.count_nonzero(expression != np.median(expression)) < _FEWEST_DIFFERING:
        raise InputError(
            "it cannot be fitted: all but a few variants have the same expression. Check the"
            " columns, or sequence more deeply"
        )
