"""One scenario, one dataset, one footprint."""

from collections.abc import Mapping, Sequence
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from mprasweep import dna
from mprasweep.analysis.calling.sites import ALPHA
from mprasweep.api.arguments import expect
from mprasweep.arrays import Floats
from mprasweep.config.load import Configuration
from mprasweep.cube.reading import smoothed
from mprasweep.errors import InputError
from mprasweep.library.variants import Variants
from mprasweep.measured import analyse
from mprasweep.measured.frames import from_frame
from mprasweep.measured.measurement import Measurement
from mprasweep.schema.scenario import Analysis
from mprasweep.schema.validation import validate
from mprasweep.simulation.export import simulated_table
from mprasweep.simulation.model import Model


def scenario(
    name: str,
    changes: Mapping[str, Any] | None = None,
    *,
    data: str | Path | None = None,
    config: str | Path | None = None,
) -> Model:
    """A shipped scenario, or one of the file `config`, after `changes` by dotted path.

    `data` is `builtin` (the default), `published` or a folder. The result has `settings`,
    `wild_type` and `tss`.
    """
    configuration = Configuration(
        [config] if config else [], {} if data is None else {"data": str(data)}
    )
    return configuration.model(name, changes)


def p_bound(scenario: Model, sequences: Sequence[str]) -> Floats:
    """The probability of transcription of each sequence, at the median copy numbers."""
    expect(scenario, Model, "a scenario, from mprasweep.scenario(name)")
    sequences = [sequences] if isinstance(sequences, str) else list(sequences)
    length = len(scenario.wild_type)
    for i, sequence in enumerate(sequences):
        if len(sequence) != length:
            raise InputError(f"sequence {i} has {len(sequence)} bases; the promoter has {length}")
    bases = dna.encode_all(sequences, length)
    if (strangers := np.argwhere(bases == dna.NOT_A_BASE)).size:
        i, j = strangers[0]
        raise InputError(f"sequence {i} has '{sequences[i][j]}' at index {j}; use A, C, G and T")
    variants = Variants.from_bases(bases, scenario.architecture.wild_type)
    return np.concatenate([[], *(scenario.architecture.p_bound(block) for _, block in variants)])


def simulate(scenario: Model, seed: int = 2024, replicate: int = 0) -> pd.DataFrame:
    """One dataset, with a row for each barcode. A sweep with this seed draws the same.

    Its columns are `seq`, and `ct_0` (DNA) and `ct_1` (RNA) or Sort-Seq bins from `ct_1`.
    """
    expect(scenario, Model, "a scenario, from mprasweep.scenario(name)")
    for number in (seed, replicate):
        expect(number, Integral, "a whole number as the seed and the replicate")
    return simulated_table(scenario, seed, replicate)


def footprint(
    table: pd.DataFrame,
    wild_type: str | None = None,
    *,
    tss: int | None = None,
    estimator: str = "paper",
    sum_barcodes: bool | None = None,
    **analysis: Any,
) -> xr.Dataset:
    """`information`, `expression_shift` and `shift_matrix` of a table, by position.

    The table has the columns that `mprasweep footprint` takes. `wild_type` defaults to the
    consensus, and `tss` to that of a simulated table, or else 0. Each row is a variant, unless
    `sum_barcodes` is set, as it is for a table simulated with barcodes.
    Other keywords are a scenario's `analysis` settings. As in a cube, the
    values are not smoothed, unless `smoothing` is among them.
    """
    measurement = _measurement(table, wild_type, sum_barcodes)
    settings = validate(Analysis, analysis)
    result = analyse.footprint(measurement, settings, estimator, _tss(table, tss))
    return result if analysis.get("smoothing") is None else smoothed(result, settings.smoothing)


def call_sites(
    table: pd.DataFrame,
    wild_type: str | None = None,
    *,
    tss: int | None = None,
    sum_barcodes: bool | None = None,
    alpha: float = ALPHA,
) -> pd.DataFrame:
    """The binding sites that a table shows: `start`, `end`, `direction`, `z` and `p_value`."""
    return analyse.sites(_measurement(table, wild_type, sum_barcodes), _tss(table, tss), alpha)


def _measurement(
    table: pd.DataFrame, wild_type: str | None, sum_barcodes: bool | None
) -> Measurement:
    expect(table, pd.DataFrame, "a DataFrame, as from pandas.read_csv")
    expect(wild_type, str | None, "the wild type's bases, such as scenario.wild_type")
    if sum_barcodes is None:
        sum_barcodes = bool(table.attrs.get("sum_barcodes"))
    return from_frame(table, wild_type, sum_barcodes)


def _tss(table: pd.DataFrame, given: int | None) -> int:
    return int(table.attrs.get("tss", 0)) if given is None else given
