"""Opening a cube as an xarray Dataset, and what xarray cannot know: the scenario behind a cell."""

import json
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from mprasweep.analysis.metrics import smooth
from mprasweep.cube.format import FORMAT_VERSION
from mprasweep.errors import InputError
from mprasweep.files.text import first_bytes
from mprasweep.grid.plan import VARIABLES, grid_of
from mprasweep.grid.points import Grid
from mprasweep.simulation.inputs import Inputs
from mprasweep.simulation.model import Model


def open_cube(path: str | Path) -> xr.Dataset:
    """As `xarray.open_dataset`, which reads values only when asked, after checking the format."""
    first_bytes(Path(path))
    try:
        cube = xr.open_dataset(path, engine="netcdf4", decode_times=False, decode_timedelta=False)
        version, _ = cube.attrs["format_version"], cube.attrs["config"]
    except (OSError, KeyError, RuntimeError, AttributeError):
        raise InputError(
            f"{path}: this is not a cube, or is damaged; name one in results/cubes"
        ) from None
    if version > FORMAT_VERSION:
        raise InputError(f"{path}: its format, {version}, is too new; upgrade mprasweep")
    return cube


def axes_of(cube: xr.Dataset) -> list[str]:
    """The sweep's axes, less any that were selected away."""
    names = (axis.name for axis in recipe(cube)[0].dimensions)
    return [name for name in names if name in cube.dims]


def own_metrics(cube: xr.Dataset) -> list[str]:
    """The variables that users' functions made: a number for each dataset."""
    outer, recorded = {*axes_of(cube), "replicate"}, recipe(cube)[0].sweep["record"]
    ours = {name for name, each in VARIABLES.items() if each.record in (None, *recorded)}
    return [
        str(name) for name, each in cube.items() if name not in ours and set(each.dims) <= outer
    ]


def at(cube: xr.Dataset, /, **labels: Any) -> xr.Dataset:
    """As `cube.sel`, but a number takes the nearest value, in whatever order the axis lies."""
    places = {}
    for dim, label in labels.items():
        values = cube[dim].to_numpy()
        exact = isinstance(label, str | bool)
        places[dim] = values.tolist().index(label) if exact else np.abs(values - label).argmin()
    return cube.isel(places)


def scenario_at(cube: xr.Dataset, /, **labels: Any) -> Model:
    """The scenario at a point. An axis that is not named, or selected, stays at its first value."""
    (grid, inputs), cell = recipe(cube), at(cube, **labels) if labels else cube
    index = []
    for axis in grid.dimensions:
        if axis.name not in cell.coords:
            raise InputError(
                f"the cube has lost its axis '{axis.name}'; select, but do not drop it"
            )
        index.append(axis.coordinates.index(cell.variables[axis.name].values.ravel().tolist()[0]))
    return Model.build(grid.settings(index), inputs)


def footprint_at(cube: xr.Dataset, /, **labels: Any) -> xr.Dataset:
    """One dataset's footprint, smoothed as its scenario says; by default, the first replicate's.

    It covers its own promoter only, and `attrs["regions"]` has each region's ends.
    """
    cell = at(cube, **labels)
    cell = cell.isel(replicate=0, missing_dims="ignore")
    if left := [axis for axis in axes_of(cell) if cell.sizes[axis] > 1]:
        raise InputError(f"a footprint belongs to one cell; select one value of {', '.join(left)}")
    model = scenario_at(cell)
    names = [name for name, each in cell.items() if "position" in each.dims]
    own = cell[names].squeeze(axes_of(cell))
    own = own.isel(position=np.isin(own["position"], model.layout.positions))
    footprint = smoothed(own, model.settings.analysis.smoothing)
    return footprint.assign_attrs(regions=model.layout.region_ends)


def smoothed(footprint: xr.Dataset, width: int) -> xr.Dataset:
    """`information` and `expression_shift` as centred means over `width` positions."""
    new = {
        name: footprint[name].copy(data=smooth(footprint[name].to_numpy(), width))
        for name in ("information", "expression_shift")
    }
    return footprint.assign(new).assign_attrs(smoothed_over=width)


def recipe(cube: xr.Dataset) -> tuple[Grid, Inputs]:
    """The grid and the matrices that made a cube. Nothing in them is code."""
    if not {"config", "inputs"} <= cube.attrs.keys():
        raise InputError(
            "expected a cube, as from run_sweep or results/cubes; after a reduction such as"
            " .mean(), pass keep_attrs=True"
        )
    return _parsed(cube.attrs["config"], cube.attrs["inputs"])


@lru_cache(maxsize=64)
def _parsed(config: str, inputs: str) -> tuple[Grid, Inputs]:
    return grid_of(json.loads(config)), Inputs(**json.loads(inputs))


@cache
def warm_up() -> None:
    """Does what xarray would on opening its first file, for a process that will be forked."""
    import netCDF4  # noqa: F401

    xr.backends.list_engines()
