"""The figure of a measured table: its footprint, its called sites and its shift matrix."""

from pathlib import Path

import pandas as pd
import xarray as xr

from mprasweep.analysis.metrics import smooth
from mprasweep.cube.reading import Example
from mprasweep.plots import style
from mprasweep.plots.footprints import footprint_and_shifts
from mprasweep.plots.page import Page


def draw_measured(
    result: xr.Dataset, sites: pd.DataFrame, title: str, smoothing: int, *paths: Path
) -> None:
    calls = zip(sites["start"], sites["end"], sites["z"], strict=True)
    regions = {
        f"{'R' if z > 0 else 'A'}{i}": (first, last) for i, (first, last, z) in enumerate(calls, 1)
    }
    example = Example(
        result["position"].to_numpy(),
        smooth(result["information"].to_numpy(), smoothing),
        smooth(result["expression_shift"].to_numpy(), smoothing),
        regions,
        result["shift_matrix"].to_numpy(),
    )
    page = Page(70)
    heading = f"{style.shown(title, 70)}: {result.attrs['variants']:,} variants"
    footprint_and_shifts(page, page.body, example, heading)
    key = "Called sites: R is repressor-like, A activator- or RNAP-like."
    page.note(key if regions else "No site is significant.")
    page.note(f"Estimator: {result.attrs['estimator']}; smoothed over {smoothing} bp.")
    page.save(*paths)
