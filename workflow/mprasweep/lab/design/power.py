"""From a design's cubes: the power to find each site, and the design to choose."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
import xarray as xr

from mprasweep.files.sheets import as_text
from mprasweep.lab.design.intervals import wilson
from mprasweep.simulation.description import lookalikes
from mprasweep.simulation.model import Model
from mprasweep.sweep.cube.reading import axes_of, scenario_at

ALL_SITES = "all sites"
# The attribute of a cube in which only some datasets were simulated.
SEARCHED = "searched"
_COLUMNS = ["size", "rate", "depth", "site", "power", "low", "high", "any_false_call"]
_OPTIONAL_COLUMNS = ["barcodes", "library", "cost", "replicates"]


@dataclass(frozen=True)
class Power:
    """`cubes` are by library, under "" if there is just the scenario's.

    `table` has a row for each design and site, and one for finding `ALL_SITES` in one experiment.
    After a `pilot`, which gives the z of each site that it showed, those sites are all.
    """

    cubes: dict[str, xr.Dataset]
    target: float
    table: pd.DataFrame
    pilot: dict[str, float]

    @classmethod
    def of(
        cls,
        cubes: dict[str, xr.Dataset],
        target: float,
        prices: dict[str, float] | None = None,
        pilot: dict[str, float] | None = None,
    ) -> "Power":
        parts = [
            _power_table(c, prices, pilot).assign(**{"library": n} if n else {})
            for n, c in cubes.items()
        ]
        return cls(cubes, target, pd.concat(parts, ignore_index=True), pilot or {})

    @property
    def designs(self) -> pd.DataFrame:
        return self.table[self.table["site"] == ALL_SITES]

    @property
    def chosen(self) -> "pd.Series[Any] | None":
        return self.choose(self.designs)

    @property
    def recommended(self) -> "pd.Series[Any]":
        """The design that the advice names: the chosen one or, if none is enough, the best."""
        chosen = self.chosen
        return most_powerful(self.designs) if chosen is None else chosen

    def choose(self, designs: pd.DataFrame) -> "pd.Series[Any] | None":
        """The cheapest, or else the smallest, whose whole interval reaches the power.

        Using the lower bound guards against the winner's curse among many estimates.
        """
        order = preference_columns(designs)
        enough = designs[designs["low"] >= self.target]
        ranked = enough.sort_values([*order, "low"], ascending=[*[True] * len(order), False])
        return None if ranked.empty else ranked.iloc[0]

    def sites(self, design: "pd.Series[Any]") -> pd.DataFrame:
        """The rows of one design."""
        keys = [key for key in ("size", "rate", "depth", "barcodes", "library") if key in design]
        return self.table[(self.table[keys] == design[keys]).all(axis=1)]

    @property
    def shown(self) -> pd.DataFrame:
        shown = self.table[[*_COLUMNS, *(name for name in _OPTIONAL_COLUMNS if name in self.table)]]
        return shown.round(dict.fromkeys(_COLUMNS[4:], 4))

    def csv(self) -> str:
        shown = self.shown
        if "library" in shown:
            shown["library"] = shown["library"].map(as_text)
        return shown.to_csv(index=False, lineterminator="\n")


def required_sites(model: Model, pilot: dict[str, float] | None) -> dict[str, str]:
    """The factors whose sites a design must find, each with the cube's variable that says so.

    A pilot cannot tell whose call it sees where lookalikes overlap, so there any call will do.
    """
    present = model.architecture.present
    shown = [name for name in present if name in (pilot or ())]
    if not shown:
        return dict.fromkeys(present, "found")
    alike = lookalikes(model)
    return {name: "detected" if name in alike else "found" for name in shown}


def preference_columns(designs: pd.DataFrame) -> list[str]:
    """The columns by which designs are ranked, in order; smaller is preferred."""
    return [key for key in ("cost", "size", "depth", "barcodes") if key in designs]


def most_powerful(designs: pd.DataFrame) -> "pd.Series[Any]":
    """By the lower bound, as a search gives some designs fewer replicates than others."""
    return designs.iloc[int(designs["low"].argmax())]


def with_costs(
    designs: pd.DataFrame, model: Model, prices: dict[str, float] | None, promoters: int = 1
) -> pd.DataFrame:
    """With each one's `oligos` and `reads`, and with prices its `cost`."""
    oligos = promoters * designs["size"]
    reads = model.settings.readout.sequenced * oligos * designs["depth"]
    designs = designs.assign(oligos=oligos, reads=reads)
    if prices:
        cost = oligos * prices["oligo"] + reads / 1e6 * prices["million_reads"]
        designs["cost"] = cost.round(6)
    return designs


def _power_table(
    cube: xr.Dataset, prices: dict[str, float] | None, pilot: dict[str, float] | None
) -> pd.DataFrame:
    """A row for each simulated design and site: the fraction of replicates that found it."""
    model, tried = scenario_at(cube), cube["false_calls"].notnull()
    found = cube["found"].sel(factor=model.architecture.present) == 1
    required = required_sites(model, pilot)
    for name, variable in required.items():
        found.loc[{"factor": name}] = cube[variable].sel(factor=name) == 1
    every = found.sel(factor=list(required)).all("factor")
    found = xr.concat([found, every.expand_dims(factor=[ALL_SITES])], "factor")
    counts = {"power": found, "any_false_call": cube["false_calls"] > 0, "replicates": tried}
    table = xr.Dataset(counts).sum("replicate").rename(factor="site")
    rows = table.to_dataframe([*axes_of(cube), "site"]).reset_index().query("replicates > 0")
    trials = rows["replicates"].to_numpy()
    rows = rows.assign(power=rows["power"] / trials, any_false_call=rows["any_false_call"] / trials)
    _, rows["low"], rows["high"] = wilson(rows["power"].to_numpy(), trials)
    rows = rows if SEARCHED in cube.attrs else rows.drop(columns="replicates")
    return with_costs(rows, model, prices)
