"""RNAP binding at every offset, without and with a second −10 motif."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep.cube.reading import footprint_at, scenario_at
from mprasweep.plots.footprints import footprints
from mprasweep.plots.page import Page
from mprasweep.plots.states import states_and_weights
from mprasweep.plots.style import number


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    cube = cubes["scanning"]
    with Page(68, *cubes.values()) as page:
        left, right = page.body.columns(1, 1.25)
        states_and_weights(page, page.panel(left, "RNAP may bind anywhere"), scenario_at(cube))

        ((start, motif),) = scenario_at(cube, promoter="new_motif").settings.promoter.edits.items()
        edited = footprint_at(cube, promoter="new_motif")
        edited = edited.assign_attrs(
            regions={motif: (start, start + len(motif) - 1)} | edited.attrs["regions"]
        )
        examples = {
            "The lac promoter": footprint_at(cube, promoter="wild_type"),
            f"With {motif} written at {number(start)}": edited,
        }
        footprints(page, page.panel(right), examples)
    return page.figure
