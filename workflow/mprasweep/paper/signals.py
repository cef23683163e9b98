"""The paper's measures of a region. Its `rnap` is the mean of the −35 and −10 boxes."""

import numpy as np
import xarray as xr

from mprasweep.plots.selection import by_region, in_region
from mprasweep.schema.state_names import RNAP
from mprasweep.simulation.model import Model
from mprasweep.simulation.regions import RNAP_BOXES
from mprasweep.sweep.cube.reading import scenario_at

__all__ = ["by_region", "in_region"]  # copies of released figure scripts import them from here

LAC_MINUS10_BOX = -12, -7  # TATGTT
AROUND_MINUS10 = -15, -5  # the 11 bp on which the paper counts a repressor's overlap


def around_minus10(model: Model) -> tuple[int, int]:
    """The first and last position of the bases around RNAP's −10 box, wherever its site is."""
    site = model.layout.sites[RNAP]
    first, last = model.layout.ends(site.span)
    low, high = (position + 1 for position in AROUND_MINUS10)  # from the site's end, which is -1
    return (first - high, first - low) if site.reverse else (last + low, last + high)


def mean_shift(cube: xr.Dataset, region: str | tuple[int, int]) -> xr.DataArray:
    """The mean expression shift in a region, or from one position to another."""
    if not isinstance(region, str):
        return cube["expression_shift"].sel(position=slice(*region)).mean("position")
    ends = scenario_at(cube).layout.region_ends
    first, *others = RNAP_BOXES if region == RNAP and RNAP not in ends else [region]
    shifts = (mean_shift(cube, ends[part]) for part in others)
    return sum(shifts, mean_shift(cube, ends[first])) / (1 + len(others))


def signed_signal(cube: xr.Dataset, region: str) -> xr.DataArray:
    """A region's signal, made negative where mutations in the region raise expression."""
    return in_region(cube["signal"], region) * np.where(mean_shift(cube, region) <= 0, 1, -1)
