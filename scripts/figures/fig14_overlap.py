"""Footprints and shift matrices as the repressor's site slides over that of RNAP."""

from mprasweep.config.builtin import LAC_MINUS10_BOX
from mprasweep.drawing.footprints import footprint, shift_matrix, stacked
from mprasweep.drawing.page import figure
from mprasweep.drawing.style import number

with figure(height=228) as (page, brief):
    cube = brief.cubes["overlap"]
    starts, (low, high) = cube.labels("start"), LAC_MINUS10_BOX
    left, right = (stacked(page.panel(box), len(starts)) for box in page.body.columns(1, 1))
    for start, a, b in zip(starts, left, right, strict=True):
        example = cube.example(start=start).between(-60, 25)
        first, last = example.regions["repressor"]
        covered = max(0, min(last, high) - max(first, low) + 1)
        title = f"Repressor at {number(start)}: on {covered} of the −10 box's 6 bp"
        footprint(page, a, example, title, label=start == starts[-1])
        shift_matrix(page, b.inset(top=7), example, label=start == starts[-1])
