"""Footprints of four architectures under strong extrinsic noise."""

from mprasweep.plots import style
from mprasweep.plots.footprints import footprint
from mprasweep.plots.page import figure

with figure(height=84) as (page, brief):
    cube = brief.cubes["noisy_architectures"]
    boxes = [box for row in page.body.rows(1, 1) for box in row.columns(1, 1)]
    for box, name in zip(boxes, cube.labels("architecture"), strict=False):
        footprint(page, page.panel(box, style.words(name)), cube.example(architecture=name))
    page.note(f"Coefficient of variation {cube.model().settings.copy_number_cv:g}.")
