"""RNAP binding at every offset, without and with a second −10 motif."""

from mprasweep.plots.footprints import footprints
from mprasweep.plots.page import figure
from mprasweep.plots.states import states_and_weights
from mprasweep.plots.style import number

with figure(height=68) as (page, brief):
    cube = brief.cubes["scanning"]
    left, right = page.body.columns(1, 1.25)
    states_and_weights(page, page.panel(left, "RNAP may bind anywhere"), cube.model())

    ((start, motif),) = cube.model(promoter="new_motif").settings.promoter.edits.items()
    edited = cube.example(promoter="new_motif")
    edited = edited._replace(regions={motif: (start, start + len(motif) - 1)} | edited.regions)
    examples = {
        "The lac promoter": cube.example(promoter="wild_type"),
        f"With {motif} written at {number(start)}": edited,
    }
    footprints(page, page.panel(right), examples)
