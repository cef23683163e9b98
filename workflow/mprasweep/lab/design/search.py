"""Finding the grid's answer without simulating the whole grid.

Designs are tried in the order in which they would be chosen, up to the first that is enough. Each
is stopped once it has failed too often to be enough (curtailed sampling). A dataset's numbers do
not depend on which others are simulated, so the answer is exactly that of the whole grid.
"""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from mprasweep.files.atomic import replacing
from mprasweep.lab.design.intervals import wilson
from mprasweep.lab.design.power import (
    SEARCHED,
    Power,
    preference_columns,
    required_sites,
    with_costs,
)
from mprasweep.progress import Report, unreported
from mprasweep.sweep.cube import values
from mprasweep.sweep.cube.in_memory import as_cube, blank_arrays
from mprasweep.sweep.grid.plan import Plan


def search(request: dict[str, Any], advance: Report = unreported) -> dict[str, xr.Dataset]:
    """Each sweep's cube, with NaN for what was not simulated. `request` is the design's plan."""
    searches = {
        name: _SequentialSearch(Plan.from_json(plan), request, advance)
        for name, plan in request["plans"].items()
    }
    for each in searches.values():
        each.search()
    # The advice tells how the design that it names would fare with more noise.
    if request["noisier"]:
        cubes = {library: searches[name].cube() for library, name in request["libraries"]}
        recommended = Power.of(
            cubes, request["power"], request["prices"], request["pilot"]
        ).recommended
        if noisier := dict(request["noisier"]).get(recommended.get("library", "")):
            searches[noisier].finish(recommended)
    return {name: each.cube() for name, each in searches.items()}


def write_searched(cubes: dict[str, xr.Dataset], path: Path) -> None:
    """One NetCDF file, with a group for each."""
    with replacing(path) as scratch:
        for number, (name, cube) in enumerate(cubes.items()):
            cube.to_netcdf(scratch, "a" if number else "w", group=name, engine="netcdf4")


class _SequentialSearch:
    def __init__(self, plan: Plan, request: dict[str, Any], advance: Report) -> None:
        self._plan, self._request, self._advance = plan, request, advance
        grid, model = plan.grid, plan.model(0)
        self._arrays, self._replicates = blank_arrays(plan), grid.replicates
        self._done, self._failures = np.zeros((2, grid.points), dtype=int)
        self._axes = [axis.name for axis in grid.dimensions]
        points = pd.MultiIndex.from_product(
            [a.coordinates for a in grid.dimensions], names=self._axes
        )
        self._designs = with_costs(points.to_frame(index=False), model, request["prices"])
        success_rates = 1 - np.arange(grid.replicates + 1) / grid.replicates
        # The fewest failures that put the Wilson lower bound under the power.
        self._rejecting_failures = np.count_nonzero(
            wilson(success_rates, grid.replicates).low >= request["power"]
        )
        self._sites = {
            plan.factors.index(name): by
            for name, by in required_sites(model, request["pilot"]).items()
        }

    def search(self) -> None:
        for _, tied in self._designs.groupby(preference_columns(self._designs)):
            limit = self._rejecting_failures
            for point in tied.index:
                while self._failures[point] < limit and self._remaining(point):
                    self._simulate(point, limit - self._failures[point])
                limit = min(limit, self._failures[point])  # a tied design must now fail less
            if limit < self._rejecting_failures:
                return
        # None is enough, so the advice names the best, which needs all its replicates.
        self.finish(
            Power.of(
                {"": self.cube()}, self._request["power"], None, self._request["pilot"]
            ).recommended
        )

    def finish(self, design: "pd.Series[Any]") -> None:
        (point,) = np.flatnonzero(
            (self._designs[self._axes] == design[self._axes]).all(axis=1)
        ).tolist()
        if remaining := self._remaining(point):
            self._simulate(point, remaining)

    def cube(self) -> xr.Dataset:
        return as_cube(self._plan, self._arrays).assign_attrs({SEARCHED: "NaN was not simulated"})

    def _remaining(self, point: int) -> int:
        return int(self._replicates - self._done[point])

    def _simulate(self, point: int, count: int) -> None:
        first, count = int(self._done[point]), int(min(count, self._remaining(point)))
        replicates, row = range(first, first + count), point * self._replicates + first
        new = values.simulate(self._plan, range(point, point + 1), replicates, self._advance)
        for name, array in new.items():
            self._arrays[name][row : row + count] = array
        self._done[point] += count
        missed = [new[variable][:, site] != 1 for site, variable in self._sites.items()]
        self._failures[point] += np.any(missed, axis=0).sum()
