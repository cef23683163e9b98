"""Footprints and shift matrices as the repressor's site slides over that of RNAP."""

from mprasweep.config.builtin import LAC_MINUS10_BOX
from mprasweep.plots.footprints import footprint, shift_matrix, stacked
from mprasweep.plots.page import figure
from mprasweep.plots.style import INK, number

with figure(height=228) as (page, brief):
    cube = brief.cubes["overlap"]
    starts, (low, high) = cube.labels("start"), LAC_MINUS10_BOX
    left, right = (stacked(page.panel(box), len(starts)) for box in page.body.columns(1, 1))
    for start, a, b in zip(starts, left, right, strict=True):
        example = cube.example(start=start).between(-60, 25)
        regions = dict(example.regions)
        first, last = regions.pop("repressor")
        covered = max(0, min(last, high) - max(first, low) + 1)
        title = f"Repressor at {number(start)}: on {covered} of the −10 box's 6 bp"
        ax = footprint(page, a, example._replace(regions=regions), title, label=start == starts[-1])
        ax.set_ylim(top=1.15 * ax.get_ylim()[1])
        ax.axvspan(first - 0.5, last + 0.5, 0.93, 1, color=INK, lw=0)
        page.note("Black bar: the repressor's site.")
        shift_matrix(page, b.inset(top=7), example, label=start == starts[-1])
