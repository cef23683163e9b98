"""RNAP binding at every offset, without and with a second −10 motif."""

import xarray as xr
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure

from mprasweep.cube.reading import footprint_at, scenario_at
from mprasweep.plots import shapes, style
from mprasweep.plots.footprints import footprints
from mprasweep.plots.page import Box, Page
from mprasweep.plots.states import states_and_weights
from mprasweep.plots.style import number
from mprasweep.simulation.model import Model


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    cube = cubes["scanning"]
    with Page(84, *cubes.values()) as page:
        left, right = page.body.columns(1, 1.25)
        model, box = scenario_at(cube), page.panel(left, "RNAP may bind anywhere")
        _offsets(page, box.inset(2, 2, 4, box.height - 24), model)
        states_and_weights(page, box.inset(top=26), model)

        ((start, motif),) = scenario_at(cube, promoter="new_motif").settings.promoter.edits.items()
        edited = footprint_at(cube, promoter="new_motif")
        edited = edited.assign_attrs(
            regions={motif: (start, start + len(motif) - 1)} | edited.attrs["regions"]
        )
        examples = {
            "The lac promoter": footprint_at(cube, promoter="wild_type"),
            f"With {motif} written at {number(start)}": edited,
        }
        footprints(page, page.panel(right), examples, shared=True)
    return page.figure


def _offsets(page: Page, box: Box, model: Model) -> None:
    """The whole promoter, with RNAP on its own site and on two others."""
    span, colour = model.layout.sites["rnap"].span, style.colours(["rnap"])["rnap"]
    places = {"a spurious site": 0, "another": span.start // 2, "its own site": span.start}
    for row, (label, first) in zip(box.rows(1, 1, 1), places.items(), strict=True):
        scale, floor = (row.width - 24) / len(model.wild_type), row.y + row.height - 1
        shapes.line(page, (row.x, floor), (row.x + row.width - 24, floor), colour=style.GREY)
        width = scale * (span.stop - span.start)
        shapes.block(page, Box(row.x + scale * span.start, floor - 0.45, width, 0.9), colour)
        body = Box(row.x + scale * first, floor - 5, width, 4.3)
        shapes.block(page, body, to_rgba(colour, 0.4), colour, 1.4)
        page.text(body.x + width / 2, floor - 2.8, "P", size=5.5, ha="center")
        page.text(row.x + row.width - 21, floor - 2, label)
