"""The figure of one dataset: its footprint, its called sites and its shift matrix."""

import json

import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from mprasweep.cube.reading import footprint_at, smoothed
from mprasweep.errors import InputError
from mprasweep.plots import style
from mprasweep.plots.footprints import footprint, footprint_and_shifts
from mprasweep.plots.page import Page
from mprasweep.schema.scenario import Analysis


def plot_footprint(
    result: xr.Dataset, sites: pd.DataFrame | None = None, title: str = ""
) -> Figure:
    """`result` is a table's footprint or a cell of a cube. `sites` are shaded, and named."""
    if not {"information", "expression_shift"} <= result.keys():
        raise InputError("this holds no footprint; in a sweep, add `record: [footprint]`")
    if "config" in result.attrs:
        result = footprint_at(result)
    elif "smoothed_over" not in result.attrs:
        analysis = Analysis(**json.loads(result.attrs.get("analysis", "{}")))
        result = smoothed(result, analysis.smoothing)
    if sites is not None:
        calls = enumerate(zip(sites["start"], sites["end"], sites["z"], strict=True), 1)
        regions = {f"{'R' if z > 0 else 'A'}{i}": (first, last) for i, (first, last, z) in calls}
        result = result.assign_attrs(regions=regions)

    facts, shifts = result.attrs, "shift_matrix" in result
    size = f"{facts['variants']:,} variants" if "variants" in facts else ""
    with Page(70 if shifts else 55, result) as page:
        heading = ": ".join(filter(None, [style.shown(title, 70), size]))
        (footprint_and_shifts if shifts else footprint)(page, page.body, result, heading)
        if sites is not None:
            key = "Called sites: R is repressor-like, A activator- or RNAP-like."
            page.note("No site is significant." if sites.empty else key)
        if "estimator" in facts:
            page.note(f"Estimator: {facts['estimator']}.")
        page.note(f"Smoothed over {facts['smoothed_over']} bp.")
    return page.figure
