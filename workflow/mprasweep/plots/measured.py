"""The figure of one dataset: its footprint, its called sites and its shift matrix."""

import json

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from mprasweep.cube.reading import footprint_at, smoothed
from mprasweep.errors import InputError
from mprasweep.plots import style
from mprasweep.plots.footprints import footprint, footprint_and_shifts
from mprasweep.plots.page import Page
from mprasweep.schema.scenario import Analysis

_LETTERS = {"rnap": "P", "activator": "A", "repressor": "R", "unknown": "U"}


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
        if "tss" in sites.attrs and "tss" in result.attrs:  # the two may count from other bases
            apart = sites.attrs["tss"] - result.attrs["tss"]
            sites = sites.assign(start=sites["start"] + apart, end=sites["end"] + apart)
        numbers = sites.get("rank", range(1, len(sites) + 1))
        calls = zip(numbers, zip(sites["start"], sites["end"], strict=True), strict=True)
        letters = ["R" if z > 0 else "A" for z in sites["z"]]
        if "kind" in sites:
            letters = [_LETTERS[kind] for kind in sites["kind"]]
        regions = {f"{letter}{i}": ends for letter, (i, ends) in zip(letters, calls, strict=True)}
        # A mean shift can turn on one wild variant. A call's direction rests on ranks, so it wins.
        shift = result["expression_shift"].copy()
        for first, last, z in zip(sites["start"], sites["end"], sites["z"], strict=True):
            shift.loc[first:last] = np.sign(z)
        result = result.assign(expression_shift=shift).assign_attrs(regions=regions)

    facts, shifts = result.attrs, "shift_matrix" in result
    size = f"{facts['variants']:,} variants" if "variants" in facts else ""
    with Page(70 if shifts else 55, result) as page:
        heading = ": ".join(filter(None, [style.shown(title, 70), size]))
        (footprint_and_shifts if shifts else footprint)(page, page.body, result, heading)
        if sites is not None:
            key = (
                "Shaded: sites, by rank and kind (P: RNAP; A: activator; R: repressor; U: unknown)."
            )
            page.note("No site is significant." if sites.empty else key)
        if "estimator" in facts:
            page.note(f"Estimator: {facts['estimator']}.")
        page.note(f"Smoothed over {facts['smoothed_over']} bp.")
    return page.figure
