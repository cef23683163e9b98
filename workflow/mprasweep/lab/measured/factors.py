"""Named sites as the rows of factors.csv, and as columns of sites.csv."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mprasweep import dna, outputs
from mprasweep.analysis.naming.catalogue import Naming
from mprasweep.analysis.naming.names import Named, Subject, name_sites
from mprasweep.arrays import Floats, Ints
from mprasweep.files.atomic import write_or_remove
from mprasweep.lab.measured.site_table import KIND_NAMES, as_csv, direction

FACTORS = [
    *("factor", "start", "end", "strand", "bases", "direction", "p_value", "match"),
    *("correlation", "runners_up", "calls"),
]
# Not in the file. Each is (positions, 4), from `start` to `end`: how much each base is preferred.
LOGOS = ["measured", "motif"]
NAMED = ["factor", "factor_p_value", "runners_up"]
_NONE = "no site is significant"


class Factors:
    """The named sites among one promoter's calls. With no `naming` there are none."""

    def __init__(
        self, subjects: Sequence[Subject], wild_type: Ints, tss: int, naming: Naming | None
    ) -> None:
        self._subjects, self._wild_type, self._tss = subjects, wild_type, tss
        self.asked = naming is not None
        self.named = name_sites(subjects, wild_type, *naming) if naming else []

    def columns(self) -> dict[str, Any]:
        """With a cell for each call. One that holds two factors' sites has both names."""
        own = [[n for n in self.named if i in n.pieces] for i in range(len(self._subjects))]
        names = ["+".join(dict.fromkeys(n.motif.name for n in each)) for each in own]
        others = [", ".join(dict.fromkeys(r for n in each for r in n.runners_up)) for each in own]
        chances = [each[0].p_value if each else np.nan for each in own]
        cells = np.array(names, dtype=str), np.array(chances, dtype=float), np.array(others, str)
        return dict(zip(NAMED, cells, strict=True)) if self.asked else {}

    def rows(self, sites: pd.DataFrame) -> list[dict[str, Any]]:
        """From left to right, those that have a call among `sites`."""
        rows = [self._row(each) for each in sorted(self.named, key=lambda each: each.start)]
        return [row for row in rows if len(sites) and pieces_of(row, sites).any()]

    def _row(self, named: Named) -> dict[str, Any]:
        span = named.within(self._wild_type.size)
        calls = sorted(self._subjects[number].call for number in named.pieces)
        return {
            "factor": named.motif.name,
            "start": span.start - self._tss,
            "end": span.stop - 1 - self._tss,
            "strand": "reverse" if named.reverse else "forward",
            "bases": dna.decode(self._wild_type[span]),
            "direction": str(direction(np.array(calls[0].z))),
            "p_value": named.p_value,
            "match": named.match / math.log(2),
            "correlation": named.correlation,
            "runners_up": ", ".join(named.runners_up),
            "calls": len(calls),
            "measured": _preferences(named.costs),
            "motif": _preferences(named.energies(self._wild_type.size)),
        }


def pieces_of(factor: dict[Any, Any], sites: pd.DataFrame) -> "pd.Series[bool]":
    """Which rows of a promoter's sites belong to a row of its factors."""
    named = sites["factor"].map(lambda names: f"+{factor['factor']}+" in f"+{names}+")
    return (
        named.astype(bool) & (sites["start"] <= factor["end"]) & (sites["end"] >= factor["start"])
    )


def about_sites(sites: pd.DataFrame) -> list[str]:
    """A line for each call, the largest effect first. Pieces stand under their factor's name."""

    def line(site: dict[Any, Any]) -> str:
        place = site["mutation"] or f"{site['start']} to {site['end']}"
        return (
            f"site {place}: {KIND_NAMES[site['kind']]}, effect {site['effect']:+.2f}"
            f" ({site['effect_low']:+.2f} to {site['effect_high']:+.2f}),"
            f" p = {site['p_value']:.2g}, {site['bases']}"
        )

    lines, factors = [], sites.attrs.get("factors")
    nameless = sites = sites.sort_values("rank", kind="stable")
    for each in factors or ():
        others = f"; it could also be {each['runners_up']}" * bool(each["runners_up"])
        place = f"{each['start']} to {each['end']}, {each['bases']}"
        lines.append(f"{each['factor']} binds at {place} (p = {each['p_value']:.2g}){others}")
        lines += [f"  {line(site)}" for site in sites[pieces_of(each, sites)].to_dict("records")]
        nameless = sites[sites["factor"] == ""]
    lines += map(line, nameless.to_dict("records"))
    return [*lines, *["no site earns a name"] * (factors == [])] if lines else [_NONE]


def write_factors(folder: Path, factors: pd.DataFrame, asked: bool) -> None:
    """`asked` is whether there were motifs to name sites by."""
    text = as_csv(factors.drop(columns=LOGOS))
    write_or_remove(folder / outputs.FACTORS, text, text.partition("\n")[0], asked)


def _preferences(costs: Floats) -> list[list[float]]:
    """How much less each base costs than the mean of its position; 0 where it is not known."""
    known = np.isfinite(costs)
    means = np.nansum(costs, axis=1, keepdims=True) / np.maximum(
        known.sum(axis=1, keepdims=True), 1
    )
    return np.where(known, means - costs, 0).round(4).tolist()
