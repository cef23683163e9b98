"""Footprints and shift matrices as the repressor's site slides over that of RNAP."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep.cube.reading import footprint_at
from mprasweep.paper.signals import AROUND_MINUS10
from mprasweep.plots.footprints import footprint, shift_matrix, stacked, tallest
from mprasweep.plots.page import Page
from mprasweep.plots.style import INK, number


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    cube = cubes["overlap"]
    with Page(228, *cubes.values()) as page:
        starts, (low, high) = cube["start"].values.tolist(), AROUND_MINUS10
        left, right = (stacked(page.panel(box), len(starts)) for box in page.body.columns(1, 1))
        examples = [footprint_at(cube, start=each).sel(position=slice(-60, 25)) for each in starts]
        top = 1.12 * tallest(examples)  # with room for the bar
        for start, example, a, b in zip(starts, examples, left, right, strict=True):
            regions = dict(example.attrs["regions"])
            first, last = regions.pop("repressor")
            covered = max(0, min(last, high) - max(first, low) + 1)
            title = f"Repressor at {number(start)}: on {covered} of the 11 bp around the −10 box"
            ax = footprint(
                page,
                a,
                example.assign_attrs(regions=regions),
                title,
                label=start == starts[-1],
                top=top,
            )
            ax.axvspan(first - 0.5, last + 0.5, 0.93, 1, color=INK, lw=0)
            page.note(
                "Black bar: the repressor's site. Colours saturate at half a row's top shift."
            )
            reach = float(abs(example["shift_matrix"]).max()) / 2
            shift_matrix(page, b.inset(top=7), example, start == starts[-1], reach)
    return page.figure
