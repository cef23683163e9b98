"""From a discovery design's cube: the share of sites that each design finds."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from mprasweep.lab.design.intervals import wilson
from mprasweep.lab.design.power import with_costs
from mprasweep.simulation.description import describe
from mprasweep.sweep.cube.reading import scenario_at

RNAP = "RNAP"
# Chosen: upper bounds on a factor's fold change of the wild type's expression.
STRENGTHS = {"under 2-fold": 2, "2- to 5-fold": 5, "over 5-fold": np.inf}
_DESIGN_AXES = ["spending", "rate", "barcodes"]


@dataclass(frozen=True)
class DiscoveryPower:
    """`designs` has a row for each allocation, rate and barcode number; `doubled` ones too.

    `outcomes` has one for each `design` and simulated site: its `promoter`, `kind` and `strength`,
    and whether it was `found`. `promoters` is how many the lab has.
    """

    cube: xr.Dataset
    promoters: int
    designs: pd.DataFrame
    outcomes: pd.DataFrame

    @classmethod
    def of(cls, cube: xr.Dataset, request: dict[str, Any]) -> "DiscoveryPower":
        found = cube["found"].isel(replicate=0).stack(design=_DESIGN_AXES)
        designs = (
            found.indexes["design"].to_frame(index=False).rename(columns={"rate": "mutation_rate"})
        )
        allocations = pd.DataFrame(
            request["ways"], cube["spending"].values, ["size", "depth", "doubled"]
        )
        designs = designs.join(allocations, on="spending").drop(columns="spending")
        designs = with_costs(designs, scenario_at(cube), request["prices"], request["promoters"])
        sites = _sites(cube)
        hits = found.sel(
            {key: xr.DataArray(sites[key], dims="site") for key in ("promoter", "factor")}
        )
        outcomes = pd.DataFrame({"design": designs.index}).merge(sites, how="cross")
        outcomes["found"] = hits.transpose("design", "site").to_numpy().ravel() == 1
        # An ensemble may have no site but RNAP's.
        scored = outcomes[outcomes["kind"] != RNAP] if (sites["kind"] != RNAP).any() else outcomes
        designs[["share_found", "low", "high"]] = [
            share_found(group) for _, group in scored.groupby("design")
        ]
        for kind, group in outcomes.groupby("kind"):
            designs[f"share_{str(kind).lower()}"] = group.groupby("design")["found"].mean()
        any_false_call = (cube["false_calls"] > 0).mean(["promoter", "replicate"])
        designs["any_false_call"] = any_false_call.stack(design=_DESIGN_AXES).to_numpy()
        return cls(cube, request["promoters"], designs, outcomes)

    def best(self, doubled: bool = False) -> "pd.Series[Any]":
        """Of equals, the one with the fewest oligos and barcodes."""
        designs = self.designs[self.designs["doubled"] == doubled].sort_values(["size", "barcodes"])
        return designs.iloc[int(designs["share_found"].argmax())]

    @property
    def table(self) -> pd.DataFrame:
        """As discovery.csv: the designs within the budget."""
        first = ["size", "mutation_rate", "barcodes", "depth", "share_found", "low", "high"]
        designs = self.designs[~self.designs["doubled"]].drop(columns="doubled")
        shares = [
            name for name in designs.columns if name.startswith(("share", "low", "high", "any"))
        ]
        return designs[[*first, *designs.columns.drop(first)]].round(dict.fromkeys(shares, 4))

    def by_kind(self, design: "pd.Series[Any]") -> pd.DataFrame:
        """For each kind and strength: how many `sites` the lab should have, and the share found."""
        scale = self.promoters / self.cube.sizes["promoter"]
        groups = self.outcomes[self.outcomes["design"] == design.name].groupby(
            ["kind", "strength"], observed=True
        )
        rows = [(*key, scale * len(group), *share_found(group)) for key, group in groups]
        table = pd.DataFrame(
            rows, columns=["kind", "strength", "sites", "share_found", "low", "high"]
        )
        return table.sort_values(
            "kind", key=lambda kinds: kinds == RNAP, kind="stable", ignore_index=True
        )


def share_found(outcomes: pd.DataFrame) -> tuple[float, float, float]:
    """The share found, and its Wilson interval at the effective sample size.

    Sites are clustered by promoter, so n is divided by the design effect: the cluster-robust
    variance over the binomial one, if that is above 1.
    """
    mean = outcomes["found"].mean()
    clustered = ((outcomes["found"] - mean).groupby(outcomes["promoter"]).sum() ** 2).sum()
    binomial = len(outcomes) * mean * (1 - mean)
    efficiency = binomial / clustered if clustered > binomial else 1
    interval = wilson(np.array(mean), len(outcomes) * efficiency)
    return float(mean), float(interval.low), float(interval.high)


def _sites(cube: xr.Dataset) -> pd.DataFrame:
    rows = []
    for promoter in cube["promoter"].values.tolist():
        model = scenario_at(cube, promoter=promoter)
        for site in describe(model):
            if site.name in model.settings.rates:
                rows.append((promoter, site.name, RNAP, "any"))
            elif site.name in model.architecture.present:
                fold = max(site.without, 1 / max(site.without, 1e-300))
                strength = next(name for name, upper in STRENGTHS.items() if not fold > upper)
                rows.append((promoter, site.name, re.sub(r"\d+$", "", site.name), strength))
    sites = pd.DataFrame(rows, columns=["promoter", "factor", "kind", "strength"])
    return sites.astype({"strength": pd.CategoricalDtype([*STRENGTHS, "any"])})
