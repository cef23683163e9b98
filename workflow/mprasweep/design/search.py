"""Finding the grid's answer without simulating the whole grid.

Designs are tried in the order in which they would be chosen, up to the first that is enough. Each
is given up once it has failed too often to be enough. A dataset's numbers do not depend on which
others are simulated, so the answer is the very one that the whole grid gives.
"""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from mprasweep.cube import values
from mprasweep.cube.in_memory import as_cube, blank_arrays
from mprasweep.design.intervals import wilson
from mprasweep.design.power import SEARCHED, Power, in_order, needed, with_costs
from mprasweep.files.atomic import replacing
from mprasweep.grid.plan import Plan
from mprasweep.progress import Report, unreported


def search(asked: dict[str, Any], advance: Report = unreported) -> dict[str, xr.Dataset]:
    """Each sweep's cube, with NaN for what was not simulated. `asked` is the design's plan."""
    trials = {
        name: _Searched(Plan.from_json(plan), asked, advance)
        for name, plan in asked["plans"].items()
    }
    for trial in trials.values():
        trial.search()
    # The advice tells how the design that it names would fare with more noise.
    if asked["noisier"]:
        cubes = {library: trials[name].cube() for library, name in asked["libraries"]}
        named = Power.of(cubes, asked["power"], asked["prices"], asked["pilot"]).named
        if noisier := dict(asked["noisier"]).get(named.get("library", "")):
            trials[noisier].finish(named)
    return {name: trial.cube() for name, trial in trials.items()}


def write_searched(cubes: dict[str, xr.Dataset], path: Path) -> None:
    """One NetCDF file, with a group for each."""
    with replacing(path) as scratch:
        for number, (name, cube) in enumerate(cubes.items()):
            cube.to_netcdf(scratch, "a" if number else "w", group=name, engine="netcdf4")


class _Searched:
    def __init__(self, plan: Plan, asked: dict[str, Any], advance: Report) -> None:
        self._plan, self._asked, self._advance = plan, asked, advance
        grid, model = plan.grid, plan.model(0)
        self._arrays, self._replicates = blank_arrays(plan), grid.replicates
        self._done, self._failures = np.zeros((2, grid.points), dtype=int)
        self._axes = [axis.name for axis in grid.dimensions]
        points = pd.MultiIndex.from_product(
            [a.coordinates for a in grid.dimensions], names=self._axes
        )
        self._designs = with_costs(points.to_frame(index=False), model, asked["prices"])
        shares = 1 - np.arange(grid.replicates + 1) / grid.replicates
        self._too_many = np.count_nonzero(wilson(shares, grid.replicates).low >= asked["power"])
        self._sites = {
            plan.factors.index(name): by for name, by in needed(model, asked["pilot"]).items()
        }

    def search(self) -> None:
        for _, equals in self._designs.groupby(in_order(self._designs)):
            limit = self._too_many
            for point in equals.index:
                while (allowed := limit - self._failures[point]) > 0 and self._left(point):
                    self._simulate(point, allowed)
                limit = min(limit, self._failures[point])  # an equal must now do better than this
            if limit < self._too_many:
                return
        # None is enough, so the advice names the best, which needs all its replicates.
        self.finish(
            Power.of({"": self.cube()}, self._asked["power"], None, self._asked["pilot"]).named
        )

    def finish(self, design: "pd.Series[Any]") -> None:
        (point,) = np.flatnonzero(
            (self._designs[self._axes] == design[self._axes]).all(axis=1)
        ).tolist()
        if left := self._left(point):
            self._simulate(point, left)

    def cube(self) -> xr.Dataset:
        return as_cube(self._plan, self._arrays).assign_attrs({SEARCHED: "NaN was not simulated"})

    def _left(self, point: int) -> int:
        return int(self._replicates - self._done[point])

    def _simulate(self, point: int, count: int) -> None:
        first, count = int(self._done[point]), int(min(count, self._left(point)))
        replicates, row = range(first, first + count), point * self._replicates + first
        new = values.simulate(self._plan, range(point, point + 1), replicates, self._advance)
        for name, array in new.items():
            self._arrays[name][row : row + count] = array
        self._done[point] += count
        missed = [new[variable][:, site] != 1 for site, variable in self._sites.items()]
        self._failures[point] += np.any(missed, axis=0).sum()
