"""The measured footprint of the mar promoter, as one to draw."""

from typing import Any

import xarray as xr

from mprasweep.schema.scenario import SMOOTHING
from mprasweep.sweep.cube.reading import smoothed


def measured_example(measured: dict[str, Any]) -> xr.Dataset:
    """The `measured` that Figure 11 gets with the published data, as from `footprint_at`."""
    signed = xr.DataArray(measured["signed_information"], {"position": measured["position"]})
    footprint = xr.Dataset({"information": abs(signed), "expression_shift": -signed})
    return smoothed(footprint, SMOOTHING).assign_attrs(regions=measured["regions"])
