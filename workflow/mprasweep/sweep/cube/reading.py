"""Opening a cube as an xarray Dataset, and what xarray cannot know: the scenario behind a cell."""

import json
import math
import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from mprasweep.analysis.metrics import smooth
from mprasweep.errors import InputError, listing, quoted, suggest
from mprasweep.files.text import first_bytes
from mprasweep.schema.scenario import Scenario
from mprasweep.simulation.inputs import Inputs
from mprasweep.simulation.model import Model
from mprasweep.sweep.cube.format import FORMAT_VERSION
from mprasweep.sweep.grid.plan import VARIABLES, grid_of
from mprasweep.sweep.grid.points import Grid

# A label such as 007 is a name.
_NUMBER = re.compile(r"[-+−]?((0|[1-9][0-9]*)([.,][0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")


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


def place_of(labels: Sequence[Any], wanted: Any, axis: str) -> int:
    """Where an axis has this very label. A number also finds a case that is labelled with it."""
    if wanted in labels:
        return labels.index(wanted)
    is_number = isinstance(wanted, Real) and not isinstance(wanted, bool)
    for place, label in enumerate(as_numbers(labels) or labels) if is_number else ():
        if _close(label, wanted):
            return place
    raise InputError(
        f"the axis {axis} has no value {quoted(wanted)}, only {listing(list(map(str, labels)))};"
        " choose among those with mprasweep.figures.pick"
    )


def _close(label: Any, number: float) -> bool:
    """Equal but for the rounding of a range's values."""
    return not isinstance(label, str) and math.isclose(label, number, rel_tol=1e-9)


def as_numbers(labels: Sequence[Any]) -> list[float]:
    """The numbers that these words spell, if each spells another; or else none."""
    if not all(isinstance(label, str) and _NUMBER.fullmatch(label) for label in labels):
        return []
    if any(_THOUSANDS.fullmatch(label) for label in labels):  # 1,000 could be either
        return []
    numbers = [float(label.replace(",", ".").replace("−", "-")) for label in labels]
    return numbers if len(set(numbers)) == len(numbers) and np.isfinite(numbers).all() else []


def at(cube: xr.Dataset, /, **labels: Any) -> xr.Dataset:
    """A cube at values of its axes: `at(cube, rate=0.1)`. A value that it lacks is an error."""
    for axis in labels.keys() - cube.dims:
        raise InputError(f"the cube has no axis '{axis}'. {suggest(axis, axes_of(cube))}")
    return cube.isel(
        {axis: place_of(cube[axis].values.tolist(), each, axis) for axis, each in labels.items()}
    )


def scenario_at(cube: xr.Dataset, /, **labels: Any) -> Model:
    """The scenario at a point of a cube. An axis that is not named stays at its first value.

    On a numeric axis, any number will do, and the scenario has that very number.
    """
    grid, inputs = recipe(cube)
    numeric = {axis.name for axis in grid.dimensions if axis.numeric} & labels.keys()
    cell = at(cube, **{axis: label for axis, label in labels.items() if axis not in numeric})
    index = []
    for axis in grid.dimensions:
        if axis.name not in cell.coords:
            raise InputError(
                f"the cube has lost its axis '{axis.name}'; select, but do not drop it"
            )
        label = cell.variables[axis.name].values.ravel().tolist()[0]
        index.append(label if axis.method else place_of(axis.coordinates, label, axis.name))
    values = {axis: np.asarray(labels[axis]).item() for axis in numeric}
    return Model.build(grid.settings(index, values), inputs)


def differences(first: Scenario, second: Scenario) -> dict[str, tuple[str, str]]:
    """By dotted path, each setting in which two scenarios differ, and its two values as text."""

    def between(a: Any, b: Any, path: str) -> Iterator[tuple[str, tuple[str, str]]]:
        if isinstance(a, dict) and isinstance(b, dict):
            for key in a | b:
                yield from between(a.get(key), b.get(key), f"{path}.{key}".lstrip("."))
        elif a != b:
            yield path, (_spelt(a), _spelt(b))

    return dict(between(first.model_dump(mode="json"), second.model_dump(mode="json"), ""))


def _spelt(value: Any) -> str:
    if value is None or isinstance(value, dict):
        return "absent" if value is None else "given"
    if isinstance(value, float):
        return f"{value:.10g}"
    return value if isinstance(value, str) else json.dumps(value)


def footprint_at(cube: xr.Dataset, /, **labels: Any) -> xr.Dataset:
    """One dataset's footprint, smoothed as its scenario says; by default, the first replicate's.

    Its axes are selected as by `at`. It covers its own promoter only, and its attributes `regions`
    and `sites` have the ends of each.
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
    sites = {name: model.layout.ends(site.span) for name, site in model.layout.sites.items()}
    return footprint.assign_attrs(regions=model.layout.region_ends, sites=sites)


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
