"""A whole sweep in this process, with no shards and no file."""

import numpy as np
import xarray as xr

from mprasweep import limits
from mprasweep.progress import Report, unreported
from mprasweep.sweep.cube import format, values
from mprasweep.sweep.grid.plan import Plan


def simulate_cube(plan: Plan, advance: Report = unreported) -> xr.Dataset:
    """What `xarray.load_dataset` would give for the workflow's cube of this plan."""
    arrays, done = blank_arrays(plan), 0
    for points, replicates in values.windows(plan, range(plan.grid.datasets)):
        span = slice(done, done := done + len(points) * len(replicates))
        for name, window in values.simulate(plan, points, replicates, advance).items():
            arrays[name][span] = window
    return as_cube(plan, arrays)


def blank_arrays(plan: Plan) -> values.Window:
    """Each variable, with a row of NaN for each dataset."""
    limits.BYTES_IN_MEMORY.check(plan.grid.datasets * plan.dataset_bytes)
    return {
        name: np.full((plan.grid.datasets, *each), np.nan) for name, each in plan.shapes.items()
    }


def as_cube(plan: Plan, arrays: values.Window) -> xr.Dataset:
    grid = plan.grid
    return xr.Dataset(
        {
            name: (dims, arrays[name].reshape(*grid.shape, -1, *plan.shapes[name]), attrs)
            for name, (dims, attrs) in format.variables(plan).items()
        },
        {
            name: (dim, labels.astype(str) if labels.dtype == object else labels, attrs)
            for name, (dim, labels, attrs) in format.coordinates(plan).items()
        },
        format.attributes(plan),
    )
