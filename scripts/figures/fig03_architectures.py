"""Footprints and expression shift matrices of six architectures."""

from mprasweep.plots import states, style
from mprasweep.plots.footprints import footprint_and_shifts, stacked
from mprasweep.plots.page import figure

with figure(height=228) as (page, brief):
    cube = brief.cubes["architectures"]
    names = cube.labels("architecture")
    for row, name in zip(stacked(page.body, len(names)), names, strict=True):
        left, right = row.columns(1, 3)
        model = cube.model(architecture=name)
        box = page.panel(left, style.words(name))
        drawing = box.inset(2, 7, 3, box.height - 14)
        states.promoter(page, drawing, model, list(model.architecture.states.species))
        footprint_and_shifts(page, right, cube.example(architecture=name), label=name == names[-1])
