"""Figures for a notebook. They are Matplotlib's own; keep one with `figure.savefig(path)`."""

import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from mprasweep.api.arguments import expect
from mprasweep.plots import measured, sweep


def plot_sweep(cube: xr.Dataset) -> Figure:
    """The automatic plot of a cube, or of a part of it chosen with `cube.sel`."""
    expect(cube, xr.Dataset, "a cube, from run_sweep or xarray.open_dataset")
    return sweep.plot_sweep(cube)


def plot_footprint(
    footprint: xr.Dataset, sites: pd.DataFrame | None = None, *, title: str = ""
) -> Figure:
    """The result of `mprasweep.footprint`, or one cell of a cube, with `sites` from `call_sites`.

    It is smoothed once, by the `smoothing` of its analysis.
    """
    expect(footprint, xr.Dataset, "a footprint, from mprasweep.footprint(table)")
    expect(sites, pd.DataFrame | None, "sites, from mprasweep.call_sites(table)")
    return measured.plot_footprint(footprint, sites, title)
