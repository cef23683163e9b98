"""The figure of a measured table: its footprint, its called sites and its shift matrix."""

from pathlib import Path

import pandas as pd
import xarray as xr

from mprasweep.analysis.metrics import smooth
from mprasweep.drawing import style
from mprasweep.drawing.footprints import footprint_and_shifts
from mprasweep.drawing.page import Page
from mprasweep.sweep.results import Example


def draw_measured(
    result: xr.Dataset, sites: pd.DataFrame, title: str, smoothing: int, *paths: Path
) -> None:
    calls = zip(sites["start"], sites["end"], sites["z"], strict=True)
    regions = {
        f"{i}: {'repressor' if z > 0 else 'activator or RNAP'}": (first, last)
        for i, (first, last, z) in enumerate(calls, 1)
    }
    example = Example(
        result["position"].to_numpy(),
        smooth(result["information"].to_numpy(), smoothing),
        smooth(result["expression_shift"].to_numpy(), smoothing),
        regions,
        result["shift_matrix"].to_numpy(),
    )
    page = Page(66 + 1.5 * len(regions))
    heading = f"{style.shown(title, 70)}: {result.attrs['variants']:,} variants"
    footprint_and_shifts(page, page.body, example, heading)
    page.note("Shaded: called sites." if regions else "No site is significant.")
    page.note(f"Estimator: {result.attrs['estimator']}; smoothed over {smoothing} bp.")
    page.save(*paths)
