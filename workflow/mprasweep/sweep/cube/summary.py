"""Reducing a cube of any size to what a picture can show."""

import math

import numpy as np
import xarray as xr

from mprasweep.sweep.cube.reading import as_numbers, axes_of, recipe
from mprasweep.sweep.grid.slabs import chunks

# Read from the file in one piece: 8 MB.
NUMBERS_AT_ONCE = 1_000_000
# Samples in a scatter plot.
_MOST_DRAWN = 1000
# Values along a line, a slider or a side of a heat map.
_MOST_ON_AN_AXIS = 200


def is_numeric(axis: xr.DataArray) -> bool:
    return axis.dtype.kind in "iuf"


def with_numeric_cases(cube: xr.Dataset) -> xr.Dataset:
    """For drawing: an axis of cases whose labels are numbers gets those numbers."""
    for axis in recipe(cube)[0].dimensions:
        if "cases" in axis.spec and axis.name in cube.dims:
            labels = cube[axis.name]
            if numbers := as_numbers(labels.values.tolist()):
                cube = cube.assign_coords({axis.name: (axis.name, numbers, labels.attrs)})
    return cube


def is_logarithmic(axis: xr.DataArray) -> bool:
    """Whether its values are spaced more like powers than like steps."""
    if not is_numeric(axis) or axis.size < 3 or axis.min() < 0:
        return False
    values = sorted(value for value in axis.values.tolist() if value > 0)
    # With even steps the middle value is about half of the last, or more.
    return bool(values[(len(values) - 1) // 2] < 0.2 * values[-1])


def varied_along(cube: xr.Dataset, axis: str) -> list[str]:
    """The coordinates that vary along an axis."""
    (own,) = (each for each in recipe(cube)[0].dimensions if each.name == axis)
    return [name for name in own.varied if name in cube.coords]


def drawn_places(cube: xr.Dataset, axis: str, most: int) -> np.ndarray:
    """The first samples, as those are evenly spread. Of Saltelli's rows, only A and B are."""
    places = np.arange(cube.sizes[axis])
    if cube[axis].attrs["sampling"] == "saltelli":
        rows = len(varied_along(cube, axis)) + 2
        independent = np.isin(cube[axis].values % rows, (0, rows - 1))
        places = places[independent] if independent.any() else places
    return places[:most]


def thinned(cube: xr.Dataset, most: int) -> dict[str, np.ndarray]:
    """For `isel`: evenly spaced places on each axis, in order of value, `most` points at most."""
    axes = axes_of(cube)
    drawn = {a: drawn_places(cube, a, _MOST_DRAWN) for a in axes if "sampling" in cube[a].attrs}
    counts = [len(drawn[a]) if a in drawn else min(cube.sizes[a], _MOST_ON_AN_AXIS) for a in axes]
    while math.prod(counts) > most and max(counts) > 2:
        counts[counts.index(max(counts))] -= 1
    places = {}
    for axis, count in zip(axes, counts, strict=True):
        order = np.arange(cube.sizes[axis])
        if is_numeric(cube[axis]):
            order = cube[axis].values.argsort()
        places[axis] = order[np.linspace(0, order.size - 1, count).round().astype(int)]
        if axis in drawn:
            places[axis] = drawn[axis][:count]
    return places


def over_replicates(
    variable: xr.DataArray, places: dict[str, np.ndarray]
) -> tuple[xr.DataArray, ...]:
    """The mean and the standard deviation at `places`. The file is read a little at a time."""
    if "replicate" not in variable.dims:
        variable = variable.load().expand_dims("replicate")
    variable = variable.transpose(*places, "replicate", ...)
    axes, template = len(places), variable.isel(places).isel(replicate=0, drop=True)
    mean, sd = np.empty((2, *(template.shape or (1,))))
    most = max(1, NUMBERS_AT_ONCE // math.prod(variable.shape[axes:]))
    for box in chunks(variable.shape[:axes], most) if axes else [()]:
        sides = zip(places.values(), box, strict=True)
        inside = [np.flatnonzero((i >= side.start) & (i < side.stop)) for i, side in sides]
        if all(map(len, inside)):
            wanted = [i[k] for i, k in zip(places.values(), inside, strict=True)]
            around = tuple(slice(i.min(), i.max() + 1) for i in wanted)
            block = variable.variable[around].to_numpy()[np.ix_(*(i - i.min() for i in wanted))]
            with np.errstate(invalid="ignore"):  # a ratio can be infinite
                mean[np.ix_(*inside)], sd[np.ix_(*inside)] = block.mean(axes), block.std(axes)
    return tuple(template.copy(data=each.reshape(template.shape)) for each in (mean, sd))
