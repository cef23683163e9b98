"""Which of the settings of a Saltelli axis decide a variable.

The estimators are those of Saltelli et al. (2010), table 2 (b) and (f), as in SALib.
"""

import numpy as np
import pandas as pd
import xarray as xr

from mprasweep.arrays import Floats
from mprasweep.errors import InputError, suggest, warn
from mprasweep.files.sheets import as_text
from mprasweep.sweep.cube.reading import recipe
from mprasweep.sweep.grid.points import Dimension

SETTING, NOISE = "setting", "replicate_noise"
# The bootstrap of the samples that gives each index its 95% interval.
_RESAMPLES, _QUANTILES = 200, {"low": 0.025, "high": 0.975}
_MEANINGS = {
    "first": "share of the variance that the setting explains alone",
    "total": "share of the variance that involves the setting, with its interactions",
    NOISE: "share of one dataset's variance that is noise among replicates",
}


def saltelli_axes(cube: xr.Dataset) -> list[Dimension]:
    return [axis for axis in recipe(cube)[0].dimensions if axis.method == "saltelli"]


def sensitivity(cube: xr.Dataset, variable: str) -> xr.Dataset:
    if variable not in cube.data_vars:
        raise InputError(f"the cube has no '{variable}'. {suggest(variable, cube.data_vars)}")
    if not (axes := saltelli_axes(cube)):
        raise InputError("the cube has no axis with `method: saltelli`; sample its settings so")
    axis, values = axes[0], cube[variable]
    names, size = list(axis.varied), values.sizes.get(axis.name, 0)
    labels = values[axis.name].values.tolist() if size else []
    if labels != list(range(size)) or size % (len(names) + 2) or size < 2 * (len(names) + 2):
        raise InputError(f"indices need the axis {axis.name} whole; select along the others only")
    if "replicate" not in values.dims:
        values = values.drop_vars("replicate", errors="ignore").expand_dims("replicate")
    values = values.transpose(axis.name, "replicate", ...)
    template = values.isel({axis.name: 0, "replicate": 0}, drop=True)
    # (samples, rows of a sample, replicates, all the rest)
    numbers = values.to_numpy().reshape(-1, len(names) + 2, values.shape[1], template.size)
    if np.isinf(numbers).any():
        warn(f"{variable} is infinite at some points, so those of its indices are missing")

    rng, found = np.random.default_rng(0), {}
    with np.errstate(divide="ignore", invalid="ignore"):
        means = numbers.mean(axis=2)
        means -= means.mean(axis=(0, 1))
        draws = (means[rng.integers(0, len(means), len(means))] for _ in range(_RESAMPLES))
        ends = np.quantile([_indices(each) for each in draws], list(_QUANTILES.values()), axis=0)
        for number, (name, estimate) in enumerate(zip(_MEANINGS, _indices(means), strict=False)):
            found[name] = estimate
            found |= {
                f"{name}_{end}": each[number] for end, each in zip(_QUANTILES, ends, strict=True)
            }
        noise = _noise_share(numbers[:, [0, -1]])
    dims, shape = (SETTING, *template.dims), (len(names), *template.shape)
    result = xr.Dataset({k: (dims, v.reshape(shape)) for k, v in found.items()}, template.coords)
    result[NOISE] = template.dims, noise.reshape(template.shape)
    for name, meaning in _MEANINGS.items():
        result[name].attrs["long_name"] = meaning
    return result.assign_coords({SETTING: names}).assign_attrs(
        variable=variable, samples=len(means)
    )


def every_index(cube: xr.Dataset) -> dict[str, xr.Dataset]:
    """Of each variable that is not by position."""
    names = (str(name) for name, each in cube.items() if "position" not in each.dims)
    return {name: sensitivity(cube, name) for name in sorted(names, key=lambda n: -cube[n].ndim)}


def index_table(indices: dict[str, xr.Dataset]) -> str:
    """As CSV: a row for each variable, setting and label of any other dimension."""
    frames = {
        name: each.reset_coords(drop=True).to_dataframe().reset_index()
        for name, each in indices.items()
    }
    table = pd.concat(frames).dropna(subset="total")
    values = list(next(iter(indices.values())))
    table = table[[*(name for name in table if name not in values), *values]]
    table = table.map(lambda cell: as_text(cell) if isinstance(cell, str) else cell)
    return table.droplevel(1).to_csv(
        index_label="variable", float_format="%.4g", lineterminator="\n"
    )


def _indices(values: Floats) -> Floats:
    """(2, settings, any) first-order and total, from (samples, rows, any) about their mean."""
    first, mixed, last = values[:, :1], values[:, 1:-1], values[:, -1:]
    shares = (last * (mixed - first)).mean(axis=0), ((first - mixed) ** 2).mean(axis=0) / 2
    return np.array(shares) / values[:, [0, -1]].var(axis=(0, 1))


def _noise_share(values: Floats) -> Floats:
    """(any,) from (samples, 2, replicates, any). It takes two replicates to tell."""
    if (replicates := values.shape[2]) < 2:
        return np.full(values.shape[3], np.nan)
    noise = values.var(axis=2, ddof=1).mean(axis=(0, 1))
    explained = values.mean(axis=2).var(axis=(0, 1)) - noise / replicates
    return noise / (noise + np.maximum(explained, 0))
