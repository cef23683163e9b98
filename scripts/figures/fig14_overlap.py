"""Footprints and shift matrices as the repressor's site slides over that of RNAP."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep import figures as fig
from mprasweep.paper.figures import around_minus10

MOST = 12


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    cube = cubes["overlap"]
    starts = fig.pick(cube["start"], count=MOST)[::-1]
    examples = list(fig.cropped(fig.examples(cube, "start", starts)).values())
    top = 1.12 * fig.tallest(examples)  # with room for the bar
    with fig.Page(6 + 24.7 * len(starts), cube) as page:
        left, right = (fig.stacked(page.panel(box), len(starts)) for box in page.body.columns(1, 1))
        for example, a, b in zip(examples, left, right, strict=True):
            first, last = example.attrs["sites"]["repressor"]
            low, high = around_minus10(fig.scenario_at(example))
            covered = max(0, min(last, high) - max(first, low) + 1)
            overlap = f"on {covered} of the {high - low + 1} bp around the −10 box"
            title = f"Repressor at {fig.style.number(first)}: {overlap}"
            others = {k: ends for k, ends in example.attrs["regions"].items() if k != "repressor"}
            is_last = a is left[-1]
            shown = example.assign_attrs(regions=others)
            ax = fig.footprint(page, a, shown, title, label=is_last, top=top)
            ax.axvspan(first - 0.5, last + 0.5, 0.93, 1, color=fig.style.INK, lw=0)
            reach = float(abs(example["shift_matrix"]).max()) / 2
            fig.shift_matrix(page, b.inset(top=7), example, is_last, reach)
        page.note("Black bar: the repressor's site. Colours saturate at half a row's top shift.")
        page.note_any_cut(len(starts), cube.sizes["start"], "starts", "")
    return page.figure
