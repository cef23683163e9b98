"""Calls as the rows of sites.csv."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import pandas as pd

from mprasweep.analysis.calling.effects import Effects
from mprasweep.analysis.calling.sites import Call, runs
from mprasweep.analysis.normal import Z95
from mprasweep.arrays import Bools, Floats, Ints
from mprasweep.config import builtin
from mprasweep.dna import BASES, decode
from mprasweep.files.sheets import as_text

KIND_NAMES = {
    "rnap": "RNAP",
    "activator": "activator",
    "repressor": "repressor",
    "single_position": "a single position",
    "single_base": "a single base",
    "unknown": "of unknown kind",
}
HALF_SITE_GAP = 6  # bp between a dimer's halves, as in CRP's site


@cache
def rnap_matrix() -> Floats:
    return builtin.matrix("rnap")[0]


def direction(z: Floats) -> np.ndarray:
    return np.where(z > 0, "repressor", "activator_or_rnap")


def site_table(
    calls: Sequence[Call], wild_type: Ints, tss: int, kinds: list[str], effects: Effects
) -> pd.DataFrame:
    """`start` and `end` are positions, and both count."""
    start, stop, z, p_value = np.array([call[:4] for call in calls], dtype=float).reshape(-1, 4).T
    mutations = [
        "" if c.base is None else f"{BASES[wild_type[c.start]]}{c.start - tss:+}{BASES[c.base]}"
        for c in calls
    ]
    return pd.DataFrame(
        {
            "start": start.astype(int) - tss,
            "end": stop.astype(int) - 1 - tss,
            "direction": direction(z),
            "z": z,
            "p_value": p_value,
            "kind": np.array(kinds, dtype=str),
            "effect": effects.log2,
            "effect_low": effects.log2 - Z95 * effects.error,
            "effect_high": effects.log2 + Z95 * effects.error,
            "mutation": np.array(mutations, dtype=str),
        }
    )


def ranked(sites: pd.DataFrame, least_effect: float) -> pd.DataFrame:
    """Those with an effect of at least that size, with `rank` 1 for the largest."""
    kept = sites[~(sites["effect"].abs() < least_effect)].reset_index(drop=True)
    ranks = kept["effect"].abs().rank(method="first", ascending=False, na_option="bottom")
    kept.insert(list(kept.columns).index("mutation"), "rank", ranks.astype(int))
    return kept


def on_tested(sites: pd.DataFrame, tested: Bools, wild_type: Ints, tss: int) -> pd.DataFrame:
    """With their `bases`. A site that steps over an untested position has a row on each side."""
    pieces = [
        (row, start + first, start + stop - 1)
        for row, (start, end) in enumerate(zip(sites["start"], sites["end"], strict=True))
        for first, stop in runs(tested[start + tss : end + 1 + tss])
    ]
    rows, starts, ends = np.array(pieces, dtype=int).reshape(-1, 3).T
    found = sites.take(rows).assign(start=starts, end=ends).reset_index(drop=True)
    bases = [decode(wild_type[start + tss : end + 1 + tss]) for _, start, end in pieces]
    found.insert(list(found.columns).index("mutation") + 1, "bases", np.array(bases, dtype=str))
    return found


def as_csv(table: pd.DataFrame) -> str:
    """With no cell that a spreadsheet would run."""
    safe = table.map(lambda cell: as_text(cell) if isinstance(cell, str) else cell)
    safe = safe.astype(table.dtypes.to_dict())
    return safe.to_csv(index=False, float_format="%.4g", lineterminator="\n")
