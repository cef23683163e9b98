"""The paper's measures of a region. Its `rnap` is the mean of the −35 and −10 boxes."""

import numpy as np
import xarray as xr

from mprasweep.cube.reading import scenario_at
from mprasweep.schema.state_names import RNAP

RNAP_BOXES = ["minus35", "minus10"]
LAC_MINUS10_BOX = -12, -7  # TATGTT
AROUND_MINUS10 = -15, -5  # the 11 bp on which the paper counts a repressor's overlap


def in_region(variable: xr.DataArray, region: str) -> xr.DataArray:
    """`signal` or `snr` in one region."""
    if region == RNAP and RNAP not in variable["region"]:
        return variable.sel(region=RNAP_BOXES).mean("region")
    return variable.sel(region=region, drop=True)


def by_region(cube: xr.Dataset, variable: str, *regions: str) -> xr.Dataset:
    """A variable for each region. `noise` stands for the noise."""
    return xr.Dataset(
        {
            name: cube[name] if name == "noise" else in_region(cube[variable], name)
            for name in regions
        }
    )


def mean_shift(cube: xr.Dataset, region: str | tuple[int, int]) -> xr.DataArray:
    """The mean expression shift in a region, or from one position to another."""
    if not isinstance(region, str):
        return cube["expression_shift"].sel(position=slice(*region)).mean("position")
    ends = scenario_at(cube).layout.region_ends
    first, *others = RNAP_BOXES if region == RNAP and RNAP not in ends else [region]
    shifts = (mean_shift(cube, ends[part]) for part in others)
    return sum(shifts, mean_shift(cube, ends[first])) / (1 + len(others))


def signed_signal(cube: xr.Dataset, region: str) -> xr.DataArray:
    """The signal, made negative where mutations in the region raise expression."""
    return in_region(cube["signal"], region) * np.where(mean_shift(cube, region) <= 0, 1, -1)
